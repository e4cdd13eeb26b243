//! Guesses which two columns of a table name the ends of an edge, from its headings and its first rows.
//!
//! The rules run from the surest to the weakest, in [`EndSearch::find`]:
//!
//! - Usual headings such as `source` and `target`, where the rows bear them out.
//! - The layouts of known tools, which put the ends in an index or after the values.
//! - The names themselves, in `by_names`. That rule takes almost any table, so the `refuse_*` tests of `not_pairs` come first.
//!
//! The two ends draw on one set of names, so their columns usually *share names*: they have a field in common without being
//! copies. The *leading* pair is the first two columns after any that are headed as a row index. All rules are heuristics. So
//! the user is told the choice, and a table that fits two readings is refused with the option that settles it.

mod by_names;
mod not_pairs;

use super::column_profile::ColumnProfile;
use super::layout::Layout;
use crate::diagnostic::Diagnostic;
use crate::diagnostic::Kind::Ambiguous;
use crate::error::Result;
use crate::formats::csv::headings::{are_paired, end_columns, index_columns, names_value};
use crate::host::memory::List;

/// Ends without a usual heading are looked for among this many columns. The search compares every pair of them.
const SEARCHED_COLUMNS: usize = 32;
/// Fewer rows than this show no pattern, so the rules that rely on the names need this many.
const LEAST_ROWS: usize = 3;

struct EndSearch<'a> {
    layout: &'a Layout<'a>,
    /// The profiles of the searched columns, from column 0. Empty profiles pad a narrow table to `first + 3`, so that a rule
    /// can always look at the leading pair and the next column.
    columns: List<ColumnProfile<'a>>,
    /// The first column of the leading pair. It is itself headed as an index only if no pair would be left otherwise.
    first: usize,
}

/// The columns of the two ends, from 0.
pub(super) fn choose(layout: &Layout) -> Result<[usize; 2]> {
    let first = layout.first_after_index();
    let searched = layout.width.min(first + SEARCHED_COLUMNS).max(first + 3);
    let columns = (0..searched).map(|index| ColumnProfile::of(&layout.rows, index)).collect();
    let search = EndSearch { layout, columns, first };
    // In these two kinds of table the columns are not what they seem, so no rule may run.
    search.refuse_split_names()?;
    search.refuse_broken_matrix()?;
    let ends = search.find()?;
    // Whichever rule chose the columns `locus1` and `locus2`, they are no ends if there is a `locus3`.
    if search.is_in_series(ends[0]) { search.refuse(sample_profiles_refusal()) } else { Ok(ends) }
}

/// Fails with `refusal`, and adds the remedy of naming the ends' columns.
pub(super) fn ask_for_columns<T>(refusal: Diagnostic, layout: &Layout) -> Result<T> {
    let choice = layout.list(0..layout.width);
    refusal
        .give("columns", format!("with the two that name an edge's ends, among {choice}"))
        .refuse()
}

/// The refusal of a table with one sample and its features in each row.
fn sample_profiles_refusal() -> Diagnostic {
    let cause = "each row seems to describe one sample, as an allele profile does, and not a pair";
    Ambiguous.says(cause).edit("compute the distances first")
}

impl EndSearch<'_> {
    fn find(&self) -> Result<[usize; 2]> {
        let by_layout =
            || self.in_index().or_else(|| self.after_scores()).or_else(|| self.after_value());
        if let Some(ends) = self.by_headings()?.or_else(by_layout) {
            return Ok(ends);
        }
        self.refuse_transposed()?;
        self.refuse_names_before_colons()?;
        self.refuse_values_for_names()?;
        self.refuse_nearest_neighbours()?;
        self.by_names()
    }

    /// As [`ask_for_columns`].
    fn refuse<T>(&self, refusal: Diagnostic) -> Result<T> {
        ask_for_columns(refusal, self.layout)
    }

    fn share_names(&self, [one, other]: [usize; 2]) -> bool {
        self.columns[one].shares_names_with(&self.columns[other])
    }

    fn are_text(&self, ends: [usize; 2]) -> bool {
        ends.iter().all(|&end| self.columns[end].is_text())
    }

    /// Profiles for any two columns. Headed ends may lie past the searched columns.
    fn profiles(&self, ends: [usize; 2]) -> [ColumnProfile<'_>; 2] {
        ends.map(|end| ColumnProfile::of(&self.layout.rows, end))
    }

    /// The ends of a table that has a pair of the usual headings. `None` if it has no such pair.
    fn by_headings(&self) -> Result<Option<[usize; 2]>> {
        // Beside `protein1` and `protein2`, the columns `gene1` and `gene2` may be equal in nearly every row. As ends they would
        // give self-loops, so equal columns are the last choice.
        let differ = |&ends: &[usize; 2]| {
            let [one, other] = self.profiles(ends);
            !one.nearly_equals(&other)
        };
        let headed_pairs = || end_columns(&self.layout.headings);
        let headed = headed_pairs().find(differ).or_else(|| headed_pairs().next());
        headed.map(|headed| self.unless_range(headed)).transpose()
    }

    /// The `headed` columns, unless they are a range of times or positions, as in `ann bob 10 20` under `u v start end`. The
    /// ends are then the leading pair.
    fn unless_range(&self, headed: [usize; 2]) -> Result<[usize; 2]> {
        let leading = [self.first, self.first + 1];
        let heading = &self.layout.headings[headed[0]][..];
        let may_head_range = matches!(heading, b"start" | b"from" | b"left");
        let is_leading_a_rival =
            !headed.iter().any(|end| leading.contains(end)) && self.share_names(leading);
        if !(may_head_range && is_leading_a_rival) {
            return Ok(headed);
        }
        // The rows can show two signs of a range. Both together decide. One sign, or just the heading `start`, is a reason to ask.
        let [low, high] = self.profiles(headed);
        let are_numbers_beside_text = self.are_text(leading) && !low.is_text();
        let share_no_names = !low.shares_names_with(&high);
        match (are_numbers_beside_text, share_no_names) {
            (true, true) => Ok(leading),
            (false, false) if !matches!(heading, b"start") => Ok(headed),
            _ => {
                let [one, other] = [leading, headed].map(|[a, b]| format!("{},{}", a + 1, b + 1));
                let refusal = Ambiguous.says("two pairs of columns could be the ends");
                refusal.set("columns", one, "").set("columns", other, "").refuse()
            }
        }
    }

    /// Columns 0 and 1, if a column that is headed as a row index holds an end.
    fn in_index(&self) -> Option<[usize; 2]> {
        // A stacked matrix of pandas has both ends in its index: the header `,,0` above `ann,bob,0.5`.
        let is_stacked = index_columns(&self.layout.headings) == 2 && self.layout.width == 3;
        // Otherwise the rows must show it, as `ann,bob,3` and `bob,cy,5` do under `,friend,years`. An index of numbers may just
        // count the rows, so text is required.
        let index_holds_names = self.first > 0 && self.are_text([0, 1]) && self.share_names([0, 1]);
        let is_leading_a_rival = || self.share_names([self.first, self.first + 1]);
        (is_stacked || index_holds_names && !is_leading_a_rival()).then_some([0, 1])
    }

    /// Two adjacent columns with paired headings, anywhere after a first column of fractions. Tools for record linkage write
    /// their scores first, as in `0.9,ann,bob` under `probability,id_l,id_r`.
    fn after_scores(&self) -> Option<[usize; 2]> {
        if !self.columns[self.first].has_fractions() {
            return None;
        }
        let mut adjacent = (self.first + 1..self.columns.len() - 1).map(|start| [start, start + 1]);
        // Further scores, such as `tf_l` and `tf_r`, have paired headings too. Their fractions rule them out.
        adjacent.find(|&ends| {
            self.are_headed_alike_either_way(ends) && !self.columns[ends[0]].has_fractions()
        })
    }

    /// The two columns after `first`, if they hold names and `first` holds values, as in `0.9 ann bob`, `0.8 bob cy`.
    fn after_value(&self) -> Option<[usize; 2]> {
        let (value, ends, headings) =
            (&self.columns[self.first], [self.first + 1, self.first + 2], &self.layout.headings);
        // Whole numbers could also be row ids or names, so they need a heading such as `score`, or this sign: row ids would not
        // repeat, and names would be text like those that follow.
        let repeats_before_text =
            !value.never_repeats() && self.are_text(ends) && self.layout.rows.len() >= LEAST_ROWS;
        let is_headed = headings.get(self.first).is_some_and(|heading| names_value(heading));
        let are_values =
            value.is_numeric() && (value.has_fractions() || is_headed || repeats_before_text);
        let belong_together = self.share_names(ends) || self.are_headed_alike_either_way(ends);
        let may_be_names = ends.iter().all(|&end| !self.columns[end].has_fractions());
        (are_values && belong_together && may_be_names).then_some(ends)
    }

    fn are_headed_alike_either_way(&self, [one, other]: [usize; 2]) -> bool {
        self.are_headed_alike([one, other]) || self.are_headed_alike([other, one])
    }

    /// Whether two columns after `first` have paired headings, such as `sample1` and `sample2`, in that order. False if the
    /// leading pair has paired headings too, since the headings are then no reason to pass it over.
    fn are_headed_alike(&self, [one, other]: [usize; 2]) -> bool {
        let headings = &self.layout.headings;
        one.max(other) < headings.len()
            && are_paired(&headings[one], &headings[other])
            && !are_paired(&headings[self.first], &headings[self.first + 1])
    }
}
