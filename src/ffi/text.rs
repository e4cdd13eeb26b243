//! Storage for the NUL-terminated strings that a handle lends to C. A pointer stays valid as long as the storage lives.

use std::fmt::Display;
use std::sync::OnceLock;

use libc::c_char;

use super::last_error;
use crate::Error;
use crate::base::text::append;
use crate::host::memory::{self, List};

/// A NUL-terminated string, written on first use because an exact cost can be very long.
#[derive(Default)]
pub(super) struct LazyText(OnceLock<List<u8>>);

impl LazyText {
    /// Returns the text of `value`, or NULL if memory has run out. Only the first call formats `value`, so every call
    /// must pass the same value.
    pub(super) fn lend(&self, value: impl Display) -> *const c_char {
        // Getters run even when no memory is left. But writing the text allocates, and so does unwinding if that fails.
        // `has_room` tests for a fixed headroom of some MiB, plus its argument. The headroom alone is enough to unwind.
        let extra_bytes = 0;
        if self.0.get().is_none() && !memory::has_room(extra_bytes) {
            last_error::record(&Error::OutOfMemory.into());
            return std::ptr::null();
        }
        let text = self.0.get_or_init(|| {
            let mut bytes = List::new();
            append(&mut bytes, format_args!("{value}\0"));
            bytes
        });
        text.as_ptr().cast()
    }
}

/// Many NUL-terminated strings, end to end.
pub(super) struct TextTable {
    bytes: List<u8>,
    /// Where each string starts in `bytes`.
    starts: List<usize>,
}

impl TextTable {
    pub(super) fn new(values: impl Iterator<Item = impl Display>) -> Self {
        let mut table = Self { bytes: List::new(), starts: List::new() };
        for value in values {
            table.starts.push(table.bytes.len());
            append(&mut table.bytes, format_args!("{value}\0"));
        }
        table
    }

    /// The string at `index`, or NULL past the last.
    pub(super) fn lend(&self, index: usize) -> *const c_char {
        self.starts
            .get(index)
            .map_or(std::ptr::null(), |&start| self.bytes[start..].as_ptr().cast())
    }
}
