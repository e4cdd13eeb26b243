//! Guesses which two columns of a table name the ends of an edge, from its headings and its first rows.
//!
//! The rules run from the surest to the weakest, in [`EndSearch::find`]:
//!
//! - Usual headings such as `source` and `target`, where the rows bear them out.
//! - The layouts of known tools, which put the ends in an index or after the values.
//! - The names themselves. The two ends draw on one set of names, so their columns *share names*, while a row index never
//!   repeats.
//!
//! The default is the *leading* pair: the first two columns after any that are headed as an index. A table that looks like
//! something else, or that fits two readings, is refused with the option that settles it.

use super::column_profile::ColumnProfile;
use super::layout::Layout;
use crate::diagnostic::Diagnostic;
use crate::diagnostic::Kind::{Ambiguous, Malformed};
use crate::error::Result;
use crate::formats::Separator;
use crate::formats::csv::headings::{
    Heading, are_paired, end_columns, index_columns, names_value, normalised, stem,
};
use crate::formats::csv::record::Record;
use crate::formats::fields::{is_number, score};
use crate::host::memory::List;

/// Ends without a usual heading are looked for among this many columns. The search compares every pair of them.
const SEARCHED_COLUMNS: usize = 32;
/// Fewer rows than this show no pattern, so the rules that rely on the names need this many.
const LEAST_ROWS: usize = 3;

/// The remedy for names that hold the separator.
const KEEP_NAMES_WHOLE: &str = "save them with tabs between, or in quotes";

struct EndSearch<'a> {
    layout: &'a Layout<'a>,
    /// The profiles of the searched columns, from column 0. There are at least `first + 3`, and those past the table's width
    /// are empty.
    columns: List<ColumnProfile<'a>>,
    /// The first column that is not headed as an index.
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
        self.refuse_other_kinds()?;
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

    /// Refuses a matrix that was not recognised, because it has totals or has its labels last. The sign is a column near the
    /// edge of the table that repeats the headings.
    fn refuse_broken_matrix(&self) -> Result<()> {
        let Layout { headings, rows, width, .. } = self.layout;
        let holds_headings = |&column: &usize| {
            let labels = rows.iter().map(|row| row.get(column)).filter(|label| !is_number(label));
            let is_heading = |label: &Heading| !label.is_empty() && headings.contains(label);
            let count = labels.map(normalised).filter(is_heading).count();
            count > LEAST_ROWS && 2 * count > rows.len()
        };
        let outer = (0..*width).filter(|&column| column < 3 || column + 1 == *width);
        let Some(column) = outer.filter(|_| headings.len() > LEAST_ROWS).find(holds_headings)
        else {
            return Ok(());
        };
        let cause = format!(
            "column {} holds the headings, as the labels of a matrix do, but the rest is no square",
            column + 1
        );
        Malformed.says(cause).edit("put the labels first, and remove titles and totals").refuse()
    }

    /// Refuses a table whose names hold the separator, and so fall into several fields.
    fn refuse_split_names(&self) -> Result<()> {
        let (layout, rows) = (self.layout, &self.layout.rows);
        let is_open = |name: &[u8]| name.starts_with(b"(") && !name.contains(&b')');
        if !rows.is_empty() && rows.iter().all(|row| is_open(row.get(0)) && !row.is_quoted(0)) {
            let cause = "the names seem to be tuples, which the separator cuts apart";
            return Malformed.says(cause).edit(KEEP_NAMES_WHOLE).refuse();
        }
        // NetworkX writes its dictionary third, so a later one shows that the names took more than two fields.
        let has_late_dictionary = rows.iter().any(|row| {
            !row.get(2).starts_with(b"{")
                && row.fields().skip(3).any(|field| field == b"{}" || field.starts_with(b"{'"))
        });
        // As in "Ann Lee Bob Ray", where the first names are in columns 0 and 2.
        let has_two_word_names = layout.width >= 4
            && self.columns[..4].iter().all(ColumnProfile::is_text)
            && !self.share_names([0, 1])
            && self.share_names([0, 2]);
        if layout.separator == Separator::Blanks
            && layout.headings.is_empty()
            && (has_late_dictionary || has_two_word_names)
        {
            return self.refuse(
                Ambiguous.says("the names seem to have blanks in them").edit(KEEP_NAMES_WHOLE),
            );
        }
        Ok(())
    }

    /// The columns with the usual headings of ends, if there are any.
    fn by_headings(&self) -> Result<Option<[usize; 2]>> {
        let (headings, rows) = (&self.layout.headings, &self.layout.rows);
        let columns = |ends: [usize; 2]| ends.map(|end| ColumnProfile::of(rows, end));
        // Headings such as `group1` and `group2` may stand over an attribute that both ends share. Such columns are the last
        // choice.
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
        // The leading columns share names too, and so compete with the headed ones. The headed columns may then be a range of
        // times or positions, which also goes from a start to an end.
        let is_range = matches!(&headings[ends[0]][..], b"start" | b"from" | b"left");
        if is_range && self.are_text(leading) && !one.is_text() && !one.shares_names_with(&other) {
            return Ok(Some(leading));
        }
        // With weaker signs of a range, the user must choose.
        let may_be_range = !one.shares_names_with(&other)
            || headings[ends[0]][..] == *b"start"
            || self.are_text(leading) && !one.is_text();
        if is_range && may_be_range {
            let [one, other] = [leading, ends].map(|[a, b]| format!("{},{}", a + 1, b + 1));
            let refusal = Ambiguous.says("two pairs of columns could be the ends");
            return refusal.set("columns", one, "").set("columns", other, "").refuse();
        }
        Ok(Some(ends))
    }

    /// The first two columns, if they are headed as an index but hold the ends. pandas writes a stacked matrix so.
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
    /// scores first.
    fn after_scores(&self) -> Option<[usize; 2]> {
        let mut neighbours =
            (self.first + 1..self.columns.len() - 1).map(|start| [start, start + 1]);
        neighbours.find(|&ends| {
            self.columns[self.first].has_fractions()
                && self.are_headed_alike_either_way(ends)
                && !self.columns[ends[0]].has_fractions()
        })
    }

    /// The second and third columns, if they hold names and the first holds values. The first column's heading or fractions
    /// must show that, or else its numbers repeat while the other two are text.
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

    /// Refuses tables that are no list of pairs: a transposed edge list, an adjacency list, or a matrix.
    fn refuse_other_kinds(&self) -> Result<()> {
        let (layout, rows, first) = (self.layout, &self.layout.rows, self.first);
        let all = &self.columns[first..layout.width.clamp(first + 2, self.columns.len())];
        let is_uniform =
            all.iter().all(ColumnProfile::is_integer) || all.iter().all(ColumnProfile::is_text);
        // A transposed edge list is two long rows of names of one kind.
        let may_be_transposed = layout.width > 4 && is_uniform
            || layout.width == 4
                && all.iter().all(ColumnProfile::is_integer)
                && self.share_names([2, 3]);
        if rows.len() == 2 && layout.headings.is_empty() && may_be_transposed {
            return self.refuse(
                Ambiguous
                    .says("these two long rows may hold an edge in each column")
                    .edit("transpose them"),
            );
        }
        let is_before_colon = |row: &Record| row.get(0).ends_with(b":") && !row.is_quoted(0);
        if !rows.is_empty() && rows.iter().all(is_before_colon) {
            let refusal = Ambiguous.says("each row starts with a name and a colon");
            return refusal.set("format", "adjacency", "for lists of neighbours").refuse();
        }
        if rows.len() < LEAST_ROWS {
            return Ok(());
        }
        let is_bit = |field: &[u8]| score(field).is_ok_and(|value| value == 0.0 || value == 1.0);
        // Rows of only 0 and 1 that could be a square are an adjacency matrix.
        let are_bits = (3..=rows.len() + 1).contains(&(layout.width - first))
            && rows.iter().all(|row| row.fields().skip(1).all(is_bit));
        if are_bits || all[..2].iter().any(ColumnProfile::has_fractions) {
            let refusal = Ambiguous
                .says("this looks like a matrix or a column of scores, not like pairs of names");
            return self.refuse(refusal.set("format", "matrix", "if it is square"));
        }
        // A table of nearest neighbours has each vertex once in its first column, and the same names in all the others.
        let are_neighbours = all.len() >= 3
            && is_uniform
            && all[0].never_repeats()
            && all[1..].iter().all(|other| {
                other.is_within(&all[0]) && !other.is_constant()
                    || other.is_text() && other.shares_names_with(&all[0])
            })
            && (all[0].is_text() || (all.len() > 3 && rows.len() > all.len()));
        if are_neighbours {
            return self.refuse(Ambiguous.says("every column holds names of vertices").set(
                "format",
                "adjacency",
                "",
            ));
        }
        Ok(())
    }

    /// Chooses by the names alone, when no heading and no known layout has decided.
    fn by_names(&self) -> Result<[usize; 2]> {
        let (first, rows) = (self.first, self.layout.rows.len());
        let leading = [first, first + 1];
        if self.layout.width < first + 3 || rows < LEAST_ROWS {
            return Ok(leading);
        }
        let [one, two, three] = [0, 1, 2].map(|offset| &self.columns[first + offset]);
        // The leading column may be an index without a heading that says so. Text or paired headings after it settle that.
        let after_index = self.after_row_ids();
        if let Some(ends) = after_index.filter(|&ends| {
            self.are_text(ends) && !self.share_names(leading) || self.are_headed_alike(ends)
        }) {
            return Ok(ends);
        }
        // A first column of 1, 2, 3 may be row numbers or the names of vertices. But a matrix that was melted into pairs
        // starts so too, and shows itself by a constant second column.
        let counts_rows = first == 0
            && one.counts_rows()
            && !two.is_constant()
            && !three.is_constant()
            && two.shares_names_with(three);
        let may_be_index = two.is_text() && three.is_text()
            || after_index.is_some() && !two.never_repeats() && rows > LEAST_ROWS;
        if counts_rows || one.ascends() && may_be_index {
            let refusal = Ambiguous.says("the first column may only count the rows");
            return self.refuse(refusal.set(
                "format",
                "adjacency",
                "if the others are its neighbours",
            ));
        }
        if self.share_names(leading) && self.may_be_matrix() {
            return self.refuse(
                Ambiguous
                    .says("this square of numbers may be a matrix")
                    .set("format", "matrix", ""),
            );
        }
        let is_large = self.layout.width > first + 3 || rows > 2 * LEAST_ROWS;
        let has_type_between_ends = two.is_text()
            && (two.has_few_values() || two.is_constant())
            && one.shares_names_with(three)
            && one.is_text() == three.is_text();
        // Unless the leading columns share names, look for a better reading before settling for them.
        match self.other_text_pair() {
            _ if self.share_names(leading) => Ok(leading),
            // A name that never repeats, followed by numbers, describes a sample. A tiny table may look so by chance.
            _ if is_large && one.is_text() && one.never_repeats() && two.is_mostly_numbers() => {
                self.refuse(sample_profiles_refusal())
            }
            // Cytoscape puts the type of an edge between its ends.
            _ if has_type_between_ends => Ok([first, first + 2]),
            // The leading columns are copies of each other, so they cannot be the ends.
            Some(ends) if one.nearly_equals(two) => Ok(ends),
            _ if two.is_constant() && !two.is_numeric() && !three.is_numeric() => {
                self.refuse(Ambiguous.says("the second column is the same in every row"))
            }
            Some(_) => self
                .refuse(Ambiguous.says("the first two columns share no name, but two others do")),
            None => Ok(leading),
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

    /// Whether the heading of `column` is one of three or more that differ only by a number, such as `locus1` to `locus7`. A
    /// pair has only two ends, so these are features. A series from the first column on, such as `V1`, `V2`, `V3`, only
    /// numbers the columns.
    fn is_in_series(&self, column: usize) -> bool {
        let stem_of = |column: usize| {
            self.layout.headings.get(column).map_or(&[][..], |heading| stem(heading))
        };
        let own = stem_of(column);
        !own.is_empty()
            && own != stem_of(self.first)
            && (0..self.layout.width).filter(|&other| stem_of(other) == own).count() > 2
    }

    /// The first two columns of text that share names.
    fn other_text_pair(&self) -> Option<[usize; 2]> {
        let count = self.columns.len();
        let mut pairs =
            (self.first..count).flat_map(|one| (one + 1..count).map(move |other| [one, other]));
        pairs.find(|&ends| self.are_text(ends) && self.share_names(ends))
    }
}
