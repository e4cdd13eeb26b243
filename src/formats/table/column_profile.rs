//! Tests on one column of a table's first rows, for the guesses at the header, the value and the *ends* (the two columns that name
//! the vertices of a pair). The tests overlap: `inf` is both numeric and text.
//!
//! A *number* is a decimal or a fraction such as `1/3`. A *dictionary* is an edge's attributes from NetworkX: `{'weight': 2}`.

use crate::formats::csv::record::Record;
use crate::formats::fields::{
    Comma, is_missing, is_number, score, table_value, whole_number, without_percent,
};
use crate::host::memory::List;

/// One column of the sampled rows. Rows with a single field are lone vertices, and are left out.
pub(super) struct ColumnProfile<'r> {
    /// A field for each row, even if it is missing, such as `NA`.
    fields: List<&'r [u8]>,
    /// The distinct fields that are not missing, sorted.
    distinct: List<&'r [u8]>,
}

impl<'r> ColumnProfile<'r> {
    pub fn of(rows: &'r [Record], index: usize) -> Self {
        let fields: List<_> =
            rows.iter().filter(|row| row.len() > 1).map(|row| row.get(index)).collect();
        let mut given: List<_> =
            fields.iter().copied().filter(|field| !is_missing(field)).collect();
        given.sort_unstable();
        let distinct = given.chunk_by(|one, other| one == other).map(|run| run[0]).collect();
        Self { fields, distinct }
    }

    /// Skips missing fields, but is false if all are missing.
    fn all(&self, test: impl Fn(&[u8]) -> bool) -> bool {
        !self.distinct.is_empty() && self.distinct.iter().all(|field| test(field))
    }

    /// Whether every field could be a value: a number or percentage, a float such as `inf`, or a dictionary with a key.
    pub fn is_numeric(&self) -> bool {
        self.all(|field| {
            is_number(without_percent(field)) || score(field).is_ok() || field.starts_with(b"{'")
        })
    }

    /// Whether every field reads as 0 or 1, as `true`, `no` and `y` do too.
    pub fn is_yes_or_no(&self) -> bool {
        self.all(|field| matches!(table_value(field, Comma::Unsettled), Ok(Some(0.0 | 1.0))))
    }

    /// Whether every field is digits alone, with no sign.
    pub fn is_integer(&self) -> bool {
        self.all(|field| whole_number(field).is_some())
    }

    pub fn is_text(&self) -> bool {
        let may_be_dictionary = |field: &[u8]| field.starts_with(b"{");
        self.distinct.iter().any(|field| !is_number(field) && !may_be_dictionary(field))
    }

    pub fn is_mostly_numbers(&self) -> bool {
        2 * self.fields.iter().filter(|field| is_number(field)).count() > self.fields.len()
    }

    /// Whether the column is numbers, of which some do not read as a whole float. Such a column names no vertices.
    pub fn has_fractions(&self) -> bool {
        self.all(is_number)
            && !self.all(|field| score(field).is_ok_and(|value| value.fract() == 0.0))
    }

    pub fn has_dictionaries(&self) -> bool {
        self.all(|field| field.starts_with(b"{'") || field == b"{}")
    }

    pub fn is_constant(&self) -> bool {
        self.distinct.len() == 1
    }

    /// Whether each value occurs twice or more on average, as in a column of types.
    pub fn has_few_values(&self) -> bool {
        2 * self.distinct.len() <= self.fields.len()
    }

    /// False if a field is missing.
    pub fn never_repeats(&self) -> bool {
        self.distinct.len() == self.fields.len()
    }

    /// Whether the integers rise strictly, as row numbers do after rows were taken out. Only the first may be missing.
    pub fn ascends(&self) -> bool {
        self.is_integer()
            && self.fields.windows(2).all(|pair| whole_number(pair[0]) < whole_number(pair[1]))
    }

    /// Whether the column counts the rows, from 0 or 1.
    pub fn counts_rows(&self) -> bool {
        (0..2).any(|first| {
            (first..).zip(&self.fields).all(|(number, field)| whole_number(field) == Some(number))
        })
    }

    fn has(&self, name: &[u8]) -> bool {
        self.distinct.binary_search(&name).is_ok()
    }

    /// Whether some name occurs with two different qualifiers, as when the person `1` is in the families `A` and `B`. Each
    /// argument has a column for each end.
    pub fn needs_qualifiers(names: [Self; 2], qualifiers: [Self; 2]) -> bool {
        let mut qualified: List<_> = names
            .iter()
            .zip(&qualifiers)
            .flat_map(|(names, qualifiers)| names.fields.iter().zip(&qualifiers.fields))
            .collect();
        qualified.sort_unstable();
        qualified.windows(2).any(|pair| {
            let ((name, qualifier), (next_name, next_qualifier)) = (pair[0], pair[1]);
            name == next_name && qualifier != next_qualifier
        })
    }

    pub fn is_within(&self, other: &Self) -> bool {
        self.all(|name| other.has(name))
    }

    /// Whether nine in ten rows have the same field in both columns. As ends, the two would give mostly self-loops.
    pub fn nearly_equals(&self, other: &Self) -> bool {
        let equal =
            self.fields.iter().zip(&other.fields).filter(|(one, other)| one == other).count();
        let has_several_rows = self.fields.len() >= 2;
        has_several_rows && 10 * equal >= 9 * self.fields.len()
    }

    /// Whether the two columns have a name in common without being copies, as is usual for the two ends of edges.
    pub fn shares_names_with(&self, other: &Self) -> bool {
        self.distinct.iter().any(|name| other.has(name)) && !self.nearly_equals(other)
    }
}
