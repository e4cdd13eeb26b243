//! What the first rows say about a column.

use crate::formats::csv::record::Record;
use crate::formats::fields::{
    Comma, is_missing, is_number, score, table_value, whole_number, without_percent,
};
use crate::host::memory::List;

/// One column of the sampled rows.
pub(super) struct Column<'r> {
    /// A field for each row.
    fields: List<&'r [u8]>,
    /// Sorted, and without the missing ones.
    distinct: List<&'r [u8]>,
}

impl<'r> Column<'r> {
    pub fn of(rows: &'r [Record], index: usize) -> Self {
        let fields: List<_> =
            rows.iter().filter(|row| row.len() > 1).map(|row| row.get(index)).collect();
        let mut given: List<_> =
            fields.iter().copied().filter(|field| !is_missing(field)).collect();
        given.sort_unstable();
        let distinct = given.chunk_by(|one, other| one == other).map(|run| run[0]).collect();
        Self { fields, distinct }
    }

    fn all(&self, test: impl Fn(&[u8]) -> bool) -> bool {
        !self.distinct.is_empty() && self.distinct.iter().all(|field| test(field))
    }

    pub fn is_numeric(&self) -> bool {
        self.all(|field| {
            is_number(without_percent(field)) || score(field).is_ok() || field.starts_with(b"{'")
        })
    }

    pub fn is_yes_or_no(&self) -> bool {
        self.all(|field| matches!(table_value(field, Comma::Unsettled), Ok(Some(0.0 | 1.0))))
    }

    pub fn is_whole(&self) -> bool {
        self.all(|field| whole_number(field).is_some())
    }

    pub fn is_text(&self) -> bool {
        self.distinct.iter().any(|field| !is_number(field) && !field.starts_with(b"{"))
    }

    pub fn is_mostly_numbers(&self) -> bool {
        2 * self.fields.iter().filter(|field| is_number(field)).count() > self.fields.len()
    }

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

    /// As a column of types has.
    pub fn has_few_values(&self) -> bool {
        2 * self.distinct.len() <= self.fields.len()
    }

    pub fn never_repeats(&self) -> bool {
        self.distinct.len() == self.fields.len()
    }

    /// As row numbers do, even after rows were taken out.
    pub fn ascends(&self) -> bool {
        self.is_whole()
            && self.fields.windows(2).all(|pair| whole_number(pair[0]) < whole_number(pair[1]))
    }

    /// Whether it counts the rows, from 0 or 1.
    pub fn counts_rows(&self) -> bool {
        (0..2).any(|first| {
            (first..).zip(&self.fields).all(|(number, field)| whole_number(field) == Some(number))
        })
    }

    fn has(&self, name: &[u8]) -> bool {
        self.distinct.binary_search(&name).is_ok()
    }

    /// Whether some name of the two ends stands beside two different `qualifiers`.
    pub fn needs_qualifiers(names: [Self; 2], qualifiers: [Self; 2]) -> bool {
        let mut both: List<_> = names
            .iter()
            .zip(&qualifiers)
            .flat_map(|(names, own)| names.fields.iter().zip(&own.fields))
            .collect();
        both.sort_unstable();
        both.windows(2).any(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1)
    }

    pub fn is_within(&self, other: &Self) -> bool {
        self.all(|name| other.has(name))
    }

    /// Whether nearly every row has the same in both, so that they would give self-loops.
    pub fn mirrors(&self, other: &Self) -> bool {
        let equal =
            self.fields.iter().zip(&other.fields).filter(|(one, other)| one == other).count();
        equal >= 2 && 10 * equal >= 9 * self.fields.len()
    }

    /// Whether both draw on one set of names, as the two ends of edges do.
    pub fn pairs_with(&self, other: &Self) -> bool {
        self.distinct.iter().any(|name| other.has(name)) && !self.mirrors(other)
    }
}
