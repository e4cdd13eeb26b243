//! Strings that a handle lends to C.

use std::fmt::Display;
use std::sync::OnceLock;

use libc::c_char;

/// A NUL-terminated string, written on first use because an exact cost can be very long.
#[derive(Default)]
pub(super) struct LazyText(OnceLock<String>);

impl LazyText {
    pub(super) fn lend(&self, value: impl Display) -> *const c_char {
        self.0.get_or_init(|| format!("{value}\0")).as_ptr().cast()
    }
}
