//! Reading graphs from files.

use std::path::PathBuf;
use std::ptr;
use std::sync::{Mutex, MutexGuard, PoisonError};

use libc::{c_char, size_t};

use super::boundary::{status_of, value_or};
use super::diagnostics::{Diagnostics, cvd_diagnostic};
use super::graph::cvd_graph;
use super::last_error::{HandleError, report_to};
use super::pointer::{self, Output, required, string, write_out};
use super::status::{Failure, cvd_status};
use super::text::TextTable;
use crate::Error;
use crate::diagnostic::quoted;
use crate::formats::{GraphFile, Input, ReadOptions};

/// How to read a file.
#[derive(Default)]
pub struct cvd_read_options {
    options: ReadOptions,
    items: Option<PathBuf>,
    pub(super) error: HandleError,
    /// The diagnostic behind `error`, if it has one. Many threads may share the options, and fail at once.
    refusal: Mutex<Diagnostics>,
}

impl cvd_read_options {
    fn refusal(&self) -> MutexGuard<'_, Diagnostics> {
        self.refusal.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// What a file says besides its graph: the names of the vertices, and notes on how it was read.
pub struct cvd_file {
    /// Its graph has gone to a handle of its own.
    pub(super) read: GraphFile,
    names: TextTable,
    notes: Diagnostics,
    description: TextTable,
}

/// Makes read options that tell everything from the file.
///
/// The caller owns `*out` and frees it with cvd_read_options_free.
/// Errors: NULL_POINTER.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_read_options_new(out: *mut Box<cvd_read_options>) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let out = unsafe { Output::optional(out) };
    status_of(|| write_out(out, || Ok(Box::default())))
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
/// it keeps only those that meet a limit. "widths" set to "yes" keeps only those, for cvd_solution_widths.
/// "items" takes the path of a list of all items. Those that are in no pair become vertices too.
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
        let (name, options) =
            (unsafe { string(name, "name") }?, required(options.as_deref_mut(), "options")?);
        if name == "items" {
            // SAFETY: as above.
            options.items = Some(unsafe { pointer::path(value, "value") }?.into());
            return Ok(());
        }
        // SAFETY: as above.
        Ok(options.options.set(name, unsafe { string(value, "value") }?)?)
    });
    report_to(options.as_deref().map(|options| &options.error), status)
}

/// Reads a graph in any of the formats, and then its costs unless `costs_path` is NULL. NULL `options`
/// tell everything from the file. `out_file` may be NULL. Any sign that the graph is not the one that was meant
/// is an error, so what its notes say never makes the graph wrong.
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
    let (out_graph, out_file) =
        unsafe { (Output::optional(out_graph), Output::optional(out_file)) };
    let items = options.and_then(|options| options.items.as_ref());
    with_read_options(options, |options| {
        let out_graph = required(out_graph, "out_graph")?;
        // SAFETY: the header asks for a NUL-terminated string.
        let mut read =
            GraphFile::read(Input::open(unsafe { pointer::path(path, "path") }?)?, options)?;
        items.iter().try_for_each(|path| read.read_items(Input::open(path)?))?;
        if !costs_path.is_null() {
            // SAFETY: as above.
            read.read_costs(Input::open(unsafe { pointer::path(costs_path, "costs_path") }?)?)?;
        }
        let Some(out_file) = out_file else {
            out_graph.write(cvd_graph::new(read.graph));
            return Ok(());
        };
        let description = TextTable::new([read.describe()?].iter());
        let (names, notes) = (TextTable::new(read.names.iter()), Diagnostics::new(&read.notes));
        let graph = std::mem::take(&mut read.graph);
        out_file.write(Box::new(cvd_file { read, names, notes, description }));
        out_graph.write(cvd_graph::new(graph));
        Ok(())
    })
}

/// Runs a call under these options or else the defaults, and leaves its failure in them.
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
    report_to(handle.map(|handle| &handle.error), status)
}

/// Why the last read with these options failed; NULL if the input was not at fault, or if `options` is NULL.
///
/// The options own it. It lasts until another read fails with them.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_read_options_diagnostic(
    options: Option<&cvd_read_options>,
) -> *const cvd_diagnostic {
    value_or(ptr::null(), || Ok(required(options, "options")?.refusal().lend(0)))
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
    value_or(ptr::null(), || Ok(required(file, "file")?.description.lend(0)))
}

/// The name of vertex `v` in UTF-8; NULL if there is no such vertex or `file` is NULL.
///
/// The file owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_file_vertex_name(file: Option<&cvd_file>, v: u32) -> *const c_char {
    value_or(ptr::null(), || Ok(required(file, "file")?.names.lend(v as usize)))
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
    let out = unsafe { Output::optional(out) };
    status_of(|| {
        // SAFETY: the header asks for a NUL-terminated string.
        let name = unsafe { string(name, "name") }?;
        let vertex = required(file, "file")?.read.names.find(name);
        write_out(out, || {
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
    value_or(ptr::null(), || Ok(required(file, "file")?.notes.sentence(index)))
}

/// The same as data. The file owns it.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_file_diagnostic(
    file: Option<&cvd_file>,
    index: size_t,
) -> *const cvd_diagnostic {
    value_or(ptr::null(), || Ok(required(file, "file")?.notes.lend(index)))
}
