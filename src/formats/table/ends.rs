//! Which two columns name the ends of an edge.
//!
//! Headings decide where the rows bear them out. Otherwise the evidence is that the two ends draw on
//! one set of names, and that an index never repeats.

use super::evidence::Column;
use super::headings::{
    Heading, are_paired, end_columns, index_columns, names_value, normalised, stem,
};
use super::layout::Layout;
use crate::formats::Separator;
use crate::formats::fields::{Parsed, is_number, score};
use crate::host::memory::List;

/// Ends without a usual heading are looked for among this many columns.
const SEARCHED_COLUMNS: usize = 32;
/// Fewer rows are no evidence.
const LEAST_ROWS: usize = 3;

const GIVE_COLUMNS: &str = "give --columns with the two that name an edge's ends";
const PROFILES: &str = "each row seems to describe one sample, as an allele profile does, and not a pair (for those, compute the distances first)";

struct Candidates<'a> {
    layout: &'a Layout<'a>,
    columns: List<Column<'a>>,
    first: usize,
}

/// Gives a warning too, if they may be others.
pub(super) fn choose(layout: &Layout) -> Parsed<([usize; 2], Option<String>)> {
    let first = layout.first_after_index();
    let searched = layout.width.min(first + SEARCHED_COLUMNS).max(first + 3);
    let columns = (0..searched).map(|index| Column::of(&layout.rows, index)).collect();
    let search = Candidates { layout, columns, first };
    search.refuse_split_names()?;
    let (ends, doubt) = search.find()?;
    let doubt = doubt.or(search.is_in_series(ends[0]).then_some(PROFILES));
    Ok((ends, doubt.map(|doubt| search.with_the_columns(format!("{doubt}: {GIVE_COLUMNS}")))))
}

/// The ends, and why they may be others.
type Guess = ([usize; 2], Option<&'static str>);

impl Candidates<'_> {
    fn find(&self) -> Parsed<Guess> {
        self.refuse_broken_matrix()?;
        if let Some(guess) = self.by_headings()? {
            return Ok(guess);
        }
        if let Some(ends) =
            self.in_index().or_else(|| self.after_scores()).or_else(|| self.after_value())
        {
            return Ok((ends, None));
        }
        self.refuse_other_kinds()?;
        self.by_names()
    }

    /// For a message that asks for a choice among them.
    fn with_the_columns(&self, message: String) -> String {
        format!("{message}. The columns are {}", self.layout.list(0..self.layout.width))
    }

    fn are_pair(&self, [one, other]: [usize; 2]) -> bool {
        self.columns[one].pairs_with(&self.columns[other])
    }

    fn are_text(&self, ends: [usize; 2]) -> bool {
        ends.iter().all(|&end| self.columns[end].is_text())
    }

    /// The rows of a matrix are labelled by its headings, even if it has totals, or its labels last.
    fn refuse_broken_matrix(&self) -> Parsed<()> {
        let Layout { headings, rows, width, .. } = self.layout;
        let holds_headings = |&column: &usize| {
            let labels = rows.iter().map(|row| row.get(column)).filter(|label| !is_number(label));
            let is_heading = |label: &Heading| !label.is_empty() && headings.contains(label);
            let count = labels.map(normalised).filter(is_heading).count();
            count > LEAST_ROWS && 2 * count > rows.len()
        };
        let outer = (0..*width).filter(|&column| column < 3 || column + 1 == *width);
        match outer.filter(|_| headings.len() > LEAST_ROWS).find(holds_headings) {
            Some(column) => Err(format!(
                "column {} holds the headings, as the labels of a matrix do, but the rest is no square: put the labels \
                 first, and remove titles and totals (see --skip and --labels)",
                column + 1
            )),
            None => Ok(()),
        }
    }

    /// Names that hold the separator fall into several fields.
    fn refuse_split_names(&self) -> Parsed<()> {
        let (layout, rows) = (self.layout, &self.layout.rows);
        let is_open = |name: &[u8]| name.starts_with(b"(") && !name.contains(&b')');
        if !rows.is_empty() && rows.iter().all(|row| is_open(row.get(0)) && !row.is_quoted(0)) {
            return Err("the names seem to be tuples, which the separator cuts apart: save them with tabs between, or in quotes (see --separator)".to_owned());
        }
        let has_late_dictionary = rows.iter().any(|row| {
            !row.get(2).starts_with(b"{")
                && row.fields().skip(3).any(|field| field == b"{}" || field.starts_with(b"{'"))
        });
        let has_two_word_names = layout.width >= 4
            && self.columns[..4].iter().all(Column::is_text)
            && !self.are_pair([0, 1])
            && self.are_pair([0, 2]);
        if layout.separator == Separator::Blanks
            && layout.headings.is_empty()
            && (has_late_dictionary || has_two_word_names)
        {
            return Err(self.with_the_columns(format!(
                "the names seem to have blanks in them: save them with tabs between, or in quotes, or {GIVE_COLUMNS}"
            )));
        }
        let headed = layout.headings.len();
        if (1..layout.width).contains(&headed) && self.columns[2..].iter().any(Column::is_text) {
            return Err(self.with_the_columns(format!(
                "the rows have {} fields, but the header {headed}: put quotes around names that hold the separator, or {GIVE_COLUMNS}",
                layout.width
            )));
        }
        Ok(())
    }

    fn by_headings(&self) -> Parsed<Option<Guess>> {
        let (headings, rows) = (&self.layout.headings, &self.layout.rows);
        let columns = |ends: [usize; 2]| ends.map(|end| Column::of(rows, end));
        let is_group = |&ends: &[usize; 2]| {
            let [one, other] = columns(ends);
            one.mirrors(&other)
        };
        let headed = || end_columns(headings);
        let Some(ends) = headed().find(|ends| !is_group(ends)).or_else(|| headed().next()) else {
            return Ok(None);
        };
        let (leading, [one, other]) = ([self.first, self.first + 1], columns(ends));
        if ends.iter().any(|end| leading.contains(end)) || !self.are_pair(leading) {
            return Ok(Some((ends, None)));
        }
        // Times and positions also go from a start to an end.
        let is_range = matches!(&headings[ends[0]][..], b"start" | b"from" | b"left");
        if is_range && self.are_text(leading) && !one.is_text() && !one.pairs_with(&other) {
            return Ok(Some((leading, None)));
        }
        if is_range && (!one.pairs_with(&other) || headings[ends[0]][..] == *b"start") {
            return Err(self.with_the_columns(format!(
                "the ends could be columns {} and {}, or {} and {}: {GIVE_COLUMNS}",
                leading[0] + 1,
                leading[1] + 1,
                ends[0] + 1,
                ends[1] + 1
            )));
        }
        let may_be_range = is_range && self.are_text(leading) && !one.is_text();
        Ok(Some((ends, may_be_range.then_some("the first two columns share their names too"))))
    }

    /// A matrix that pandas stacked has its ends in the index, which has no headings.
    fn in_index(&self) -> Option<[usize; 2]> {
        let (unnamed, next) = (index_columns(&self.layout.headings), [self.first, self.first + 1]);
        let is_stacked = unnamed == 2 && self.layout.width == 3;
        let holds_names = self.first > 0
            && self.are_text([0, 1])
            && self.are_pair([0, 1])
            && !self.are_pair(next);
        (is_stacked || holds_names).then_some([0, 1])
    }

    /// Tools for record linkage write their scores first.
    fn after_scores(&self) -> Option<[usize; 2]> {
        let mut neighbours =
            (self.first + 1..self.columns.len() - 1).map(|start| [start, start + 1]);
        neighbours.find(|&ends| {
            self.columns[self.first].has_fractions()
                && self.are_headed_alike_either_way(ends)
                && !self.columns[ends[0]].has_fractions()
        })
    }

    /// Two columns of like names after one of numbers, which its heading or its fractions show to be no name.
    fn after_value(&self) -> Option<[usize; 2]> {
        let (value, ends, headings) =
            (&self.columns[self.first], [self.first + 1, self.first + 2], &self.layout.headings);
        let is_headed = headings.get(self.first).is_some_and(|heading| names_value(heading));
        let is_apart =
            self.are_text(ends) && !value.never_repeats() && self.layout.rows.len() >= LEAST_ROWS;
        let are_alike = self.are_pair(ends) || self.are_headed_alike_either_way(ends);
        let are_names = ends.iter().all(|&end| !self.columns[end].has_fractions());
        (value.is_numeric()
            && (is_headed || value.has_fractions() || is_apart)
            && are_alike
            && are_names)
            .then_some(ends)
    }

    fn refuse_other_kinds(&self) -> Parsed<()> {
        let (layout, rows, first) = (self.layout, &self.layout.rows, self.first);
        let all = &self.columns[first..layout.width.clamp(first + 2, self.columns.len())];
        let is_uniform = all.iter().all(Column::is_whole) || all.iter().all(Column::is_text);
        if rows.len() == 2 && layout.width > 4 && layout.headings.is_empty() && is_uniform {
            return Err(self.with_the_columns(format!(
                "these two long rows may hold an edge in each column: transpose them, or {GIVE_COLUMNS}"
            )));
        }
        if rows.len() < LEAST_ROWS {
            return Ok(());
        }
        let is_bit = |field: &[u8]| score(field).is_ok_and(|value| value == 0.0 || value == 1.0);
        let are_bits = (3..=rows.len() + 1).contains(&(layout.width - first))
            && rows.iter().all(|row| row.fields().skip(1).all(is_bit));
        if are_bits || all[..2].iter().any(Column::has_fractions) {
            return Err(self.with_the_columns(format!(
                "this looks like a matrix or a column of scores, not like pairs of names: give --format matrix if it is square, or {GIVE_COLUMNS}"
            )));
        }
        let are_neighbours = all.len() >= 3
            && is_uniform
            && all[0].never_repeats()
            && all[1..].iter().all(|other| {
                other.is_within(&all[0]) && !other.is_constant()
                    || other.is_text() && other.pairs_with(&all[0])
            })
            && (all[0].is_text() || (all.len() > 3 && rows.len() > all.len()));
        if are_neighbours {
            return Err(self.with_the_columns(format!(
                "every column holds names of vertices: give --format adjacency, or {GIVE_COLUMNS}"
            )));
        }
        Ok(())
    }

    fn by_names(&self) -> Parsed<Guess> {
        let (first, rows) = (self.first, self.layout.rows.len());
        let leading = [first, first + 1];
        if self.layout.width < first + 3 || rows < LEAST_ROWS {
            let may_be_transposed = rows == 2
                && self.layout.width == 4
                && self.layout.headings.is_empty()
                && self.columns.iter().all(Column::is_whole)
                && self.are_pair([2, 3]);
            return Ok((
                leading,
                may_be_transposed.then_some("these two rows may hold an edge in each column"),
            ));
        }
        let [one, two, three] = [0, 1, 2].map(|offset| &self.columns[first + offset]);
        let after_index = self.after_row_ids();
        if let Some(ends) = after_index.filter(|&ends| {
            self.are_text(ends) && !self.are_pair(leading) || self.are_headed_alike(ends)
        }) {
            return Ok((ends, None));
        }
        // A melted matrix goes down its first column, with the second one constant.
        if first == 0
            && one.counts_rows()
            && !two.is_constant()
            && !three.is_constant()
            && two.pairs_with(three)
        {
            return Err(self.with_the_columns(format!(
                "the first column may only count the rows: {GIVE_COLUMNS}, or --format adjacency"
            )));
        }
        if one.ascends()
            && (two.is_text() && three.is_text()
                || after_index.is_some() && !two.never_repeats() && rows > LEAST_ROWS)
        {
            return Ok((
                leading,
                Some("the first column never repeats, so it may only number the rows"),
            ));
        }
        if self.are_pair(leading) {
            let doubt = "read this square of numbers as pairs, and not as --format matrix would";
            return Ok((leading, self.may_be_matrix().then_some(doubt)));
        }
        if (self.layout.width > first + 3 || rows > 2 * LEAST_ROWS)
            && one.is_text()
            && one.never_repeats()
            && two.is_mostly_numbers()
        {
            return Ok((leading, Some(PROFILES)));
        }
        if two.is_text()
            && (two.has_few_values() || two.is_constant())
            && one.pairs_with(three)
            && one.is_text() == three.is_text()
        {
            return Ok((
                [first, first + 2],
                Some("took the column between the ends as the type of each edge"),
            ));
        }
        match (self.other_text_pair(), one.mirrors(two)) {
            (Some(ends), true) => Ok((ends, None)),
            _ if two.is_constant() && !two.is_numeric() && !three.is_numeric() => Err(self
                .with_the_columns(format!(
                    "the second column is the same in every row: {GIVE_COLUMNS}"
                ))),
            (Some(_), false) => {
                Ok((leading, Some("the first two columns share no name, but two others do")))
            }
            (None, _) => Ok((leading, None)),
        }
    }

    fn may_be_matrix(&self) -> bool {
        let rows = &self.layout.rows;
        let is_symmetric = || {
            (1..rows.len())
                .all(|row| (0..row).all(|column| rows[row].get(column) == rows[column].get(row)))
        };
        self.layout.width == rows.len()
            && self.columns.iter().all(Column::is_whole)
            && (rows.len() > LEAST_ROWS || is_symmetric())
    }

    /// Two columns of like names after one that never repeats, or after several of row numbers.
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
                    .all(|&end| self.columns[end].is_whole() && !self.columns[end].is_constant());
                (self.are_pair(ends) || self.are_headed_alike(ends))
                    && (are_whole || self.are_text(ends))
            })
    }

    fn are_headed_alike_either_way(&self, [one, other]: [usize; 2]) -> bool {
        self.are_headed_alike([one, other]) || self.are_headed_alike([other, one])
    }

    fn are_headed_alike(&self, [one, other]: [usize; 2]) -> bool {
        let headings = &self.layout.headings;
        one.max(other) < headings.len()
            && are_paired(&headings[one], &headings[other])
            && !are_paired(&headings[self.first], &headings[self.first + 1])
    }

    /// A pair has two ends, so three headings that differ only by a number are a series, such as of loci. A series
    /// from the first column on only counts the columns.
    fn is_in_series(&self, column: usize) -> bool {
        let stem_of =
            |column: usize| self.layout.headings.get(column).map_or(&[][..], |it| stem(it));
        let own = stem_of(column);
        !own.is_empty()
            && own != stem_of(self.first)
            && (0..self.layout.width).filter(|&other| stem_of(other) == own).count() > 2
    }

    fn other_text_pair(&self) -> Option<[usize; 2]> {
        let count = self.columns.len();
        let mut pairs =
            (self.first..count).flat_map(|one| (one + 1..count).map(move |other| [one, other]));
        pairs.find(|&ends| self.are_text(ends) && self.are_pair(ends))
    }
}
