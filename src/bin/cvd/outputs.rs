//! Where the results go: files, or `-` for standard output.
//!
//! A subcommand first lists all its files in `FileArguments`, which checks them before the work starts. `Outputs` then
//! writes each output as a *draft*, a temporary file beside the target. No target is replaced until all drafts are
//! written, so a failure while writing loses no file.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use cvd::formats::Draft;
use cvd::{Graph, Proof};
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::source::Source;
use crate::{Failure, Outcome, signals, streams};

/// Pairs of an input flag and an output flag that may name the same file. The input is read whole before the solve, and
/// the output is its next version.
const MAY_OVERWRITE: [(&str, &str); 2] = [("--previous", "--clusters"), ("--start", "--output")];

/// A file, and the flag that names it.
struct FileArgument {
    flag: &'static str,
    path: PathBuf,
}

/// All files of one command.
pub struct FileArguments {
    inputs: Vec<FileArgument>,
    outputs: Vec<FileArgument>,
}

/// The outputs of one command, once they are checked.
pub struct Outputs {
    drafts: Vec<Draft>,
    /// Where the summary goes: standard output, or standard error if an output has taken standard output.
    summary: Box<dyn Write>,
}

impl FileArguments {
    /// Starts the list with the files that the graph is read from.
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
        self.inputs.extend(paths.into_iter().map(|path| FileArgument { flag, path: path.clone() }));
        self
    }

    pub fn writes<'p>(
        mut self,
        flag: &'static str,
        paths: impl IntoIterator<Item = &'p PathBuf>,
    ) -> Self {
        self.outputs
            .extend(paths.into_iter().map(|path| FileArgument { flag, path: path.clone() }));
        self
    }

    /// Fails if an output cannot be written, if it would replace an input or another output, or if two outputs would
    /// share standard output. `prints_json` counts as an output to standard output.
    pub fn check(&self, prints_json: bool) -> Outcome<Outputs> {
        for (index, output) in
            self.outputs.iter().enumerate().filter(|(_, output)| !is_dash(&output.path))
        {
            let inputs = self
                .inputs
                .iter()
                .filter(|input| !MAY_OVERWRITE.contains(&(input.flag, output.flag)));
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
        let piped_flags: Vec<_> =
            piped.map(|output| output.flag).chain(prints_json.then_some("--json")).collect();
        // An output on standard output sends the summary to standard error. `--json` is itself the summary.
        let summary = match piped_flags[..] {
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
    /// Has `content` write one output. A standard stream gets it at once. A file gets a draft, which is gzipped if the
    /// name ends in `.gz`. Does nothing without a `path`.
    pub fn write(
        &mut self,
        path: Option<&Path>,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Outcome {
        let Some(path) = path else { return Ok(()) };
        if let Some(mut out) = stream_at(path) {
            return ignore_broken_pipe(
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

    /// Has `summarise` print the summary, and then replaces the files. The summary comes first, since printing can fail
    /// too.
    pub fn finish(mut self, summarise: impl FnOnce(&mut dyn Write) -> Outcome) -> Outcome {
        ignore_broken_pipe(summarise(&mut self.summary).and_then(|()| Ok(self.summary.flush()?)))?;
        // A signal waits for this lock on the list of drafts, and so does not leave some files new and others old.
        let _no_signal_between = signals::drafts();
        Ok(self.drafts.into_iter().try_for_each(Draft::commit)?)
    }
}

/// Starts a draft whose temporary file is removed if a signal ends the command.
fn start_draft(path: &Path) -> Outcome<Draft> {
    // After a solve, signals are watched already. If there was none, as in `export`, there is nothing to cancel.
    signals::watch(None);
    let mut to_remove = signals::drafts();
    let draft = Draft::new(path)?;
    to_remove.extend(draft.temporary_path().map(Path::to_owned));
    Ok(draft)
}

/// Turns a broken pipe into success. A reader that has had enough, such as `head`, is no failure, and must not keep the
/// other outputs from being written.
pub fn ignore_broken_pipe(outcome: Outcome) -> Outcome {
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

/// The column separator for a table at `path`: a tab for `.tsv` and `.tsv.gz`, and otherwise a comma.
pub fn separator_for(path: &Path) -> char {
    let unpacked = if has_extension(path, "gz") { &path.with_extension("") } else { path };
    if has_extension(unpacked, "tsv") { '\t' } else { ',' }
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|actual| actual.eq_ignore_ascii_case(extension))
}

fn is_dash(path: &Path) -> bool {
    path == Path::new("-")
}

/// Standard output or standard error, if `path` names it. Such an output must go through the open stream, whose
/// position and mode the shell has set.
fn stream_at(path: &Path) -> Option<Box<dyn Write>> {
    if is_standard_output(path) {
        return Some(streams::buffered(io::stdout()));
    }
    is_open_as(path, "/dev/stderr").then(|| streams::buffered(io::stderr()))
}

fn is_standard_output(path: &Path) -> bool {
    is_dash(path) || is_open_as(path, "/dev/stdout")
}

/// Whether `path` is the file that a standard stream writes to. `stream_path` is the stream's name under `/dev`. Any
/// number of outputs may go to `/dev/null`, so that file never counts as a stream.
fn is_open_as(path: &Path, stream_path: &str) -> bool {
    let file = identity(path);
    file.is_some()
        && file == identity(Path::new(stream_path))
        && file != identity(Path::new("/dev/null"))
}

/// Whether both paths name the same regular file, or will once that file is made. `one` may be `-`, for standard input.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    let one = if is_dash(one) { Path::new("/dev/stdin") } else { one };
    if other.exists() {
        return other.is_file() && identity(one) == identity(other);
    }
    // The file does not exist yet, so only its folder can be resolved.
    let resolved = |path: &Path| {
        let absolute = std::path::absolute(path).ok()?;
        Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?))
    };
    resolved(other).is_some_and(|other| resolved(one) == Some(other))
}

/// A value that is equal for all names of one file: its device and inode. `None` if the file does not exist.
#[cfg(unix)]
fn identity(path: &Path) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    fs::metadata(path).ok().map(|file| (file.dev(), file.ino()))
}

#[cfg(not(unix))]
fn identity(path: &Path) -> Option<PathBuf> {
    fs::canonicalize(path).ok()
}
