//! The layout of a table: its width, its headings, and the line where its data starts.
//!
//! A table has *titles* (lines of prose at the top), then a header, and then data. Titles and header may be absent, and the header
//! may stand in a comment. [`Layout::new`] tells them apart in a sample of the first rows, by the tests in `header`. The readers
//! of pairs and of costs then get each row through [`Layout::read_row`]. Both functions refuse a line that could be read in two
//! ways, and name the option that settles it.
//!
//! The *ends* are the two columns that name the vertices of a pair. An *index* is a first column of row names or row numbers,
//! as R and pandas write.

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
    /// The report of how the file was read, with the options that would repeat the guesses so far. Only a table of pairs uses it.
    pub reading: Reading,
    /// An empty record with the table's rule for quotes, to clone and read rows into.
    pub empty_record: Record,
    /// The header row, to recognise its repeats. `None` if there is none, or if it is all numbers, as a row of data could be.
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

/// Where a table's headings stand.
#[derive(Clone, Copy, PartialEq)]
enum HeaderSource {
    /// In the first row below the titles.
    Row,
    /// In the last comment above the rows, as in `#source target`.
    Comment,
    Absent,
}

/// The width of at least 2 that fits the most rows. A row fits with or without its trailing empty fields: `a,b,` fits 2 and 3.
fn usual_width(rows: &[Record]) -> usize {
    let widths = rows.iter().map(Record::len).filter(|&len| len > 1);
    widths.max_by_key(|&len| rows.iter().filter(|row| row.can_have_width(len)).count()).unwrap_or(2)
}

/// Whether the header is one field short because its index has no heading, as R writes: `"from" "to"` above `"1" "ann" "bob"`.
/// Any other short header, such as `from,to` above `ann,bob,0.5`, is refused later.
///
/// Any of three signs is enough, and none raises a doubt: the first column is 1, 2, 3 or 0, 1, 2 and so on (`counts_rows`); or the
/// quotes are R's; or numbers stand before names. But a fraction is no name, so the pairs `1,2,0.5` and `2,3,0.9` have no index.
/// `name_count` is 2 for pairs, and 1 for costs.
fn lacks_index_heading(header: &Record, rows: &[Record], width: usize, name_count: usize) -> bool {
    let [first, second, third] = [0, 1, 2].map(|column| ColumnProfile::of(rows, column));
    let would_make_fractions_ends = name_count == 2 && third.has_fractions();
    // An index never repeats, but a single row is no evidence of that.
    let may_be_index = rows.len() > 1 && first.never_repeats() && !would_make_fractions_ends;
    // R quotes the headings and the index. Other writers quote too, so the first column must also be unlike an end: it has
    // whole numbers, or it shares no names with the second column while the second and third do.
    let is_quoted_as_by_r = (0..header.len().min(3)).all(|column| header.is_quoted(column))
        && rows.iter().all(|row| row.is_quoted(0));
    let is_unlike_an_end =
        first.is_integer() || !first.shares_names_with(&second) && second.shares_names_with(&third);
    // In `7,ann,bob` the ends are the two texts. `7,ann,0.5` could be a pair and its value, unless the numbers rise, gaps or not.
    let is_number_before_names =
        first.is_integer() && second.is_text() && (third.is_text() || first.ascends());
    header.len() + 1 == width
        && may_be_index
        && (first.counts_rows() || is_quoted_as_by_r && is_unlike_an_end || is_number_before_names)
}

/// Whether a supposed title above the data `rows` could be data itself.
fn may_be_data(title: &[u8], rows: &[Record], leading: &LeadingRows, has_header_row: bool) -> bool {
    let is_table_of_pairs = leading.name_count == 2;
    // Among pairs, a single word could be a vertex without edges, but data does not stand above a header.
    let may_be_lone_vertex = is_table_of_pairs && !has_header_row && words(title).count() == 1;
    // The title could be a row with another separator. Among pairs it then shares a name with the rows, as `ann;bob` does above
    // `bob,cy`. Among costs it has a vertex of the graph and a number, as `ann;5` does above `bob,3`.
    let is_name =
        |word: &[u8]| rows.iter().any(|row| row.fields().take(2).any(|name| name == word));
    let is_row_by = |separator: &u8| {
        let parts = || title.split(|byte| byte == separator);
        let has_data = if is_table_of_pairs {
            parts().any(is_name)
        } else {
            parts().any(leading.is_known) && parts().skip(1).any(is_number)
        };
        parts().count() == leading.width && has_data
    };
    may_be_lone_vertex || b",;|\t ".iter().any(is_row_by)
}

/// Finds the header of a table whose first `title_count` rows are titles. `comment` is the last comment above the rows.
///
/// | the first row below the titles | the comment | result |
/// | --- | --- | --- |
/// | looks like a header | anything | `Row`, but `Absent` with `header=no` |
/// | looks like data | is a header | `Comment`, so even `header=yes` drops no row |
/// | looks like data | is no header | `Absent`, but `Row` with `header=yes` |
fn find_header(
    leading: &LeadingRows,
    title_count: usize,
    comment: &Record,
    separator: Separator,
    options: &ReadOptions,
) -> HeaderSource {
    let has_row = title_count < leading.rows.len();
    let row_looks_like_header = has_row && leading.is_header(title_count);
    if !row_looks_like_header && is_commented_header(comment, leading, separator) {
        HeaderSource::Comment
    } else if has_row && options.header.unwrap_or(row_looks_like_header) {
        HeaderSource::Row
    } else {
        HeaderSource::Absent
    }
}

/// Whether `comment`, which has lost its mark, is the header of the `leading` rows.
fn is_commented_header(comment: &Record, leading: &LeadingRows, separator: Separator) -> bool {
    if comment.len() != leading.width {
        return false;
    }
    let headings = headings_of(comment);
    // Usual headings of the ends, such as `source target`, are proof enough.
    if end_columns(&headings).next().is_some() {
        return true;
    }
    // Any prose splits at blanks, so with that separator a header must have a heading such as `score`.
    let may_be_prose =
        separator == Separator::Blanks && !headings.iter().any(|heading| names_value(heading));
    let mut with_comment = leading.rows.to_vec();
    with_comment.insert(0, comment.clone());
    !may_be_prose && LeadingRows { rows: &with_comment, ..*leading }.is_header(0)
}

/// Tells the user of each title and of any header row, since they are dropped. Refuses a title that could be data.
/// `line_numbers` has the line of each of the `leading` rows.
fn report_dropped_rows(
    leading: &LeadingRows,
    line_numbers: &[u64],
    title_count: usize,
    has_header_row: bool,
    notes: &mut Notes,
) -> Result<()> {
    let (dropped, data) = leading.rows.split_at(title_count + usize::from(has_header_row));
    for (index, row) in dropped.iter().enumerate() {
        let (line, text) = (line_numbers[index], joined(row.fields(), b" "));
        let is_title = index < title_count;
        if is_title && may_be_data(&text, data, leading, has_header_row) {
            let last_title_line = line_numbers[title_count - 1];
            let refusal =
                Kind::Ambiguous.says(format!("{} could be a title or a row", quoted(&text[..])));
            // The option `skip` applies only to the graph's file.
            let refusal = match leading.name_count {
                2 => refusal
                    .set("skip", last_title_line.to_string(), "for a title")
                    .edit("give all rows one separator, and start with a pair"),
                _ => refusal.edit("give all rows one separator, or remove the title"),
            };
            return refusal.at_line(line).refuse();
        }
        let kind = if is_title { "a title" } else { "the header" };
        notes.note(format!("took line {line} as {kind}: {}", quoted(&text[..])));
    }
    Ok(())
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
        // Only between blanks can a comment follow the fields of a row, as in `ann bob # friends`.
        if separator == Separator::Blanks {
            rows.iter_mut().for_each(|row| row.drop_comment(name_count, options));
        }
        let width = usual_width(&rows);
        let leading = LeadingRows { rows: &rows, width, name_count, is_known };
        // The option `skip` has removed any titles before the sample was taken.
        let title_count =
            if options.skip.is_some() { 0 } else { leading.title_count(options.header) };
        let source = find_header(&leading, title_count, last_comment, separator, options);
        let has_header_row = source == HeaderSource::Row;
        report_dropped_rows(&leading, &line_numbers, title_count, has_header_row, notes)?;
        let header = has_header_row.then(|| rows[title_count].clone());
        // From here on, `rows` holds only data.
        rows.drain(..title_count + usize::from(has_header_row));

        let mut written_headings: List<List<u8>> = List::new();
        if header
            .as_ref()
            .is_some_and(|header| lacks_index_heading(header, &rows, width, name_count))
        {
            written_headings.push(List::new());
        }
        let commented_header = (source == HeaderSource::Comment).then_some(last_comment);
        if let Some(record) = header.as_ref().or(commented_header) {
            record.fields().for_each(|field| written_headings.push(field.into()));
        }
        let headings: List<Heading> =
            written_headings.iter().map(|heading| normalised(&heading[..])).collect();

        // `preamble_lines` counts the lines before the sample: those that the user skips, and a spreadsheet's `sep=` line.
        let lines_through_titles =
            title_count.checked_sub(1).map_or(preamble_lines, |last| line_numbers[last]);
        let lines_before_data = match source {
            HeaderSource::Row => line_numbers[title_count],
            HeaderSource::Comment if title_count == 0 => sample.last_comment_line,
            // A commented header stands above any titles, so the data follows the titles in that case too.
            _ => lines_through_titles,
        };
        // The reader of costs ignores this report.
        let mut reading = Reading::of("a table of pairs", "edges");
        sample.describe(&mut reading, lines_through_titles);
        reading.set("header", has_header_row);
        Ok(Self {
            options,
            reading,
            empty_record: sample.empty_record(),
            written_headings,
            separator,
            width: width.max(headings.len()),
            headings,
            header: header.filter(|header| !header.fields().all(is_number)),
            rows,
            name_count,
            lines_before_data,
        }
        .without_repeated_headers())
    }

    /// The first column that is not headed as an index. Two columns are always left for the data, whatever their headings.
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

    /// The position from 0 of the column that an option names: by its number from 1, by its exact heading, or by its normalised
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
        // The option `comment` settles what a comment is. Without it, the mark is the one byte `#` or `%`.
        if self.options.comment.is_none() && self.may_be_row(&line[1..]) {
            let refusal = Kind::Ambiguous.says("this could be a comment or a row");
            let refusal = refusal.set("comment", "#%", "if it is a comment");
            return refusal.set("comment", "", "if the file has none").refuse();
        }
        Ok(false)
    }

    /// Whether a record that spans several lines is probably several rows between two stray quotes. The sign is that each
    /// line has the separators of a whole row.
    fn has_swallowed_rows(&self, record: &Record) -> bool {
        // Any text has blanks, so they are no such sign.
        let Separator::Byte(separator) = self.separator else { return false };
        let text = joined(record.fields(), &[separator]);
        // The quotes are meant if the user says so, or if the writer quotes all fields, or escapes a quote within a field.
        let are_quotes_meant = self.options.quotes.is_some()
            || (0..record.len()).all(|column| record.is_quoted(column))
            || text.contains(&b'"');
        let is_row =
            |line: &[u8]| line.iter().filter(|&&byte| byte == separator).count() + 1 == self.width;
        !are_quotes_meant
            && text.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_empty()).all(is_row)
    }

    /// Whether a comment, given without its mark, could be a row whose first name starts with that mark, as `#rust,#python`.
    fn may_be_row(&self, comment: &[u8]) -> bool {
        // A blank or punctuation after the mark shows a true comment, as in `# note` or `##`.
        let starts_like_a_name =
            comment.first().is_some_and(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii());
        // This record obeys quotes even if the table ignores them, so a line with a stray quote may pass as a comment.
        let mut row = Record::default();
        let has_shape_of_a_row = starts_like_a_name
            && row.feed(comment, b"", self.separator).is_ok()
            && row.len() == self.width;
        if !has_shape_of_a_row {
            return false;
        }
        // A commented header is no row, be it this table's or one such as `#source,target`.
        let headings = headings_of(&row);
        if headings == self.headings || end_columns(&headings).next().is_some() {
            return false;
        }
        if self.separator != Separator::Blanks {
            return true;
        }
        // Any prose splits at blanks, so more evidence is needed. Either the second word is a hashtag too, or each of the first two
        // words has every trait that the names in its column share, such as a capital.
        let is_like_names =
            |column: usize| !lacks_trait(row.get(column), shared_style(&self.rows, column));
        row.get(1).starts_with(b"#") || is_like_names(0) && is_like_names(1)
    }
}
