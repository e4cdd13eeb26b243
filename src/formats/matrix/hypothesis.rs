//! Judges one *hypothesis* about a table's first rows: that they are a matrix, with or without a header and labels on the rows.
//! `outline` proposes the hypotheses, and takes the one with the highest [`Confidence`].
//!
//! The chief risk is to take a list of pairs for a matrix, since `0 1 2`, `1 0 3`, `2 3 0` could be either. So small tables
//! need the most evidence. These are heuristics: the user is told the reading, and options overrule it.
//!
//! A *cell* holds a number or a missing value. A *mark* is a field without digits. A matrix's *order* is its number of
//! vertices. Only the first `JUDGED_ORDER` rows and columns are *judged*. The examples show each row in backquotes.

use super::cells::{is_cell, is_mark};
use super::form_guess::{FormGuess, Grid, number};
use super::labels::{are_counted, is_same_label};
use super::{Form, JUDGED_ORDER};
use crate::formats::csv::headings::{end_columns, headings_of};
use crate::formats::csv::record::Record;
use crate::formats::fields::is_number;
use crate::host::memory::List;

/// How surely a table is a matrix, and not a list of pairs. Later variants are surer.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Confidence {
    /// The rows have the right widths.
    Widths,
    /// The values are symmetric, have a constant diagonal, or fill a triangle.
    Values,
    /// The rows bear the names of the columns.
    Labels,
}

pub(super) struct Hypothesis<'s> {
    pub header: Option<&'s Record>,
    /// The rows below the header.
    pub grid: Grid<'s>,
}

impl Hypothesis<'_> {
    /// If the rows fit this hypothesis: the confidence, the labels of the columns, and the form.
    pub fn judge(&self) -> Option<(Confidence, List<List<u8>>, FormGuess)> {
        let (grid, columns) = (&self.grid, self.column_labels());
        let are_labels_shared = self.shares_labels(&columns);
        let holds_cells =
            |row: &Record| row.fields().skip(grid.first_cell()).take(JUDGED_ORDER).all(is_cell);
        // With shared labels, a field that is no cell is a fault in a matrix, which the reader will report.
        if !are_labels_shared && !grid.rows.iter().all(holds_cells) {
            return None;
        }
        if self.takes_values_for_labels(&columns) || self.takes_labels_for_values() {
            return None;
        }
        let stated_order = self.header.map(|_| columns.len());
        // Shared labels prove a matrix even if no form fits. Take it for a square then, so that the reader names the row at
        // fault.
        let guess = grid
            .guess_form(stated_order)
            .or(are_labels_shared.then(|| FormGuess::square(stated_order)))?;
        let confidence = if are_labels_shared {
            Confidence::Labels
        } else if self.has_matrix_values(&guess) {
            Confidence::Values
        } else {
            Confidence::Widths
        };
        Some((confidence, columns, guess))
    }

    /// The header's labels, without the *corner*: the field above the labels of the rows. R writes no corner. Its header is
    /// then narrower than some row, or starts with the first row's label.
    fn column_labels(&self) -> List<List<u8>> {
        let (Some(header), rows) = (self.header, self.grid.rows) else { return List::new() };
        // In the header `a a b c`, the first `a` is a corner that only repeats a label.
        let starts_with_label =
            || is_same_label(header.get(0), rows[0].get(0)) && header.get(0) != header.get(1);
        // An empty first field can only be a corner.
        let lacks_corner = !header.get(0).is_empty()
            && (rows.iter().any(|row| row.len() > header.len()) || starts_with_label());
        let corner_fields = if lacks_corner { 0 } else { self.grid.first_cell() };
        header.fields().skip(corner_fields).map(List::from).collect()
    }

    /// Whether the rows bear the labels of the columns: they start with a column's label and go on with cells, as `a 0 1` does
    /// and the pair `a b 1` does not. Two fields after the label tell those apart, and the reader reports later faults.
    fn shares_labels(&self, columns: &[List<u8>]) -> bool {
        let rows = self.grid.judged_rows();
        let has_marked_diagonal = self.has_marked_diagonal(columns);
        let is_shared = |row: &Record| {
            let own = own_column(columns, row);
            let fits =
                |(column, field)| is_cell(field) || own == Some(column) && has_marked_diagonal;
            // A number proves nothing, since the first row and column of a symmetric matrix hold the same numbers.
            !is_number(row.get(0))
                && own.is_some()
                && row.fields().skip(1).take(2).enumerate().all(fits)
        };
        let shared = rows.iter().filter(|row| is_shared(row)).count();
        // One row could match by chance. A majority is enough, so that a misspelt label does not hide the matrix. Rows beyond
        // the number of columns could have no column of their own, and so do not count against it.
        let is_majority = 2 * shared > rows.len().min(columns.len());
        self.grid.has_labels && shared >= 2 && is_majority
    }

    /// Whether one mark fills the diagonal, as in `a * 1 2`, `b 1 * 3`, `c 2 3 *`. A list of pairs may have names in those
    /// places. So the fields must all be equal, and be no label, and the table must be wider than pairs with weights.
    fn has_marked_diagonal(&self, columns: &[List<u8>]) -> bool {
        let rows = self.grid.judged_rows();
        let mut diagonal =
            rows.iter().filter_map(|row| Some(row.get(1 + own_column(columns, row)?)));
        let Some(first) = diagonal.next() else { return false };
        let is_label =
            self.header.is_some_and(|header| header.fields().any(|label| label == first));
        let is_wider_than_pairs = columns.len() > 2;
        is_wider_than_pairs && is_mark(first) && !is_label && diagonal.all(|other| other == first)
    }

    /// Whether the supposed header and labels are really values, as in `0 5 7`, `5 0 2`, `7 2 0`. Numbers are taken for labels
    /// only with a further sign: the header counts the columns from 0 or 1, or the first row's label heads a column.
    fn takes_values_for_labels(&self, columns: &[List<u8>]) -> bool {
        if self.header.is_none() || !self.grid.has_labels {
            return false;
        }
        let top = &self.grid.rows[0];
        let are_numbers = is_number(top.get(0)) || columns.iter().all(|column| is_number(column));
        are_numbers && !are_counted(columns) && own_column(columns, top).is_none()
    }

    /// Whether the supposed first row and column of values are really labels, as in `,10,20`, `10,0,1`, `20,1,0`. Such labels
    /// mirror each other as symmetric values do, but the corner between them is empty. If the next field of the diagonal is
    /// empty too, as in `,5,7`, `5,,2`, `7,2,`, the corner proves nothing, and the labels must count the columns from 0 or 1.
    fn takes_labels_for_values(&self) -> bool {
        let (rows, top) = (self.grid.rows, &self.grid.rows[0]);
        let is_mirrored =
            |place: usize| rows.get(place).is_none_or(|row| row.get(0) == top.get(place));
        let lacks_diagonal = rows.get(1).is_some_and(|row| row.get(1).is_empty());
        let counts = || are_counted(&top.fields().skip(1).map(List::from).collect::<List<_>>());
        self.header.is_none()
            && top.get(0).is_empty()
            && (1..JUDGED_ORDER).all(is_mirrored)
            && (!lacks_diagonal || counts())
    }

    /// Whether the values look like a matrix and not like a list of pairs. The smaller a square is, the more signs it must show.
    fn has_matrix_values(&self, guess: &FormGuess) -> bool {
        let Grid { rows, has_labels, options, .. } = self.grid;
        let count = self.grid.judged_rows().len();
        let cell =
            |row: usize, column: usize| number(rows[row].get(self.grid.first_cell() + column));
        let places = || (0..count).flat_map(|row| (0..count).map(move |column| (row, column)));
        let values = || places().filter_map(|(row, column)| cell(row, column));
        // Fewer rows show a pattern by chance. The sample of a large matrix may have that few, if its rows are very long.
        let has_enough_rows = count >= 3;
        if guess.form != Form::Square {
            // An adjacency list can be a triangle too, but it has no fractions, and is read without a limit on the values.
            return has_enough_rows
                && (options.reads_values() || values().any(|value| value.fract() != 0.0));
        }
        let is_symmetric = places().all(|(row, column)| cell(row, column) == cell(column, row));
        let has_constant_diagonal = (0..count).all(|place| cell(place, place) == cell(0, 0));
        // An adjacency matrix, which may be directed or have loops, and so lack the other two signs.
        let are_bits = values().all(|value| value == 0.0 || value == 1.0);
        // A list of pairs has names in its first column, and a fraction is no name.
        let starts_with_fraction =
            (0..count).any(|row| cell(row, 0).is_some_and(|value| value.fract() != 0.0));
        // Either that or the option `max-distance` decides for a matrix where pairs would fit too.
        let speaks_against_pairs = starts_with_fraction || options.max_distance.is_some();
        match guess.order {
            // Wider than pairs with weights: any one sign will do.
            Some(4..) => has_enough_rows && (is_symmetric || has_constant_diagonal || are_bits),
            // As wide as pairs with weights: two signs are needed, and the table must not read as such pairs.
            Some(3) => {
                // Labels that are words can stand in for symmetry, if the diagonal stands out from the cell beside it.
                let has_word_labels = has_labels && !is_number(rows[0].get(0));
                let first_sign = is_symmetric || (has_word_labels && cell(0, 0) != cell(0, 1));
                let second_sign = has_constant_diagonal || are_bits;
                // Pairs have a header such as `source target weight`, or neither a header nor labels.
                let names_ends = |header| end_columns(&headings_of(header)).next().is_some();
                let is_laid_out_as_pairs = self.header.map_or(!has_labels, names_ends);
                // As pairs, bits would name only two vertices in three rows.
                let could_be_pairs = is_laid_out_as_pairs && !speaks_against_pairs && !are_bits;
                first_sign && second_sign && !could_be_pairs
            }
            // Order 2 is as wide as bare pairs, and even `0 1`, `1 0` could be those. Order 1 shows nothing. `None`
            // does not occur, since `guess_form` gives every square an order.
            _ => count == 2 && is_symmetric && has_constant_diagonal && speaks_against_pairs,
        }
    }
}

/// The index of the column whose label is the first field of `row`.
fn own_column(columns: &[List<u8>], row: &Record) -> Option<usize> {
    columns.iter().position(|column| is_same_label(column, row.get(0)))
}
