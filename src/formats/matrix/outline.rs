//! Whether the first rows of a table are a matrix, and where its labels and cells are.

use super::Form;
use super::cells::{is_cell, is_mark};
use crate::formats::csv::headings::{end_columns, headings_of, normalised};
use crate::formats::csv::record::Record;
use crate::formats::csv::sample::Sample;
use crate::formats::fields::{Comma, is_number, text, value_of, whole_number, without_percent};
use crate::formats::name_checks::as_by_r;
use crate::formats::names::composed;
use crate::formats::{Labels, ReadOptions};
use crate::host::memory::List;

const MOST_TITLES: usize = 3;
const WIDEST_MARGIN: usize = 4;
/// Symmetry is judged on this many rows and columns.
const CORNER: usize = 20;

/// How surely an outline is a matrix, and not a list of pairs.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Evidence {
    /// The rows have the right widths.
    Widths,
    /// The values are symmetric, have an even diagonal, or fill a triangle.
    Values,
    /// The rows bear the names of the columns.
    Labels,
}

pub(in crate::formats) struct Outline {
    /// The last line before the cells.
    pub skip: u64,
    /// How many titles there are, and the line of the last.
    pub titles: (usize, u64),
    /// How many columns before the labels are blank, or number the rows.
    pub margin: usize,
    /// Whether the values leave open if a triangle has its diagonal.
    pub is_diagonal_in_doubt: bool,
    /// The labels of the columns, and none without a header.
    pub columns: List<List<u8>>,
    pub has_row_labels: bool,
    pub form: Form,
    /// Only its end tells the order of a lower triangle without a header.
    pub order: Option<usize>,
}

struct Diagonal {
    is_likely: bool,
    is_in_doubt: bool,
}

/// One way to divide the sample into a header, labels and cells.
struct Trial<'s> {
    header: Option<&'s Record>,
    rows: List<&'s Record>,
    /// The field at which a row's cells start.
    first: usize,
    is_whole: bool,
    options: &'s ReadOptions,
}

impl Outline {
    /// The outline with the best evidence. Unless a matrix was asked for, widths alone will not do.
    pub fn find(sample: &Sample, options: &ReadOptions) -> Option<Self> {
        let margins = match options.labels {
            Some(Labels::Column(column)) => column.saturating_sub(1)..=column.saturating_sub(1),
            _ => 0..=margin_of(sample),
        };
        let mut best: Option<(Evidence, Self)> = None;
        for margin in margins {
            let mut consider = |judged: Option<(Evidence, Self)>| {
                let is_enough = |evidence| options.describe_matrix() || evidence > Evidence::Widths;
                let is_better = |judged: &(Evidence, Self)| {
                    is_enough(judged.0) && best.as_ref().is_none_or(|best| judged.0 > best.0)
                };
                best = judged.filter(is_better).or(best.take());
            };
            let rows = without_margin(sample, margin);
            let trial = |header, start: usize, first| Trial {
                header,
                rows: rows[start..].iter().collect(),
                first,
                is_whole: sample.is_whole,
                options,
            };
            let line_before = |row: usize| {
                row.checked_sub(1).map_or(sample.hint_line, |last| sample.rows[last].0)
            };
            let allows = |has_header: bool, first: usize| {
                options.header != Some(!has_header)
                    && options.labels.is_none_or(|labels| (labels == Labels::None) == (first == 0))
            };
            for titles in 0..=if options.skip.is_some() { 0 } else { title_count(&rows) } {
                for (has_header, first) in [(false, 0), (true, 1), (true, 0), (false, 1)] {
                    let start = titles + usize::from(has_header);
                    if allows(has_header, first) && start < rows.len() {
                        let trial = trial(has_header.then(|| &rows[titles]), start, first);
                        consider(trial.judge(
                            line_before(start),
                            (titles, line_before(titles)),
                            margin,
                        ));
                    }
                }
            }
            // Mash heads the columns in a comment, and may list the rows in another order.
            if allows(true, 1) && !rows.is_empty() {
                let judged = trial(Some(&sample.last_comment), 0, 1).judge(
                    sample.hint_line,
                    (0, sample.hint_line),
                    margin,
                );
                let fits = |outline: &Self| {
                    outline.form == Form::Square && rows[0].holds(1 + outline.columns.len())
                };
                consider(
                    judged.filter(|(evidence, outline)| {
                        *evidence == Evidence::Labels && fits(outline)
                    }),
                );
            }
        }
        best.map(|(_, outline)| outline)
    }
}

/// How many columns at the start are blank, or number the rows before their labels as `7`, `7:` or `[7]` do.
fn margin_of(sample: &Sample) -> usize {
    // The last rows are neither titles nor the header.
    let rows = &sample.rows[(sample.rows.len() / 2).min(MOST_TITLES + 1)..];
    let is_margin = |&column: &usize| {
        let numbers = || rows.iter().map(|(_, row)| whole_number(&normalised(row.get(column))));
        rows.iter().all(|(_, row)| row.get(column).is_empty())
            || numbers().zip(numbers().skip(1)).all(|(one, next)| {
                one.is_some() && next.and_then(|next| next.checked_sub(1)) == one
            }) && rows.iter().all(|(_, row)| !is_cell(row.get(column + 1)))
    };
    (0..WIDEST_MARGIN).take_while(is_margin).count()
}

/// A header may lack the cells above the margin.
fn without_margin(sample: &Sample, margin: usize) -> List<Record> {
    let widest = sample.rows.iter().map(|(_, row)| row.written_len()).max().unwrap_or(0);
    let trim = |(_, row): &(u64, Record)| {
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

/// A title is narrower than what follows it, and has no number for a value.
fn title_count(rows: &[Record]) -> usize {
    let widest = rows.iter().map(Record::len).max().unwrap_or(0);
    let is_title = |row: &Record| row.len() + 1 < widest && !row.fields().all(is_number);
    rows.iter().take(MOST_TITLES).take_while(|row| is_title(row)).count()
}

/// Whether these label one thing.
pub(super) fn is_same_label(column: &[u8], row: &[u8]) -> bool {
    // Most labels differ in their last letter, which spares the respelling.
    let last = |label: &[u8]| {
        label.last().filter(|it| it.is_ascii_alphanumeric()).map(u8::to_ascii_lowercase)
    };
    if last(column).zip(last(row)).is_some_and(|(one, other)| one != other) {
        return false;
    }
    let mut respelt = List::new();
    as_by_r(text(row), &mut respelt);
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

impl Trial<'_> {
    fn judge(&self, skip: u64, titles: (usize, u64), margin: usize) -> Option<(Evidence, Outline)> {
        let columns = self.column_labels();
        let are_labels_shared = self.shares_labels(&columns);
        let is_row = |row: &&Record| row.fields().skip(self.first).take(CORNER).all(is_cell);
        if !are_labels_shared && !self.rows.iter().all(is_row) {
            return None;
        }
        if self.takes_values_for_labels(&columns) || self.takes_labels_for_values() {
            return None;
        }
        let stated = self.header.map(|_| columns.len());
        // Shared labels leave no doubt, and the reader then names the row at fault.
        let (form, order, is_diagonal_in_doubt) =
            self.form(stated).or(are_labels_shared.then_some((Form::Square, stated, false)))?;
        let evidence = if are_labels_shared {
            Evidence::Labels
        } else if self.has_matrix_values(form, order) {
            Evidence::Values
        } else {
            Evidence::Widths
        };
        Some((
            evidence,
            Outline {
                skip,
                titles,
                margin,
                is_diagonal_in_doubt,
                columns,
                has_row_labels: self.first == 1,
                form,
                order,
            },
        ))
    }

    /// R and PHYLIP's kin leave out the corner above the row labels.
    fn column_labels(&self) -> List<List<u8>> {
        let Some(header) = self.header else { return List::new() };
        let lacks_corner = !header.get(0).is_empty()
            && (self.rows.iter().any(|row| row.len() > header.len())
                || (is_same_label(header.get(0), self.rows[0].get(0))
                    && header.get(0) != header.get(1)));
        header.fields().skip(if lacks_corner { 0 } else { self.first }).map(List::from).collect()
    }

    fn shares_labels(&self, columns: &[List<u8>]) -> bool {
        let rows = &self.rows[..self.rows.len().min(CORNER)];
        let own_column =
            |row: &Record| columns.iter().position(|column| is_same_label(column, row.get(0)));
        // One mark, such as `*`, may fill the diagonal. In a list of pairs those fields are names, and differ.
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
        self.first == 1 && shared >= 2 && 2 * shared > rows.len().min(columns.len())
    }

    /// Numbers are labels only if the rows and the columns share them, or they merely count.
    fn takes_values_for_labels(&self, columns: &[List<u8>]) -> bool {
        let label = self.rows[0].get(0);
        self.first == 1
            && (is_number(label) || columns.iter().all(|column| is_number(column)))
            && !are_counted(columns)
            && !columns.iter().any(|column| is_same_label(column, label))
    }

    /// Labels that are numbers mirror each other as cells do, but the corner between them is empty.
    fn takes_labels_for_values(&self) -> bool {
        let top = self.rows[0];
        let labels_row =
            |place: usize| self.rows.get(place).is_none_or(|row| row.get(0) == top.get(place));
        let lacks_diagonal = self.rows.get(1).is_some_and(|row| row.get(1).is_empty());
        let counts = || are_counted(&top.fields().skip(1).map(List::from).collect::<List<_>>());
        self.header.is_none()
            && top.get(0).is_empty()
            && (1..CORNER).all(labels_row)
            && (!lacks_diagonal || counts())
    }

    /// The form and the order that the widths of the rows allow, and whether its diagonal is in doubt.
    fn form(&self, stated: Option<usize>) -> Option<(Form, Option<usize>, bool)> {
        let filled = |row: &Record| row.len().saturating_sub(self.first);
        let fits = |form: Form, order: usize| {
            let lacks_row = self.first == 0
                && matches!(
                    form,
                    Form::Lower { has_diagonal: false } | Form::Upper { has_diagonal: false }
                );
            let start = usize::from(lacks_row && matches!(form, Form::Lower { .. }));
            let count = self.rows.len() + usize::from(lacks_row);
            form.is_allowed_by(self.options)
                && (count == order || (count < order && !self.is_whole))
                && (start..)
                    .zip(&self.rows)
                    .all(|(place, row)| row.holds(self.first + form.columns(place, order).len()))
        };
        let widest = self.rows.iter().map(|row| filled(row)).max()?;
        let order = stated.unwrap_or(widest);
        if fits(Form::Square, order) {
            return Some((Form::Square, Some(order), false));
        }
        let (has_labels, has_header) = (self.first == 1, stated.is_some());
        let ends = self.diagonal_at(has_labels || (has_header && self.is_whole), |row| {
            row.len().saturating_sub(1)
        });
        let starts = self.diagonal_at(has_header || (has_labels && self.is_whole), |_| self.first);
        for has_diagonal in [true, false] {
            let order = stated.unwrap_or(widest + usize::from(!has_diagonal));
            let (lower, upper) = (Form::Lower { has_diagonal }, Form::Upper { has_diagonal });
            let lower_order = if self.is_whole { order } else { stated.unwrap_or(usize::MAX) };
            if fits(lower, lower_order) && (!has_diagonal || ends.is_likely) {
                return Some((lower, stated, ends.is_in_doubt));
            }
            if fits(upper, order) && (!has_diagonal || starts.is_likely) {
                return Some((upper, Some(order), starts.is_in_doubt));
            }
        }
        None
    }

    /// Whether the cell at `column` of each row is the diagonal. Where the counts do not tell, a diagonal has one value, or
    /// as in kinship it beats the other cells. The pairs of neighbours in a series beat their own rows too.
    fn diagonal_at(&self, counts_tell: bool, column: impl Fn(&Record) -> usize) -> Diagonal {
        let rows = &self.rows[..];
        let is_even = rows.iter().all(|row| row.get(column(row)) == rows[0].get(column(rows[0])));
        if counts_tell || is_even || self.options.diagonal.is_some() {
            return Diagonal { is_likely: true, is_in_doubt: false };
        }
        let own = |row: &Record| number(row.get(column(row))).unwrap_or(f64::NEG_INFINITY);
        let others = |row: &Record| {
            let places = (self.first..row.len()).filter(|&place| place != column(row));
            places.filter_map(|place| number(row.get(place))).fold(f64::NEG_INFINITY, f64::max)
        };
        let rows = &rows[..rows.len().min(CORNER)];
        let leads = rows.iter().filter(|row| own(row) > others(row)).count();
        let is_in_doubt =
            self.options.max_distance.is_none() && rows.len() >= 4 && 5 * leads >= 4 * rows.len();
        let beats_all = rows.iter().all(|row| rows.iter().all(|other| own(row) > others(other)));
        Diagonal { is_likely: is_in_doubt && beats_all, is_in_doubt }
    }

    fn has_matrix_values(&self, form: Form, order: Option<usize>) -> bool {
        let (size, options) = (self.rows.len().min(CORNER), self.options);
        let cell = |row: usize, column: usize| number(self.rows[row].get(self.first + column));
        let places = || (0..size).flat_map(|row| (0..size).map(move |column| (row, column)));
        let values = || places().filter_map(|(row, column)| cell(row, column));
        if form != Form::Square {
            // An adjacency list can have this shape too, but no limit and no fractions.
            return size >= 3
                && (options.reads_values() || values().any(|value| value.fract() != 0.0));
        }
        let is_symmetric = places().all(|(row, column)| cell(row, column) == cell(column, row));
        let has_even_diagonal = (0..size).all(|place| cell(place, place) == cell(0, 0));
        let are_bits = values().all(|value| value == 0.0 || value == 1.0);
        let starts_with_fraction =
            (0..size).any(|row| cell(row, 0).is_some_and(|value| value.fract() != 0.0));
        // Three rows of three whole numbers are also three pairs with their weights.
        let names_ends = |header| end_columns(&headings_of(header)).next().is_some();
        let could_be_pairs = self.header.map_or(self.first == 0, names_ends)
            && !starts_with_fraction
            && !are_bits
            && options.max_distance.is_none();
        let has_text_labels = self.first == 1 && !is_number(self.rows[0].get(0));
        match order {
            Some(4..) => size >= 3 && (is_symmetric || has_even_diagonal || are_bits),
            Some(3) => {
                (is_symmetric || (has_text_labels && cell(0, 0) != cell(0, 1)))
                    && (has_even_diagonal || are_bits)
                    && !could_be_pairs
            }
            _ => {
                size == 2
                    && is_symmetric
                    && has_even_diagonal
                    && (starts_with_fraction || options.max_distance.is_some())
            }
        }
    }
}
