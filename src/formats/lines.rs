//! Decodes a stream into numbered lines of UTF-8, which end in LF, CRLF or CR. Every reader gets its text from here.
//!
//! The *head* is the text that is buffered but not yet consumed. Readers guess a file's format and layout from the head, and
//! then consume the lines once. So nothing is ever rewound, and a pipe serves as well as a file.
//!
//! Only `fill` reads the stream. It moves the head to the front of the buffer, which overwrites the current line. So take
//! `text` and `ending` right after `advance`. Byte-order marks are dropped. A NUL, or bytes that do not decode, are refused.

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

/// The first size of the buffer. A larger buffer shows the guesses more text, but takes longer to set up for a small file.
const CHUNK_BYTES: usize = 1 << 18;
/// Keeps a file without line ends from filling the memory.
const MAX_LINE_BYTES: usize = 1 << 28;
/// The head should hold more lines than this after the comments, however long they are, to show the shape of a matrix.
const LEAST_HEAD_LINES: usize = 8;
/// The buffer grows no further for the sake of a guess.
const MAX_HEAD_BYTES: usize = 1 << 24;
/// The window of [`leading_pair`]. It holds a prefix, two numbers of 18 digits, and the eight bytes that are read past them.
const PAIR_BYTES: usize = 64;
/// The decoder needs this much room to write a character of UTF-8.
const CHARACTER_BYTES: usize = 4;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// A cursor over the lines of one input.
pub(super) struct Lines<'a> {
    /// The input's name in messages.
    pub name: String,
    bytes: BufReader<Stream<'a>>,
    decoder: Decoder,
    /// Decoded text. It doubles when a line does not fit.
    buffer: List<u8>,
    /// The head, as a range of `buffer`.
    unread: Range<usize>,
    /// Whether the stream has ended, so that all remaining text is in `buffer`.
    is_exhausted: bool,
    /// The current line without its ending, as a range of `buffer`.
    line: Range<usize>,
    /// The number of the current line, from 1. It is 0 before the first line.
    number: u64,
    /// Whether an error raised now should name the current line. False at first, after `skip_to`, and at the end.
    is_on_line: bool,
    /// Whether the stream starts with a byte-order mark. The mark overrides the option `encoding`, which is then no remedy.
    has_byte_order_mark: bool,
    /// The compressed bytes read so far, or `None` if the input is not gzipped.
    packed: PackedBytes,
    /// The bytes decoded so far. Against gzip bombs, `fill` fails if these are too many times `packed`.
    unpacked: u64,
    /// Switches off the test for gzip bombs, for a reader whose memory does not grow with the text. A matrix of capped
    /// distances needs this: it packs nearly as well as gzip allows, about 1000 times.
    pub may_expand_freely: bool,
    /// `fill` asks this about the head after each read, and stops on true although the buffer has room. Otherwise a pipe could
    /// block while its writer waits for an answer. Only the reading of many graph6 lines uses it: elsewhere it gives false.
    pub can_stop_filling: fn(&[u8]) -> bool,
}

impl<'a> Lines<'a> {
    /// Calls `read` on the lines of `input`, and adds the file and the line to any refusal. The encoding is that of a
    /// byte-order mark, or else `encoding`, or else UTF-8.
    pub fn read<T>(
        input: Input<'a>,
        encoding: Option<&'static Encoding>,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        Self::read_interactively(input, encoding, |_| false, read)
    }

    /// As [`read`](Self::read), for a reader that answers each line of a pipe as it comes. See the field `can_stop_filling`.
    pub fn read_interactively<T>(
        input: Input<'a>,
        encoding: Option<&'static Encoding>,
        can_stop_filling: fn(&[u8]) -> bool,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let packed = PackedBytes::default();
        let Input { name, reader } = input.unpacked(&packed)?;
        // `BufReader` would abort if its allocation failed.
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
            has_byte_order_mark: false,
            packed,
            unpacked: 0,
            may_expand_freely: false,
            can_stop_filling,
        };
        let outcome = lines.fill().and_then(|()| read(&mut lines));
        outcome
            .map_err(|error| in_file(error, &lines.name, lines.is_on_line.then_some(lines.number)))
    }

    /// As [`read`](Self::read), for a file that goes with a graph, such as its costs or an earlier run. We write such files
    /// in UTF-8, so the graph's `encoding` applies only if the file is not valid UTF-8. To find that out, the file is read
    /// whole. Without an `encoding` there is no choice to make, and the file is streamed.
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
            .and_then(|raw| if gzip::is_packed(&raw) { gzip::unpack(&raw) } else { Ok(raw) });
        let bytes = unpacked.map_err(|cause| unreadable(&name, cause))?.into_vec();
        // ASCII in UTF-16 is valid UTF-8 too, but full of NULs.
        let encoding = encoding.filter(|_| bytes.contains(&0) || str::from_utf8(&bytes).is_err());
        Self::read(Input::new(name, Cursor::new(bytes)), encoding, read)
    }

    /// Consumes lines up to and including line `number`.
    pub fn skip_to(&mut self, number: u64) -> Result<()> {
        while self.number < number && self.advance()? {}
        self.is_on_line = false;
        Ok(())
    }

    /// The buffered text after the current line. It may end within a line.
    pub fn head(&self) -> &[u8] {
        &self.buffer[self.unread.clone()]
    }

    /// Reads on until the head holds enough rows for a guess after its leading comments, as far as the file and `MAX_HEAD_BYTES`
    /// allow. A first `fill` uses up the room in the buffer, and each further one doubles the buffer.
    pub fn widen_head(&mut self, may_be_comment: impl Fn(&[u8]) -> bool) -> Result<()> {
        while !self.is_exhausted && self.buffer.len() < MAX_HEAD_BYTES {
            let comments = self
                .head_lines()
                .take_while(|line| line.trim_ascii().is_empty() || may_be_comment(line));
            // An ending has at most two bytes.
            let (comment_count, comment_bytes) =
                comments.fold((0, 0), |(count, bytes), line| (count + 1, bytes + line.len() + 2));
            let has_enough_text = self.head().len() >= comment_bytes + CHUNK_BYTES / 2;
            if has_enough_text && self.head_lines().nth(comment_count + LEAST_HEAD_LINES).is_some()
            {
                break;
            }
            self.fill()?;
        }
        Ok(())
    }

    /// Fails if the head holds only comments even after [`widen_head`](Self::widen_head), since a layout would then be
    /// guessed from no rows. A file that ends after its comments passes, since it truly has no rows.
    pub fn check_head_has_row(&self, is_comment: impl Fn(&[u8]) -> bool) -> Result<()> {
        let is_row = |line: &[u8]| !line.trim_ascii().is_empty() && !is_comment(line);
        if self.is_exhausted || self.head_lines().any(is_row) {
            return Ok(());
        }
        let cause = format!(
            "the comments before the first row are past the limit of {} MiB",
            MAX_HEAD_BYTES >> 20
        );
        Kind::Malformed.says(cause).edit("remove them").refuse()
    }

    /// Whether the head reaches to the end of the input.
    pub fn is_all_in_head(&self) -> bool {
        self.is_exhausted
    }

    /// The complete lines of the head, without consuming them. A first line is given even if it is cut short, so that a guess
    /// always has some text.
    pub fn head_lines(&self) -> impl Iterator<Item = &[u8]> + Clone {
        let mut rest = self.head();
        let mut is_first = true;
        std::iter::from_fn(move || {
            let may_lack_ending = std::mem::take(&mut is_first) || self.is_exhausted;
            let len =
                line_end(rest).or((may_lack_ending && !rest.is_empty()).then_some(rest.len()))?;
            let line = &rest[..len];
            rest = &rest[len + ending_len(&rest[len..])..];
            Some(line)
        })
    }

    /// Advances to the first line that `skip` rejects, and parses that line as the format's header.
    pub fn parse_header_line<T>(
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
            let len = match line_end(rest) {
                // The ending is complete, unless it is a CR at the end of the head and an LF may still come.
                Some(len) if len + 1 < rest.len() || rest[len] == b'\n' || self.is_exhausted => len,
                None if self.is_exhausted && rest.is_empty() => {
                    self.is_on_line = false;
                    return Ok(false);
                }
                // The last line has no ending.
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

    /// The fast path for edge lists. Consumes lines as long as they are exactly `prefix`, a number, `separator` and a number,
    /// and gives the numbers to `add`. A number has at most 18 digits and no leading zero. A space as `separator` also matches
    /// a tab. The first line of any other form is left for [`advance`](Self::advance).
    ///
    /// `can_stop_filling` must give false, since a head that stays short after a `fill` is taken for the end of the input.
    /// [`text`](Self::text) and [`ending`](Self::ending) are not valid after this call.
    #[inline(always)]
    pub fn advance_over_pairs(
        &mut self,
        (prefix, separator): (&[u8], u8),
        mut add: impl FnMut([u64; 2]) -> Result<()>,
    ) -> Result<()> {
        loop {
            // A *window* is the next `PAIR_BYTES` of text, whose fixed size spares bounds checks. The end of the text is padded
            // with line feeds, so that the last lines fill a window too.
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
            while let Some((pair, len)) =
                window.and_then(|bytes| leading_pair(bytes, prefix, separator))
            {
                (self.number, self.is_on_line) = (self.number + 1, true);
                add(pair)?;
                place += len;
                window = text[place..].first_chunk();
            }
            // If the last line has no ending, `place` counts a line feed of the padding.
            self.unread.start = self.unread.end.min(self.unread.start + place);
            // A window that starts with no pair ends the fast path, as the padding always does.
            // Without a window, fewer than `PAIR_BYTES` are left, and the next turn refills.
            if window.is_some() {
                return Ok(());
            }
        }
    }

    /// The current line, without its ending.
    #[inline]
    pub fn text(&self) -> &[u8] {
        &self.buffer[self.line.clone()]
    }

    /// Whether the head holds a line that is not blank, with an ending. A reader then finds its next line without waiting,
    /// unless that ending is a CR at the very end of the head, after which `advance` waits for a possible LF.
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

    /// Moves the head to the front of the buffer, and decodes more text behind it. Doubles the buffer if the head fills it.
    fn fill(&mut self) -> Result<()> {
        self.buffer.copy_within(self.unread.clone(), 0);
        self.unread = 0..self.unread.len();
        if self.unread.end + CHARACTER_BYTES > self.buffer.len() {
            if self.buffer.len() >= MAX_LINE_BYTES {
                let cause = format!("the line is past the limit of {} MiB", MAX_LINE_BYTES >> 20);
                return Kind::Malformed.says(cause).at_line(self.number + 1).refuse();
            }
            self.buffer.resize(2 * self.buffer.len(), 0);
        }
        while !self.is_exhausted && self.unread.end + CHARACTER_BYTES <= self.buffer.len() {
            let bytes = match self.bytes.fill_buf() {
                Err(cause) if cause.kind() == ErrorKind::Interrupted => continue,
                bytes => bytes.map_err(|cause| unreadable(&self.name, cause))?,
            };
            self.has_byte_order_mark |= self.unpacked == 0 && Encoding::for_bom(bytes).is_some();
            // No bytes mean the end of the stream. The decoder must be told, so that it reports a character that is cut short.
            let (room, is_last) = (&mut self.buffer[self.unread.end..], bytes.is_empty());
            let (outcome, read_len, written_len) =
                self.decoder.decode_to_utf8_without_replacement(bytes, room, is_last);
            let text = &mut room[..written_len];
            let may_have_nul_or_mark = may_have_nul_or_mark(text);
            let has_nul = may_have_nul_or_mark && text.contains(&0);
            self.unread.end +=
                if may_have_nul_or_mark { without_byte_order_marks(text) } else { written_len };
            self.bytes.consume(read_len);
            self.unpacked += read_len as u64;
            self.is_exhausted = is_last && outcome == DecoderResult::InputEmpty;
            if has_nul || matches!(outcome, DecoderResult::Malformed(..)) {
                return self.refuse_bytes();
            }
            if (self.can_stop_filling)(self.head()) {
                break;
            }
        }
        let packed = self.packed.get().filter(|_| !self.may_expand_freely);
        let expansion =
            packed.map_or(Ok(()), |packed| gzip::check_expansion(packed, self.unpacked));
        expansion.map_err(|cause| unreadable(&self.name, cause))
    }

    /// Refuses text that has a NUL or did not decode. The fault is at the first NUL of the head, or else at the head's end.
    fn refuse_bytes(&self) -> Result<()> {
        let text = self.head().split(|&byte| byte == 0).next().unwrap_or_default();
        // Whether the lines end in LF, CR or CRLF, their number is the greater of the counts of LF and of CR.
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
        if self.has_byte_order_mark { refusal } else { refusal.give("encoding", purpose) }.refuse()
    }
}

/// Whether `text` has a NUL or the first byte of a byte-order mark. This only spares most texts the slower exact searches.
#[inline]
fn may_have_nul_or_mark(text: &[u8]) -> bool {
    // Just those two bytes bring the minimum to 0. Unlike a search, this fold compiles to vector instructions.
    text.iter().fold(u8::MAX, |least, &byte| least.min(byte).min(byte ^ BYTE_ORDER_MARK[0])) == 0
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
    let is_separated = between == separator || (separator, between) == (b' ', b'\t');
    let ending = match text[start + len..] {
        _ if !is_separated => return None,
        [b'\n', ..] => 1,
        [b'\r', b'\n', ..] => 2,
        [b'\r', ..] => 1,
        _ => return None,
    };
    Some(([first, second], start + len + ending))
}

/// Removes byte-order marks in place, and returns the new length. Concatenated files have a mark at the start of each part.
fn without_byte_order_marks(text: &mut [u8]) -> usize {
    let mut len = 0;
    for place in 0..text.len() {
        text[len] = text[place];
        len = text[..=len].strip_suffix(BYTE_ORDER_MARK).map_or(len + 1, <[u8]>::len);
    }
    len
}

/// The position of the first LF or CR. Tests eight bytes at a time for a byte below 14, as both are and little else is.
#[inline]
fn line_end(text: &[u8]) -> Option<usize> {
    let mut start = 0;
    while let Some(&chunk) = text[start..].first_chunk() {
        let word = u64::from_le_bytes(chunk);
        // The lowest set bit is the top bit of the first byte below 14. Borrows can set false bits only above that one.
        let low_bytes = word.wrapping_sub(14 * EACH_BYTE) & !word & (128 * EACH_BYTE);
        // Go to that byte. If there is none, the 64 trailing zeros skip the whole chunk.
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

/// The length of the line ending that `rest` starts with, or 0 if `rest` is empty.
#[inline]
fn ending_len(rest: &[u8]) -> usize {
    if rest.starts_with(b"\r\n") { 2 } else { rest.len().min(1) }
}
