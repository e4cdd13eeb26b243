//! Decides from the first rows of a table whether it is a matrix, and finds its *outline*: where its labels and cells are.
//!
//! From the top, a file may have titles, a header with the labels of the columns, and the rows. From the left, a row may have
//! a *margin* of blank or numbering columns, a label, and the cells. Each combination of these is a [`Hypothesis`]. Those
//! that the rows fit are ranked by [`Confidence`], and among equals the first wins. The chief risk is to take a list of pairs
//! for a matrix, so small tables need the most evidence.

use super::Form;
use super::cells::{is_cell, is_mark};
use crate::formats::csv::headings::{end_columns, headings_of, normalised};
use crate::formats::csv::record::Record;
use crate::formats::csv::sample::Sample;
use crate::formats::fields::{Comma, is_number, text, value_of, whole_number, without_percent};
use crate::formats::name_checks::respell_as_r;
use crate::formats::names::composed;
use crate::formats::{Labels, ReadOptions};
use crate::host::memory::List;

/// At most this many lines are tried as titles. A file with more needs the option `skip`.
const MOST_TITLES: usize = 3;
/// At most this many columns are tried as the margin. A file with more needs the option `labels`.
const WIDEST_MARGIN: usize = 4;
/// Labels and values are judged on this many rows and columns. More would be surer, but some tests are quadratic in it.
const CORNER_SIZE: usize = 20;

/// How surely a table is a matrix, and not a list of pairs. Later variants are surer.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Confidence {
    /// The rows have the right widths.
    Widths,
    /// The values are symmetric, have a constant diagonal, or fill a triangle.
    Values,
    /// The rows bear the names of the columns.
    Labels,
}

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

/// A guess at whether a triangle includes its diagonal.
struct Diagonal {
    is_likely: bool,
    /// Whether the values leave the question open, so that the user must answer it.
    is_in_doubt: bool,
}

/// One way to divide the sample into a header, labels and cells.
struct Hypothesis<'s> {
    header: Option<&'s Record>,
    /// The sampled rows below the header, without their margin. There is at least one.
    rows: List<&'s Record>,
    /// The field at which a row's cells start: 1 if the rows have labels, and otherwise 0.
    first_cell: usize,
    /// Whether `rows` reaches to the end of the file.
    has_all_rows: bool,
    options: &'s ReadOptions,
}

impl Outline {
    /// The outline with the highest confidence, if the table is a matrix. The widths of the rows are enough only if the options
    /// ask for a matrix.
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
        let line_before =
            |row: usize| sample.rows[..row].last().map_or(sample.preamble_lines, |&(line, _)| line);
        let options_allow = |has_header: bool, has_labels: bool| {
            options.header != Some(!has_header)
                && options.labels.is_none_or(|labels| (labels != Labels::None) == has_labels)
        };
        for margin in margins {
            let rows = without_margin(sample, margin);
            let judge = |title_count: usize, header, first_row: usize, has_labels: bool| {
                let hypothesis = Hypothesis {
                    header,
                    rows: rows[first_row..].iter().collect(),
                    first_cell: usize::from(has_labels),
                    has_all_rows: sample.has_all_rows,
                    options,
                };
                hypothesis.judge(
                    margin,
                    title_count,
                    line_before(title_count),
                    line_before(first_row),
                )
            };
            let most_titles = if options.skip.is_some() { 0 } else { title_count(&rows) };
            for titles in 0..=most_titles {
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
            // Mash puts the labels of the columns in a comment. The comment counts only if a square's rows bear those labels.
            if options_allow(true, true)
                && !rows.is_empty()
                && let Some((Confidence::Labels, outline)) =
                    judge(0, Some(&sample.last_comment), 0, true)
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
    // Leave out the first rows, which may be titles or the header.
    let rows = &sample.rows[(sample.rows.len() / 2).min(MOST_TITLES + 1)..];
    let is_margin = |&column: &usize| {
        let numbers = || rows.iter().map(|(_, row)| whole_number(&normalised(row.get(column))));
        let is_blank = rows.iter().all(|(_, row)| row.get(column).is_empty());
        let counts_up = || {
            numbers().zip(numbers().skip(1)).all(|(one, next)| {
                one.is_some() && next.and_then(|next| next.checked_sub(1)) == one
            })
        };
        let precedes_labels = || rows.iter().all(|(_, row)| !is_cell(row.get(column + 1)));
        is_blank || counts_up() && precedes_labels()
    };
    (0..WIDEST_MARGIN).take_while(is_margin).count()
}

/// The sampled rows without their first `margin` fields. A header may lack the fields above the margin, and then loses that
/// many fewer.
fn without_margin(sample: &Sample, margin: usize) -> List<Record> {
    let widest = sample.rows.iter().map(|(_, row)| row.written_len()).max().unwrap_or(0);
    let trim = |(_, row): &(u64, Record)| {
        // A row without numbers that starts with a word is a header, and may not reach over the margin.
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

fn number(field: &[u8]) -> Option<f64> {
    value_of(without_percent(field), Comma::Decimal).ok().flatten()
}

/// How many rows at the top may be titles: they are at least two fields narrower than the widest row, and are not all
/// numbers.
fn title_count(rows: &[Record]) -> usize {
    let widest = rows.iter().map(Record::len).max().unwrap_or(0);
    let is_title = |row: &Record| row.len() + 1 < widest && !row.fields().all(is_number);
    rows.iter().take(MOST_TITLES).take_while(|row| is_title(row)).count()
}

/// Whether a column's label and a row's label name one vertex. They may differ in case or Unicode form, or R may have respelt
/// the column's label.
pub(super) fn is_same_label(column: &[u8], row: &[u8]) -> bool {
    // A quick exit: most different labels differ in their last letter or digit, which no respelling changes.
    let last = |label: &[u8]| {
        label.last().filter(|byte| byte.is_ascii_alphanumeric()).map(u8::to_ascii_lowercase)
    };
    if last(column).zip(last(row)).is_some_and(|(one, other)| one != other) {
        return false;
    }
    let mut respelt = List::new();
    respell_as_r(text(row), &mut respelt);
    let is_in_other_form = |one, other| composed(one).as_deref() == Some(other);
    column.eq_ignore_ascii_case(row)
        || *column == *respelt
        || is_in_other_form(column, row)
        || is_in_other_form(row, column)
}

/// Whether the labels only count the columns, as those of pandas (`0`) and R (`V1`) do.
pub(super) fn are_counted(columns: &[List<u8>]) -> bool {
    let number = |label: &[u8]| {
        let label = normalised(label);
        whole_number(label.strip_prefix(b"v").or(label.strip_prefix(b"x")).unwrap_or(&label))
    };
    (0..2).any(|start| (start..).zip(columns).all(|(place, label)| number(label) == Some(place)))
}

impl Hypothesis<'_> {
    /// The confidence and the outline, if the rows fit this hypothesis. The arguments only pass into the outline.
    fn judge(
        &self,
        margin: usize,
        title_count: usize,
        last_title_line: u64,
        lines_before_data: u64,
    ) -> Option<(Confidence, Outline)> {
        let columns = self.column_labels();
        let are_labels_shared = self.shares_labels(&columns);
        let is_row =
            |row: &&Record| row.fields().skip(self.first_cell).take(CORNER_SIZE).all(is_cell);
        if !are_labels_shared && !self.rows.iter().all(is_row) {
            return None;
        }
        if self.takes_values_for_labels(&columns) || self.takes_labels_for_values() {
            return None;
        }
        let stated_order = self.header.map(|_| columns.len());
        // Shared labels prove a matrix even if no form fits. Take it for a square then, so that the reader names the row at
        // fault.
        let (form, order, is_diagonal_in_doubt) = self
            .form(stated_order)
            .or(are_labels_shared.then_some((Form::Square, stated_order, false)))?;
        let evidence = if are_labels_shared {
            Confidence::Labels
        } else if self.has_matrix_values(form, order) {
            Confidence::Values
        } else {
            Confidence::Widths
        };
        Some((
            evidence,
            Outline {
                lines_before_data,
                title_count,
                last_title_line,
                margin,
                is_diagonal_in_doubt,
                column_labels: columns,
                has_row_labels: self.first_cell == 1,
                form,
                order,
            },
        ))
    }

    /// The header's labels, without the corner field above the labels of the rows. R and some other tools write no such
    /// corner.
    fn column_labels(&self) -> List<List<u8>> {
        let Some(header) = self.header else { return List::new() };
        let lacks_corner = !header.get(0).is_empty()
            && (self.rows.iter().any(|row| row.len() > header.len())
                || (is_same_label(header.get(0), self.rows[0].get(0))
                    && header.get(0) != header.get(1)));
        header
            .fields()
            .skip(if lacks_corner { 0 } else { self.first_cell })
            .map(List::from)
            .collect()
    }

    /// Whether most rows start with a label that is also a column's label, and go on with cells.
    fn shares_labels(&self, columns: &[List<u8>]) -> bool {
        let rows = &self.rows[..self.rows.len().min(CORNER_SIZE)];
        let own_column =
            |row: &Record| columns.iter().position(|column| is_same_label(column, row.get(0)));
        // One mark, such as `*`, may fill the diagonal. In a list of pairs the fields in those places are names, and differ.
        let mut diagonal = rows.iter().filter_map(|row| Some(row.get(1 + own_column(row)?)));
        let mark = diagonal.next().filter(|&first| {
            let is_label =
                self.header.is_some_and(|header| header.fields().any(|label| label == first));
            columns.len() > 2 && is_mark(first) && !is_label && diagonal.all(|other| other == first)
        });
        let is_shared = |row: &Record| {
            let own = own_column(row);
            let fits = |(column, field)| is_cell(field) || own == Some(column) && mark.is_some();
            !is_number(row.get(0))
                && own.is_some()
                && row.fields().skip(1).take(2).enumerate().all(fits)
        };
        let shared = rows.iter().filter(|row| is_shared(row)).count();
        self.first_cell == 1 && shared >= 2 && 2 * shared > rows.len().min(columns.len())
    }

    /// Whether the supposed labels are really values. Numbers are labels only if the rows and the columns share them, or if
    /// they count the columns.
    fn takes_values_for_labels(&self, columns: &[List<u8>]) -> bool {
        let label = self.rows[0].get(0);
        self.first_cell == 1
            && (is_number(label) || columns.iter().all(|column| is_number(column)))
            && !are_counted(columns)
            && !columns.iter().any(|column| is_same_label(column, label))
    }

    /// Whether the supposed first row and column of values are really labels that are numbers. Such labels mirror each other
    /// as symmetric values do, but the corner between them is empty. If the whole diagonal is empty, the corner proves
    /// nothing, and the labels must count the columns.
    fn takes_labels_for_values(&self) -> bool {
        let top = self.rows[0];
        let labels_row =
            |place: usize| self.rows.get(place).is_none_or(|row| row.get(0) == top.get(place));
        let lacks_diagonal = self.rows.get(1).is_some_and(|row| row.get(1).is_empty());
        let counts = || are_counted(&top.fields().skip(1).map(List::from).collect::<List<_>>());
        self.header.is_none()
            && top.get(0).is_empty()
            && (1..CORNER_SIZE).all(labels_row)
            && (!lacks_diagonal || counts())
    }

    /// The form that fits the widths of the rows, the order if it is known, and whether the diagonal is in doubt. `stated` is
    /// the order by the header.
    fn form(&self, stated_order: Option<usize>) -> Option<(Form, Option<usize>, bool)> {
        let cell_count = |row: &Record| row.len().saturating_sub(self.first_cell);
        let fits = |form: Form, order: usize| {
            // Without labels and diagonal, the first row of a lower triangle or the last of an upper one is blank, and not in
            // `rows`.
            let lacks_row = self.first_cell == 0
                && matches!(
                    form,
                    Form::Lower { has_diagonal: false } | Form::Upper { has_diagonal: false }
                );
            let start = usize::from(lacks_row && matches!(form, Form::Lower { .. }));
            let count = self.rows.len() + usize::from(lacks_row);
            form.is_allowed_by(self.options)
                && (count == order || (count < order && !self.has_all_rows))
                && (start..).zip(&self.rows).all(|(place, row)| {
                    row.can_have_width(self.first_cell + form.columns(place, order).len())
                })
        };
        let widest = self.rows.iter().map(|row| cell_count(row)).max()?;
        let order = stated_order.unwrap_or(widest);
        if fits(Form::Square, order) {
            return Some((Form::Square, Some(order), false));
        }
        let (has_labels, has_header) = (self.first_cell == 1, stated_order.is_some());
        // A lower triangle would have its diagonal in the last field of each row, and an upper triangle in the first cell.
        let lower_diagonal = self
            .diagonal_at(has_labels || (has_header && self.has_all_rows), |row| {
                row.len().saturating_sub(1)
            });
        let upper_diagonal =
            self.diagonal_at(has_header || (has_labels && self.has_all_rows), |_| self.first_cell);
        for has_diagonal in [true, false] {
            let order = stated_order.unwrap_or(widest + usize::from(!has_diagonal));
            let (lower, upper) = (Form::Lower { has_diagonal }, Form::Upper { has_diagonal });
            let lower_order =
                if self.has_all_rows { order } else { stated_order.unwrap_or(usize::MAX) };
            if fits(lower, lower_order) && (!has_diagonal || lower_diagonal.is_likely) {
                return Some((lower, stated_order, lower_diagonal.is_in_doubt));
            }
            if fits(upper, order) && (!has_diagonal || upper_diagonal.is_likely) {
                return Some((upper, Some(order), upper_diagonal.is_in_doubt));
            }
        }
        None
    }

    /// Guesses whether the field at `column` of each row is the diagonal. A triangle with a diagonal has the same widths as a
    /// triangle of one more vertex without it. `counts_tell` says that the number of labels settles this.
    ///
    /// Otherwise a constant field is a diagonal. A field that is usually the greatest of its row may be a diagonal, as in a
    /// kinship matrix. But it may also be the similarity of neighbours in a series, so that case is in doubt.
    fn diagonal_at(&self, counts_tell: bool, column: impl Fn(&Record) -> usize) -> Diagonal {
        let rows = &self.rows[..];
        let is_constant =
            rows.iter().all(|row| row.get(column(row)) == rows[0].get(column(rows[0])));
        if counts_tell || is_constant || self.options.diagonal.is_some() {
            return Diagonal { is_likely: true, is_in_doubt: false };
        }
        let own = |row: &Record| number(row.get(column(row))).unwrap_or(f64::NEG_INFINITY);
        let others = |row: &Record| {
            let places = (self.first_cell..row.len()).filter(|&place| place != column(row));
            places.filter_map(|place| number(row.get(place))).fold(f64::NEG_INFINITY, f64::max)
        };
        let rows = &rows[..rows.len().min(CORNER_SIZE)];
        let leads = rows.iter().filter(|row| own(row) > others(row)).count();
        let is_in_doubt =
            self.options.max_distance.is_none() && rows.len() >= 4 && 5 * leads >= 4 * rows.len();
        let beats_all = rows.iter().all(|row| rows.iter().all(|other| own(row) > others(other)));
        Diagonal { is_likely: is_in_doubt && beats_all, is_in_doubt }
    }

    /// Whether the values look like a matrix and not like a list of pairs. The smaller the square, the more signs it must
    /// show.
    fn has_matrix_values(&self, form: Form, order: Option<usize>) -> bool {
        let (size, options) = (self.rows.len().min(CORNER_SIZE), self.options);
        let cell = |row: usize, column: usize| number(self.rows[row].get(self.first_cell + column));
        let places = || (0..size).flat_map(|row| (0..size).map(move |column| (row, column)));
        let values = || places().filter_map(|(row, column)| cell(row, column));
        if form != Form::Square {
            // An adjacency list can be a triangle too, but it has no fractions, and is read without a limit.
            return size >= 3
                && (options.reads_values() || values().any(|value| value.fract() != 0.0));
        }
        let is_symmetric = places().all(|(row, column)| cell(row, column) == cell(column, row));
        let has_constant_diagonal = (0..size).all(|place| cell(place, place) == cell(0, 0));
        let are_bits = values().all(|value| value == 0.0 || value == 1.0);
        let starts_with_fraction =
            (0..size).any(|row| cell(row, 0).is_some_and(|value| value.fract() != 0.0));
        // Three rows of three whole numbers are also three pairs with their weights.
        let names_ends = |header| end_columns(&headings_of(header)).next().is_some();
        let could_be_pairs = self.header.map_or(self.first_cell == 0, names_ends)
            && !starts_with_fraction
            && !are_bits
            && options.max_distance.is_none();
        let has_text_labels = self.first_cell == 1 && !is_number(self.rows[0].get(0));
        match order {
            Some(4..) => size >= 3 && (is_symmetric || has_constant_diagonal || are_bits),
            Some(3) => {
                (is_symmetric || (has_text_labels && cell(0, 0) != cell(0, 1)))
                    && (has_constant_diagonal || are_bits)
                    && !could_be_pairs
            }
            _ => {
                size == 2
                    && is_symmetric
                    && has_constant_diagonal
                    && (starts_with_fraction || options.max_distance.is_some())
            }
        }
    }
}
