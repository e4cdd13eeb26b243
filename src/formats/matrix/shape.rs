//! Whether the first rows of a table are a matrix, and where its labels and cells are.

use super::Form;
use super::cells::value_of;
use crate::formats::fields::{is_number, whole_number};
use crate::formats::limit::Limit;
use crate::formats::table::headings::{end_columns, headings_of, normalised};
use crate::formats::table::record::Record;
use crate::formats::table::sample::Sample;
use crate::formats::{Format, ReadOptions};
use crate::host::memory::List;

const MOST_TITLES: usize = 3;
/// Symmetry is judged on this many rows and columns.
const CORNER: usize = 20;

/// How surely a shape is a matrix, and not a list of pairs.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Evidence {
    /// The rows have the right widths.
    Widths,
    /// The values are symmetric, have an even diagonal, or fill a triangle.
    Values,
    /// The rows bear the names of the columns.
    Labels,
}

pub(in crate::formats) struct Shape {
    /// The last line before the cells.
    pub skip: u64,
    pub titles: usize,
    /// The labels of the columns, and none without a header.
    pub columns: List<List<u8>>,
    pub has_row_labels: bool,
    pub form: Form,
    /// Only its end tells the order of a lower triangle without a header.
    pub order: Option<usize>,
}

/// One way to divide the sample into a header, labels and cells.
struct Trial<'s> {
    header: Option<&'s Record>,
    rows: List<&'s Record>,
    /// The field at which a row's cells start.
    first: usize,
    is_whole: bool,
}

impl Shape {
    /// The shape with the best evidence. Unless a matrix was asked for, widths alone will not do.
    pub fn find(sample: &Sample, options: &ReadOptions) -> Option<Self> {
        let is_demanded = options.format == Some(Format::Matrix);
        let mut best: Option<(Evidence, Self)> = None;
        for titles in 0..=title_count(sample) {
            for (has_header, first) in [(false, 0), (true, 1), (true, 0), (false, 1)] {
                let start = titles + usize::from(has_header);
                if options.header == Some(!has_header) || start >= sample.rows.len() {
                    continue;
                }
                let trial = Trial {
                    header: has_header.then(|| &sample.rows[titles].1),
                    rows: sample.rows[start..].iter().map(|(_, row)| row).collect(),
                    first,
                    is_whole: sample.is_whole,
                };
                let skip =
                    start.checked_sub(1).map_or(sample.hint_line, |last| sample.rows[last].0);
                if let Some((evidence, shape)) = trial.judge(skip, titles, options)
                    && (is_demanded || evidence > Evidence::Widths)
                    && best.as_ref().is_none_or(|best| evidence > best.0)
                {
                    best = Some((evidence, shape));
                }
            }
        }
        best.map(|(_, shape)| shape)
    }
}

/// A title is narrower than what follows it, and has no number for a value.
fn title_count(sample: &Sample) -> usize {
    let widest = sample.rows.iter().map(|(_, row)| row.len()).max().unwrap_or(0);
    let is_title = |row: &Record| row.len() + 1 < widest && !row.fields().all(is_number);
    sample.rows.iter().take(MOST_TITLES).take_while(|(_, row)| is_title(row)).count()
}

/// Whether these label one thing. R respells the columns: `1-a` becomes `X1.a`.
pub(super) fn is_same_label(column: &[u8], row: &[u8]) -> bool {
    let respell = |&byte: &u8| {
        if byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii() { byte } else { b'.' }
    };
    let is_respelt = |column: &[u8]| row.iter().map(respell).eq(column.iter().copied());
    column.eq_ignore_ascii_case(row)
        || is_respelt(column)
        || column.strip_prefix(b"X").is_some_and(is_respelt)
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
    fn judge(&self, skip: u64, titles: usize, options: &ReadOptions) -> Option<(Evidence, Shape)> {
        let columns = self.column_labels();
        let are_labels_shared = self.shares_labels(&columns);
        let is_row = |row: &&Record| {
            row.fields().skip(self.first).take(CORNER).all(|cell| value_of(cell).is_ok())
        };
        if !are_labels_shared && !self.rows.iter().all(is_row) {
            return None;
        }
        if self.takes_values_for_labels(&columns) || self.takes_labels_for_values() {
            return None;
        }
        let stated = self.header.map(|_| columns.len());
        // Shared labels leave no doubt, and the reader then names the row at fault.
        let (form, order) =
            self.form(stated).or(are_labels_shared.then_some((Form::Square, stated)))?;
        let evidence = if are_labels_shared {
            Evidence::Labels
        } else if self.has_matrix_values(form, order, options) {
            Evidence::Values
        } else {
            Evidence::Widths
        };
        Some((
            evidence,
            Shape { skip, titles, columns, has_row_labels: self.first == 1, form, order },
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
        let is_shared = |row: &Record| {
            !is_number(row.get(0))
                && row.fields().skip(1).take(2).all(|cell| value_of(cell).is_ok())
                && columns.iter().any(|column| is_same_label(column, row.get(0)))
        };
        let rows = &self.rows[..self.rows.len().min(CORNER)];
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

    /// The form and the order that the widths of the rows allow.
    fn form(&self, stated: Option<usize>) -> Option<(Form, Option<usize>)> {
        let filled = |row: &Record| row.len().saturating_sub(self.first);
        let fits = |form: Form, order: usize| {
            let lacks_row = self.first == 0
                && matches!(
                    form,
                    Form::Lower { has_diagonal: false } | Form::Upper { has_diagonal: false }
                );
            let start = usize::from(lacks_row && matches!(form, Form::Lower { .. }));
            let count = self.rows.len() + usize::from(lacks_row);
            (count == order || (count < order && !self.is_whole))
                && (start..)
                    .zip(&self.rows)
                    .all(|(place, row)| row.holds(self.first + form.columns(place, order).len()))
        };
        let widest = self.rows.iter().map(|row| filled(row)).max()?;
        let order = stated.unwrap_or(widest);
        if fits(Form::Square, order) {
            return Some((Form::Square, Some(order)));
        }
        // Where counts do not tell, a diagonal has one value, and the pairs of one more vertex do not.
        let is_even = |column: &dyn Fn(&Record) -> usize| {
            self.rows
                .iter()
                .all(|row| row.get(column(row)) == self.rows[0].get(column(self.rows[0])))
        };
        let (has_labels, has_header) = (self.first == 1, stated.is_some());
        let may_end_in_diagonal =
            has_labels || (has_header && self.is_whole) || is_even(&|row| row.len() - 1);
        let may_start_in_diagonal =
            has_header || (has_labels && self.is_whole) || is_even(&|_| self.first);
        for has_diagonal in [true, false] {
            let order = stated.unwrap_or(widest + usize::from(!has_diagonal));
            let (lower, upper) = (Form::Lower { has_diagonal }, Form::Upper { has_diagonal });
            let lower_order = if self.is_whole { order } else { stated.unwrap_or(usize::MAX) };
            if fits(lower, lower_order) && (!has_diagonal || may_end_in_diagonal) {
                return Some((lower, stated));
            }
            if fits(upper, order) && (!has_diagonal || may_start_in_diagonal) {
                return Some((upper, Some(order)));
            }
        }
        None
    }

    fn has_matrix_values(&self, form: Form, order: Option<usize>, options: &ReadOptions) -> bool {
        let size = self.rows.len().min(CORNER);
        let cell = |row: usize, column: usize| {
            value_of(self.rows[row].get(self.first + column)).ok().flatten()
        };
        let places = || (0..size).flat_map(|row| (0..size).map(move |column| (row, column)));
        let values = || places().filter_map(|(row, column)| cell(row, column));
        if form != Form::Square {
            // An adjacency list can have this outline too, but no limit and no fractions.
            return size >= 3
                && (Limit::of(options).is_some() || values().any(|value| value.fract() != 0.0));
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
