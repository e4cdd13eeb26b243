//! Stopping a solve from another thread, or from a signal handler.

use super::boundary::{new_handle, status_of};
use super::pointer::{Output, required, write_required};
use super::status::cvd_status;
use crate::Canceller;

/// A flag that stops the solves whose options have it. Any thread may set it at any time.
#[derive(Default)]
pub struct cvd_canceller(pub(super) Canceller);

/// Makes a flag that is not set.
///
/// The caller owns `*out` and frees it with cvd_canceller_free.
/// Errors: NULL_POINTER.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_canceller_new(out: *mut Box<cvd_canceller>) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let out = unsafe { Output::new(out) };
    status_of(|| write_required(out, || Ok(new_handle(cvd_canceller::default()))))
}

/// Frees a canceller. Options that have it stay valid. NULL is fine. Never fails.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_canceller_free(canceller: Option<Box<cvd_canceller>>) {
    drop(canceller);
}

/// Makes every solve that has this flag, now or later, return CVD_OK with its best answer so far.
/// It only stores to the flag, so a signal handler may call it. NULL is fine. Never fails.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_cancel(canceller: Option<&cvd_canceller>) {
    canceller.inspect(|canceller| canceller.0.cancel());
}

/// Clears the flag, for use in another solve.
///
/// Errors: NULL_POINTER.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_canceller_reset(canceller: Option<&cvd_canceller>) -> cvd_status {
    status_of(|| required(canceller, "canceller").map(|canceller| canceller.0.reset()))
}
