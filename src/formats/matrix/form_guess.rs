//! Guesses from a matrix's first rows whether it is a square or a triangle, and whether a triangle has its diagonal. The *order*
//! of a matrix is its number of vertices.
//!
//! The widths of the rows tell a square from a triangle. They may not settle the diagonal: rows of 1, 2 and 3 cells are a
//! triangle of order 3 with its diagonal, or of order 4 without, whose first row is blank. The widths do settle it if a label
//! shows the row without cells, or if a header states the order:
//!
//! | triangle | a label shows | a header's order is compared with |
//! | --- | --- | --- |
//! | lower | that the first row has no cells | the number of rows, which needs all rows |
//! | upper | that the last row has no cells, which needs all rows | the width of the first row |
//!
//! Otherwise the values decide, or else the user must.

use super::{Form, JUDGED_ORDER};
use crate::formats::ReadOptions;
use crate::formats::csv::record::Record;
use crate::formats::fields::{Comma, value_of, without_percent};

/// In fewer rows than this, a field could be the greatest of each row by chance.
const LEAST_ROWS_FOR_DOUBT: usize = 4;

/// The first rows of a supposed matrix, below any header. Each has a label if `has_labels`, and then its cells.
pub(super) struct Grid<'s> {
    /// Not empty. Blank lines are left out.
    pub rows: &'s [Record],
    pub has_labels: bool,
    /// Whether `rows` reaches to the end of the file.
    pub has_all_rows: bool,
    pub options: &'s ReadOptions,
}

pub(super) struct FormGuess {
    pub form: Form,
    /// `None` for a lower triangle without a header, where only the end of the file tells.
    pub order: Option<usize>,
    /// Whether the user must say if the triangle has its diagonal.
    pub is_diagonal_in_doubt: bool,
}

impl FormGuess {
    pub fn square(order: Option<usize>) -> Self {
        Self { form: Form::Square, order, is_diagonal_in_doubt: false }
    }
}

/// The verdict on the cells that would be a triangle's diagonal.
///
/// A cell *leads* if it is the greatest of its row. Leading cells may be the diagonal of a kinship matrix, or the similarities
/// of neighbours in a series, so the user must choose. The guess still serves to recognise the file as a matrix.
#[derive(Clone, Copy)]
enum Diagonal {
    /// The triangle has its diagonal if that form fits.
    IfItFits,
    /// The cells lead, and each even exceeds the other cells of all rows.
    PerhapsPresent,
    /// Most of the cells lead, but not all exceed the other cells of all rows.
    PerhapsAbsent,
    /// The cells vary, and nothing marks them as a diagonal.
    Absent,
}

impl Diagonal {
    fn may_be_guessed(self) -> bool {
        matches!(self, Self::IfItFits | Self::PerhapsPresent)
    }

    fn is_in_doubt(self) -> bool {
        matches!(self, Self::PerhapsPresent | Self::PerhapsAbsent)
    }
}

/// The value of a cell, read leniently, since this is only for guessing.
pub(super) fn number(field: &[u8]) -> Option<f64> {
    value_of(without_percent(field), Comma::Decimal).ok().flatten()
}

impl Grid<'_> {
    /// The field at which a row's cells start.
    pub fn first_cell(&self) -> usize {
        usize::from(self.has_labels)
    }

    pub fn judged_rows(&self) -> &[Record] {
        &self.rows[..self.rows.len().min(JUDGED_ORDER)]
    }

    /// The first form that fits: a square, a triangle with its diagonal, or a triangle without. `stated_order` is the number of
    /// labels in the header, if there is one.
    pub fn guess_form(&self, stated_order: Option<usize>) -> Option<FormGuess> {
        let cell_count = |row: &Record| row.len().saturating_sub(self.first_cell());
        let widest = self.rows.iter().map(cell_count).max()?;
        let order = stated_order.unwrap_or(widest);
        if self.fits(Form::Square, order) {
            return Some(FormGuess::square(Some(order)));
        }
        // These are the two rows of the table at the top of the file.
        let has_header = stated_order.is_some();
        let widths_settle_lower = self.has_labels || (has_header && self.has_all_rows);
        let widths_settle_upper = has_header || (self.has_labels && self.has_all_rows);
        let lower_diagonal =
            self.diagonal_at(widths_settle_lower, |row| row.len().saturating_sub(1));
        let upper_diagonal = self.diagonal_at(widths_settle_upper, |_| self.first_cell());
        for has_diagonal in [true, false] {
            let order = stated_order.unwrap_or(widest + usize::from(!has_diagonal));
            // The widest row of a lower triangle is its last, which may be yet to come. An unknown order is then
            // `usize::MAX`, which any number of rows fits.
            let lower_order =
                if self.has_all_rows { order } else { stated_order.unwrap_or(usize::MAX) };
            let form = Form::Lower { has_diagonal };
            if self.fits(form, lower_order) && (!has_diagonal || lower_diagonal.may_be_guessed()) {
                let is_diagonal_in_doubt = lower_diagonal.is_in_doubt();
                return Some(FormGuess { form, order: stated_order, is_diagonal_in_doubt });
            }
            let form = Form::Upper { has_diagonal };
            if self.fits(form, order) && (!has_diagonal || upper_diagonal.may_be_guessed()) {
                let is_diagonal_in_doubt = upper_diagonal.is_in_doubt();
                return Some(FormGuess { form, order: Some(order), is_diagonal_in_doubt });
            }
        }
        None
    }

    /// Whether the options allow `form`, and the rows have the number and the widths that it needs.
    fn fits(&self, form: Form, order: usize) -> bool {
        // A row without label and cells is a blank line, and so is not in `rows`.
        let lacks_first = !self.has_labels && form == Form::Lower { has_diagonal: false };
        let lacks_last = !self.has_labels && form == Form::Upper { has_diagonal: false };
        let count = self.rows.len() + usize::from(lacks_first || lacks_last);
        form.is_allowed_by(self.options)
            && (count == order || (count < order && !self.has_all_rows))
            && (usize::from(lacks_first)..).zip(self.rows).all(|(place, row)| {
                row.can_have_width(self.first_cell() + form.columns(place, order).len())
            })
    }

    /// Judges whether the cells that `column` picks, one from each row, are the diagonal.
    fn diagonal_at(&self, widths_settle: bool, column: impl Fn(&Record) -> usize) -> Diagonal {
        let first = self.rows[0].get(column(&self.rows[0]));
        let is_constant = self.rows.iter().all(|row| row.get(column(row)) == first);
        // Equal cells are a diagonal. Where the widths or the user have settled the question, `fits` refuses the wrong form.
        let is_settled = widths_settle || self.options.diagonal.is_some();
        if is_constant || is_settled {
            return Diagonal::IfItFits;
        }
        let own = |row: &Record| number(row.get(column(row))).unwrap_or(f64::NEG_INFINITY);
        let greatest_other = |row: &Record| {
            let places = (self.first_cell()..row.len()).filter(|&place| place != column(row));
            places.filter_map(|place| number(row.get(place))).fold(f64::NEG_INFINITY, f64::max)
        };
        let rows = self.judged_rows();
        let leads = rows.iter().filter(|row| own(row) > greatest_other(row)).count();
        let do_most_lead = rows.len() >= LEAST_ROWS_FOR_DOUBT && 5 * leads >= 4 * rows.len();
        // A diagonal of distances would be constant, so leading distances mean nothing.
        let are_distances = self.options.max_distance.is_some();
        if are_distances || !do_most_lead {
            return Diagonal::Absent;
        }
        let beats_all =
            rows.iter().all(|row| rows.iter().all(|other| own(row) > greatest_other(other)));
        if beats_all { Diagonal::PerhapsPresent } else { Diagonal::PerhapsAbsent }
    }
}
