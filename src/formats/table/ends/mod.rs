//! Guesses which two columns of a table name the ends of an edge, from its headings and its first rows.
//!
//! The rules run from the surest to the weakest, in [`EndSearch::find`]:
//!
//! - Usual headings such as `source` and `target`, where the rows bear them out.
//! - The layouts of known tools, which put the ends in an index or after the values.
//! - The names themselves, in `by_names`, once `not_pairs` has refused the tables that look like something else.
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
    /// The profiles of the searched columns, from column 0. There are at least `first + 3`, and those past the table's width
    /// are empty.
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
    search.refuse_split_names()?;
    search.refuse_broken_matrix()?;
    let ends = search.find()?;
    // Ends with headings such as `locus1` and `locus2` are no ends if `locus3` follows.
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
        let by_place =
            || self.in_index().or_else(|| self.after_scores()).or_else(|| self.after_value());
        if let Some(ends) = self.by_headings()?.or_else(by_place) {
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

    /// The columns with the usual headings of ends, if there are any.
    fn by_headings(&self) -> Result<Option<[usize; 2]>> {
        let (headings, rows) = (&self.layout.headings, &self.layout.rows);
        let columns = |ends: [usize; 2]| ends.map(|end| ColumnProfile::of(rows, end));
        // Beside `protein1` and `protein2`, the columns `gene1` and `gene2` may be equal in nearly every row. As ends they would
        // give self-loops, so equal columns are the last choice.
        let are_equal_columns = |&ends: &[usize; 2]| {
            let [one, other] = columns(ends);
            one.nearly_equals(&other)
        };
        let headed = || end_columns(headings);
        let Some(ends) = headed().find(|ends| !are_equal_columns(ends)).or_else(|| headed().next())
        else {
            return Ok(None);
        };
        let (leading, [one, other]) = ([self.first, self.first + 1], columns(ends));
        if ends.iter().any(|end| leading.contains(end)) || !self.share_names(leading) {
            return Ok(Some(ends));
        }
        // The leading columns share names too, and the headed columns may be a range of times or positions, as in `ann bob 10 20`
        // under `u v start end`. A range has two signs: it is numbers beside leading text, and its columns share no names.
        let may_head_range = matches!(&headings[ends[0]][..], b"start" | b"from" | b"left");
        let are_numbers_beside_text = self.are_text(leading) && !one.is_text();
        let share_no_names = !one.shares_names_with(&other);
        if may_head_range && are_numbers_beside_text && share_no_names {
            return Ok(Some(leading));
        }
        // With only one sign, or only the heading `start`, the user must choose.
        let is_start = headings[ends[0]][..] == *b"start";
        if may_head_range && (are_numbers_beside_text || share_no_names || is_start) {
            let [one, other] = [leading, ends].map(|[a, b]| format!("{},{}", a + 1, b + 1));
            let refusal = Ambiguous.says("two pairs of columns could be the ends");
            return refusal.set("columns", one, "").set("columns", other, "").refuse();
        }
        Ok(Some(ends))
    }

    /// Columns 0 and 1, if a row index holds an end. Either the table is a stacked matrix of pandas, with the header `,,0` above
    /// `ann,bob,0.5`, or the two columns are text and share names while the leading pair does not.
    fn in_index(&self) -> Option<[usize; 2]> {
        let (unnamed, next) = (index_columns(&self.layout.headings), [self.first, self.first + 1]);
        let is_stacked = unnamed == 2 && self.layout.width == 3;
        let holds_names = self.first > 0
            && self.are_text([0, 1])
            && self.share_names([0, 1])
            && !self.share_names(next);
        (is_stacked || holds_names).then_some([0, 1])
    }

    /// Two adjacent columns with paired headings, after a first column of fractions. Tools for record linkage write their
    /// scores first, as in `0.9,ann,bob` under `probability,id_l,id_r`.
    fn after_scores(&self) -> Option<[usize; 2]> {
        let mut neighbours =
            (self.first + 1..self.columns.len() - 1).map(|start| [start, start + 1]);
        neighbours.find(|&ends| {
            self.columns[self.first].has_fractions()
                && self.are_headed_alike_either_way(ends)
                && !self.columns[ends[0]].has_fractions()
        })
    }

    /// The second and third columns, if they hold names and the first holds values, as in `0.9 ann bob`, `0.8 bob cy`. Whole
    /// numbers could be row ids or names. They are values only under a heading such as `score`, or if they repeat before text.
    fn after_value(&self) -> Option<[usize; 2]> {
        let (value, ends, headings) =
            (&self.columns[self.first], [self.first + 1, self.first + 2], &self.layout.headings);
        let is_headed = headings.get(self.first).is_some_and(|heading| names_value(heading));
        let repeats_before_text =
            self.are_text(ends) && !value.never_repeats() && self.layout.rows.len() >= LEAST_ROWS;
        let are_alike = self.share_names(ends) || self.are_headed_alike_either_way(ends);
        let are_names = ends.iter().all(|&end| !self.columns[end].has_fractions());
        (value.is_numeric()
            && (is_headed || value.has_fractions() || repeats_before_text)
            && are_alike
            && are_names)
            .then_some(ends)
    }

    fn are_headed_alike_either_way(&self, [one, other]: [usize; 2]) -> bool {
        self.are_headed_alike([one, other]) || self.are_headed_alike([other, one])
    }

    /// Whether the two columns have paired headings, such as `sample1` and `sample2`, while the leading columns do not.
    fn are_headed_alike(&self, [one, other]: [usize; 2]) -> bool {
        let headings = &self.layout.headings;
        one.max(other) < headings.len()
            && are_paired(&headings[one], &headings[other])
            && !are_paired(&headings[self.first], &headings[self.first + 1])
    }
}
