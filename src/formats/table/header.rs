//! Where the data of a table starts: after its titles and its header.

use super::column_profile::Column;
use crate::formats::csv::headings::{
    COSTS, DISTANCES, SCORES, are_paired, end_columns, first_named, headings_of, names_value,
    normalised, stem,
};
use crate::formats::csv::record::Record;
use crate::formats::fields::{is_missing, is_number, whole_number};

const MOST_TITLES: usize = 10;

/// The first rows of a table, some of which may not be data.
pub(super) struct Opening<'a> {
    pub rows: &'a [Record],
    pub width: usize,
    /// Rows start with this many names.
    pub name_count: usize,
    /// Tells a name that cannot be a heading.
    pub is_known: &'a dyn Fn(&[u8]) -> bool,
}

/// Whether the fields are 0, 1 and so on, as pandas heads columns that have no names.
pub(super) fn counts_columns(row: &Record) -> bool {
    row.len() >= 2
        && (0..).zip(row.fields()).all(|(number, field)| whole_number(field) == Some(number))
}

impl Opening<'_> {
    pub fn title_count(&self, has_header: Option<bool>) -> usize {
        let may_be_title =
            |index: usize| has_header != Some(true) || self.rows[index].len() != self.width;
        (0..self.rows.len().min(MOST_TITLES))
            .take_while(|&index| self.is_title(index) && may_be_title(index))
            .count()
    }

    /// A title is narrower than the rows, or in prose of any width, and names no vertex.
    fn is_title(&self, index: usize) -> bool {
        let (row, Some(next)) = (&self.rows[index], self.rows.get(index + 1)) else { return false };
        let is_above_known_header =
            end_columns(&headings_of(next)).next().is_some() && self.is_header(index + 1);
        let is_misfit = row.len() < 2
            || (!row.holds(self.width) && !self.is_header(index))
            || is_above_known_header;
        is_misfit && !is_number(row.get(0)) && !self.recurs(index) && !self.is_like_names(index)
    }

    /// Whether a lone word is a name below but for its digits, as `S9` is above `S1`.
    fn is_like_names(&self, index: usize) -> bool {
        let (row, next) = (&self.rows[index], &self.rows[index + 1]);
        self.name_count == 2
            && row.len() == 1
            && stem(row.get(0)) == stem(next.get(0))
            && row.get(0) != stem(row.get(0))
    }

    pub fn is_header(&self, index: usize) -> bool {
        let (row, below) = (&self.rows[index], &self.rows[index + 1..]);
        let heads_index = row.get(0).is_empty()
            && row.len() > self.name_count
            && below.iter().all(|other| !other.get(0).is_empty());
        if heads_index || (self.name_count == 2 && is_default_header(row, below)) {
            return true;
        }
        if row.len() < 2 || self.recurs(index) {
            return false;
        }
        let headings = headings_of(row);
        let is_worded = !row.fields().any(is_number);
        let values = &headings[self.name_count.min(row.len())..];
        let has_usual_headings = end_columns(&headings).next().is_some()
            || [&SCORES[..], &COSTS, &DISTANCES]
                .iter()
                .any(|names| first_named(values, names).is_some())
            || (!values.is_empty() && names_value(&headings[0]));
        (is_worded && (has_usual_headings || heads_numbers(row, below))) || heads_pairs(row, below)
    }

    /// Whether a name of this row stands below it too, other than in a copy of the row.
    fn recurs(&self, index: usize) -> bool {
        let row = &self.rows[index];
        let others =
            || self.rows[index + 1..].iter().filter(|other| !other.fields().eq(row.fields()));
        row.fields().take(self.name_count).filter(|field| !field.is_empty()).any(|field| {
            (self.is_known)(field)
                || others()
                    .any(|other| other.fields().take(self.name_count + 1).any(|name| name == field))
        })
    }
}

/// A word above a column of numbers.
fn heads_numbers(row: &Record, below: &[Record]) -> bool {
    (0..row.len()).any(|column| {
        let fields = || below.iter().map(|other| other.get(column));
        !is_missing(&normalised(row.get(column)))
            && fields().any(is_number)
            && fields().all(|field| is_number(field) || is_missing(field))
    })
}

/// Two headings such as `u` and `v`, or `sample1` and `sample2`, above names of another style.
fn heads_pairs(row: &Record, below: &[Record]) -> bool {
    let style = |name: &[u8]| match stem(name) {
        [letter] if name.len() == 1 && letter.is_ascii_alphabetic() => normalised(b"letter"),
        stem => normalised(stem),
    };
    let is_foreign = |column| {
        let own = style(row.get(column));
        !own.is_empty()
            && below
                .iter()
                .all(|other| other.fields().take(column + 2).all(|name| style(name) != own))
    };
    let headings = headings_of(row);
    below.len() >= 2
        && (1..row.len().min(3)).any(|second| {
            are_paired(&headings[second - 1], &headings[second])
                && is_foreign(second - 1)
                && is_foreign(second)
        })
}

/// The 0, 1 and so on of pandas, above names that are no numbers.
fn is_default_header(row: &Record, below: &[Record]) -> bool {
    let is_name = |field: &[u8]| !is_number(field);
    counts_columns(row)
        && Column::of(below, 0).is_text()
        && below.iter().all(|other| other.fields().take(2).all(is_name))
}
