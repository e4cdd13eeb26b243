//! Which values make a pair an edge.

use super::ReadOptions;
use crate::base::graph::Measure;
use crate::error::{Error, Result};

/// The test of a pair's score.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Limit {
    Threshold(f64),
    MaxDistance(f64),
}

impl Limit {
    pub fn of(options: &ReadOptions) -> Option<Self> {
        options.threshold.map(Self::Threshold).or(options.max_distance.map(Self::MaxDistance))
    }

    #[inline]
    pub fn admits(self, value: f64) -> bool {
        let (measure, limit) = self.parts();
        measure.meets(value, limit)
    }

    pub fn parts(self) -> (Measure, f64) {
        match self {
            Self::Threshold(least) => (Measure::Score, least),
            Self::MaxDistance(most) => (Measure::Distance, most),
        }
    }

    pub fn flag(self) -> &'static str {
        match self {
            Self::Threshold(_) => "--threshold",
            Self::MaxDistance(_) => "--max-distance",
        }
    }
}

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
            Error::InvalidArgument(format!(
                "where {text:?} is not a column, one of >=, <=, > and <, and a number"
            ))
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
