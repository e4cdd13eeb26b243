//! Reads square and triangular matrices, a row at a time, so that only the edges take memory.
//!
//! `outline` recognises a matrix in the first rows of a table, with `hypothesis` and `form_guess`, and `delimited` then reads it.
//! `phylip` does both for PHYLIP's layout. Both readers hand their cells to `cells`. The *order* of a matrix is its number of
//! rows and columns.

pub(super) mod cells;
pub(super) mod delimited;
mod form_guess;
mod hypothesis;
mod labels;
pub(super) mod outline;
pub(super) mod phylip;

use std::ops::Range;

use super::{ReadOptions, Reading, Shape};

/// The guesses judge labels and values on this many rows and columns. More would be surer, but some tests are quadratic in it.
const JUDGED_ORDER: usize = 20;

/// Which cells of a matrix its rows hold.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Square,
    Lower { has_diagonal: bool },
    Upper { has_diagonal: bool },
}

impl Form {
    /// The columns that `row` has values for. Rows and columns count from 0, and `row` must be less than `order`.
    pub fn columns(self, row: usize, order: usize) -> Range<usize> {
        match self {
            Self::Square => 0..order,
            Self::Lower { has_diagonal } => 0..row + usize::from(has_diagonal),
            Self::Upper { has_diagonal } => row + usize::from(!has_diagonal)..order,
        }
    }

    /// Whether this form agrees with the options `shape` and `diagonal`. A square serves for either triangle, and its other
    /// half is then ignored.
    pub fn is_allowed_by(self, options: &ReadOptions) -> bool {
        let (shape, has_diagonal) = self.parts();
        options.shape.is_none_or(|given| given == shape || self == Self::Square)
            && options.diagonal.is_none_or(|given| given == has_diagonal)
    }

    /// The shape, and whether the rows have the diagonal.
    fn parts(self) -> (Shape, bool) {
        match self {
            Self::Square => (Shape::Square, true),
            Self::Lower { has_diagonal } => (Shape::Lower, has_diagonal),
            Self::Upper { has_diagonal } => (Shape::Upper, has_diagonal),
        }
    }

    /// The report of how the file was read: this form's name between `prefix` and `suffix`, and the options that select the form.
    pub fn reading(self, options: &ReadOptions, prefix: &str, suffix: &str) -> Reading {
        let (own, has_diagonal) = self.parts();
        let (name, half) = match options.shape.unwrap_or(own) {
            Shape::Square => ("square", ""),
            Shape::Lower => ("lower", "the lower half of "),
            Shape::Upper => ("upper", "the upper half of "),
        };
        let half = if own == Shape::Square { half } else { "" };
        let mut reading = Reading::of(format!("{prefix}{half}{}{suffix}", self.name()), "matrix");
        reading.set("shape", name);
        if own != Shape::Square {
            reading.set("diagonal", has_diagonal);
        }
        reading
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
