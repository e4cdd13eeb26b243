//! The layout of a table: its width, its headings, and the line where its data starts.
//!
//! [`Layout::new`] divides the sampled first rows into *titles* (lines of prose at the top), a header and data, by the tests
//! in `header`. The readers of pairs and of costs then get each row through [`Layout::read_row`], which refuses lines that
//! could be read in two ways.

use super::column_profile::ColumnProfile;
use super::header::LeadingRows;
use super::style::{lacks_trait, shared_style};
use crate::base::text::joined;
use crate::diagnostic::{Kind, quoted};
use crate::error::Result;
use crate::formats::csv::headings::{
    Heading, end_columns, headings_of, index_columns, names_value, normalised,
};
use crate::formats::csv::record::Record;
use crate::formats::csv::sample::{Sample, is_comment};
use crate::formats::fields::{is_number, malformed, words};
use crate::formats::lines::Lines;
use crate::formats::notes::Notes;
use crate::formats::{ReadOptions, Reading, Separator};
use crate::host::memory::List;

/// Bounds the time for the guesses, some of which compare every heading with every other.
const MOST_COLUMNS: usize = 10_000;
/// A message lists at most this many columns.
const MOST_LISTED: usize = 16;

pub(super) struct Layout<'o> {
    options: &'o ReadOptions,
    pub separator: Separator,
    /// The normalised heading of each column: its letters and digits alone, in lower case. Empty if there is no header.
    pub headings: List<Heading>,
    /// The same headings as the file spells them.
    pub written_headings: List<List<u8>>,
    /// Holds the options that repeat the guesses so far.
    pub reading: Reading,
    /// An empty record with the table's rule for quotes, to clone and read rows into.
    pub empty_record: Record,
    /// The header, to recognise its repeats. `None` if it is all numbers, since a row of data could then be the same.
    header: Option<Record>,
    /// The first rows of data.
    pub rows: Vec<Record>,
    /// The usual number of fields in a row, or the number of headings if that is greater.
    pub width: usize,
    /// How many names a row starts with: 2 for pairs, and 1 for a vertex and its cost.
    name_count: usize,
    /// The number of the last line before the data.
    pub lines_before_data: u64,
}

/// The width of at least 2 that fits the most rows. A row fits with or without its trailing empty fields: `a,b,` fits 2 and 3.
fn usual_width(rows: &[Record]) -> usize {
    let widths = rows.iter().map(Record::len).filter(|&len| len > 1);
    widths.max_by_key(|&len| rows.iter().filter(|row| row.can_have_width(len)).count()).unwrap_or(2)
}

/// Whether the header is one field short because R wrote it, which gives the column of row names no heading: `"from" "to"` above
/// `"1" "ann" "bob"`. The first column must never repeat. It must also count the rows, or be quoted as by R, or be whole
/// numbers before text: before two columns of text, or before one if the numbers ascend.
fn lacks_index_heading(header: &Record, rows: &[Record], width: usize) -> bool {
    let [first, second, third] = [0, 1, 2].map(|index| ColumnProfile::of(rows, index));
    let is_quoted_as_by_r = (0..header.len().min(3)).all(|column| header.is_quoted(column))
        && rows.iter().all(|row| row.is_quoted(0))
        && (first.is_integer()
            || !first.shares_names_with(&second) && second.shares_names_with(&third));
    rows.len() > 1
        && header.len() + 1 == width
        && first.never_repeats()
        && (first.counts_rows()
            || is_quoted_as_by_r
            || (first.is_integer() && second.is_text() && (third.is_text() || first.ascends())))
}

/// Whether a supposed title could instead be a lone vertex, or a row with another separator, as `ann;bob` above `bob,cy`.
fn may_be_data(title: &[u8], rows: &[Record], width: usize, has_header: bool) -> bool {
    let is_name =
        |word: &[u8]| rows.iter().any(|row| row.fields().take(2).any(|name| name == word));
    let is_row_by = |separator: &u8| {
        let parts = || title.split(|byte| byte == separator);
        parts().count() == width && parts().any(is_name)
    };
    !has_header && words(title).count() == 1 || b",;|\t ".iter().any(is_row_by)
}

/// Whether the last comment is the header, as in `#source target`. Usual headings of ends suffice. Otherwise the comment must
/// pass the test for a header, and if blanks are the separator, it must also have a heading of values, since any prose splits so.
fn is_commented_header(comment: &Record, leading: &LeadingRows, separator: Separator) -> bool {
    if comment.len() != leading.width {
        return false;
    }
    let (headings, mut all) = (headings_of(comment), leading.rows.to_vec());
    all.insert(0, comment.clone());
    let is_no_prose =
        separator != Separator::Blanks || headings.iter().any(|heading| names_value(heading));
    end_columns(&headings).next().is_some()
        || is_no_prose && LeadingRows { rows: &all, ..*leading }.is_header(0)
}

impl<'o> Layout<'o> {
    /// Rows start with `name_count` names. `is_known` tells whether a field is the name of a vertex, and so cannot be a
    /// heading.
    pub fn new(
        mut sample: Sample,
        options: &'o ReadOptions,
        name_count: usize,
        is_known: &dyn Fn(&[u8]) -> bool,
        notes: &mut Notes,
    ) -> Result<Self> {
        let (line_numbers, mut rows): (Vec<u64>, Vec<Record>) =
            std::mem::take(&mut sample.rows).into_iter().unzip();
        let Sample { separator, preamble_lines, ref last_comment, .. } = sample;
        if rows.iter().any(|row| row.len() > MOST_COLUMNS) {
            return malformed(format!("a row is past the limit of {MOST_COLUMNS} columns"));
        }
        if separator == Separator::Blanks {
            rows.iter_mut().for_each(|row| row.drop_comment(name_count, options));
        }
        // Count the titles, unless the user has said what to skip. Look for a header below them or in the last comment.
        let width = usual_width(&rows);
        let leading = LeadingRows { rows: &rows, width, name_count, is_known };
        let title_count =
            if options.skip.is_some() { 0 } else { leading.title_count(options.header) };
        let is_header = title_count < rows.len() && leading.is_header(title_count);
        let is_header_in_comment =
            !is_header && is_commented_header(last_comment, &leading, separator);
        let has_header = title_count < rows.len()
            && options.header.unwrap_or(is_header)
            && !is_header_in_comment;
        let skipped = title_count + usize::from(has_header);
        // Tell the user of each line that is dropped. A title that could be data is refused instead.
        for (index, row) in rows[..skipped].iter().enumerate() {
            let (line, text) = (line_numbers[index], joined(row.fields(), b" "));
            if index < title_count
                && name_count == 2
                && may_be_data(&text, &rows[skipped..], width, has_header)
            {
                let refusal = Kind::Ambiguous
                    .says(format!("{} could be a title or a row", quoted(&text[..])));
                let refusal =
                    refusal.set("skip", line_numbers[title_count - 1].to_string(), "for a title");
                return refusal
                    .edit("give all rows one separator, and start with a pair")
                    .at_line(line)
                    .refuse();
            }
            let kind = if index < title_count { "a title" } else { "the header" };
            notes.note(format!("took line {line} as {kind}: {}", quoted(&text[..])));
        }
        // From here on, `rows` holds only data.
        let header = has_header.then(|| rows[title_count].clone());
        rows.drain(..skipped);
        let headings = match (&header, headings_of(last_comment)) {
            (Some(header), _) if lacks_index_heading(header, &rows, width) => {
                [Heading::new()].into_iter().chain(headings_of(header)).collect()
            }
            (Some(header), _) => headings_of(header),
            (None, commented) if is_header_in_comment => commented,
            _ => List::new(),
        };
        // Align the written headings to the right, since R's column of row names has none.
        let written = header.as_ref().unwrap_or(last_comment);
        let written_headings = (0..headings.len()).map(|column| {
            (column + written.len())
                .checked_sub(headings.len())
                .map_or(&[][..], |at| written.get(at))
                .into()
        });
        let mut reading = Reading::of("a table of pairs", "edges");
        sample.describe(
            &mut reading,
            title_count.checked_sub(1).map_or(preamble_lines, |last| line_numbers[last]),
        );
        reading.set("header", has_header);
        // `preamble_lines` counts the lines before the sample: those that the user skips, and a spreadsheet's `sep=` line.
        let last_opening_line =
            if is_header_in_comment { sample.last_comment_line } else { preamble_lines };
        Ok(Self {
            options,
            reading,
            empty_record: sample.empty_record(),
            written_headings: written_headings.collect(),
            separator,
            width: width.max(headings.len()),
            headings,
            header: header.filter(|header| !header.fields().all(is_number)),
            rows,
            name_count,
            lines_before_data: skipped
                .checked_sub(1)
                .map_or(last_opening_line, |last| line_numbers[last]),
        }
        .without_repeated_headers())
    }

    /// The first column that is not headed as a row index, but at most the last column but one.
    pub fn first_after_index(&self) -> usize {
        index_columns(&self.headings).min(self.width.saturating_sub(2))
    }

    fn without_repeated_headers(mut self) -> Self {
        let mut rows = std::mem::take(&mut self.rows);
        rows.retain(|row| !self.is_header_again(row));
        Self { rows, ..self }
    }

    /// Whether `row` repeats the header, as happens when files are concatenated.
    #[inline]
    pub fn is_header_again(&self, row: &Record) -> bool {
        self.header.as_ref().is_some_and(|header| header.fields().eq(row.fields()))
    }

    /// The index from 0 of the column that an option names: by its number from 1, by its exact heading, or by its normalised
    /// heading.
    pub fn column(&self, name: &str) -> Result<usize> {
        let by_number = name
            .parse::<usize>()
            .ok()
            .filter(|number| (1..=self.width).contains(number))
            .map(|number| number - 1);
        let as_written = || {
            self.written_headings
                .iter()
                .position(|heading| !heading.is_empty() && heading[..] == *name.as_bytes())
        };
        let by_letters = || {
            self.headings
                .iter()
                .position(|heading| !heading.is_empty() && *heading == normalised(name.as_bytes()))
        };
        by_number.or_else(as_written).or_else(by_letters).ok_or_else(|| {
            let (name, all) = (quoted(name), self.list(0..self.width));
            let cause =
                format!("there is no column {name} among its {}, which are {all}", self.width);
            Kind::Options.says(cause).edit("name one of those").into()
        })
    }

    /// A column as messages show it: its number from 1, and its heading if it has one.
    pub fn name(&self, column: usize) -> String {
        let heading = self.written_headings.get(column).filter(|heading| !heading.is_empty());
        format!(
            "{}{}",
            column + 1,
            heading.map_or(String::new(), |heading| format!(" {}", quoted(&heading[..])))
        )
    }

    /// The columns as a message offers them for a choice. Without a header, each column shows its first field.
    pub fn list(&self, columns: impl ExactSizeIterator<Item = usize>) -> String {
        let more = if columns.len() > MOST_LISTED { ", ..." } else { "" };
        let show = |column| match self.rows.first() {
            Some(row) if self.headings.is_empty() => {
                format!("{} (such as {})", column + 1, quoted(row.get(column)))
            }
            _ => self.name(column),
        };
        columns.take(MOST_LISTED).map(show).collect::<Vec<_>>().join(", ") + more
    }

    /// Splits the current line into `record`. Returns false for a blank line or a comment.
    pub fn read_row(&self, lines: &mut Lines, record: &mut Record) -> Result<bool> {
        let line = lines.text().trim_ascii_start();
        if !is_comment(line, self.options) {
            let first_line = lines.number();
            record.read(lines, self.separator)?;
            if lines.number() > first_line && self.has_swallowed_rows(record) {
                let cause =
                    "a quote opens here and closes on a later line, with whole rows between";
                let refusal =
                    Kind::Ambiguous.says(cause).set("quotes", false, "if it is part of a name");
                return refusal.set("quotes", true, "").at_line(first_line).refuse();
            }
            if self.separator == Separator::Blanks {
                record.drop_comment(self.name_count, self.options);
            }
            return Ok(record.len() > 0);
        }
        if self.options.comment.is_none() && self.may_be_row(&line[1..]) {
            let refusal = Kind::Ambiguous.says("this could be a comment or a row");
            let refusal = refusal.set("comment", "#%", "if it is a comment");
            return refusal.set("comment", "", "if the file has none").refuse();
        }
        Ok(false)
    }

    /// Whether a record that spans several lines is probably several rows between two stray quotes. The sign is that each
    /// line has the separators of a whole row. A writer that quotes all fields, or doubles a quote, is trusted to mean its
    /// quotes.
    fn has_swallowed_rows(&self, record: &Record) -> bool {
        let Separator::Byte(separator) = self.separator else { return false };
        let is_row =
            |line: &[u8]| line.iter().filter(|&&byte| byte == separator).count() + 1 == self.width;
        let text = joined(record.fields(), &[separator]);
        self.options.quotes.is_none()
            && !(0..record.len()).all(|column| record.is_quoted(column))
            && !text.contains(&b'"')
            && text.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_empty()).all(is_row)
    }

    /// Whether a comment, without its mark, could be a row whose first name starts with that mark, as in `#rust,#python`. It must
    /// have no blank after the mark, have the table's width, and be no header. Any prose splits at blanks, so with that separator
    /// the second word must be a hashtag too, or both words must have every trait that the sampled names share, such as a capital.
    fn may_be_row(&self, comment: &[u8]) -> bool {
        let mut row = Record::default();
        let is_alike =
            |row: &Record, end| !lacks_trait(row.get(end), shared_style(&self.rows, end));
        comment.first().is_some_and(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii())
            && row.feed(comment, b"", self.separator).is_ok()
            && row.len() == self.width
            && headings_of(&row) != self.headings
            && end_columns(&headings_of(&row)).next().is_none()
            && (self.separator != Separator::Blanks
                || row.get(1).starts_with(b"#")
                || is_alike(&row, 0) && is_alike(&row, 1))
    }
}
