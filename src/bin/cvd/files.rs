//! The files that the arguments name.

use std::fs;
use std::io::{self, Read};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use cvd::formats::{GraphFile, Input, ReadOptions};
use cvd::{Diagnostic, Vertex};

use crate::source::Source;
use crate::terminal::Watched;
use crate::{Failure, Outcome, json_solution, streams};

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
    read_graph_with(source, false, |_| ())
}

pub fn read_graph_with(
    source: &Source,
    is_quiet: bool,
    adjust: impl FnOnce(&mut ReadOptions),
) -> Outcome<GraphFile> {
    let mut options = source.read_options()?;
    adjust(&mut options);
    complete(GraphFile::read(graph_input(source, is_quiet)?, &options)?, source)
}

pub fn graph_input(source: &Source, is_quiet: bool) -> Outcome<Input<'static>> {
    let (name, reader) = open(&source.file)?;
    let size = fs::metadata(&source.file).ok().filter(fs::Metadata::is_file).map(|file| file.len());
    Ok(Input::new(name, Watched::new(reader, size, is_quiet)))
}

/// Adds the items and the costs, and tells the notes.
pub fn complete(mut file: GraphFile, source: &Source) -> Outcome<GraphFile> {
    if let Some(items) = &source.items {
        file.read_items(input(items)?)?;
    }
    if let Some(costs) = &source.costs {
        file.read_costs(input(costs)?)?;
    }
    streams::tell_all(&file.notes);
    Ok(file)
}

/// Tells these now, and keeps them for the JSON.
pub fn remark(file: &mut GraphFile, diagnostics: impl IntoIterator<Item = Diagnostic>) {
    let told = file.notes.len();
    file.notes.extend(diagnostics);
    streams::tell_all(&file.notes[told..]);
}

/// With the name that messages have for it.
pub fn read_whole(path: &Path) -> Outcome<(String, Vec<u8>)> {
    let ((name, mut reader), mut bytes) = (open(path)?, Vec::new());
    reader.read_to_end(&mut bytes).map_err(|error| bad_file(path, error))?;
    Ok((name, bytes))
}

/// None without a file.
pub fn read_any_vertices(path: Option<&Path>, file: &GraphFile) -> Outcome<Vec<Vertex>> {
    path.map_or(Ok(Vec::new()), |path| read_json_or(GraphFile::read_vertices, path, file))
}

pub fn read_solution(path: &Path, file: &GraphFile) -> Outcome<Vec<Vertex>> {
    read_json_or(GraphFile::read_solution, path, file)
}

/// Reads the `deleted` of a JSON object, and has `read` take any other file.
fn read_json_or(
    read: fn(&GraphFile, Input) -> cvd::Result<Vec<Vertex>>,
    path: &Path,
    file: &GraphFile,
) -> Outcome<Vec<Vertex>> {
    let (name, mut reader) = open(path)?;
    let mut start = Vec::new();
    reader.by_ref().take(64).read_to_end(&mut start).map_err(|error| bad_file(path, error))?;
    let is_json = start
        .trim_ascii_start()
        .strip_prefix(b"{")
        .is_some_and(|rest| rest.trim_ascii_start().starts_with(b"\""));
    let whole = start.as_slice().chain(reader);
    if !is_json {
        return Ok(read(file, Input::new(name, whole))?);
    }
    let size = fs::metadata(path).map_or(0, |metadata| metadata.len());
    json_solution::read(whole, size, &file.names).map_err(|cause| bad_file(path, cause))
}
