//! The panic boundary: where errors and panics become a status and a message.

use std::any::Any;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::thread;

use super::last_error;
use super::status::{CVD_OK, Failure, cvd_status};
use crate::memory;

thread_local! {
    static INSIDE_CALL: Cell<bool> = const { Cell::new(false) };
}

/// Runs the body of a function that returns a status.
pub(super) fn status_of(body: impl FnOnce() -> Result<(), Failure>) -> cvd_status {
    contain(body).map_or_else(|failure| failure.status(), |()| CVD_OK)
}

/// Runs the body of a function that returns a value, and returns `fallback` if it fails.
pub(super) fn value_or<T>(fallback: T, body: impl FnOnce() -> Result<T, Failure>) -> T {
    contain(body).unwrap_or(fallback)
}

fn contain<T>(body: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    let was_inside = INSIDE_CALL.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| {
        silence_panics_inside_calls();
        memory::guard(|| Ok(body()))?
    }));
    INSIDE_CALL.set(was_inside);
    outcome
        .unwrap_or_else(|payload| Err(Failure::Panic(panic_message(&*payload).to_owned())))
        .inspect_err(last_error::record)
}

/// Rust prints a panic before it can be caught. A host written in Rust may share the hook with
/// us, so its own panics still reach the hook it had.
fn silence_panics_inside_calls() {
    static INSTALLED: Once = Once::new();
    // The hook cannot be changed while this thread unwinds.
    if thread::panicking() {
        return;
    }
    INSTALLED.call_once(|| {
        let host_hook = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !INSIDE_CALL.get() {
                host_hook(info);
            }
        }));
    });
}

fn panic_message(payload: &(dyn Any + Send)) -> &str {
    let formatted = payload.downcast_ref::<String>().map(String::as_str);
    let literal = payload.downcast_ref::<&str>().copied();
    formatted.or(literal).unwrap_or("unknown cause")
}

#[cfg(test)]
mod tests {
    use std::ffi::CStr;

    use super::super::status::{CVD_ERROR_INTERNAL, CVD_ERROR_OUT_OF_MEMORY};
    use super::*;

    #[test]
    fn a_panic_becomes_a_status_and_a_message() {
        assert_eq!(status_of(|| panic!("broken rule")), CVD_ERROR_INTERNAL);
        // SAFETY: the message is NUL-terminated and lives as long as this thread.
        let message = unsafe { CStr::from_ptr(last_error::cvd_last_error()) };
        assert_eq!(message, c"internal error: broken rule");
    }

    #[test]
    fn exhausted_memory_has_its_own_status() {
        let status = status_of(|| {
            memory::require(usize::MAX);
            Ok(())
        });
        assert_eq!(status, CVD_ERROR_OUT_OF_MEMORY);
    }
}
