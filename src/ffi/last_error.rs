//! The last failure of each thread, and of each handle that long calls take.

use std::cell::RefCell;
use std::io::Write;
use std::ptr;
use std::sync::{Mutex, MutexGuard, PoisonError};

use libc::c_char;

use super::boundary::value_or;
use super::files::cvd_read_options;
use super::graph::cvd_graph;
use super::options::cvd_options;
use super::pointer::required;
use super::solution::cvd_solution;
use super::status::{CVD_OK, Failure, cvd_status};
use crate::Error;

const CAPACITY: usize = 2048;

/// A fixed buffer still works when memory has run out, and while the thread is exiting. Its last byte
/// stays 0, so a reader never runs past it.
#[derive(Clone, Copy)]
struct Record {
    message: [u8; CAPACITY],
    path: Option<[u32; 3]>,
}

impl Record {
    const EMPTY: Self = Self { message: [0; CAPACITY], path: None };

    fn message(&self) -> *const c_char {
        self.message.as_ptr().cast()
    }

    fn path(&self) -> *const u32 {
        self.path.as_ref().map_or(ptr::null(), |path| path.as_ptr())
    }
}

thread_local! {
    static LAST: RefCell<Record> = const { RefCell::new(Record::EMPTY) };
}

pub(super) fn record(failure: &Failure) {
    LAST.with_borrow_mut(|last| {
        *last = Record::EMPTY;
        if let Failure::Library(Error::Infeasible { path } | Error::InvalidStart { path }) = failure
        {
            last.path = Some(*path);
        }
        let text = &mut last.message[..CAPACITY - 1];
        let was_cut = write!(&mut *text, "{failure}").is_err();
        if was_cut && let Err(split_character) = str::from_utf8(text) {
            text[split_character.valid_up_to()] = 0;
        }
    });
}

/// A handle's copy of the last failure. Many threads may share the handle, and fail at once.
pub(super) struct HandleError(Mutex<Record>);

impl HandleError {
    fn lock(&self) -> MutexGuard<'_, Record> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Default for HandleError {
    fn default() -> Self {
        Self(Mutex::new(Record::EMPTY))
    }
}

/// Passes on the status of the call that this thread has just made. A failure is also left in `handle`.
pub(super) fn report_to(handle: Option<&HandleError>, status: cvd_status) -> cvd_status {
    if status != CVD_OK
        && let Some(handle) = handle
    {
        *handle.lock() = LAST.with_borrow(|last| *last);
    }
    status
}

/// Describes this thread's last failure in UTF-8, naming the value at fault; "" before the first.
/// If your runtime can move a task to another thread, as Go's and Node's do, see cvd_options_error.
///
/// The library owns the string. It lasts until this thread fails again or ends; a call that
/// succeeds leaves it alone. Never fails.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_last_error() -> *const c_char {
    LAST.with_borrow(Record::message)
}

/// The three vertices behind this thread's last failure, if that was INFEASIBLE or INVALID_START: an
/// end of the induced path, its middle, the other end. Otherwise NULL.
///
/// The library owns the array. It lasts as long as the text of cvd_last_error. Never fails.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_last_error_path() -> *const u32 {
    LAST.with_borrow(Record::path)
}

/// As cvd_last_error, for the last call that failed with these options, on any thread. NULL if `options` is NULL.
///
/// Every call that returns a status also leaves its failure in one handle: its options or read options, or
/// if it has none, its solution, or else its graph. So a call gets its own error if no other call can fail
/// with that handle meanwhile. Give each concurrent call options of its own.
///
/// The options own the string. It lasts until another call fails with them.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_options_error(options: Option<&cvd_options>) -> *const c_char {
    value_or(ptr::null(), || Ok(required(options, "options")?.error.lock().message()))
}

/// As cvd_last_error_path, for the failure that cvd_options_error describes. NULL if `options` is NULL.
///
/// The options own the array. It lasts as long as that text.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_options_error_path(options: Option<&cvd_options>) -> *const u32 {
    value_or(ptr::null(), || Ok(required(options, "options")?.error.lock().path()))
}

/// As cvd_options_error, for read options.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_read_options_error(options: Option<&cvd_read_options>) -> *const c_char {
    value_or(ptr::null(), || Ok(required(options, "options")?.error.lock().message()))
}

/// As cvd_options_error, for the calls that write a solution's proof.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_error(solution: Option<&cvd_solution>) -> *const c_char {
    value_or(ptr::null(), || Ok(required(solution, "solution")?.error.lock().message()))
}

/// As cvd_options_error, for the calls that take a graph, and neither options nor a solution.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_graph_error(graph: Option<&cvd_graph>) -> *const c_char {
    value_or(ptr::null(), || Ok(required(graph, "graph")?.error.lock().message()))
}
