//! The options of a solve.

use std::mem::MaybeUninit;

use super::boundary::status_of;
use super::pointer::{required, write_out};
use super::status::cvd_status;
use crate::{Error, Mode, Options};

/// How to solve. One handle may serve many solves, on any graphs.
#[derive(Default)]
pub struct cvd_options(pub(super) Options);

/// A way to solve: a CVD_MODE_ value.
pub type cvd_mode = i32;

/// The 2-approximation alone: a minimal solution whose cost is at most twice the lower bound.
pub const CVD_MODE_APPROX: cvd_mode = 1;

/// Makes options that hold the defaults.
///
/// The caller owns `*out` and frees it with cvd_options_free.
/// Errors: NULL_POINTER.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_options_new(out: Option<&mut MaybeUninit<Box<cvd_options>>>) -> cvd_status {
    status_of(|| write_out(out, || Ok(Box::default())))
}

/// Frees options. NULL is fine. Never fails.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_options_free(options: Option<Box<cvd_options>>) {
    drop(options);
}

/// Chooses the mode. The default is CVD_MODE_APPROX; a later version may default to a mode that
/// keeps the same promise with cheaper answers.
///
/// Errors: NULL_POINTER, INVALID_ARGUMENT (not a mode of this version).
#[unsafe(no_mangle)]
pub extern "C" fn cvd_options_set_mode(
    options: Option<&mut cvd_options>,
    mode: cvd_mode,
) -> cvd_status {
    status_of(|| {
        let options = &mut required(options, "options")?.0;
        options.mode = match mode {
            CVD_MODE_APPROX => Mode::Approx,
            _ => return Err(Error::InvalidArgument(format!("mode {mode} is unknown")).into()),
        };
        Ok(())
    })
}
