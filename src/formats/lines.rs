//! A stream as numbered lines.

use std::fmt::Display;
use std::io::{ErrorKind, Read};
use std::ops::Range;

use super::Input;
use crate::error::{Error, Result};
use crate::memory::List;

const CHUNK_BYTES: usize = 1 << 18;
const MAX_LINE_BYTES: usize = 1 << 28;

/// Splits at LF, CRLF or CR, and drops a byte-order mark.
pub(super) struct Lines<'a> {
    input: Input<'a>,
    buffer: List<u8>,
    unread: Range<usize>,
    is_exhausted: bool,
    line: Range<usize>,
    number: u64,
}

impl<'a> Lines<'a> {
    pub fn new(input: Input<'a>) -> Result<Self> {
        let buffer = List::filled(CHUNK_BYTES, 0);
        let mut lines =
            Self { input, buffer, unread: 0..0, is_exhausted: false, line: 0..0, number: 0 };
        lines.fill()?;
        if lines.buffer[lines.unread.clone()].starts_with("\u{feff}".as_bytes()) {
            lines.unread.start = 3;
        }
        Ok(lines)
    }

    /// Moves to the next line, if there is one.
    #[inline]
    pub fn advance(&mut self) -> Result<bool> {
        loop {
            let Range { start, end } = self.unread;
            let rest = &self.buffer[start..end];
            let found = rest.iter().position(|&byte| byte == b'\n' || byte == b'\r');
            // A CR that ends the buffer may be the first half of a CRLF.
            let len = match found {
                Some(len) if len + 1 < rest.len() || self.is_exhausted => len,
                None if self.is_exhausted && rest.is_empty() => return Ok(false),
                None if self.is_exhausted => rest.len(),
                _ => {
                    self.fill()?;
                    continue;
                }
            };
            self.line = start..start + len;
            self.unread.start =
                end.min(start + len + 1 + usize::from(rest[len..].starts_with(b"\r\n")));
            self.number += 1;
            return Ok(true);
        }
    }

    #[inline]
    pub fn text(&self) -> &[u8] {
        &self.buffer[self.line.clone()]
    }

    /// A fault of the current line.
    #[cold]
    pub fn fault(&self, cause: impl Display) -> Error {
        Error::Format {
            file: self.input.name.clone(),
            line: Some(self.number.max(1)),
            cause: cause.to_string(),
        }
    }

    /// A fault of the file as a whole.
    pub fn file_fault(&self, cause: impl Display) -> Error {
        Error::Format { file: self.input.name.clone(), line: None, cause: cause.to_string() }
    }

    /// Moves what is unread to the front, and fills the rest of the buffer.
    fn fill(&mut self) -> Result<()> {
        self.buffer.copy_within(self.unread.clone(), 0);
        self.unread = 0..self.unread.len();
        if self.unread.end == self.buffer.len() {
            if self.buffer.len() >= MAX_LINE_BYTES {
                self.number += 1;
                return Err(self.fault(format_args!(
                    "the line is past the limit of {} MiB",
                    MAX_LINE_BYTES >> 20
                )));
            }
            self.buffer.resize(2 * self.buffer.len(), 0);
        }
        while self.unread.end < self.buffer.len() && !self.is_exhausted {
            match self.input.reader.read(&mut self.buffer[self.unread.end..]) {
                Ok(count) => {
                    (self.unread.end, self.is_exhausted) = (self.unread.end + count, count == 0)
                }
                Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
                Err(cause) => return Err(Error::Io { file: self.input.name.clone(), cause }),
            }
        }
        Ok(())
    }
}
