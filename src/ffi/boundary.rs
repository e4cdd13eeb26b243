//! The panic boundary: where errors and panics become a status and a message.
//!
//! | a C function that returns | runs its body in | on failure returns | if memory is short on entry |
//! | --- | --- | --- | --- |
//! | a status | `status_of` | the failure's status | fails at once |
//! | a value (a *getter*) | `read` or `value_or` | a fallback such as NULL, 0 or NaN | runs, since most allocate nothing |
//!
//! Either way the body runs in the default floating-point state, a panic prints nothing and does not reach C, and a failure is
//! recorded for `cvd_last_error`.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};

use super::last_error;
use super::pointer::required;
use super::status::{CVD_OK, Failure, cvd_status};
use crate::host::float_state::in_default_state;
use crate::host::{memory, silence};

/// An object that C holds by pointer, and that has getters.
pub(super) trait Handle {
    /// What `cvd.h` calls an argument of this type, for the message "... is NULL".
    const ARGUMENT: &str;
}

/// Moves a handle to the heap, for C to own. Call it only inside [`status_of`].
///
/// `Box::new` would abort if memory ran out, but a handle takes a few KiB at most, and that much is in reserve: `status_of` starts
/// only if more is free, and the body's own allocations fail rather than use up the library's headroom of some MiB. The usual
/// `memory::boxed` would demand that whole headroom, and so fail where the handle fits.
pub(super) fn new_handle<H>(handle: H) -> Box<H> {
    Box::new(handle)
}

/// Runs the body of a function that returns a status.
pub(super) fn status_of(body: impl FnOnce() -> Result<(), Failure>) -> cvd_status {
    let mut body = Some(body);
    catch_failures(IfMemoryIsShort::Fail, &mut || body.take().map_or(Ok(()), |body| body()))
}

/// Runs the body of a getter, and returns `fallback` if the body fails.
pub(super) fn value_or<T>(fallback: T, body: impl FnOnce() -> Result<T, Failure>) -> T {
    let (mut body, mut value) = (Some(body), fallback);
    // The status is not needed: after a failure, `value` is still the fallback.
    catch_failures(IfMemoryIsShort::Run, &mut || {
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

/// What a call does if memory is already short when it starts.
#[derive(Clone, Copy)]
enum IfMemoryIsShort {
    Fail,
    Run,
}

/// Calls `body` at most once, and turns each of its three ways to fail into a status: it may return a `Failure`, unwind for lack
/// of memory, or panic.
///
/// This function is not generic, so that it is compiled once and not for every C function. A borrowed `dyn` closure cannot be
/// `FnOnce`, so the callers keep their body in an `Option`, and take it out when called.
fn catch_failures(
    if_short: IfMemoryIsShort,
    body: &mut dyn FnMut() -> Result<(), Failure>,
) -> cvd_status {
    let guarded = || -> Result<(), Failure> {
        // The outer result fails for lack of memory, and the inner result is the body's own.
        let nested = match if_short {
            IfMemoryIsShort::Fail => memory::guard(|| Ok(body())),
            IfMemoryIsShort::Run => memory::catch_exhaustion(|| Ok(body())),
        };
        nested?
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
