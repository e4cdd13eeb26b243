//! A `bool` that comes from C.

/// The header calls it `bool`. Rust's own must be 0 or 1, but foreign callers pass other bytes for true.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Flag(u8);

impl Flag {
    pub(super) fn is_set(self) -> bool {
        self.0 != 0
    }
}
