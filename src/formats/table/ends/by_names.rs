//! The last resort for finding the two columns of an edge's ends, when no heading and no known layout has decided.
//!
//! The two ends draw on one set of names, so their columns usually *share names*: they have a field in common without being
//! copies. A row id, in contrast, never repeats. The default is the *leading* pair, which starts at column `first`, after
//! any columns that are headed as an index. The evidence is only the first rows, so where two readings fit, the user is asked.

use super::{EndSearch, LEAST_ROWS, sample_profiles_refusal};
use crate::diagnostic::Kind::Ambiguous;
use crate::error::Result;
use crate::formats::table::column_profile::ColumnProfile;

impl EndSearch<'_> {
    /// The columns of the two ends, from 0. The first rule that applies decides. A table with no third column to choose, or with
    /// too few rows to show a pattern, gets the leading pair.
    pub(super) fn by_names(&self) -> Result<[usize; 2]> {
        let leading = [self.first, self.first + 1];
        if self.layout.width < self.first + 3 || self.layout.rows.len() < LEAST_ROWS {
            return Ok(leading);
        }
        // In `e1 ann bob`, `e2 bob cy`, the first column is a row id. Text or paired headings after it make that sure.
        let after_ids = self.after_row_ids();
        let is_sure = |&ends: &[usize; 2]| {
            self.are_text(ends) && !self.share_names(leading) || self.are_headed_alike(ends)
        };
        if let Some(ends) = after_ids.filter(is_sure) {
            return Ok(ends);
        }
        if self.may_start_with_row_numbers(after_ids) {
            let refusal = Ambiguous.says("the first column may only count the rows");
            let refusal = refusal.set("format", "adjacency", "if the others are its neighbours");
            return self.refuse(refusal);
        }
        if !self.share_names(leading) {
            return self.better_pair().map(|ends| ends.unwrap_or(leading));
        }
        if self.may_be_matrix() {
            let refusal = Ambiguous.says("this square of numbers may be a matrix");
            return self.refuse(refusal.set("format", "matrix", ""));
        }
        Ok(leading)
    }

    /// The leading pair of columns, and the next column.
    fn first_three(&self) -> [&ColumnProfile<'_>; 3] {
        [0, 1, 2].map(|offset| &self.columns[self.first + offset])
    }

    /// Two adjacent columns that look like ends, after one column that never repeats or after several of ascending row
    /// numbers.
    fn after_row_ids(&self) -> Option<[usize; 2]> {
        (self.first + 1..self.columns.len() - 1)
            .take_while(|&start| match &self.columns[self.first..start] {
                [only] => only.never_repeats(),
                several => several.iter().all(|column| column.ascends()),
            })
            .map(|start| [start, start + 1])
            .find(|&ends| {
                let are_whole = ends
                    .iter()
                    .all(|&end| self.columns[end].is_integer() && !self.columns[end].is_constant());
                (self.share_names(ends) || self.are_headed_alike(ends))
                    && (are_whole || self.are_text(ends))
            })
    }

    /// Whether a first column of rising numbers could be row numbers as well as names. `1 5 6`, `2 6 7`, `3 7 8` are numbered
    /// edges, or weighted ones. `after_ids` is the result of [`after_row_ids`](Self::after_row_ids).
    fn may_start_with_row_numbers(&self, after_ids: Option<[usize; 2]>) -> bool {
        let [one, two, three] = self.first_three();
        // The first column counts the rows, and the next two look like ends. A constant column does not: in the melted matrix
        // `1 1 0`, `2 1 3`, `3 1 5` the second column is constant, and in `1 2 1`, `2 1 1`, `3 2 1` the third is a weight.
        let counts_rows = self.first == 0
            && one.counts_rows()
            && !two.is_constant()
            && !three.is_constant()
            && two.shares_names_with(three);
        // Rising numbers with gaps may number filtered rows, but are also usual in a sorted edge list. So the later columns must
        // be text, or have a pair that looks like ends while the second column repeats a name.
        let do_ends_follow = two.is_text() && three.is_text()
            || after_ids.is_some() && !two.never_repeats() && self.layout.rows.len() > LEAST_ROWS;
        counts_rows || one.ascends() && do_ends_follow
    }

    /// For leading columns that share no names: other ends, or a refusal. `None` if nothing speaks against the leading columns,
    /// as in a bipartite graph.
    fn better_pair(&self) -> Result<Option<[usize; 2]>> {
        let [one, two, three] = self.first_three();
        // A name that never repeats, followed by numbers, describes a sample: `s1 4 7 2`. A tiny table may look so by chance.
        let is_large =
            self.layout.width > self.first + 3 || self.layout.rows.len() > 2 * LEAST_ROWS;
        if is_large && one.is_text() && one.never_repeats() && two.is_mostly_numbers() {
            return self.refuse(sample_profiles_refusal());
        }
        // Cytoscape puts the type of an edge between its ends: `ann pp bob`, `bob pp cy`.
        let is_type = two.is_text() && (two.has_few_values() || two.is_constant());
        if is_type && one.shares_names_with(three) && one.is_text() == three.is_text() {
            return Ok(Some([self.first, self.first + 2]));
        }
        match self.first_text_pair() {
            // The leading columns are copies of each other, so they cannot be the ends.
            Some(ends) if one.nearly_equals(two) => Ok(Some(ends)),
            // In `ann likes tea`, `bob likes jam`, the second column may be a type, or the centre of a star.
            _ if two.is_constant() && !two.is_numeric() && !three.is_numeric() => {
                self.refuse(Ambiguous.says("the second column is the same in every row"))
            }
            Some(_) => self
                .refuse(Ambiguous.says("the first two columns share no name, but two others do")),
            None => Ok(None),
        }
    }

    /// Whether the table is a square of whole numbers that is symmetric, or has no header and more than `LEAST_ROWS` rows.
    fn may_be_matrix(&self) -> bool {
        let rows = &self.layout.rows;
        let is_symmetric = || {
            (1..rows.len())
                .all(|row| (0..row).all(|column| rows[row].get(column) == rows[column].get(row)))
        };
        self.layout.width == rows.len()
            && self.columns.iter().all(ColumnProfile::is_integer)
            && (rows.len() > LEAST_ROWS && self.layout.headings.is_empty() || is_symmetric())
    }

    /// The first two columns of text that share names.
    fn first_text_pair(&self) -> Option<[usize; 2]> {
        let count = self.columns.len();
        let mut pairs =
            (self.first..count).flat_map(|one| (one + 1..count).map(move |other| [one, other]));
        pairs.find(|&ends| self.are_text(ends) && self.share_names(ends))
    }
}
