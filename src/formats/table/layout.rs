//! The separator, the header and the width of a table, which every row is held to.

use super::column_profile::Column;
use super::header::Opening;
use super::style::{shared_style, style};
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

const MOST_COLUMNS: usize = 10_000;
const MOST_LISTED: usize = 16;

pub(super) struct Layout<'o> {
    options: &'o ReadOptions,
    pub separator: Separator,
    /// Normalised, and empty without a header.
    pub headings: List<Heading>,
    pub written_headings: List<List<u8>>,
    /// With the flags for what has been found so far.
    pub reading: Reading,
    /// One to read the rows into.
    pub blank: Record,
    /// The header as it is written, unless a row of data could be the same.
    header: Option<Record>,
    /// The first rows of data.
    pub rows: Vec<Record>,
    pub width: usize,
    name_count: usize,
    /// The last line before the data.
    pub skip: u64,
}

/// The width that most rows have. A lone name says nothing, and a missing last value is no less a field.
fn usual_width(rows: &[Record]) -> usize {
    let widths = rows.iter().map(Record::len).filter(|&len| len > 1);
    widths.max_by_key(|&len| rows.iter().filter(|row| row.holds(len)).count()).unwrap_or(2)
}

/// R leaves out the heading of its row names.
fn lacks_index_heading(header: &Record, rows: &[Record], width: usize) -> bool {
    let [first, second, third] = [0, 1, 2].map(|index| Column::of(rows, index));
    let is_quoted_as_by_r = (0..header.len().min(3)).all(|column| header.is_quoted(column))
        && rows.iter().all(|row| row.is_quoted(0))
        && (first.is_whole() || !first.pairs_with(&second) && second.pairs_with(&third));
    rows.len() > 1
        && header.len() + 1 == width
        && first.never_repeats()
        && (first.counts_rows()
            || is_quoted_as_by_r
            || (first.is_whole() && second.is_text() && (third.is_text() || first.ascends())))
}

/// Whether a title may be a lone vertex, or a row with another separator.
fn may_be_data(title: &[u8], rows: &[Record], width: usize, has_header: bool) -> bool {
    let is_name =
        |word: &[u8]| rows.iter().any(|row| row.fields().take(2).any(|name| name == word));
    let is_row_by = |separator: &u8| {
        let parts = || title.split(|byte| byte == separator);
        parts().count() == width && parts().any(is_name)
    };
    !has_header && words(title).count() == 1 || b",;|\t ".iter().any(is_row_by)
}

impl<'o> Layout<'o> {
    /// Rows start with `name_count` names. `is_known` tells a name that cannot be a heading.
    pub fn new(
        mut sample: Sample,
        options: &'o ReadOptions,
        name_count: usize,
        is_known: &dyn Fn(&[u8]) -> bool,
        notes: &mut Notes,
    ) -> Result<Self> {
        let (line_numbers, mut rows): (Vec<u64>, Vec<Record>) =
            std::mem::take(&mut sample.rows).into_iter().unzip();
        let Sample { separator, hint_line, ref last_comment, .. } = sample;
        if rows.iter().any(|row| row.len() > MOST_COLUMNS) {
            return malformed(format!("a row is past the limit of {MOST_COLUMNS} columns"));
        }
        if separator == Separator::Blanks {
            rows.iter_mut().for_each(|row| row.drop_comment(name_count, options));
        }
        let width = usual_width(&rows);
        let opening = Opening { rows: &rows, width, name_count, is_known };
        let titles = if options.skip.is_some() { 0 } else { opening.title_count(options.header) };
        let is_header = titles < rows.len() && opening.is_header(titles);
        // Many tools start their header with the mark of a comment.
        let is_commented = !is_header && last_comment.len() == width && {
            let (headings, mut all) = (headings_of(last_comment), rows.clone());
            all.insert(0, last_comment.clone());
            let is_no_prose =
                separator != Separator::Blanks || headings.iter().any(|it| names_value(it));
            end_columns(&headings).next().is_some()
                || is_no_prose && Opening { rows: &all, ..opening }.is_header(0)
        };
        let has_header =
            titles < rows.len() && options.header.unwrap_or(is_header) && !is_commented;
        let skipped = titles + usize::from(has_header);
        for (index, row) in rows[..skipped].iter().enumerate() {
            let (line, text) = (line_numbers[index], joined(row.fields(), b" "));
            if index < titles
                && name_count == 2
                && may_be_data(&text, &rows[skipped..], width, has_header)
            {
                let refusal = Kind::Ambiguous
                    .says(format!("{} could be a title or a row", quoted(&text[..])));
                let refusal =
                    refusal.set("skip", line_numbers[titles - 1].to_string(), "for a title");
                return refusal
                    .edit("give all rows one separator, and start with a pair")
                    .at_line(line)
                    .refuse();
            }
            let kind = if index < titles { "a title" } else { "the header" };
            notes.note(format!("took line {line} as {kind}: {}", quoted(&text[..])));
        }
        let header = has_header.then(|| rows[titles].clone());
        rows.drain(..skipped);
        let headings = match (&header, headings_of(last_comment)) {
            (Some(header), _) if lacks_index_heading(header, &rows, width) => {
                [Heading::new()].into_iter().chain(headings_of(header)).collect()
            }
            (Some(header), _) => headings_of(header),
            (None, commented) if is_commented => commented,
            _ => List::new(),
        };
        // The index that R does not head stands before them.
        let written = header.as_ref().unwrap_or(last_comment);
        let titles_of_columns = (0..headings.len()).map(|column| {
            (column + written.len())
                .checked_sub(headings.len())
                .map_or(&[][..], |at| written.get(at))
                .into()
        });
        let mut reading = Reading::of("a table of pairs", "edges");
        sample.describe(
            &mut reading,
            titles.checked_sub(1).map_or(hint_line, |last| line_numbers[last]),
        );
        reading.set("header", has_header);
        let last_opening_line = if is_commented { sample.last_comment_line } else { hint_line };
        Ok(Self {
            options,
            reading,
            blank: sample.record(),
            written_headings: titles_of_columns.collect(),
            separator,
            width: width.max(headings.len()),
            headings,
            header: header.filter(|header| !header.fields().all(is_number)),
            rows,
            name_count,
            skip: skipped.checked_sub(1).map_or(last_opening_line, |last| line_numbers[last]),
        }
        .without_repeated_headers())
    }

    /// The first column after those that are headed as an index, as long as two are left.
    pub fn first_after_index(&self) -> usize {
        index_columns(&self.headings).min(self.width.saturating_sub(2))
    }

    fn without_repeated_headers(mut self) -> Self {
        let mut rows = std::mem::take(&mut self.rows);
        rows.retain(|row| !self.is_header_again(row));
        Self { rows, ..self }
    }

    /// Files that were joined have the header of each.
    #[inline]
    pub fn is_header_again(&self, row: &Record) -> bool {
        self.header.as_ref().is_some_and(|header| header.fields().eq(row.fields()))
    }

    /// The column that an option names.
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

    /// Its number from 1, with its heading if it has one.
    pub fn name(&self, column: usize) -> String {
        let heading = self.written_headings.get(column).filter(|heading| !heading.is_empty());
        format!(
            "{}{}",
            column + 1,
            heading.map_or(String::new(), |heading| format!(" {}", quoted(&heading[..])))
        )
    }

    /// For a choice among them. Without a heading, a column shows its first field.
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

    /// Splits the current line into `record`. Tells whether it is a row, and not blank or a comment.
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

    /// Whether each line of a record of several has the separators of a row. A writer that quotes all fields, or
    /// doubles a quote, is believed.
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

    /// Whether a comment, without its mark, has the shape of a row. Any prose has blanks, so between those it must also
    /// have the style of the names.
    fn may_be_row(&self, comment: &[u8]) -> bool {
        let mut row = Record::default();
        let is_alike =
            |row: &Record, end| shared_style(&self.rows, end) & !style(row.get(end)) == 0;
        comment.first().is_some_and(|it| it.is_ascii_alphanumeric() || !it.is_ascii())
            && row.feed(comment, b"", self.separator).is_ok()
            && row.len() == self.width
            && headings_of(&row) != self.headings
            && end_columns(&headings_of(&row)).next().is_none()
            && (self.separator != Separator::Blanks
                || row.get(1).starts_with(b"#")
                || is_alike(&row, 0) && is_alike(&row, 1))
    }
}
