//! Square and triangular matrices, read a row at a time so that only the edges take memory.

pub(super) mod cells;
pub(super) mod delimited;
pub(super) mod phylip;
pub(super) mod shape;

use std::ops::Range;

/// Which cells of a matrix its rows hold.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Square,
    Lower { has_diagonal: bool },
    Upper { has_diagonal: bool },
}

impl Form {
    /// The columns that a row has values for. `row` is below `order`.
    pub fn columns(self, row: usize, order: usize) -> Range<usize> {
        match self {
            Self::Square => 0..order,
            Self::Lower { has_diagonal } => 0..row + usize::from(has_diagonal),
            Self::Upper { has_diagonal } => row + usize::from(!has_diagonal)..order,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Square => "a square matrix",
            Self::Lower { has_diagonal: true } => "a lower triangle with its diagonal",
            Self::Lower { has_diagonal: false } => "a lower triangle without its diagonal",
            Self::Upper { has_diagonal: true } => "an upper triangle with its diagonal",
            Self::Upper { has_diagonal: false } => "an upper triangle without its diagonal",
        }
    }
}
