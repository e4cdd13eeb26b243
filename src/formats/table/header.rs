//! Tells whether one of a table's first rows is a *title* (a line of prose at the top), the header, or data. `layout` calls
//! this.
//!
//! A *name* is a field that stands for a vertex, and a *heading* is a field of the header. Any text is a valid name, so all tests
//! here are heuristics. The main evidence for data is that a row's names *recur* below. The evidence for a header is *usual
//! headings*, such as `source`, `target` or `score`, or fields that are unlike those below them. The user is told of each dropped
//! line, and the options `skip` and `header` overrule the tests.
//!
//! A table may start with an *index*, a column in which pandas or R numbers the rows. The names then stand one column further
//! right.

use super::column_profile::ColumnProfile;
use crate::formats::csv::headings::{
    COSTS, DISTANCES, Heading, SCORES, are_paired, end_columns, first_named, headings_of,
    names_value, normalised, stem,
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
    /// Whether a field names a vertex of a graph that has been read already. For a list of pairs it is always false.
    pub is_known: &'a dyn Fn(&[u8]) -> bool,
}

/// Whether the fields are 0, 1 and so on, as pandas heads columns that have no names.
pub(super) fn counts_columns(row: &Record) -> bool {
    row.len() >= 2
        && (0..).zip(row.fields()).all(|(number, field)| whole_number(field) == Some(number))
}

impl LeadingRows<'_> {
    /// How many rows at the top are titles. `has_header` is the user's option.
    pub fn title_count(&self, has_header: Option<bool>) -> usize {
        // If the user says that there is a header, it is the first row of full width at the latest.
        let must_be_header =
            |at: usize| has_header == Some(true) && self.rows[at].len() == self.width;
        (0..self.rows.len().min(MOST_TITLES))
            .take_while(|&at| self.is_title(at) && !must_be_header(at))
            .count()
    }

    /// A title is a row that is out of place in the table, and shows no sign of being data. The last row is never one.
    fn is_title(&self, at: usize) -> bool {
        let (row, Some(next)) = (&self.rows[at], self.rows.get(at + 1)) else { return false };
        let is_lone_field = row.len() < 2;
        // A header may have another width too: R writes no heading for its index.
        let has_wrong_width = || !row.can_have_width(self.width) && !self.is_header(at);
        // Prose can have the table's width by chance. It is still out of place above a header such as `source target`.
        let is_above_header = || has_end_headings(&headings_of(next)) && self.is_header(at + 1);
        let may_be_data =
            || is_number(row.get(0)) || self.recurs(at) || self.is_lone_vertex(row, next);
        (is_lone_field || has_wrong_width() || is_above_header()) && !may_be_data()
    }

    /// Whether `row` looks like a vertex without edges, as `S9` does above `S1 S2`: it ends in digits, and but for those it
    /// equals the first name of `next`. Only a list of pairs can have such a row.
    fn is_lone_vertex(&self, row: &Record, next: &Record) -> bool {
        let name = row.get(0);
        let ends_in_digits = name != stem(name);
        self.has_pairs() && row.len() == 1 && ends_in_digits && stem(name) == stem(next.get(0))
    }

    fn has_pairs(&self) -> bool {
        self.name_count == 2
    }

    /// Whether `rows[at]` looks like a header for the rows below it.
    pub fn is_header(&self, at: usize) -> bool {
        let (row, below) = (&self.rows[at], &self.rows[at + 1..]);
        // The two headers of pandas are tested before `recurs`, since their 0 or 1 may well recur as an index or a value.
        if self.heads_index(row, below) || (self.has_pairs() && is_default_header(row, below)) {
            return true;
        }
        if row.len() < 2 || self.recurs(at) {
            return false;
        }
        let has_no_number = !row.fields().any(is_number);
        (has_no_number && (self.has_usual_headings(row) || heads_numbers(row, below)))
            || heads_pairs(row, below)
    }

    /// Whether `row` leaves the heading of an index empty, as `,a,b` does above `0,ann,bob`. It must have room for the names
    /// after the index. An empty first field further down would show that the column is no index, and merely has gaps.
    fn heads_index(&self, row: &Record, below: &[Record]) -> bool {
        row.get(0).is_empty()
            && row.len() > self.name_count
            && below.iter().all(|other| !other.get(0).is_empty())
    }

    /// Whether `row` is like `source target`, `name other score` or `score name other`. A word such as `score` counts only if the
    /// row has more fields than names, since in `score bob` it may be a name.
    fn has_usual_headings(&self, row: &Record) -> bool {
        let headings = headings_of(row);
        let after_names = &headings[self.name_count.min(row.len())..];
        let has_value_after_names = [&SCORES[..], &COSTS, &DISTANCES]
            .iter()
            .any(|usual| first_named(after_names, usual).is_some());
        let has_value_first = !after_names.is_empty() && names_value(&headings[0]);
        has_end_headings(&headings) || has_value_after_names || has_value_first
    }

    /// Whether a name in `rows[at]` is a known vertex, or occurs again below. Copies of the row do not count, since concatenated
    /// files repeat their header. One more field than the names is searched, in case there is an index.
    fn recurs(&self, at: usize) -> bool {
        let row = &self.rows[at];
        let others = || self.rows[at + 1..].iter().filter(|other| !other.fields().eq(row.fields()));
        row.fields().take(self.name_count).filter(|field| !field.is_empty()).any(|field| {
            (self.is_known)(field)
                || others()
                    .any(|other| other.fields().take(self.name_count + 1).any(|name| name == field))
        })
    }
}

/// Whether two of the headings are usual ones for the ends of an edge, such as `source` and `target`.
fn has_end_headings(headings: &[Heading]) -> bool {
    end_columns(headings).next().is_some()
}

/// Whether `row`, which has no numbers, has a word above a column of numbers. The mark of a missing value, such as `NA` or an
/// empty field, is no word. The column may have such marks, but needs at least one number.
fn heads_numbers(row: &Record, below: &[Record]) -> bool {
    (0..row.len()).any(|column| {
        let fields = || below.iter().map(|other| other.get(column));
        !is_missing(&normalised(row.get(column)))
            && fields().any(is_number)
            && fields().all(|field| is_number(field) || is_missing(field))
    })
}

/// Whether `row` has paired headings, such as `u` and `v` or `sample1` and `sample2`, that are unlike the names below. So
/// `s1 s2` is a header above `ann bob`, but an edge above `s3 s4`. The pair heads the first two columns, or the two after an
/// index.
fn heads_pairs(row: &Record, below: &[Record]) -> bool {
    // Fields are alike if they have one family: `s1` and `s2` have the family `s`, and all single letters share another.
    let family = |name: &[u8]| match stem(name) {
        [letter] if name.len() == 1 && letter.is_ascii_alphabetic() => normalised(b"letter"),
        stem => normalised(stem),
    };
    // A field of digits alone has no family, and is taken for a name. The search below includes the next column, in case the rows
    // have an index without a heading.
    let is_unlike_names = |column| {
        let own = family(row.get(column));
        !own.is_empty()
            && below
                .iter()
                .all(|other| other.fields().take(column + 2).all(|name| family(name) != own))
    };
    let headings = headings_of(row);
    // A single row is too little to show what the names are like.
    below.len() >= 2
        && (1..row.len().min(3)).any(|second| {
            are_paired(&headings[second - 1], &headings[second])
                && is_unlike_names(second - 1)
                && is_unlike_names(second)
        })
}

/// Whether `row` is the 0, 1 and so on of pandas. Above names that are numbers, `0 1` is an edge. So the first column must have
/// some text below, and neither of the first two may have a number.
fn is_default_header(row: &Record, below: &[Record]) -> bool {
    counts_columns(row)
        && ColumnProfile::of(below, 0).is_text()
        && !below.iter().any(|other| other.fields().take(2).any(is_number))
}
