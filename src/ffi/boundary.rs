//! The panic boundary: where errors and panics become a status and a message.
//!
//! A function that returns a status runs its body in `status_of`. A *getter* returns a value instead, and gives a
//! fallback such as NULL, 0 or NaN if it fails. Getters use `read` or `value_or`. Either way the body
//! runs in the default floating-point state, a panic prints nothing, and a failure is recorded for `cvd_last_error`.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};

use super::last_error;
use super::pointer::required;
use super::status::{CVD_OK, Failure, cvd_status};
use crate::host::float_state::in_default_state;
use crate::host::{memory, silence};

/// A handle that has getters.
pub(super) trait Handle {
    /// What the header calls an argument of this type, for the message "... is NULL".
    const ARGUMENT: &str;
}

/// Moves a handle to the heap, for C to own. Call it only inside [`status_of`].
///
/// A plain `Box` aborts if memory runs out, but a handle is a few KiB at most. `status_of` starts only if more is free, and
/// the call's other allocations keep a margin free. `memory::boxed` could fail for want of that whole margin, some MiB.
pub(super) fn new_handle<H>(handle: H) -> Box<H> {
    Box::new(handle)
}

/// Runs the body of a function that returns a status. It fails at once if memory is already short.
pub(super) fn status_of(body: impl FnOnce() -> Result<(), Failure>) -> cvd_status {
    let (mut body, needs_memory) = (Some(body), true);
    catch_failures(needs_memory, &mut || body.take().map_or(Ok(()), |body| body()))
}

/// Runs the body of a getter, and returns `fallback` if the body fails. Most getters allocate nothing, so they run even
/// if memory is short.
pub(super) fn value_or<T>(fallback: T, body: impl FnOnce() -> Result<T, Failure>) -> T {
    let (mut body, mut value, needs_memory) = (Some(body), fallback, false);
    catch_failures(needs_memory, &mut || {
        if let Some(body) = body.take() {
            value = body()?;
        }
        Ok(())
    });
    value
}

/// The usual getter: returns what `get` finds in the handle, or `fallback` if the handle is NULL.
pub(super) fn read<H: Handle, T>(handle: Option<&H>, fallback: T, get: impl FnOnce(&H) -> T) -> T {
    value_or(fallback, || required(handle, H::ARGUMENT).map(get))
}

/// Runs `body` so that nothing unwinds out of it. `guard` and `catch_exhaustion` both turn a lack of
/// memory into an error. Only `guard`, which `needs_memory` chooses, first checks that some memory is free.
///
/// This function is not generic, so that it is compiled once and not for every C function. That is why its callers
/// wrap their `FnOnce` in an `Option`.
fn catch_failures(needs_memory: bool, body: &mut dyn FnMut() -> Result<(), Failure>) -> cvd_status {
    let guarded = || {
        let work = || Ok(body());
        if needs_memory { memory::guard(work) } else { memory::catch_exhaustion(work) }?
    };
    in_default_state(|| {
        let was_silent = silence::set(true);
        let outcome = panic::catch_unwind(AssertUnwindSafe(guarded));
        silence::set(was_silent);
        outcome
            .unwrap_or_else(|payload| Err(Failure::Panic(panic_message(&*payload).to_owned())))
            .inspect_err(last_error::record)
            .map_or_else(|failure| failure.status(), |()| CVD_OK)
    })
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
