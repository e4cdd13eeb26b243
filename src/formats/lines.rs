//! A stream as numbered lines of UTF-8.

use std::io::{BufRead, BufReader, Cursor, ErrorKind};
use std::ops::Range;

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8};

use super::Input;
use super::fields::{EACH_BYTE, leading_number, malformed};
use super::input::{in_file, read_all, unreadable};
use crate::base::gzip::{self, PackedBytes, Stream};
use crate::diagnostic::Kind;
use crate::error::Result;
use crate::host::memory::{self, List};

const CHUNK_BYTES: usize = 1 << 18;
const MAX_LINE_BYTES: usize = 1 << 28;
/// The rows of a matrix are long, and its shape is told from this many.
const LEAST_HEAD_LINES: usize = 8;
const MAX_HEAD_BYTES: usize = 1 << 24;
/// Holds the longest line of two numbers, and the word after it.
const PAIR_BYTES: usize = 64;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// Splits at LF, CRLF or CR.
pub(super) struct Lines<'a> {
    pub name: String,
    bytes: BufReader<Stream<'a>>,
    decoder: Decoder,
    buffer: List<u8>,
    unread: Range<usize>,
    is_exhausted: bool,
    line: Range<usize>,
    number: u64,
    /// Whether a fault is that of the current line, and not of the file as a whole.
    is_on_line: bool,
    /// Whether a byte-order mark has settled the encoding.
    is_marked: bool,
    packed: PackedBytes,
    unpacked: u64,
    /// A matrix of capped distances packs nearly as well as gzip allows, about 1000 times. Its cells take no memory.
    pub may_expand_freely: bool,
    /// Whether the text so far is enough to go on with, though a pipe has not filled the buffer.
    pub is_enough: fn(&[u8]) -> bool,
}

impl<'a> Lines<'a> {
    /// Has `read` go through the lines of `input`, and gives its refusal a place. The encoding is that of a
    /// byte-order mark, or else the named one, or else UTF-8.
    pub fn read<T>(
        input: Input<'a>,
        encoding: Option<&'static Encoding>,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        Self::read_until_enough(input, encoding, |_| false, read)
    }

    /// The same for a reader that answers each line of a pipe as it comes.
    pub fn read_until_enough<T>(
        input: Input<'a>,
        encoding: Option<&'static Encoding>,
        is_enough: fn(&[u8]) -> bool,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let packed = PackedBytes::default();
        let Input { name, reader } = input.unpacked(&packed)?;
        memory::require(CHUNK_BYTES);
        let mut lines = Self {
            name,
            bytes: BufReader::with_capacity(CHUNK_BYTES / 4, reader),
            decoder: encoding.unwrap_or(UTF_8).new_decoder(),
            buffer: List::filled(CHUNK_BYTES, 0),
            unread: 0..0,
            is_exhausted: false,
            line: 0..0,
            number: 0,
            is_on_line: false,
            is_marked: false,
            packed,
            unpacked: 0,
            may_expand_freely: false,
            is_enough,
        };
        let outcome = lines.fill().and_then(|()| read(&mut lines));
        outcome
            .map_err(|error| in_file(error, &lines.name, lines.is_on_line.then_some(lines.number)))
    }

    /// The same for a file that goes with a graph. We write such files in UTF-8, so the graph's `encoding` holds only
    /// for one that is not.
    pub fn read_companion<T>(
        input: Input<'a>,
        encoding: Option<&'static Encoding>,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if encoding.is_none() {
            return Self::read(input, None, read);
        }
        let Input { name, mut reader } = input;
        let unpacked = read_all(&mut reader)
            .and_then(|it| if gzip::is_packed(&it) { gzip::unpack(&it) } else { Ok(it) });
        let bytes = unpacked.map_err(|cause| unreadable(&name, cause))?.into_vec();
        let encoding = encoding.filter(|_| str::from_utf8(&bytes).is_err());
        Self::read(Input::new(name, Cursor::new(bytes)), encoding, read)
    }

    /// Passes over the lines up to the one of this number.
    pub fn skip_to(&mut self, number: u64) -> Result<()> {
        while self.number < number && self.advance()? {}
        self.is_on_line = false;
        Ok(())
    }

    /// Before the first line is read: the start of the text.
    pub fn head(&self) -> &[u8] {
        &self.buffer[self.unread.clone()]
    }

    /// Makes the head hold as much after its leading comments as it would without them, and a few lines even if they
    /// are long.
    pub fn widen_head(&mut self, may_be_comment: impl Fn(&[u8]) -> bool) -> Result<()> {
        while !self.is_exhausted && self.buffer.len() < MAX_HEAD_BYTES {
            let comments = self
                .head_lines()
                .take_while(|line| line.trim_ascii().is_empty() || may_be_comment(line));
            let (count, bytes) =
                comments.fold((0, 0), |(count, bytes), line| (count + 1, bytes + line.len() + 2));
            if self.head().len() >= bytes + CHUNK_BYTES / 2
                && self.head_lines().nth(count + LEAST_HEAD_LINES).is_some()
            {
                break;
            }
            self.fill()?;
        }
        Ok(())
    }

    /// For a reader that tells its layout from the head, after [`widen_head`](Self::widen_head).
    pub fn refuse_head_of(&self, is_comment: impl Fn(&[u8]) -> bool) -> Result<()> {
        if self.is_exhausted
            || !self.head_lines().all(|line| line.trim_ascii().is_empty() || is_comment(line))
        {
            return Ok(());
        }
        let cause = format!(
            "the comments before the first row are past the limit of {} MiB",
            MAX_HEAD_BYTES >> 20
        );
        Kind::Malformed.says(cause).edit("remove them").refuse()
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
        parse: impl Fn(&[u8]) -> Result<T>,
    ) -> Result<T> {
        while self.advance()? {
            if !skip(self.text()) {
                return parse(self.text());
            }
        }
        malformed("it ends before its header")
    }

    /// Moves to the next line, if there is one.
    #[inline]
    pub fn advance(&mut self) -> Result<bool> {
        loop {
            let rest = &self.buffer[self.unread.clone()];
            let found = line_end(rest);
            // A CR that ends the buffer may be the first half of a CRLF.
            let len = match found {
                Some(len) if len + 1 < rest.len() || rest[len] == b'\n' || self.is_exhausted => len,
                None if self.is_exhausted && rest.is_empty() => {
                    self.is_on_line = false;
                    return Ok(false);
                }
                None if self.is_exhausted => rest.len(),
                _ => {
                    self.fill()?;
                    continue;
                }
            };
            let start = self.unread.start;
            self.unread.start += len + ending_len(&rest[len..]);
            self.line = start..start + len;
            (self.number, self.is_on_line) = (self.number + 1, true);
            return Ok(true);
        }
    }

    /// Passes over the lines of the commonest kind by far, and gives each to `add`: two plain numbers with one separator
    /// between them, after `prefix`. A blank `separator` also stands for a tab.
    #[inline(always)]
    pub fn advance_over_pairs(
        &mut self,
        (prefix, separator): (&[u8], u8),
        mut add: impl FnMut([u64; 2]) -> Result<()>,
    ) -> Result<()> {
        loop {
            // The end of the text is padded with line feeds, so that the last lines are read as the others are.
            let (mut padded, mut place) = ([b'\n'; 2 * PAIR_BYTES], 0);
            if self.unread.len() < PAIR_BYTES {
                self.fill()?;
            }
            let mut text = &self.buffer[self.unread.clone()];
            if text.len() < PAIR_BYTES {
                padded[..text.len()].copy_from_slice(text);
                text = &padded;
            }
            let mut window = text.first_chunk();
            while let Some((pair, len)) = window.and_then(|it| leading_pair(it, prefix, separator))
            {
                (self.number, self.is_on_line) = (self.number + 1, true);
                add(pair)?;
                place += len;
                window = text[place..].first_chunk();
            }
            self.unread.start = self.unread.end.min(self.unread.start + place);
            if window.is_some() {
                return Ok(());
            }
        }
    }

    #[inline]
    pub fn text(&self) -> &[u8] {
        &self.buffer[self.line.clone()]
    }

    /// Whether the next line has been read already, so that [`advance`](Self::advance) will not wait.
    pub fn has_line_at_hand(&self) -> bool {
        line_end(self.head().trim_ascii_start()).is_some()
    }

    /// The bytes that end the current line.
    pub fn ending(&self) -> &[u8] {
        &self.buffer[self.line.end..self.unread.start]
    }

    pub fn number(&self) -> u64 {
        self.number
    }

    /// Moves what is unread to the front, and fills the rest of the buffer.
    fn fill(&mut self) -> Result<()> {
        self.buffer.copy_within(self.unread.clone(), 0);
        self.unread = 0..self.unread.len();
        // The decoder needs room for a character.
        if self.unread.end + 4 > self.buffer.len() {
            if self.buffer.len() >= MAX_LINE_BYTES {
                let cause = format!("the line is past the limit of {} MiB", MAX_LINE_BYTES >> 20);
                return Kind::Malformed.says(cause).at_line(self.number + 1).refuse();
            }
            self.buffer.resize(2 * self.buffer.len(), 0);
        }
        while !self.is_exhausted && self.unread.end + 4 <= self.buffer.len() {
            let bytes = match self.bytes.fill_buf() {
                Err(cause) if cause.kind() == ErrorKind::Interrupted => continue,
                bytes => bytes.map_err(|cause| unreadable(&self.name, cause))?,
            };
            self.is_marked |= self.unpacked == 0 && Encoding::for_bom(bytes).is_some();
            let (room, is_last) = (&mut self.buffer[self.unread.end..], bytes.is_empty());
            let (outcome, taken, given) =
                self.decoder.decode_to_utf8_without_replacement(bytes, room, is_last);
            let text = &mut room[..given];
            // Finds a NUL or the first byte of a mark, in one pass of vector instructions.
            let least =
                text.iter().fold(u8::MAX, |least, &it| least.min(it).min(it ^ BYTE_ORDER_MARK[0]));
            let is_odd = least == 0;
            let has_nul = is_odd && text.contains(&0);
            self.unread.end += if is_odd { without_byte_order_marks(text) } else { given };
            self.bytes.consume(taken);
            self.unpacked += taken as u64;
            self.is_exhausted = is_last && outcome == DecoderResult::InputEmpty;
            if has_nul || matches!(outcome, DecoderResult::Malformed(..)) {
                return self.refuse_bytes();
            }
            if (self.is_enough)(self.head()) {
                break;
            }
        }
        let packed = self.packed.get().filter(|_| !self.may_expand_freely);
        let expansion =
            packed.map_or(Ok(()), |packed| gzip::check_expansion(packed, self.unpacked));
        expansion.map_err(|cause| unreadable(&self.name, cause))
    }

    fn refuse_bytes(&self) -> Result<()> {
        let text = self.head().split(|&byte| byte == 0).next().unwrap_or_default();
        let ends = |end| text.iter().filter(|&&byte| byte == end).count() as u64;
        let (what, example) = match text.len() < self.head().len() {
            true => ("NUL bytes", "utf-16le"),
            false => ("bytes", "windows-1252 from Excel in Western Europe"),
        };
        let encoding = self.decoder.encoding().name();
        let refusal = Kind::Encoding
            .says(format!("here are {what} that are no text in {encoding}"))
            .edit("save the whole file as UTF-8 (in Excel: Save As, with the type \"CSV UTF-8\")")
            .at_line(self.number + 1 + ends(b'\n').max(ends(b'\r')));
        let purpose = format!("with the one that it was saved in, such as {example}");
        if self.is_marked { refusal } else { refusal.give("encoding", purpose) }.refuse()
    }
}

/// The two numbers of the line that `text` starts with, and the length of that line with its ending.
#[inline(always)]
fn leading_pair(
    text: &[u8; PAIR_BYTES],
    prefix: &[u8],
    separator: u8,
) -> Option<([u64; 2], usize)> {
    let (first, len) = leading_number(text.strip_prefix(prefix)?)?;
    let (between, start) = (text[prefix.len() + len], prefix.len() + len + 1);
    let (second, len) = leading_number(&text[start..])?;
    let ending = match text[start + len..] {
        _ if between != separator && (separator, between) != (b' ', b'\t') => return None,
        [b'\n', ..] => 1,
        [b'\r', b'\n', ..] => 2,
        [b'\r', ..] => 1,
        _ => return None,
    };
    Some(([first, second], start + len + ending))
}

/// Files that were joined have the mark of each. Gives the length of what is left.
fn without_byte_order_marks(text: &mut [u8]) -> usize {
    let mut len = 0;
    for place in 0..text.len() {
        text[len] = text[place];
        len = text[..=len].strip_suffix(BYTE_ORDER_MARK).map_or(len + 1, <[u8]>::len);
    }
    len
}

/// Looks at eight bytes at a time: a line feed or a carriage return is below 14, and little else is.
#[inline]
fn line_end(text: &[u8]) -> Option<usize> {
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
