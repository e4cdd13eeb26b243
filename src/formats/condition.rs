//! The conditions of the option `where`, such as `coverage>=0.8`. A row of a table is an edge only if it meets them all.

use crate::diagnostic::quoted;
use crate::error::{Error, Result};

/// A comparison of one column with a number.
#[derive(Clone, Debug)]
pub(super) struct Condition {
    /// The condition as the user wrote it.
    pub text: String,
    /// A heading, a number from 1, or the key of a NetworkX attribute. The table's reader resolves it.
    pub column: String,
    bound: f64,
    /// True for `>` and `>=`, and false for `<` and `<=`.
    admits_greater: bool,
    admits_equal: bool,
}

impl Condition {
    pub fn parse(text: &str) -> Result<Self> {
        let refusal = || {
            let expected = "a column, one of >=, <=, > and <, and a number";
            Error::InvalidArgument(format!("where {} is not {expected}", quoted(text)))
        };
        let (column, comparison) = text.split_at(text.rfind(['<', '>']).ok_or_else(refusal)?);
        let admits_equal = comparison[1..].starts_with('=');
        let bound = comparison[1 + usize::from(admits_equal)..].trim().parse::<f64>();
        match (column.trim(), bound) {
            (column, Ok(bound)) if !column.is_empty() && !bound.is_nan() => Ok(Self {
                text: text.to_owned(),
                column: column.to_owned(),
                bound,
                admits_greater: comparison.starts_with('>'),
                admits_equal,
            }),
            _ => Err(refusal()),
        }
    }

    pub fn admits(&self, value: f64) -> bool {
        if value == self.bound {
            return self.admits_equal;
        }
        (value > self.bound) == self.admits_greater
    }
}
