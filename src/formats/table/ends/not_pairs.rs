//! Refuses tables that would parse as a list of pairs, but are probably something else. Any text is a valid name, so nothing
//! later would notice.
//!
//! Each test is a heuristic on the sampled first rows, so a table that passes them all may still be misread. The option `columns`
//! skips them. The tests are independent. `ends/mod.rs` runs those for split names and for a broken matrix on every table, the
//! other refusals only if no heading or known layout has given the ends, and `is_in_series` on the chosen ends.
//!
//! - Columns *share names* if they have a field in common without being copies, as the two ends of edges do.
//! - The *data columns* start at `self.first`, after any index of the rows. `self.columns` has their profiles, by column number.
//! - `LEAST_ROWS`, which is 3, is the fewest rows that show a pattern.
//! - `self.refuse(..)` adds the remedy of naming the columns, for a table that may be pairs after all. `.refuse()` does not.

use super::{EndSearch, LEAST_ROWS};
use crate::diagnostic::Kind::{Ambiguous, Malformed};
use crate::error::Result;
use crate::formats::Separator;
use crate::formats::csv::headings::{Heading, normalised, stem};
use crate::formats::csv::record::Record;
use crate::formats::fields::{is_number, score};
use crate::formats::table::column_profile::ColumnProfile;
use crate::formats::table::layout::Layout;

/// The labels of a matrix are looked for in this many first columns, and in the last.
const LABEL_COLUMNS: usize = 3;
/// The remedy for names that hold the separator.
const KEEP_NAMES_WHOLE: &str = "save them with tabs between, or in quotes";

impl EndSearch<'_> {
    /// Refuses a matrix that was not recognised, because it has totals or has its labels last. The sign is a column of *labels*,
    /// which repeats the headings in most rows. A table needs four headings and four labels to be taken for a matrix.
    pub(super) fn refuse_broken_matrix(&self) -> Result<()> {
        let Layout { headings, rows, width, .. } = self.layout;
        if headings.len() <= LEAST_ROWS {
            return Ok(());
        }
        let holds_labels = |&column: &usize| {
            // Numbers and empty fields could be a matrix's values, so they do not count even if they equal a heading.
            let words = rows.iter().map(|row| row.get(column)).filter(|field| !is_number(field));
            let is_heading = |word: &Heading| !word.is_empty() && headings.contains(word);
            let label_count = words.map(normalised).filter(is_heading).count();
            label_count > LEAST_ROWS && 2 * label_count > rows.len()
        };
        let is_outer = |&column: &usize| column < LABEL_COLUMNS || column + 1 == *width;
        let Some(column) = (0..*width).filter(is_outer).find(holds_labels) else { return Ok(()) };
        let cause = format!(
            "column {} holds the headings, as the labels of a matrix do, but the rest is no square",
            column + 1
        );
        Malformed.says(cause).edit("put the labels first, and remove titles and totals").refuse()
    }

    /// Refuses a table whose names hold the separator, and so fall into several fields.
    pub(super) fn refuse_split_names(&self) -> Result<()> {
        let (layout, rows) = (self.layout, &self.layout.rows);
        // The edge `(0, 0) (0, 1)` has the first field `(0,`. A field in quotes was not cut, whatever it holds.
        let is_open = |name: &[u8]| name.starts_with(b"(") && !name.contains(&b')');
        if !rows.is_empty() && rows.iter().all(|row| is_open(row.get(0)) && !row.is_quoted(0)) {
            let cause = "the names seem to be tuples, which the separator cuts apart";
            return Malformed.says(cause).edit(KEEP_NAMES_WHOLE).refuse();
        }
        // The other two signs are for names with blanks, in a table that is split at blanks and has no headings to go by.
        if layout.separator != Separator::Blanks || !layout.headings.is_empty() {
            return Ok(());
        }
        // NetworkX writes its dictionary third, so `Ann Lee Bob Ray {}` shows that the names took more than two fields. If the
        // third field does open a dictionary, a later brace is only nested in that one.
        let has_late_dictionary = rows.iter().any(|row| {
            !row.get(2).starts_with(b"{")
                && row.fields().skip(3).any(|field| field == b"{}" || field.starts_with(b"{'"))
        });
        // In `Ann Lee Bob Ray` above `Bob Ray Cy Fox`, the first names recur between columns 0 and 2, and never in column 1.
        let has_two_word_names = layout.width >= 4
            && self.columns[..4].iter().all(ColumnProfile::is_text)
            && !self.share_names([0, 1])
            && self.share_names([0, 2]);
        if has_late_dictionary || has_two_word_names {
            return self.refuse(
                Ambiguous.says("the names seem to have blanks in them").edit(KEEP_NAMES_WHOLE),
            );
        }
        Ok(())
    }

    /// Refuses two long rows of names of one kind, such as `0 0 1 3 3` above `1 2 2 4 5`, which have an edge in each column.
    pub(super) fn refuse_transposed(&self) -> Result<()> {
        let layout = self.layout;
        let may_be_transposed = match layout.width {
            // Two ends, and perhaps a value.
            0..=3 => false,
            // These may well be two ends and two attributes. So they must be whole numbers, and the last two columns must share
            // one, as consecutive edges do: `0 0 1 3` above `1 2 3 4`.
            4 => {
                self.data_columns().iter().all(ColumnProfile::is_integer)
                    && self.share_names([2, 3])
            }
            _ => self.are_all_of_one_kind(),
        };
        if layout.rows.len() == 2 && layout.headings.is_empty() && may_be_transposed {
            let refusal = Ambiguous.says("these two long rows may hold an edge in each column");
            return self.refuse(refusal.edit("transpose them"));
        }
        Ok(())
    }

    /// Refuses an adjacency list with rows such as `ann: bob cy`. A colon inside quotes belongs to the name.
    pub(super) fn refuse_names_before_colons(&self) -> Result<()> {
        let rows = &self.layout.rows;
        let is_before_colon = |row: &Record| row.get(0).ends_with(b":") && !row.is_quoted(0);
        if !rows.is_empty() && rows.iter().all(is_before_colon) {
            let refusal = Ambiguous.says("each row starts with a name and a colon");
            return refusal.set("format", "adjacency", "for lists of neighbours").refuse();
        }
        Ok(())
    }

    /// Refuses rows of only 0 and 1 that could be an adjacency matrix, and fractions in the first two columns, which are no names.
    pub(super) fn refuse_values_for_names(&self) -> Result<()> {
        let Layout { rows, width, .. } = self.layout;
        let is_bit = |field: &[u8]| score(field).is_ok_and(|value| value == 0.0 || value == 1.0);
        // A square has as many columns as rows, and perhaps one more for labels. Two columns are only pairs of the names 0 and 1.
        // A table with more rows than a square passes too, since three or more columns of bits are no pairs either.
        let has_matrix_width = (3..=rows.len() + 1).contains(&(width - self.first));
        // Column 0 is skipped because it may hold the labels.
        let are_bits =
            || has_matrix_width && rows.iter().all(|row| row.fields().skip(1).all(is_bit));
        let has_fractions = || self.data_columns()[..2].iter().any(ColumnProfile::has_fractions);
        if rows.len() >= LEAST_ROWS && (are_bits() || has_fractions()) {
            let refusal = Ambiguous
                .says("this looks like a matrix or a column of scores, not like pairs of names");
            return self.refuse(refusal.set("format", "matrix", "if it is square"));
        }
        Ok(())
    }

    /// Refuses a table of nearest neighbours, such as `a b c`, `b a c`, `c a b`. It has each vertex once in its first column, and
    /// the same names in all the others.
    pub(super) fn refuse_nearest_neighbours(&self) -> Result<()> {
        let (columns, row_count) = (self.data_columns(), self.layout.rows.len());
        let vertices = &columns[0];
        let holds_neighbours = |other: &ColumnProfile| {
            // A constant column, such as a weight of 1, may lie within the vertices by chance.
            let is_within_vertices = other.is_within(vertices) && !other.is_constant();
            // A neighbour's own row may lie past the sample. Text rarely agrees by chance, so one shared name is enough.
            is_within_vertices || other.is_text() && other.shares_names_with(vertices)
        };
        // Two columns are pairs in either reading.
        let is_large_enough = row_count >= LEAST_ROWS && columns.len() >= 3;
        // Whole numbers in three columns may be pairs with a weight, and with no more rows than columns they may be a matrix.
        let has_no_numeric_reading =
            vertices.is_text() || columns.len() > 3 && row_count > columns.len();
        if is_large_enough
            && has_no_numeric_reading
            && self.are_all_of_one_kind()
            && vertices.never_repeats()
            && columns[1..].iter().all(holds_neighbours)
        {
            let refusal = Ambiguous.says("every column holds names of vertices");
            return self.refuse(refusal.set("format", "adjacency", ""));
        }
        Ok(())
    }

    /// Whether the heading of `column` is one of three or more that differ only by a number, such as `locus1` to `locus7`. A
    /// pair has only two ends, so these are features. A series from the first column on, such as `V1`, `V2`, `V3`, only
    /// numbers the columns, and so do headings that are digits alone.
    pub(super) fn is_in_series(&self, column: usize) -> bool {
        let stem_of = |column: usize| {
            self.layout.headings.get(column).map_or(&[][..], |heading| stem(heading))
        };
        // A *stem* is a heading without its final digits.
        let own = stem_of(column);
        !own.is_empty()
            && own != stem_of(self.first)
            && (0..self.layout.width).filter(|&other| stem_of(other) == own).count() > 2
    }

    /// The profiles of the data columns. There are at least two: an empty profile fills up a table of one column. Of a very
    /// wide table, only the first `SEARCHED_COLUMNS` have a profile.
    fn data_columns(&self) -> &[ColumnProfile<'_>] {
        &self.columns[self.first..self.layout.width.clamp(self.first + 2, self.columns.len())]
    }

    /// Whether the data columns are all whole numbers or all text, as they are if they all hold names.
    fn are_all_of_one_kind(&self) -> bool {
        let columns = self.data_columns();
        columns.iter().all(ColumnProfile::is_integer) || columns.iter().all(ColumnProfile::is_text)
    }
}
