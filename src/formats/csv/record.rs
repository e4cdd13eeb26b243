//! Splits one row of a table into fields. Quotes are those of RFC 4180, with any separator, so a row may span several lines.
//!
//! Empty fields at the end of a row may be missing values, or only a spreadsheet's padding. So a row has two lengths: `a,b,,`
//! has a `len` of 2 and a `written_len` of 4.

use crate::diagnostic::Kind;
use crate::error::Result;
use crate::formats::lines::Lines;
use crate::formats::{ReadOptions, Separator};
use crate::host::memory::List;

/// A quote that is still open when its row has this many bytes is taken for a mistake, before it swallows the whole file.
const MAX_QUOTED_BYTES: usize = 1 << 20;

/// The fields of one row. A reader uses one record for row after row, to spare allocations.
#[derive(Clone, Default)]
pub(in crate::formats) struct Record {
    /// The fields end to end, without their quotes and padding.
    bytes: List<u8>,
    /// For each field, where it ends in `bytes`. Empty fields at the end of the row are left out.
    ends: List<usize>,
    /// Whether the last line ended inside a quoted field, so that the row goes on. The lengths are not yet valid then.
    is_in_quotes: bool,
    /// The number of fields, with the empty ones at the end.
    written_len: usize,
    /// Bit `i` is set if field `i` was in quotes. Only the first 64 fields have a bit.
    quoted: u64,
    /// Whether a quote is a character like any other.
    ignores_quotes: bool,
}

impl Record {
    pub fn new(ignores_quotes: bool) -> Self {
        Self { ignores_quotes, ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The field in `column`, from 0. Empty past the last field.
    pub fn get(&self, column: usize) -> &[u8] {
        let start = || column.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        self.ends.get(column).map_or(&[], |&end| &self.bytes[start()..end])
    }

    pub fn fields(&self) -> impl Iterator<Item = &[u8]> + Clone {
        (0..self.len()).map(|column| self.get(column))
    }

    pub fn written_len(&self) -> usize {
        self.written_len
    }

    /// Whether the row has `width` fields when some, all or none of the empty fields at its end are counted.
    pub fn can_have_width(&self, width: usize) -> bool {
        (self.len()..=self.written_len).contains(&width)
    }

    pub fn is_quoted(&self, column: usize) -> bool {
        self.quoted & bit(column) != 0
    }

    /// Drops a trailing comment, as in `ann bob # friends`. The mark must be a whole field without quotes, so `#rust` and `"#"`
    /// are data. The first `name_count` fields are always names. By default the only mark here is `#`, and not `%`.
    #[inline]
    pub fn drop_comment(&mut self, name_count: usize, options: &ReadOptions) {
        let is_mark = |byte: &u8| {
            let marks = options.comment.as_deref().unwrap_or("#");
            marks.as_bytes().contains(byte)
        };
        let starts_comment = |&column: &usize| {
            matches!(self.get(column), [byte] if is_mark(byte)) && !self.is_quoted(column)
        };
        if let Some(column) = (name_count..self.len()).find(starts_comment) {
            self.ends.truncate(column);
            self.written_len = column;
        }
    }

    /// Removes the first `count` fields. Empty fields at the end count only in `written_len`. A row of only empty fields stays
    /// as it is.
    pub fn drop_leading(&mut self, count: usize) {
        let dropped = count.min(self.len());
        let Some(start) = dropped.checked_sub(1).map(|last| self.ends[last]) else { return };
        self.ends = self.ends[dropped..].iter().map(|end| end - start).collect();
        self.bytes = self.bytes[start..].into();
        self.written_len = self.written_len.saturating_sub(count);
        self.quoted = self.quoted.unbounded_shr(dropped as u32);
    }

    /// Whether the row has ended, with no quote left open.
    pub fn is_complete(&self) -> bool {
        !self.is_in_quotes
    }

    /// Splits the current line of `lines`, and consumes further lines while a quote is open.
    pub fn read(&mut self, lines: &mut Lines, separator: Separator) -> Result<()> {
        let first_line = lines.number();
        loop {
            self.feed(lines.text(), lines.ending(), separator)?;
            if self.is_complete() {
                return Ok(());
            }
            if self.bytes.len() > MAX_QUOTED_BYTES || !lines.advance()? {
                let refusal = Kind::Malformed
                    .says("a quote opens here and does not close")
                    .at_line(first_line);
                return refusal.set("quotes", false, "if it is part of a name").refuse();
            }
        }
    }

    /// Splits one line, which starts a new row unless a quote is open. `ending` is the line's ending, which becomes part of a
    /// field that stays open. Blanks outside quotes are dropped from both ends of a field.
    pub fn feed(&mut self, mut rest: &[u8], ending: &[u8], separator: Separator) -> Result<()> {
        if self.is_complete() {
            self.bytes.clear();
            self.ends.clear();
            self.quoted = 0;
        }
        let is_separator = |byte: &u8| {
            separator == Separator::Byte(*byte)
                || (separator == Separator::Blanks && byte.is_ascii_whitespace())
        };
        // A tab that is the separator is no padding. With `Blanks` all blanks are padding, so a run of them separates only once.
        let is_padding =
            |byte: &u8| byte.is_ascii_whitespace() && separator != Separator::Byte(*byte);
        // Each turn reads one field: its padding, its quoted text if any, and its plain text up to the separator.
        loop {
            if !self.is_in_quotes {
                rest = &rest[rest.iter().take_while(|byte| is_padding(byte)).count()..];
                self.is_in_quotes = rest.starts_with(b"\"") && !self.ignores_quotes;
                rest = &rest[usize::from(self.is_in_quotes)..];
            }
            let was_quoted = self.is_in_quotes;
            if was_quoted {
                self.quoted |= bit(self.ends.len());
                let Some(after) = self.take_quoted(rest) else {
                    self.bytes.extend_from_slice(ending);
                    return Ok(());
                };
                rest = after;
            }
            // NetworkX writes `ann bob {'weight': 2, 'year': 1999}`. Such a third field runs at least to the line's last `}`, or to
            // the end of a line without one.
            let is_dictionary =
                self.ends.len() == 2 && (rest.starts_with(b"{'") || rest.starts_with(b"{}"));
            let separator_at = if is_dictionary {
                let close = rest.iter().rposition(|&byte| byte == b'}').unwrap_or(rest.len());
                rest[close..].iter().position(is_separator).map(|offset| close + offset)
            } else {
                rest.iter().position(is_separator)
            };
            // The text outside quotes: the whole field, or what stands between a closing quote and the separator.
            let plain = trim(&rest[..separator_at.unwrap_or(rest.len())]);
            if was_quoted && !plain.is_empty() {
                let refusal = Kind::Malformed
                    .says("text follows a closing quote")
                    .edit("write an inner quote twice");
                return refusal.set("quotes", false, "if both are part of a name").refuse();
            }
            self.bytes.extend_from_slice(plain);
            self.ends.push(self.bytes.len());
            let Some(end) = separator_at else { break };
            rest = &rest[end + 1..];
        }
        self.written_len = self.len();
        while self.len() > 0 && self.get(self.len() - 1).is_empty() {
            self.ends.pop();
        }
        // With `Blanks`, the loop makes an empty field of the blanks that end a line. That field was never written.
        if separator == Separator::Blanks {
            self.written_len = self.len();
        }
        Ok(())
    }

    /// Appends quoted text to the current field, with `""` as one quote. Returns what follows the closing quote, if this line
    /// has one.
    fn take_quoted<'a>(&mut self, mut rest: &'a [u8]) -> Option<&'a [u8]> {
        while let Some(quote) = rest.iter().position(|&byte| byte == b'"') {
            let is_doubled = rest.get(quote + 1) == Some(&b'"');
            self.bytes.extend_from_slice(&rest[..quote + usize::from(is_doubled)]);
            rest = &rest[quote + 1 + usize::from(is_doubled)..];
            if !is_doubled {
                self.is_in_quotes = false;
                return Some(rest);
            }
        }
        self.bytes.extend_from_slice(rest);
        None
    }
}

/// The bit of `column` in `Record::quoted`, or 0 if it has none.
fn bit(column: usize) -> u64 {
    if column < u64::BITS as usize { 1 << column } else { 0 }
}

/// Trims ASCII blanks, and the no-break spaces that spreadsheets also pad with.
fn trim(mut field: &[u8]) -> &[u8] {
    let no_break = "\u{a0}".as_bytes();
    loop {
        field = field.trim_ascii();
        match field.strip_prefix(no_break).or_else(|| field.strip_suffix(no_break)) {
            Some(shorter) => field = shorter,
            None => return field,
        }
    }
}
