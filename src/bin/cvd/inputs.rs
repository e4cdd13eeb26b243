//! Opens and reads the input files: the graph, its items and costs, and lists of vertices. One of them may be `-`, for
//! standard input.

use std::fs;
use std::io::{self, Read};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use cvd::formats::{GraphFile, Input, ReadOptions};
use cvd::{Diagnostic, Vertex};

use crate::source::Source;
use crate::terminal::reader_with_progress;
use crate::{Failure, Outcome, json_input, streams};

/// How much of a file is looked at to tell JSON from a list. It leaves room for blanks around the opening brace.
const PEEK_BYTES: u64 = 64;

/// Returns the name that messages use for the file, and its content.
fn open(path: &Path) -> Outcome<(String, Box<dyn Read>)> {
    static IS_STDIN_TAKEN: AtomicBool = AtomicBool::new(false);
    if path != Path::new("-") {
        let file = fs::File::open(path).map_err(|error| bad_file(path, error))?;
        Ok((path.display().to_string(), Box::new(file)))
    } else if IS_STDIN_TAKEN.swap(true, Ordering::Relaxed) {
        Err(Failure::BadInput("only one file can be - (standard input)".to_owned()))
    } else {
        Ok(("standard input".to_owned(), Box::new(io::stdin())))
    }
}

pub fn input(path: &Path) -> Outcome<Input<'static>> {
    open(path).map(|(name, reader)| Input::new(name, reader))
}

fn bad_file(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::BadInput(format!("{}: {cause}", path.display()))
}

pub fn read_graph(source: &Source) -> Outcome<GraphFile> {
    read_graph_with(source, |_| ())
}

/// Reads the graph with its items and costs, for a subcommand that has no `--quiet`. `adjust` sets the read options
/// that the subcommand needs besides the flags.
pub fn read_graph_with(
    source: &Source,
    adjust: impl FnOnce(&mut ReadOptions),
) -> Outcome<GraphFile> {
    let (mut options, is_quiet) = (source.read_options()?, false);
    adjust(&mut options);
    finish_reading(GraphFile::read(graph_input(source, is_quiet)?, &options)?, source)
}

/// Opens the graph's file, so that a long read shows its progress on a terminal unless `is_quiet`.
pub fn graph_input(source: &Source, is_quiet: bool) -> Outcome<Input<'static>> {
    let (name, reader) = open(&source.file)?;
    let size = fs::metadata(&source.file).ok().filter(fs::Metadata::is_file).map(|file| file.len());
    Ok(Input::new(name, reader_with_progress(reader, size, is_quiet)))
}

/// Adds the files of `--items` and `--costs` to a graph that was just read, and prints the reader's notes.
pub fn finish_reading(mut file: GraphFile, source: &Source) -> Outcome<GraphFile> {
    if let Some(items) = &source.items {
        file.read_items(input(items)?)?;
    }
    if let Some(costs) = &source.costs {
        file.read_costs(input(costs)?)?;
    }
    streams::tell_all(&file.notes);
    Ok(file)
}

/// Prints `diagnostics` on standard error, and adds them to the file's notes, which the JSON output repeats.
pub fn add_notes(file: &mut GraphFile, diagnostics: impl IntoIterator<Item = Diagnostic>) {
    let printed = file.notes.len();
    file.notes.extend(diagnostics);
    streams::tell_all(&file.notes[printed..]);
}

/// Returns the name that messages use for the file, and all its bytes.
pub fn read_whole(path: &Path) -> Outcome<(String, Vec<u8>)> {
    let ((name, mut reader), mut bytes) = (open(path)?, Vec::new());
    reader.read_to_end(&mut bytes).map_err(|error| bad_file(path, error))?;
    Ok((name, bytes))
}

/// Reads a list of vertices, or the `deleted` array of a JSON object. Without a `path`, the list is empty.
pub fn read_optional_vertices(path: Option<&Path>, file: &GraphFile) -> Outcome<Vec<Vertex>> {
    path.map_or(Ok(Vec::new()), |path| read_json_or(GraphFile::read_vertices, path, file))
}

/// Reads the deleted vertices from a file that `--output`, `--clusters` or `--json` wrote.
pub fn read_solution(path: &Path, file: &GraphFile) -> Outcome<Vec<Vertex>> {
    read_json_or(GraphFile::read_solution, path, file)
}

/// Reads the `deleted` array if the file is a JSON object. Any other file goes to `read`.
fn read_json_or(
    read: fn(&GraphFile, Input) -> cvd::Result<Vec<Vertex>>,
    path: &Path,
    file: &GraphFile,
) -> Outcome<Vec<Vertex>> {
    let (name, mut reader) = open(path)?;
    // A JSON object starts with `{` and a quoted key. Standard input cannot be rewound, so the bytes that were looked
    // at are put back in front of the rest.
    let mut start = Vec::new();
    reader
        .by_ref()
        .take(PEEK_BYTES)
        .read_to_end(&mut start)
        .map_err(|error| bad_file(path, error))?;
    let is_json = start
        .trim_ascii_start()
        .strip_prefix(b"{")
        .is_some_and(|rest| rest.trim_ascii_start().starts_with(b"\""));
    let whole = start.as_slice().chain(reader);
    if !is_json {
        return Ok(read(file, Input::new(name, whole))?);
    }
    // The length only lets a huge file be refused before it is read. 0 stands for an unknown length, as of standard input.
    let byte_count = fs::metadata(path).map_or(0, |metadata| metadata.len());
    json_input::read(whole, byte_count, &file.names).map_err(|cause| bad_file(path, cause))
}
