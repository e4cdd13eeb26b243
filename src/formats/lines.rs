//! A stream as numbered lines.

use std::fmt::Display;
use std::io::{self, Cursor, ErrorKind, Read};
use std::ops::Range;

use super::fields::Parsed;
use super::input::read_all;
use super::{Input, ReadOptions, decode};
use crate::base::gzip::{self, PackedBytes};
use crate::error::{Error, Result};
use crate::host::memory::List;

const CHUNK_BYTES: usize = 1 << 18;
const MAX_LINE_BYTES: usize = 1 << 28;
/// The rows of a matrix are long, and its shape is told from this many.
const LEAST_HEAD_LINES: usize = 8;
const MAX_HEAD_BYTES: usize = 1 << 24;

/// Splits at LF, CRLF or CR, and drops a byte-order mark.
pub(super) struct Lines<'a> {
    input: Input<'a>,
    buffer: List<u8>,
    unread: Range<usize>,
    is_exhausted: bool,
    line: Range<usize>,
    number: u64,
    packed: PackedBytes,
    unpacked: u64,
    /// A matrix of capped distances packs nearly as well as gzip allows, about 1000 times. Its cells take no memory.
    pub may_expand_freely: bool,
}

impl<'a> Lines<'a> {
    pub fn new(Input { name, reader }: Input<'a>, options: &ReadOptions) -> Result<Self> {
        let encoding = options.encoding.as_deref().map(decode::encoding_named).transpose()?;
        let packed = PackedBytes::default();
        let input = Input {
            reader: decode::unpack(reader, encoding, &packed)
                .map_err(|cause| unreadable(&name, cause))?,
            name,
        };
        let buffer = List::filled(CHUNK_BYTES, 0);
        let mut lines = Self {
            input,
            buffer,
            unread: 0..0,
            is_exhausted: false,
            line: 0..0,
            number: 0,
            packed,
            unpacked: 0,
            may_expand_freely: false,
        };
        lines.fill()?;
        if lines.buffer[lines.unread.clone()].starts_with("\u{feff}".as_bytes()) {
            lines.unread.start = 3;
        }
        if lines.head().contains(&0) {
            return Err(lines.file_fault("it has NUL bytes, so it is not text (see --encoding)"));
        }
        Ok(lines)
    }

    /// For a kind of file that we write too. Ours are UTF-8, so the encoding of `options` holds only for one that is not.
    pub fn of_our_output(input: Input<'a>, options: &ReadOptions) -> Result<Self> {
        if options.encoding.is_none() {
            return Self::new(input, options);
        }
        let Input { name, mut reader } = input;
        let unpacked = read_all(&mut reader)
            .and_then(|it| if gzip::is_packed(&it) { gzip::unpack(&it) } else { Ok(it) });
        let bytes = unpacked.map_err(|cause| unreadable(&name, cause))?.into_vec();
        let is_utf8 = str::from_utf8(&bytes).is_ok();
        let (input, defaults) = (Input::new(name, Cursor::new(bytes)), ReadOptions::default());
        Self::new(input, if is_utf8 { &defaults } else { options })
    }

    pub fn name(&self) -> &str {
        &self.input.name
    }

    /// Before the first line is read: the start of the text.
    pub fn head(&self) -> &[u8] {
        &self.buffer[self.unread.clone()]
    }

    /// Makes the head hold a few lines, even if they are long.
    pub fn widen_head(&mut self) -> Result<()> {
        while !self.is_exhausted
            && self.buffer.len() < MAX_HEAD_BYTES
            && self.head_lines().nth(LEAST_HEAD_LINES).is_none()
        {
            self.fill()?;
        }
        Ok(())
    }

    /// Whether the head is all of the text.
    pub fn is_whole(&self) -> bool {
        self.is_exhausted
    }

    /// The whole lines of the head, as [`advance`](Self::advance) will give them.
    pub fn head_lines(&self) -> impl Iterator<Item = &[u8]> + Clone {
        let mut rest = self.head();
        let mut is_first = true;
        std::iter::from_fn(move || {
            let is_enough = std::mem::take(&mut is_first) || self.is_exhausted;
            let len = line_end(rest).or((is_enough && !rest.is_empty()).then_some(rest.len()))?;
            let line = &rest[..len];
            rest = &rest[len + ending_len(&rest[len..])..];
            Some(line)
        })
    }

    /// Parses the first line that is not to be skipped, which is a header.
    pub fn parse_first<T>(
        &mut self,
        skip: impl Fn(&[u8]) -> bool,
        parse: impl Fn(&[u8]) -> Parsed<T>,
    ) -> Result<T> {
        while self.advance()? {
            if !skip(self.text()) {
                return parse(self.text()).map_err(|cause| self.fault(cause));
            }
        }
        Err(self.file_fault("it ends before its header (see --format)"))
    }

    /// Moves to the next line, if there is one.
    #[inline]
    pub fn advance(&mut self) -> Result<bool> {
        loop {
            let Range { start, end } = self.unread;
            let rest = &self.buffer[start..end];
            let found = line_end(rest);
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
            self.unread.start = start + len + ending_len(&rest[len..]);
            self.number += 1;
            return Ok(true);
        }
    }

    #[inline]
    pub fn text(&self) -> &[u8] {
        &self.buffer[self.line.clone()]
    }

    /// The bytes that end the current line.
    pub fn ending(&self) -> &[u8] {
        &self.buffer[self.line.end..self.unread.start]
    }

    pub fn number(&self) -> u64 {
        self.number
    }

    /// A fault of the current line.
    #[cold]
    pub fn fault(&self, cause: impl Display) -> Error {
        self.fault_at(self.number.max(1), cause)
    }

    pub fn fault_at(&self, line: u64, cause: impl Display) -> Error {
        Error::Format { file: self.input.name.clone(), line: Some(line), cause: cause.to_string() }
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
                    (self.unread.end, self.is_exhausted) = (self.unread.end + count, count == 0);
                    self.unpacked += count as u64;
                }
                Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
                Err(cause) => return Err(unreadable(&self.input.name, cause)),
            }
        }
        match self.packed.get() {
            Some(packed) if !self.may_expand_freely => {
                gzip::check_expansion(packed, self.unpacked).map_err(|cause| self.file_fault(cause))
            }
            _ => Ok(()),
        }
    }
}

/// Looks at eight bytes at a time: a line feed or a carriage return is below 14, and little else is.
#[inline]
fn line_end(text: &[u8]) -> Option<usize> {
    const EACH_BYTE: u64 = u64::from_le_bytes([1; 8]);
    let mut start = 0;
    while let Some(&chunk) = text[start..].first_chunk() {
        let word = u64::from_le_bytes(chunk);
        let low_bytes = word.wrapping_sub(14 * EACH_BYTE) & !word & (128 * EACH_BYTE);
        start += low_bytes.trailing_zeros() as usize / 8;
        if low_bytes != 0 {
            if matches!(text[start], b'\n' | b'\r') {
                return Some(start);
            }
            start += 1;
        }
    }
    Some(start + text[start..].iter().position(|byte| matches!(byte, b'\n' | b'\r'))?)
}

#[inline]
fn ending_len(ending: &[u8]) -> usize {
    if ending.starts_with(b"\r\n") { 2 } else { ending.len().min(1) }
}

fn unreadable(name: &str, cause: io::Error) -> Error {
    match cause.kind() {
        ErrorKind::InvalidData => {
            Error::Format { file: name.to_owned(), line: None, cause: cause.to_string() }
        }
        _ => Error::Io { file: name.to_owned(), cause },
    }
}
