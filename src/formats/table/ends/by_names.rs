//! The last resort for finding the two columns of an edge's ends, when no heading and no known layout has decided.
//!
//! The two ends draw on one set of names, so their columns usually *share names*: they have a field in common without being
//! copies. A row id, in contrast, never repeats. The default is the *leading* pair, which starts at column `first`, after
//! any columns that are headed as an index. The evidence is only the first rows, so where two readings fit, the user is asked.
//!
//! The first rule that applies decides. Row ids come first, since row numbers may share names with a numbered end by chance.
//!
//! 1. The first column surely holds row ids: the ends follow it.
//! 2. The first column may hold row numbers: the user is asked.
//! 3. The leading columns share no names: another pair may be better.
//! 4. The leading columns share names: they are the ends, unless the table may be a matrix, whose columns share values too.

use super::{EndSearch, LEAST_ROWS, sample_profiles_refusal};
use crate::diagnostic::Kind::Ambiguous;
use crate::error::Result;
use crate::formats::table::column_profile::ColumnProfile;

/// Whole numbers fall into a pattern by chance more easily than text does, so the weaker signs in them need this many rows.
const LEAST_ROWS_OF_NUMBERS: usize = LEAST_ROWS + 1;
/// Three columns with fewer rows than this do not suffice to tell samples from the edges of a bipartite graph.
const LEAST_ROWS_OF_SAMPLES: usize = 2 * LEAST_ROWS + 1;

impl EndSearch<'_> {
    /// The columns of the two ends, from 0. A table with no third column to choose, or with too few rows to show a pattern, gets
    /// the leading pair.
    pub(super) fn by_names(&self) -> Result<[usize; 2]> {
        let leading = [self.first, self.first + 1];
        if self.layout.width < self.first + 3 || self.layout.rows.len() < LEAST_ROWS {
            return Ok(leading);
        }
        let after_ids = self.after_row_ids();
        let is_sure = |&ends: &[usize; 2]| {
            // In `e1 ann bob`, `e2 bob cy`, the first column is a row id. In `ann bob cy`, `bob cy dan` it never repeats either,
            // but it shares names with the second, and so may be an end.
            let is_text_after_ids = self.are_text(ends) && !self.share_names(leading);
            is_text_after_ids || self.are_headed_alike(ends)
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
    /// numbers. Both must be text, or both whole numbers that vary, since a constant number is more likely a weight.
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

    /// Whether a first column of rising numbers could be row numbers as well as names. `1 5 6`, `2 6 7`, `3 7 8` may be numbered
    /// edges, weighted edges, or an adjacency list. `after_ids` is the result of [`after_row_ids`](Self::after_row_ids).
    fn may_start_with_row_numbers(&self, after_ids: Option<[usize; 2]>) -> bool {
        let [one, two, three] = self.first_three();
        // A table with a column that is headed as an index has its row numbers already.
        let has_index = self.first > 0;
        // A constant column does not look like an end: in the melted matrix `1 1 0`, `2 1 3`, `3 1 5` the second column is
        // constant, and in `1 2 1`, `2 1 1`, `3 2 1` the third is a weight.
        let are_next_two_ends =
            !two.is_constant() && !three.is_constant() && two.shares_names_with(three);
        if !has_index && one.counts_rows() && are_next_two_ends {
            return true;
        }
        // Rising numbers with gaps may number filtered rows, but are also usual in a sorted edge list. So the later columns must
        // be text, or have a pair that looks like ends. That pair is no sign in a weighted path such as `2 4 6`, `4 6 9`, whose
        // second column never repeats.
        let does_text_follow = two.is_text() && three.is_text();
        let does_pair_follow = after_ids.is_some()
            && !two.never_repeats()
            && self.layout.rows.len() >= LEAST_ROWS_OF_NUMBERS;
        one.ascends() && (does_text_follow || does_pair_follow)
    }

    /// For leading columns that share no names: other ends, or a refusal. `None` if nothing speaks against the leading columns,
    /// as in a bipartite graph.
    fn better_pair(&self) -> Result<Option<[usize; 2]>> {
        let [one, two, three] = self.first_three();
        // A name that never repeats, followed by numbers, describes a sample: `s1 4 7 2`.
        let is_large =
            self.layout.width > self.first + 3 || self.layout.rows.len() >= LEAST_ROWS_OF_SAMPLES;
        if is_large && one.is_text() && one.never_repeats() && two.is_mostly_numbers() {
            return self.refuse(sample_profiles_refusal());
        }
        // Cytoscape puts the type of an edge between its ends: `ann pp bob`, `bob pp cy`.
        let is_type = two.is_text() && (two.has_few_values() || two.is_constant());
        let are_of_one_kind = one.is_text() == three.is_text();
        if is_type && are_of_one_kind && one.shares_names_with(three) {
            return Ok(Some([self.first, self.first + 2]));
        }
        match self.first_text_pair() {
            // The leading columns are copies of each other, so they cannot be the ends.
            Some(ends) if one.nearly_equals(two) => Ok(Some(ends)),
            // In `ann likes tea`, `bob likes jam`, the second column may be a type, or the centre of a star. A type is no number,
            // and a third column of numbers would be the star's weights.
            _ if two.is_constant() && !two.is_numeric() && !three.is_numeric() => {
                self.refuse(Ambiguous.says("the second column is the same in every row"))
            }
            Some(_) => self
                .refuse(Ambiguous.says("the first two columns share no name, but two others do")),
            None => Ok(None),
        }
    }

    /// Whether the table is a square of whole numbers that is symmetric, or is too large to be square by chance and has no header.
    fn may_be_matrix(&self) -> bool {
        let rows = &self.layout.rows;
        let is_symmetric = || {
            (1..rows.len())
                .all(|row| (0..row).all(|column| rows[row].get(column) == rows[column].get(row)))
        };
        let is_large_and_bare =
            rows.len() >= LEAST_ROWS_OF_NUMBERS && self.layout.headings.is_empty();
        self.layout.width == rows.len()
            && self.columns.iter().all(ColumnProfile::is_integer)
            && (is_large_and_bare || is_symmetric())
    }

    /// The first two columns of text that share names.
    fn first_text_pair(&self) -> Option<[usize; 2]> {
        let count = self.columns.len();
        let mut pairs =
            (self.first..count).flat_map(|one| (one + 1..count).map(move |other| [one, other]));
        pairs.find(|&ends| self.are_text(ends) && self.share_names(ends))
    }
}
