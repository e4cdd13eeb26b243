//! Tells whether one of a table's first rows is a *title* (a line of prose at the top), the header, or data. `layout` calls
//! this.
//!
//! A row of data is hard to tell from a header, since any text is a valid name. The main evidence for data is that the row's
//! names occur again below. The evidence for a header is *usual headings*, such as `source`, `target` or `score`, or words
//! above columns of another kind. The user is told of each dropped line, and the options `skip` and `header` overrule these
//! heuristics.

use super::column_profile::ColumnProfile;
use crate::formats::csv::headings::{
    COSTS, DISTANCES, SCORES, are_paired, end_columns, first_named, headings_of, names_value,
    normalised, stem,
};
use crate::formats::csv::record::Record;
use crate::formats::fields::{is_missing, is_number, whole_number};

/// At most this many rows are taken for titles. A file with more needs the option `skip`.
const MOST_TITLES: usize = 10;

/// The first rows of a table, some of which may not be data.
pub(super) struct LeadingRows<'a> {
    pub rows: &'a [Record],
    /// The usual number of fields in a row.
    pub width: usize,
    /// Rows start with this many names: 2 for pairs, and 1 for a vertex and its cost.
    pub name_count: usize,
    /// Tells whether a field is the name of a vertex, and so cannot be a heading.
    pub is_known: &'a dyn Fn(&[u8]) -> bool,
}

/// Whether the fields are 0, 1 and so on, as pandas heads columns that have no names.
pub(super) fn counts_columns(row: &Record) -> bool {
    row.len() >= 2
        && (0..).zip(row.fields()).all(|(number, field)| whole_number(field) == Some(number))
}

impl LeadingRows<'_> {
    /// How many rows at the top are titles. If the user says that there is a header, a row of full width is never a title.
    pub fn title_count(&self, has_header: Option<bool>) -> usize {
        let may_be_title =
            |index: usize| has_header != Some(true) || self.rows[index].len() != self.width;
        (0..self.rows.len().min(MOST_TITLES))
            .take_while(|&index| self.is_title(index) && may_be_title(index))
            .count()
    }

    /// A title does not fit the table's width, or stands right above a header with usual headings. It also starts with no
    /// number, and with nothing like the name of a vertex.
    fn is_title(&self, index: usize) -> bool {
        let (row, Some(next)) = (&self.rows[index], self.rows.get(index + 1)) else { return false };
        let is_above_known_header =
            end_columns(&headings_of(next)).next().is_some() && self.is_header(index + 1);
        let is_misfit = row.len() < 2
            || (!row.can_have_width(self.width) && !self.is_header(index))
            || is_above_known_header;
        is_misfit && !is_number(row.get(0)) && !self.recurs(index) && !self.is_like_names(index)
    }

    /// Whether the row is a lone word that equals the next row's first name but for its final digits, as `S9` above `S1`.
    fn is_like_names(&self, index: usize) -> bool {
        let (row, next) = (&self.rows[index], &self.rows[index + 1]);
        self.name_count == 2
            && row.len() == 1
            && stem(row.get(0)) == stem(next.get(0))
            && row.get(0) != stem(row.get(0))
    }

    /// Whether the row at `index` looks like a header for the rows below it.
    pub fn is_header(&self, index: usize) -> bool {
        let (row, below) = (&self.rows[index], &self.rows[index + 1..]);
        // pandas leaves the heading of its index empty.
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
        // The three cases are as in `source target`, `name other score` and `score name other`.
        let after_names = &headings[self.name_count.min(row.len())..];
        let has_usual_headings = end_columns(&headings).next().is_some()
            || [&SCORES[..], &COSTS, &DISTANCES]
                .iter()
                .any(|names| first_named(after_names, names).is_some())
            || (!after_names.is_empty() && names_value(&headings[0]));
        (is_worded && (has_usual_headings || heads_numbers(row, below))) || heads_pairs(row, below)
    }

    /// Whether a name in the row at `index` is a known vertex, or occurs again below other than in a copy of the row. One
    /// more field than the names is searched, since a row index may shift the names.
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

/// Whether `row`, which has no numbers, has a word above a column of numbers.
fn heads_numbers(row: &Record, below: &[Record]) -> bool {
    (0..row.len()).any(|column| {
        let fields = || below.iter().map(|other| other.get(column));
        !is_missing(&normalised(row.get(column)))
            && fields().any(is_number)
            && fields().all(|field| is_number(field) || is_missing(field))
    })
}

/// Whether `row` has paired headings, such as `u` and `v` or `sample1` and `sample2`, that are unlike the names below. So
/// `s1 s2` is a header above `ann bob`, but an edge above `s3 s4`. The pair must start in one of the first two columns.
fn heads_pairs(row: &Record, below: &[Record]) -> bool {
    // Names are alike if they are equal but for their final digits. All single letters are alike too.
    let family = |name: &[u8]| match stem(name) {
        [letter] if name.len() == 1 && letter.is_ascii_alphabetic() => normalised(b"letter"),
        stem => normalised(stem),
    };
    // Whether no field below, from the first column to `column + 1`, is like the heading of `column`.
    let is_unlike_names = |column| {
        let own = family(row.get(column));
        !own.is_empty()
            && below
                .iter()
                .all(|other| other.fields().take(column + 2).all(|name| family(name) != own))
    };
    let headings = headings_of(row);
    below.len() >= 2
        && (1..row.len().min(3)).any(|second| {
            are_paired(&headings[second - 1], &headings[second])
                && is_unlike_names(second - 1)
                && is_unlike_names(second)
        })
}

/// Whether `row` is the 0, 1 and so on of pandas, above names that are no numbers.
fn is_default_header(row: &Record, below: &[Record]) -> bool {
    let is_name = |field: &[u8]| !is_number(field);
    counts_columns(row)
        && ColumnProfile::of(below, 0).is_text()
        && below.iter().all(|other| other.fields().take(2).all(is_name))
}
