//! Watches the values of pairs when the user gave no limit, so that every listed pair is an edge and the values are ignored.
//!
//! That is ordinary for the weights of an edge list, and gets only a note. It is a doubt if the values show that the user
//! forgot the limit: they are headed as distances, say yes or no, or cover all pairs.

use crate::diagnostic::{Kind, quoted};
use crate::error::Result;
use crate::formats::csv::headings::{is_plain_distance, normalised};
use crate::formats::notes::Notes;
use crate::formats::options::ask_for_limit;

#[derive(Default)]
pub(in crate::formats) struct IgnoredValues {
    /// The values' column from 1, if the table has more than three columns. The remedy then names that column.
    pub column: Option<usize>,
    first: Option<f64>,
    /// Whether some value differs from `first`.
    do_vary: bool,
    has_zero: bool,
    /// Whether some value is neither 0 nor 1.
    has_non_bit: bool,
}

impl IgnoredValues {
    #[inline]
    pub fn see(&mut self, value: f64) {
        self.do_vary |= *self.first.get_or_insert(value) != value;
        self.has_zero |= value == 0.0;
        self.has_non_bit |= value != 0.0 && value != 1.0;
    }

    /// Whether further values cannot change the outcome of [`review`](Self::review), and so need not be parsed.
    #[inline]
    pub fn is_settled(&self) -> bool {
        self.do_vary && self.has_non_bit
    }

    /// Raises the doubt or writes the note. `is_complete` says that every pair of vertices is listed. Returns whether values
    /// other than 1 were ignored, unless the user has accepted that doubt. A front end may then raise it on other evidence, such
    /// as a cutoff that was probably meant as a limit.
    pub fn review(&self, heading: &[u8], is_complete: bool, notes: &mut Notes) -> Result<bool> {
        let doubt = |evidence: &str| {
            Kind::IgnoredValues
                .says(format!("{evidence}, but without a limit every listed pair is an edge"))
        };
        if self.first.is_some() && is_plain_distance(&normalised(heading)) {
            let doubt = doubt(&format!("the values under {} are distances", quoted(heading)));
            notes.doubt(doubt.give("max-distance", "to keep the close pairs"))?;
        } else if self.has_zero && !self.has_non_bit {
            let doubt = doubt("the values say yes or no");
            let condition = self.column.map(|column| ("where", format!("{column}>=1")));
            let (option, value) = condition.unwrap_or(("threshold", "1".to_owned()));
            notes.doubt(doubt.set(option, value, "to keep the pairs with a yes"))?;
        } else if self.do_vary && is_complete {
            notes.doubt(ask_for_limit(doubt("all pairs are listed with their values")))?;
        } else if self.has_non_bit {
            notes.note("ignored the scores or weights of the edges, since there is no limit");
        }
        Ok((self.has_zero || self.has_non_bit) && !notes.accepts(Kind::IgnoredValues))
    }
}
