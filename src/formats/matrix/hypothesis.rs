//! Judges one *hypothesis* about a table's first rows: that they are a matrix, with or without a header and labels on the rows.
//! `outline` proposes the hypotheses, and takes the one with the highest [`Confidence`].
//!
//! The chief risk is to take a list of pairs for a matrix, since `0 1 2`, `1 0 3`, `2 3 0` could be either. So small tables
//! need the most evidence. These are heuristics: the user is told the reading, and options overrule it.
//!
//! A *cell* holds a number or a missing value. A *mark* is a field without digits.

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
        let lacks_corner = !header.get(0).is_empty()
            && (rows.iter().any(|row| row.len() > header.len()) || starts_with_label());
        let corner_fields = if lacks_corner { 0 } else { self.grid.first_cell() };
        header.fields().skip(corner_fields).map(List::from).collect()
    }

    /// Whether at least two rows, and most of them, start with a word that is also a column's label, and go on with cells, as
    /// `a 0 1` does and the pair `a b 1` does not. Only two fields after the label are tested. The reader reports later faults.
    fn shares_labels(&self, columns: &[List<u8>]) -> bool {
        let rows = self.grid.judged_rows();
        let own_column =
            |row: &Record| columns.iter().position(|column| is_same_label(column, row.get(0)));
        // One mark may fill the diagonal, as in `a * 1 2`, `b 1 * 3`. A list of pairs has names in those places, which differ.
        let mut diagonal = rows.iter().filter_map(|row| Some(row.get(1 + own_column(row)?)));
        let has_marked_diagonal = diagonal.next().is_some_and(|first| {
            let is_label =
                self.header.is_some_and(|header| header.fields().any(|label| label == first));
            columns.len() > 2 && is_mark(first) && !is_label && diagonal.all(|other| other == first)
        });
        let is_shared = |row: &Record| {
            let own = own_column(row);
            let fits =
                |(column, field)| is_cell(field) || own == Some(column) && has_marked_diagonal;
            !is_number(row.get(0))
                && own.is_some()
                && row.fields().skip(1).take(2).enumerate().all(fits)
        };
        let shared = rows.iter().filter(|row| is_shared(row)).count();
        self.grid.has_labels && shared >= 2 && 2 * shared > rows.len().min(columns.len())
    }

    /// Whether the supposed header and labels are really values, as in `0 5 7`, `5 0 2`, `7 2 0`. Numbers in a header or below
    /// one are labels only if the first row's label heads a column, or if the header counts the columns from 0 or 1.
    /// False without a header, since `are_counted` holds for no labels.
    fn takes_values_for_labels(&self, columns: &[List<u8>]) -> bool {
        let label = self.grid.rows[0].get(0);
        self.grid.has_labels
            && (is_number(label) || columns.iter().all(|column| is_number(column)))
            && !are_counted(columns)
            && !columns.iter().any(|column| is_same_label(column, label))
    }

    /// Whether the supposed first row and column of values are really labels, as in `,10,20`, `10,0,1`, `20,1,0`. Such labels
    /// mirror each other as symmetric values do, but the corner between them is empty. If the next field of the diagonal is
    /// empty too, the corner proves nothing, and the labels must count the columns.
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

    /// Whether the values look like a matrix and not like a list of pairs. A square of order 3 has the width of pairs with
    /// weights, and one of order 2 that of bare pairs. So those must show more signs. The option `max-distance` is one.
    fn has_matrix_values(&self, guess: &FormGuess) -> bool {
        let Grid { rows, has_labels, options, .. } = self.grid;
        let size = self.grid.judged_rows().len();
        let cell =
            |row: usize, column: usize| number(rows[row].get(self.grid.first_cell() + column));
        let places = || (0..size).flat_map(|row| (0..size).map(move |column| (row, column)));
        let values = || places().filter_map(|(row, column)| cell(row, column));
        if guess.form != Form::Square {
            // An adjacency list can be a triangle too, but it has no fractions, and is read without a limit on the values.
            return size >= 3
                && (options.reads_values() || values().any(|value| value.fract() != 0.0));
        }
        let is_symmetric = places().all(|(row, column)| cell(row, column) == cell(column, row));
        let has_constant_diagonal = (0..size).all(|place| cell(place, place) == cell(0, 0));
        let are_bits = values().all(|value| value == 0.0 || value == 1.0);
        // A list of pairs has names in its first column, and a fraction is no name.
        let starts_with_fraction =
            (0..size).any(|row| cell(row, 0).is_some_and(|value| value.fract() != 0.0));
        match guess.order {
            Some(4..) => size >= 3 && (is_symmetric || has_constant_diagonal || are_bits),
            Some(3) => {
                // Labels that are words can stand in for symmetry, if the diagonal differs from the cell beside it.
                let has_word_labels = has_labels && !is_number(rows[0].get(0));
                // Pairs have a header such as `source`, `target`, `weight`, or neither a header nor labels.
                let names_ends = |header| end_columns(&headings_of(header)).next().is_some();
                let could_be_pairs = self.header.map_or(!has_labels, names_ends)
                    && !starts_with_fraction
                    && !are_bits
                    && options.max_distance.is_none();
                (is_symmetric || (has_word_labels && cell(0, 0) != cell(0, 1)))
                    && (has_constant_diagonal || are_bits)
                    && !could_be_pairs
            }
            // Order 2 or less: a square's order is known.
            _ => {
                size == 2
                    && is_symmetric
                    && has_constant_diagonal
                    && (starts_with_fraction || options.max_distance.is_some())
            }
        }
    }
}
