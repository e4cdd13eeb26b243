//! Decides from the first rows of a table whether it is a matrix, and finds its *outline*: where its labels and cells are.
//!
//! From the top, a file may have *titles* (lines of prose), a header with the labels of the columns, and the rows. From the left,
//! a row may have a *margin* of blank or numbering columns, a label, and the cells:
//!
//! ```text
//! Percent identity            a title
//!           ann  bob   cy     the header
//! 1:  ann   100   95   20     a margin of one column, a label and three cells
//! ```
//!
//! This module tries each combination of margin, titles, header and labels. [`Hypothesis`] gives each one of three levels of
//! [`Confidence`]: only the `Widths` of the rows fit a matrix, or the `Values` look like one too, or the rows bear the `Labels` of
//! the columns. The highest level wins, and among equals the first tried, which drops the fewest columns and titles.
//! `delimited` then holds every row of the file to the outline, and refuses a row that does not fit.
//!
//! A row such as `ann,1,,` has two widths. Its `len` is 2, which leaves out the empty fields at the end, and its `written_len`
//! is 4. It `can_have_width` anything between the two.

use super::Form;
use super::cells::is_cell;
use super::form_guess::{FormGuess, Grid};
use super::hypothesis::{Confidence, Hypothesis};
use crate::formats::csv::headings::normalised;
use crate::formats::csv::record::Record;
use crate::formats::csv::sample::Sample;
use crate::formats::fields::{is_number, whole_number};
use crate::formats::{Labels, ReadOptions};
use crate::host::memory::List;

/// At most this many lines are tried as titles. A file with more needs the option `skip`.
const MOST_TITLES: usize = 3;
/// At most this many columns are tried as the margin. A file with more needs the option `labels`.
const WIDEST_MARGIN: usize = 4;

pub(in crate::formats) struct Outline {
    /// The number of the last line before the rows of cells.
    pub lines_before_data: u64,
    pub title_count: usize,
    /// The number of the last line before the header, or before the rows if there is no header.
    pub last_title_line: u64,
    /// How many columns before the labels are blank, or number the rows.
    pub margin: usize,
    /// Whether the values leave open if a triangle has its diagonal.
    pub is_diagonal_in_doubt: bool,
    /// The labels of the columns. Empty without a header.
    pub column_labels: List<List<u8>>,
    pub has_row_labels: bool,
    pub form: Form,
    /// The number of rows and columns. `None` for a lower triangle without a header, where only the end of the file tells.
    pub order: Option<usize>,
}

/// Where the labels of the columns are taken to be.
#[derive(Clone, Copy, PartialEq)]
enum Header {
    Absent,
    /// In the first row after the titles.
    InRow,
    /// In the last comment before the rows, where the program Mash puts them: `#query ann bob`.
    InComment,
}

/// Each choice of a header, and of whether the rows have labels. The choice with neither is tried first, so numbers are cells
/// unless they fit better as labels.
const HEADERS_AND_LABELS: [(Header, bool); 4] = [
    (Header::Absent, false),
    (Header::InRow, true),
    (Header::InRow, false),
    (Header::Absent, true),
];

impl Outline {
    /// The outline with the highest confidence, if the table is a matrix. A list of pairs can have the `Widths` of a matrix, so
    /// that level is enough only if the options already say that the file is a matrix.
    pub fn find(sample: &Sample, options: &ReadOptions) -> Option<Self> {
        let margins = match options.labels {
            // The option counts columns from 1.
            Some(Labels::Column(column)) => column.saturating_sub(1)..=column.saturating_sub(1),
            _ => 0..=widest_margin(sample),
        };
        let mut best: Option<(Confidence, Self)> = None;
        let mut consider = |candidate: Option<(Confidence, Self)>| {
            let Some((confidence, outline)) = candidate else { return };
            let is_enough = options.imply_matrix() || confidence > Confidence::Widths;
            if is_enough && best.as_ref().is_none_or(|(highest, _)| confidence > *highest) {
                best = Some((confidence, outline));
            }
        };
        for margin in margins {
            let rows = without_margin(sample, margin);
            let table = TrimmedTable { sample, options, margin, rows: &rows };
            // With `skip`, the user has said where the table starts.
            let most_titles = if options.skip.is_some() { 0 } else { possible_titles(&rows) };
            for title_count in 0..=most_titles {
                for (header, has_labels) in HEADERS_AND_LABELS {
                    consider(table.judge(title_count, header, has_labels));
                }
            }
            consider(table.judge_comment_as_header());
        }
        best.map(|(_, outline)| outline)
    }
}

/// The sample under one choice of the margin.
struct TrimmedTable<'s> {
    sample: &'s Sample,
    options: &'s ReadOptions,
    margin: usize,
    /// Each of `sample.rows`, without its margin.
    rows: &'s [Record],
}

impl TrimmedTable<'_> {
    /// The outline of one combination. `None` if the options forbid it, or no row is left for cells, or the rows do not fit.
    fn judge(
        &self,
        title_count: usize,
        header: Header,
        has_labels: bool,
    ) -> Option<(Confidence, Outline)> {
        let Self { sample, options, margin, rows } = *self;
        let obeys_options =
            options.header.is_none_or(|wanted| wanted == (header != Header::Absent))
                && options.labels.is_none_or(|labels| (labels != Labels::None) == has_labels);
        let first_data_row = title_count + usize::from(header == Header::InRow);
        if !obeys_options || first_data_row >= rows.len() {
            return None;
        }
        let header = match header {
            Header::Absent => None,
            Header::InRow => Some(&rows[title_count]),
            Header::InComment => Some(&sample.last_comment),
        };
        let (rows, has_all_rows) = (&rows[first_data_row..], sample.has_all_rows);
        let grid = Grid { rows, has_labels, has_all_rows, options };
        let (confidence, column_labels, FormGuess { form, order, is_diagonal_in_doubt }) =
            Hypothesis { header, grid }.judge()?;
        // The number of the line on which the previous sampled row ends.
        let line_before =
            |row: usize| sample.rows[..row].last().map_or(sample.preamble_lines, |&(line, _)| line);
        let outline = Outline {
            lines_before_data: line_before(first_data_row),
            title_count,
            last_title_line: line_before(title_count),
            margin,
            is_diagonal_in_doubt,
            column_labels,
            has_row_labels: has_labels,
            form,
            order,
        };
        Some((confidence, outline))
    }

    /// A comment is usually prose, which may mention some rows' labels too. So it counts as a header only in Mash's exact form:
    /// a square whose rows bear the comment's labels, and have one cell for each.
    fn judge_comment_as_header(&self) -> Option<(Confidence, Outline)> {
        let (title_count, has_labels) = (0, true);
        self.judge(title_count, Header::InComment, has_labels).filter(|(confidence, outline)| {
            *confidence == Confidence::Labels
                && outline.form == Form::Square
                && self.rows[0].can_have_width(1 + outline.column_labels.len())
        })
    }
}

/// How many columns at the start are blank, or number the rows before their labels as `7`, `7:` or `[7]` do.
fn widest_margin(sample: &Sample) -> usize {
    // Leave out the first rows, which may be titles or the header, but keep at least half of the rows.
    let rows = &sample.rows[(sample.rows.len() / 2).min(MOST_TITLES + 1)..];
    let is_margin = |&column: &usize| {
        // `normalised` drops the punctuation.
        let numbers = || rows.iter().map(|(_, row)| whole_number(&normalised(row.get(column))));
        let is_blank = rows.iter().all(|(_, row)| row.get(column).is_empty());
        let counts_up = || {
            numbers().zip(numbers().skip(1)).all(|(number, next)| {
                number.is_some() && next.and_then(|next| next.checked_sub(1)) == number
            })
        };
        // Numbers right before cells are themselves the labels.
        let precedes_labels = || rows.iter().all(|(_, row)| !is_cell(row.get(column + 1)));
        is_blank || (counts_up() && precedes_labels())
    };
    (0..WIDEST_MARGIN).take_while(is_margin).count()
}

/// The sampled rows without their first `margin` fields.
///
/// A header often has no fields above the margin: `name ann bob` may stand above `1: ann 100 95`. Such a header is narrower than
/// the widest row, and loses one field less for each field that it lacks. In the example it loses none.
fn without_margin(sample: &Sample, margin: usize) -> List<Record> {
    let widest = sample.rows.iter().map(|(_, row)| row.written_len()).max().unwrap_or(0);
    let trim = |(_, row): &(u64, Record)| {
        let has_values = row.fields().skip(margin).any(is_number);
        // Even a row without values, such as `1: ann` at the top of a triangle, has a margin if it starts like one.
        let starts_like_margin = row.get(0).is_empty() || is_number(&normalised(row.get(0)));
        let may_lack_margin = !has_values && !starts_like_margin;
        let mut row = row.clone();
        row.drop_leading(if may_lack_margin {
            margin.saturating_sub(widest - row.written_len())
        } else {
            margin
        });
        row
    };
    sample.rows.iter().map(trim).collect()
}

/// How many rows at the top may be titles. A title is at least two fields narrower than the widest row, since a header without a
/// field above the labels is one narrower. And it is not all numbers, as the narrow first rows of a triangle are.
fn possible_titles(rows: &[Record]) -> usize {
    let widest = rows.iter().map(Record::len).max().unwrap_or(0);
    let is_title = |row: &Record| row.len() + 1 < widest && !row.fields().all(is_number);
    rows.iter().take(MOST_TITLES).take_while(|row| is_title(row)).count()
}
