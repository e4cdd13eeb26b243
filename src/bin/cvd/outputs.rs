//! Where the results go: files, or `-` for standard output.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use cvd::formats::write_file;

use crate::source::Source;
use crate::{Failure, Outcome};

/// A file, and the flag that names it.
struct Named {
    flag: &'static str,
    path: PathBuf,
}

/// All files of one command.
pub struct Files {
    inputs: Vec<Named>,
    outputs: Vec<Named>,
}

fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

impl Files {
    pub fn of(source: &Source) -> Self {
        let none = Self { inputs: Vec::new(), outputs: Vec::new() };
        none.reads("the graph", [&source.file]).reads("--costs", &source.costs)
    }

    pub fn reads<'p>(
        mut self,
        flag: &'static str,
        paths: impl IntoIterator<Item = &'p PathBuf>,
    ) -> Self {
        self.inputs.extend(paths.into_iter().map(|path| Named { flag, path: path.clone() }));
        self
    }

    pub fn writes<'p>(
        mut self,
        flag: &'static str,
        paths: impl IntoIterator<Item = &'p PathBuf>,
    ) -> Self {
        self.outputs.extend(paths.into_iter().map(|path| Named { flag, path: path.clone() }));
        self
    }

    /// Fails if an output would replace an input or another output. Otherwise gives the stream for the summary, which
    /// makes way for an output that is `-`.
    pub fn check(&self, prints_json: bool) -> Outcome<Box<dyn Write>> {
        for (index, output) in self.outputs.iter().enumerate() {
            let Some(target) = place_of(&output.path).filter(|_| !is_standard(&output.path)) else {
                continue;
            };
            // Updating the clusters in place is how their numbers last.
            let inputs = self
                .inputs
                .iter()
                .filter(|input| (input.flag, output.flag) != ("--previous", "--clusters"));
            let earlier = self.outputs[..index].iter().filter(|other| !is_standard(&other.path));
            if let Some(other) =
                inputs.chain(earlier).find(|other| place_of(&other.path).as_ref() == Some(&target))
            {
                return Err(Failure::BadInput(format!(
                    "{} would overwrite {}, which is the file of {}: give it another name",
                    output.flag,
                    output.path.display(),
                    other.flag
                )));
            }
        }
        let piped = self
            .outputs
            .iter()
            .filter(|output| is_standard(&output.path))
            .map(|output| output.flag);
        match piped.chain(prints_json.then_some("--json")).collect::<Vec<_>>()[..] {
            [] | ["--json"] => Ok(Box::new(BufWriter::new(io::stdout()))),
            [_] => Ok(Box::new(BufWriter::new(io::stderr()))),
            [one, other, ..] => Err(Failure::BadInput(format!(
                "{one} and {other} cannot both write to standard output: give {one} a file in place of -"
            ))),
        }
    }
}

/// One name for the file that is at `path`, or would be. `None` for a device or a pipe, which is never replaced.
fn place_of(path: &Path) -> Option<PathBuf> {
    let path = if is_standard(path) { Path::new("/dev/stdin") } else { path };
    if path.exists() {
        return path.canonicalize().ok().filter(|file| file.is_file());
    }
    let absolute = std::path::absolute(path).ok()?;
    Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?))
}

/// The two files of `--veripb`.
pub fn veripb_files(prefix: Option<&Path>) -> Outcome<Vec<PathBuf>> {
    if prefix.is_some_and(is_standard) {
        let cause = "--veripb writes two files, and so cannot be - (standard output): give a prefix for their names";
        return Err(Failure::BadInput(cause.to_owned()));
    }
    Ok(prefix.into_iter().flat_map(cvd::formats::veripb_paths).collect())
}

/// Does nothing without a `path`.
pub fn write(
    path: Option<&Path>,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Outcome {
    match path {
        None => Ok(()),
        Some(path) if is_standard(path) => {
            let mut out = BufWriter::new(io::stdout().lock());
            // A reader that has had enough must not keep the other outputs from being written.
            match content(&mut out).and_then(|()| out.flush()) {
                Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
                _ => Ok(()),
            }
        }
        Some(path) => Ok(write_file(path, content)?),
    }
}
