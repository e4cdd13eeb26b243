//! Where the results go: files, or `-` for standard output. Every file is checked before the work, and none is replaced
//! until all are written.

use std::fs;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use cvd::formats::Draft;
use cvd::{Graph, Proof};
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::source::Source;
use crate::{Failure, Outcome, signals, streams};

/// The inputs that an output may replace. Each is read whole before the solve, and the output is its next version.
const UPDATES: [(&str, &str); 2] = [("--previous", "--clusters"), ("--start", "--output")];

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

/// The outputs of one command, once they are checked.
pub struct Outputs {
    drafts: Vec<Draft>,
    /// It makes way for an output that is standard output.
    summary: Box<dyn Write>,
}

impl Files {
    pub fn of(source: &Source) -> Self {
        let none = Self { inputs: Vec::new(), outputs: Vec::new() };
        none.reads("the graph", [&source.file])
            .reads("--costs", &source.costs)
            .reads("--items", &source.items)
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

    /// Fails if an output cannot be written, or would replace an input or another output.
    pub fn check(&self, prints_json: bool) -> Outcome<Outputs> {
        for (index, output) in self.outputs.iter().enumerate().filter(|it| !is_dash(&it.1.path)) {
            let inputs =
                self.inputs.iter().filter(|input| !UPDATES.contains(&(input.flag, output.flag)));
            let earlier = self.outputs[..index].iter().filter(|other| !is_dash(&other.path));
            if let Some(other) =
                inputs.chain(earlier).find(|other| is_same_file(&other.path, &output.path))
            {
                return Err(Failure::BadInput(format!(
                    "{} would overwrite {}, which is the file of {}: give it another name",
                    output.flag,
                    output.path.display(),
                    other.flag
                )));
            }
            if stream_at(&output.path).is_none() {
                Draft::check(&output.path)?;
            }
        }
        let piped = self.outputs.iter().filter(|output| is_standard_output(&output.path));
        let summary = match piped
            .map(|output| output.flag)
            .chain(prints_json.then_some("--json"))
            .collect::<Vec<_>>()[..]
        {
            [] | ["--json"] => streams::buffered(io::stdout()),
            [_] => streams::buffered(io::stderr()),
            [one, other, ..] => {
                return Err(Failure::BadInput(format!(
                    "{one} and {other} cannot both write to standard output: give {one} a file"
                )));
            }
        };
        Ok(Outputs { drafts: Vec::new(), summary })
    }
}

impl Outputs {
    /// Does nothing without a `path`.
    pub fn write(
        &mut self,
        path: Option<&Path>,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Outcome {
        let Some(path) = path else { return Ok(()) };
        if let Some(mut out) = stream_at(path) {
            return unless_closed(
                content(&mut out).and_then(|()| out.flush()).map_err(Failure::from),
            );
        }
        let mut draft = start_draft(path)?;
        draft.fill(|out| {
            if !has_extension(path, "gz") {
                return content(out);
            }
            let mut packer = BufWriter::new(GzEncoder::new(out, Compression::default()));
            content(&mut packer)?;
            packer.into_inner()?.try_finish()
        })?;
        self.drafts.push(draft);
        Ok(())
    }

    pub fn write_veripb(&mut self, prefix: &Path, graph: &Graph, proof: &Proof) -> Outcome {
        let [model, steps] = Proof::veripb_paths(prefix);
        let mut both = [start_draft(&model)?, start_draft(&steps)?];
        proof.draft_veripb(graph, &mut both)?;
        self.drafts.extend(both);
        Ok(())
    }

    /// Prints the summary, which can fail too, and then replaces the files.
    pub fn finish(mut self, summarise: impl FnOnce(&mut dyn Write) -> Outcome) -> Outcome {
        unless_closed(summarise(&mut self.summary).and_then(|()| Ok(self.summary.flush()?)))?;
        let _no_signal_between = signals::drafts();
        Ok(self.drafts.into_iter().try_for_each(Draft::commit)?)
    }
}

fn start_draft(path: &Path) -> Outcome<Draft> {
    signals::watch(None);
    let mut temporary = signals::drafts();
    let draft = Draft::new(path)?;
    temporary.extend(draft.temporary_path().map(Path::to_owned));
    Ok(draft)
}

/// A reader that has had enough is no failure, and must not keep the other outputs from being written.
pub fn unless_closed(outcome: Outcome) -> Outcome {
    match outcome {
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other,
    }
}

/// The two files of `--veripb`.
pub fn veripb_files(prefix: Option<&Path>) -> Outcome<Vec<PathBuf>> {
    if prefix.is_some_and(is_dash) {
        let cause = "--veripb writes two files, and so cannot be - (standard output): give a prefix for their names";
        return Err(Failure::BadInput(cause.to_owned()));
    }
    Ok(prefix.into_iter().flat_map(Proof::veripb_paths).collect())
}

/// That of the table at `path`.
pub fn separator_for(path: &Path) -> char {
    let unpacked = if has_extension(path, "gz") { &path.with_extension("") } else { path };
    if has_extension(unpacked, "tsv") { '\t' } else { ',' }
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

fn is_dash(path: &Path) -> bool {
    path == Path::new("-")
}

/// An output that is one of our own streams goes through that stream, whose position and mode the shell has set.
fn stream_at(path: &Path) -> Option<Box<dyn Write>> {
    if is_standard_output(path) {
        return Some(streams::buffered(io::stdout()));
    }
    is_open_as(path, "/dev/stderr", io::stderr()).then(|| streams::buffered(io::stderr()))
}

fn is_standard_output(path: &Path) -> bool {
    is_dash(path) || is_open_as(path, "/dev/stdout", io::stdout())
}

/// `/dev/null` takes any number of outputs, so it counts as no stream.
fn is_open_as(path: &Path, stream_path: &str, stream: impl IsTerminal) -> bool {
    let own = identity(path);
    own.is_some()
        && own == identity(Path::new(stream_path))
        && (stream.is_terminal() || own != identity(Path::new("/dev/null")))
}

/// Whether both name one regular file, or would. An input `-` is standard input.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    let one = if is_dash(one) { Path::new("/dev/stdin") } else { one };
    if other.exists() {
        return other.is_file() && identity(one) == identity(other);
    }
    let future = |path: &Path| {
        let absolute = std::path::absolute(path).ok()?;
        Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?))
    };
    future(other).is_some_and(|other| future(one) == Some(other))
}

/// What all names of an existing file share.
#[cfg(unix)]
fn identity(path: &Path) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    fs::metadata(path).ok().map(|file| (file.dev(), file.ino()))
}

#[cfg(not(unix))]
fn identity(path: &Path) -> Option<PathBuf> {
    fs::canonicalize(path).ok()
}
