//! Reading a graph from a file. `cvd_read_options` say how to read it. The read gives a `cvd_graph`, and on request a
//! `cvd_file` with the names of the vertices and the reader's notes.

use std::path::PathBuf;
use std::ptr;
use std::sync::{Mutex, MutexGuard, PoisonError};

use libc::{c_char, size_t};

use super::boundary::{Handle, new_handle, read, status_of};
use super::diagnostics::{Diagnostics, cvd_diagnostic};
use super::graph::cvd_graph;
use super::last_error::{HandleError, copy_failure_to};
use super::pointer::{self, Output, required, string, write_required};
use super::status::{Failure, cvd_status};
use super::text::TextTable;
use crate::Error;
use crate::diagnostic::quoted;
use crate::formats::{GraphFile, Input, ReadOptions};

/// How to read a file.
#[derive(Default)]
pub struct cvd_read_options {
    options: ReadOptions,
    /// The file that lists all items. It is read after the graph, and adds the items that are in no pair as vertices.
    items: Option<PathBuf>,
    pub(super) error: HandleError,
    /// The diagnostic of the last read that failed, or an empty list if the input was not at fault. Many threads may
    /// share the options, and fail at once.
    refusal: Mutex<Diagnostics>,
}

impl Handle for cvd_read_options {
    const ARGUMENT: &str = "options";
}

impl cvd_read_options {
    fn refusal(&self) -> MutexGuard<'_, Diagnostics> {
        self.refusal.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// What a file says besides its graph: the names of the vertices, and notes on how it was read.
pub struct cvd_file {
    /// What the reader returned, but with an empty graph: the real graph has moved to a `cvd_graph`.
    pub(super) contents: GraphFile,
    names: TextTable,
    notes: Diagnostics,
    /// One string.
    description: TextTable,
}

impl Handle for cvd_file {
    const ARGUMENT: &str = "file";
}

/// Makes read options with nothing set, so that the reader works everything out from the file.
///
/// The caller owns `*out` and frees it with cvd_read_options_free.
/// Errors: NULL_POINTER.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_read_options_new(out: *mut Box<cvd_read_options>) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let out = unsafe { Output::new(out) };
    status_of(|| write_required(out, || Ok(new_handle(cvd_read_options::default()))))
}

/// Frees read options. NULL is fine. Never fails.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_read_options_free(options: Option<Box<cvd_read_options>>) {
    drop(options);
}

/// Sets an option by the name and value of its command-line flag: "format", "threshold",
/// "max-distance", "within", "where", "mutual", "header", "columns", "score-column", "separator",
/// "comment", "encoding", "skip", "quotes", "decimal-comma", "shape", "diagonal", "labels" or "accept". A flag
/// without a value takes "yes" or "no". Each "where" adds a condition, and each "accept" a kind of doubt.
/// "inspect" set to "yes" reads the values even without a limit, for cvd_file_description.
/// "values" set to "yes" makes the graph keep the values of its pairs, as if by cvd_set_values; past 2^24 pairs
/// it keeps only the values that meet a limit.
/// "widths" set to "yes" keeps only the values that meet a limit, for cvd_solution_widths.
/// "items" takes the path of a list of all items. Items that are in no pair become vertices too.
///
/// The strings are not kept.
/// Errors: NULL_POINTER, INVALID_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_read_options_set(
    mut options: Option<&mut cvd_read_options>,
    name: *const c_char,
    value: *const c_char,
) -> cvd_status {
    let status = status_of(|| {
        // SAFETY: the header asks for NUL-terminated strings.
        let name = unsafe { string(name, "name") }?;
        let options = required(options.as_deref_mut(), "options")?;
        if name == "items" {
            // SAFETY: as above.
            options.items = Some(unsafe { pointer::path(value, "value") }?.into());
            return Ok(());
        }
        // SAFETY: as above.
        Ok(options.options.set(name, unsafe { string(value, "value") }?)?)
    });
    copy_failure_to(options.as_deref().map(|options| &options.error), status)
}

/// Reads a graph in any of the formats, and then its costs unless `costs_path` is NULL. With NULL `options`,
/// the reader works everything out from the file. `out_file` may be NULL. Any sign that the graph is not the
/// one that was meant is an error. So a note in `*out_file` never means that the graph is wrong.
///
/// The caller owns `*out_graph` and `*out_file`, and frees them with cvd_graph_free and cvd_file_free.
/// Errors: NULL_POINTER, IO, FORMAT (with the line and the cause), INVALID_ARGUMENT, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_read_graph(
    path: *const c_char,
    costs_path: *const c_char,
    options: Option<&cvd_read_options>,
    out_graph: *mut Box<cvd_graph>,
    out_file: *mut Box<cvd_file>,
) -> cvd_status {
    // SAFETY: the header asks for room for each result.
    let (out_graph, out_file) = unsafe { (Output::new(out_graph), Output::new(out_file)) };
    let items = options.and_then(|options| options.items.as_ref());
    with_read_options(options, |options| {
        let out_graph = required(out_graph, "out_graph")?;
        // SAFETY: the header asks for a NUL-terminated string.
        let path = unsafe { pointer::path(path, "path") }?;
        let mut contents = GraphFile::read(Input::open(path)?, options)?;
        items.iter().try_for_each(|path| contents.read_items(Input::open(path)?))?;
        if !costs_path.is_null() {
            // SAFETY: as above.
            let costs_path = unsafe { pointer::path(costs_path, "costs_path") }?;
            contents.read_costs(Input::open(costs_path)?)?;
        }
        let Some(out_file) = out_file else {
            out_graph.write(cvd_graph::new(contents.graph));
            return Ok(());
        };
        let description = TextTable::new([contents.describe()?].iter());
        let (names, notes) =
            (TextTable::new(contents.names.iter()), Diagnostics::new(&contents.notes));
        let graph = std::mem::take(&mut contents.graph);
        out_file.write(new_handle(cvd_file { contents, names, notes, description }));
        out_graph.write(cvd_graph::new(graph));
        Ok(())
    })
}

/// Runs a call that reads input, with the options of `handle`, or with the defaults if that is NULL. A failure and its
/// diagnostic are also left in the handle.
pub(super) fn with_read_options(
    handle: Option<&cvd_read_options>,
    body: impl FnOnce(&ReadOptions) -> Result<(), Failure>,
) -> cvd_status {
    let defaults = ReadOptions::default();
    let status = status_of(|| {
        let outcome = body(handle.map_or(&defaults, |handle| &handle.options));
        if let (Some(handle), Err(failure)) = (handle, &outcome) {
            *handle.refusal() = Diagnostics::new(failure.diagnostic());
        }
        outcome
    });
    copy_failure_to(handle.map(|handle| &handle.error), status)
}

/// As cvd_options_error, for read options.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_read_options_error(options: Option<&cvd_read_options>) -> *const c_char {
    read(options, ptr::null(), |options| options.error.message())
}

/// Why the last read with these options failed; NULL if the input was not at fault, or if `options` is NULL.
///
/// The options own the diagnostic. It lasts until another read fails with them.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_read_options_diagnostic(
    options: Option<&cvd_read_options>,
) -> *const cvd_diagnostic {
    read(options, ptr::null(), |options| options.refusal().lend(0))
}

/// Frees a file, with the strings it lent. NULL is fine. Never fails.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_file_free(file: Option<Box<cvd_file>>) {
    drop(file);
}

/// How the file was read, in the lines that `cvd inspect` prints; NULL if `file` is NULL.
///
/// The file owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_file_description(file: Option<&cvd_file>) -> *const c_char {
    read(file, ptr::null(), |file| file.description.lend(0))
}

/// The name of vertex `v` in UTF-8; NULL if there is no such vertex or `file` is NULL.
///
/// The file owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_file_vertex_name(file: Option<&cvd_file>, v: u32) -> *const c_char {
    read(file, ptr::null(), |file| file.names.lend(v as usize))
}

/// Finds the vertex of this name.
///
/// The string is not kept.
/// Errors: NULL_POINTER, INVALID_ARGUMENT (no such name).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_file_find_vertex(
    file: Option<&cvd_file>,
    name: *const c_char,
    out: *mut u32,
) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let out = unsafe { Output::new(out) };
    status_of(|| {
        // SAFETY: the header asks for a NUL-terminated string.
        let name = unsafe { string(name, "name") }?;
        let vertex = required(file, "file")?.contents.names.find(name);
        write_required(out, || {
            Ok(vertex.ok_or_else(|| {
                Error::InvalidArgument(format!("no vertex is named {}", quoted(name)))
            })?)
        })
    })
}

/// A note or a warning as a sentence, counting from 0; NULL past the last, or if `file` is NULL.
///
/// The file owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_file_note(file: Option<&cvd_file>, index: size_t) -> *const c_char {
    read(file, ptr::null(), |file| file.notes.sentence(index))
}

/// As cvd_file_note, but as data. The file owns the diagnostic.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_file_diagnostic(
    file: Option<&cvd_file>,
    index: size_t,
) -> *const cvd_diagnostic {
    read(file, ptr::null(), |file| file.notes.lend(index))
}
