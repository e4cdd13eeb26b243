//! The conditions of the option `where`.

use crate::diagnostic::quoted;
use crate::error::{Error, Result};

/// A further test of a table's rows, such as `coverage>=0.8`.
#[derive(Clone, Debug)]
pub(super) struct Condition {
    pub text: String,
    pub column: String,
    bound: f64,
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
