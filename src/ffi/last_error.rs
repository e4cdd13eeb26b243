//! The message of the last failure, which C asks for after a call has returned a bad status.
//!
//! A failure is stored in up to two copies. The module `boundary` calls [`record`], which stores it for the calling thread. Some
//! runtimes can move a task to another thread before the task asks. So a call that was given a graph, options, read options or
//! a solution then calls [`copy_failure_to`], which stores the failure in that handle too.
//!
//! C gets pointers straight into these copies. A copy never moves, so a pointer is valid as long as its thread or handle lives.
//! The next failure overwrites what it points to.

use std::cell::RefCell;
use std::io::Write;
use std::ptr;
use std::sync::{Mutex, MutexGuard, PoisonError};

use libc::c_char;

use super::status::{CVD_OK, Failure, cvd_status};
use crate::Error;

/// The room for a message and its NUL. A longer message is cut short.
const MESSAGE_BYTES: usize = 2048;

/// One failure. It owns no heap memory, so it can be written when memory has run out. It has no destructor either, so the
/// thread's copy still exists while the thread is exiting.
#[derive(Clone, Copy)]
struct ErrorRecord {
    /// UTF-8 up to the first 0. The last byte is always 0, so C never reads past the buffer, even during an overwrite.
    message: [u8; MESSAGE_BYTES],
    /// The induced path at fault, for infeasible fixings and for a start that is no solution.
    path: Option<[u32; 3]>,
}

impl ErrorRecord {
    const EMPTY: Self = Self { message: [0; MESSAGE_BYTES], path: None };

    fn message(&self) -> *const c_char {
        self.message.as_ptr().cast()
    }

    fn path(&self) -> *const u32 {
        self.path.as_ref().map_or(ptr::null(), |path| path.as_ptr())
    }
}

thread_local! {
    static LAST: RefCell<ErrorRecord> = const { RefCell::new(ErrorRecord::EMPTY) };
}

/// Makes `failure` the last failure of this thread.
pub(super) fn record(failure: &Failure) {
    LAST.with_borrow_mut(|last| {
        *last = ErrorRecord::EMPTY;
        if let Failure::Library(Error::Infeasible { path } | Error::InvalidStart { path }) = failure
        {
            last.path = Some(*path);
        }
        // The buffer is all zeros, so the message needs no NUL of its own. A write that does not fit fills `text`, and fails.
        let text = &mut last.message[..MESSAGE_BYTES - 1];
        let was_cut = write!(&mut *text, "{failure}").is_err();
        // A cut inside a character would leave invalid UTF-8, so the message ends before that character.
        if was_cut && let Err(split_character) = str::from_utf8(text) {
            text[split_character.valid_up_to()] = 0;
        }
    });
}

/// A handle's copy of the last failure. The lock keeps two threads that fail at once from mixing their records. It does not
/// cover C's reads through the pointers, so the documentation of `cvd_options_error` asks for a handle for each concurrent call.
pub(super) struct HandleError(Mutex<ErrorRecord>);

impl HandleError {
    pub(super) fn message(&self) -> *const c_char {
        self.lock().message()
    }

    pub(super) fn path(&self) -> *const u32 {
        self.lock().path()
    }

    /// Nothing panics while the lock is held. Poison is ignored all the same, since the getters must never fail.
    fn lock(&self) -> MutexGuard<'_, ErrorRecord> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Default for HandleError {
    fn default() -> Self {
        Self(Mutex::new(ErrorRecord::EMPTY))
    }
}

/// Returns `status`, which comes from the call that this thread has just made. If that call failed, first copies the
/// thread's record of the failure to `handle`, which is `None` if C passed NULL. A success leaves the handle's copy alone.
pub(super) fn copy_failure_to(handle: Option<&HandleError>, status: cvd_status) -> cvd_status {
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
    LAST.with_borrow(ErrorRecord::message)
}

/// The three vertices behind this thread's last failure, if that was INFEASIBLE or INVALID_START: an
/// end of the induced path, its middle, the other end. Otherwise NULL.
///
/// The library owns the array. It lasts as long as the text of cvd_last_error. Never fails.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_last_error_path() -> *const u32 {
    LAST.with_borrow(ErrorRecord::path)
}
