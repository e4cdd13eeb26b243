//! A `bool` that comes from C.

/// A boolean argument, which the header declares as `bool`. A Rust `bool` must be 0 or 1, but foreign callers pass
/// other bytes for true.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Flag(u8);

impl Flag {
    pub(super) fn is_set(self) -> bool {
        self.0 != 0
    }
}
