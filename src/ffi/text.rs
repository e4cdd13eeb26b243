//! Strings that a handle lends to C.

use std::fmt::Display;
use std::sync::OnceLock;

use libc::c_char;

use crate::memory::List;

/// A NUL-terminated string, written on first use because an exact cost can be very long.
#[derive(Default)]
pub(super) struct LazyText(OnceLock<String>);

impl LazyText {
    pub(super) fn lend(&self, value: impl Display) -> *const c_char {
        self.0.get_or_init(|| format!("{value}\0")).as_ptr().cast()
    }
}

/// Many NUL-terminated strings, end to end.
pub(super) struct TextTable {
    bytes: List<u8>,
    starts: List<usize>,
}

impl TextTable {
    pub(super) fn new(values: impl Iterator<Item = impl Display>) -> Self {
        let mut table = Self { bytes: List::new(), starts: List::new() };
        for value in values {
            table.starts.push(table.bytes.len());
            table.bytes.extend_from_slice(format!("{value}\0").as_bytes());
        }
        table
    }

    /// NULL past the last.
    pub(super) fn lend(&self, index: usize) -> *const c_char {
        self.starts
            .get(index)
            .map_or(std::ptr::null(), |&start| self.bytes[start..].as_ptr().cast())
    }
}
