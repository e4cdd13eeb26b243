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
//! This module lists the combinations. [`Hypothesis`] judges each, and gives it one of three levels of [`Confidence`]: only the
//! `Widths` of the rows fit a matrix, or the `Values` look like one too, or the rows bear the `Labels` of the columns. The highest
//! level wins, and among equals the first. A wrong guess loses no data: `delimited` holds every row to the outline, and
//! refuses a row that does not fit.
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

impl Outline {
    /// The outline with the highest confidence, if the table is a matrix. The lowest confidence, `Widths`, is enough only if
    /// the options already say that the file is a matrix.
    pub fn find(sample: &Sample, options: &ReadOptions) -> Option<Self> {
        let margins = match options.labels {
            Some(Labels::Column(column)) => column.saturating_sub(1)..=column.saturating_sub(1),
            _ => 0..=margin_of(sample),
        };
        let mut best: Option<(Confidence, Self)> = None;
        let mut consider = |confidence: Confidence, outline: Self| {
            let is_enough = options.imply_matrix() || confidence > Confidence::Widths;
            if is_enough && best.as_ref().is_none_or(|(highest, _)| confidence > *highest) {
                best = Some((confidence, outline));
            }
        };
        // The number of the line on which the previous sampled row ends.
        let line_before =
            |row: usize| sample.rows[..row].last().map_or(sample.preamble_lines, |&(line, _)| line);
        let options_allow = |has_header: bool, has_labels: bool| {
            options.header != Some(!has_header)
                && options.labels.is_none_or(|labels| (labels != Labels::None) == has_labels)
        };
        for margin in margins {
            let rows = without_margin(sample, margin);
            // `first_row` is the index in `rows` of the first row of cells.
            let judge = |title_count: usize, header, first_row: usize, has_labels: bool| {
                let (rows, has_all_rows) = (&rows[first_row..], sample.has_all_rows);
                let grid = Grid { rows, has_labels, has_all_rows, options };
                let (confidence, column_labels, FormGuess { form, order, is_diagonal_in_doubt }) =
                    Hypothesis { header, grid }.judge()?;
                let outline = Self {
                    lines_before_data: line_before(first_row),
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
            };
            let most_titles = if options.skip.is_some() { 0 } else { title_count(&rows) };
            for titles in 0..=most_titles {
                // Among equals the first wins, so numbers are values unless they fit better as labels.
                for (has_header, has_labels) in
                    [(false, false), (true, true), (true, false), (false, true)]
                {
                    let first_row = titles + usize::from(has_header);
                    if options_allow(has_header, has_labels)
                        && first_row < rows.len()
                        && let Some((confidence, outline)) =
                            judge(titles, has_header.then(|| &rows[titles]), first_row, has_labels)
                    {
                        consider(confidence, outline);
                    }
                }
            }
            // Mash puts the labels of the columns in a comment, as in `#query ann bob`, so the last comment is tried as a header.
            // Prose may mention some rows' labels too. So the comment must also have exactly one label for each cell of a row.
            let (titles, first_row, has_header, has_labels) = (0, 0, true, true);
            if options_allow(has_header, has_labels)
                && !rows.is_empty()
                && let Some((Confidence::Labels, outline)) =
                    judge(titles, Some(&sample.last_comment), first_row, has_labels)
                && outline.form == Form::Square
                && rows[0].can_have_width(1 + outline.column_labels.len())
            {
                consider(Confidence::Labels, outline);
            }
        }
        best.map(|(_, outline)| outline)
    }
}

/// How many columns at the start are blank, or number the rows before their labels as `7`, `7:` or `[7]` do.
fn margin_of(sample: &Sample) -> usize {
    // Leave out the first rows, which may be titles or the header, but keep at least half of the rows.
    let rows = &sample.rows[(sample.rows.len() / 2).min(MOST_TITLES + 1)..];
    let is_margin = |&column: &usize| {
        // `normalised` drops the punctuation.
        let numbers = || rows.iter().map(|(_, row)| whole_number(&normalised(row.get(column))));
        let is_blank = rows.iter().all(|(_, row)| row.get(column).is_empty());
        let counts_up = || {
            numbers().zip(numbers().skip(1)).all(|(one, next)| {
                one.is_some() && next.and_then(|next| next.checked_sub(1)) == one
            })
        };
        // Numbers right before cells are themselves the labels.
        let precedes_labels = || rows.iter().all(|(_, row)| !is_cell(row.get(column + 1)));
        is_blank || counts_up() && precedes_labels()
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
        // A row without numbers that starts with a word is taken for such a header.
        let is_short_header = !row.fields().skip(margin).any(is_number)
            && !row.get(0).is_empty()
            && !is_number(&normalised(row.get(0)));
        let mut row = row.clone();
        row.drop_leading(if is_short_header {
            margin.saturating_sub(widest - row.written_len())
        } else {
            margin
        });
        row
    };
    sample.rows.iter().map(trim).collect()
}

/// How many rows at the top may be titles: they are not all numbers, and are at least two fields narrower than the widest
/// row. A header may be one field narrower, since it need have no field above the labels.
fn title_count(rows: &[Record]) -> usize {
    let widest = rows.iter().map(Record::len).max().unwrap_or(0);
    let is_title = |row: &Record| row.len() + 1 < widest && !row.fields().all(is_number);
    rows.iter().take(MOST_TITLES).take_while(|row| is_title(row)).count()
}
