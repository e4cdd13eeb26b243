//! Where the data of a table starts, and what its header says.

use super::headings::{COSTS, Heading, SCORES, end_columns, first_named, normalised};
use super::record::Record;
use super::sample::{Sample, is_comment};
use crate::error::Result;
use crate::formats::fields::{is_number, quoted};
use crate::formats::lines::Lines;
use crate::formats::text::joined;
use crate::formats::{ReadOptions, Separator};
use crate::memory::List;

const MOST_TITLES: usize = 10;
const MOST_COLUMNS: usize = 10_000;

pub(super) struct Layout<'o> {
    options: &'o ReadOptions,
    pub separator: Separator,
    /// Normalised, and empty without a header.
    pub headings: List<Heading>,
    /// The first rows of data.
    pub rows: Vec<Record>,
    pub width: usize,
    /// The last line before the data.
    skip: u64,
}

impl<'o> Layout<'o> {
    /// Rows start with `name_count` names. `is_known` tells a name that cannot be a heading.
    pub fn new(
        lines: &Lines,
        options: &'o ReadOptions,
        name_count: usize,
        is_known: impl Fn(&[u8]) -> bool,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let Sample { separator, hint_line, last_comment, rows } =
            Sample::new(lines, options, name_count)?;
        let (line_numbers, mut rows): (Vec<u64>, Vec<Record>) = rows.into_iter().unzip();
        if rows.iter().any(|row| row.len() > MOST_COLUMNS) {
            return Err(
                lines.fault(format_args!("a row is past the limit of {MOST_COLUMNS} columns"))
            );
        }
        let headings_of = |row: &Record| row.fields().map(normalised).collect::<List<_>>();
        let width = rows
            .iter()
            .map(Record::len)
            .max_by_key(|&len| rows.iter().filter(|row| row.len() == len).count())
            .unwrap_or(2);
        // A title is narrower than the rows, or in prose of any width, and names no vertex.
        let recurs = |index: usize| {
            let is_name = |field: &[u8]| {
                !field.is_empty()
                    && (is_known(field)
                        || rows[index + 1..].iter().any(|row| {
                            row.fields().take(name_count + 1).any(|other| other == field)
                        }))
            };
            rows[index].fields().take(name_count).any(is_name)
        };
        let is_header = |index: usize| {
            let (row, below) = (&rows[index], &rows[index + 1..]);
            let heads_numbers = |column| {
                let is_word = !is_number(row.get(column))
                    && !["", "na", "nan", "null", "none"]
                        .map(str::as_bytes)
                        .contains(&&*normalised(row.get(column)));
                is_word
                    && !below.is_empty()
                    && below.iter().all(|other| is_number(other.get(column)))
            };
            let is_unlabelled_index = row.get(0).is_empty()
                && row.len() > 2
                && below.iter().all(|other| !other.get(0).is_empty());
            let is_worded = row.len() >= 2 && !row.fields().any(is_number) && !recurs(index);
            is_unlabelled_index
                || (is_worded
                    && (end_columns(&headings_of(row)).is_some()
                        || (0..row.len()).any(heads_numbers)
                        || first_named(
                            &headings_of(row)[name_count.min(row.len())..],
                            &[&SCORES[..], &COSTS].concat(),
                        )
                        .is_some()))
        };
        let is_title = |index: usize| {
            let row = &rows[index];
            let is_above_known_header =
                rows.get(index + 1).is_some_and(|next| end_columns(&headings_of(next)).is_some())
                    && is_header(index + 1);
            let is_misfit =
                row.len() < 2 || (row.len() != width && !is_header(index)) || is_above_known_header;
            index + 1 < rows.len() && is_misfit && !is_number(row.get(0)) && !recurs(index)
        };
        let title_count = (0..rows.len().min(MOST_TITLES))
            .take_while(|&index| {
                is_title(index) && (options.header != Some(true) || rows[index].len() != width)
            })
            .count();
        let has_header =
            title_count < rows.len() && options.header.unwrap_or_else(|| is_header(title_count));
        let skipped = title_count + usize::from(has_header);
        for (index, row) in rows[..skipped].iter().enumerate() {
            let kind = if index < title_count { "a title" } else { "the header" };
            notes.push(format!(
                "took line {} as {kind}: {}",
                line_numbers[index],
                quoted(&joined(row.fields(), b" "))
            ));
        }
        let mut headings = match headings_of(&last_comment) {
            _ if has_header => headings_of(&rows[title_count]),
            commented if commented.len() == width && end_columns(&commented).is_some() => commented,
            _ => List::new(),
        };
        rows.drain(..skipped);
        // R leaves out the heading of its row numbers.
        if has_header && rows.len() > 1 && headings.len() + 1 == width && counts_rows(&rows) {
            headings.push(Heading::new());
            headings.rotate_right(1);
        }
        let skip = skipped.checked_sub(1).map_or(hint_line, |last| line_numbers[last]);
        Ok(Self { options, separator, width: width.max(headings.len()), headings, rows, skip })
    }

    /// The column that an option names.
    pub fn column(&self, name: &str, lines: &Lines) -> Result<usize> {
        let by_number = name
            .parse::<usize>()
            .ok()
            .filter(|number| (1..=self.width).contains(number))
            .map(|number| number - 1);
        let by_heading = || {
            self.headings
                .iter()
                .position(|heading| !heading.is_empty() && *heading == normalised(name.as_bytes()))
        };
        by_number.or_else(by_heading).ok_or_else(|| {
            lines.file_fault(format_args!(
                "there is no column {name:?} among its {} (see --header)",
                self.width
            ))
        })
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        let mut given = self
            .rows
            .iter()
            .map(|row| row.get(column))
            .filter(|field| !field.is_empty())
            .peekable();
        given.peek().is_some() && given.all(|field| is_number(field) || field.starts_with(b"{'"))
    }

    pub fn skip_to_data(&self, lines: &mut Lines) -> Result<()> {
        while lines.number() < self.skip && lines.advance()? {}
        Ok(())
    }

    /// Splits the current line into `record`. Tells whether it is a row, and not blank or a comment.
    pub fn read_row(&self, lines: &mut Lines, record: &mut Record) -> Result<bool> {
        let line = lines.text().trim_ascii_start();
        if !is_comment(line, self.options) {
            record.read(lines, self.separator)?;
            return Ok(record.len() > 0);
        }
        let mut marked = Record::default();
        let could_be_row = marked.feed(line, b"", self.separator).is_ok()
            && marked.len() == self.width
            && line.get(1).is_some_and(u8::is_ascii_alphanumeric);
        let is_heading =
            || end_columns(&marked.fields().map(normalised).collect::<List<_>>()).is_some();
        if could_be_row
            && self.options.comment.is_none()
            && !is_heading()
            && (self.separator != Separator::Blanks || marked.get(1).starts_with(&line[..1]))
        {
            return Err(lines.fault("this could be a comment or a row: give --comment with the characters that start comments, or with ''"));
        }
        Ok(false)
    }
}

/// Whether the first column counts the rows, from 0 or 1.
pub(super) fn counts_rows(rows: &[Record]) -> bool {
    (0..2).any(|first| {
        (first..).zip(rows).all(|(number, row)| row.get(0) == format!("{number}").as_bytes())
    })
}
