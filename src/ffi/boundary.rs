//! The panic boundary: where errors and panics become a status and a message.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};

use super::last_error;
use super::status::{CVD_OK, Failure, cvd_status};
use crate::host::float_state::in_default_state;
use crate::host::{memory, silence};

/// Runs the body of a function that returns a status.
pub(super) fn status_of(body: impl FnOnce() -> Result<(), Failure>) -> cvd_status {
    let mut body = Some(body);
    contain(true, &mut || body.take().map_or(Ok(()), |body| body()))
}

/// Runs the body of a function that returns a value, and returns `fallback` if it fails.
pub(super) fn value_or<T>(fallback: T, body: impl FnOnce() -> Result<T, Failure>) -> T {
    let (mut body, mut value) = (Some(body), fallback);
    contain(false, &mut || {
        if let Some(body) = body.take() {
            value = body()?;
        }
        Ok(())
    });
    value
}

/// It is not generic, so that it is compiled once and not for every function.
fn contain(needs_memory: bool, body: &mut dyn FnMut() -> Result<(), Failure>) -> cvd_status {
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
