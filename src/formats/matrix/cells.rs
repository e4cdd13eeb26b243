//! Turns the cells of a matrix into edges, for every format that holds a matrix.
//!
//! The `Collector` tests each value against the limit (`threshold` or `max-distance`), and builds the graph. This file adds what
//! is special to a matrix: a triangle is often saved as a square, with zeros as *padding* in the other half. Read as distances,
//! those zeros would make every pair an edge. So a zero is held back while its half has only zeros, and the end of the matrix
//! decides whether it was a value. A half is named by its *side*: 0 is below the diagonal, and 1 is above it.

use crate::base::graph::Vertex;
use crate::diagnostic::Kind;
use crate::error::Result;
use crate::formats::collector::{Collector, Directions};
use crate::formats::fields::{Comma, value_of, without_percent};
use crate::formats::interner::Interner;
use crate::formats::options::ask_for_limit;
use crate::formats::{Arrangement, GraphFile, Names, ReadOptions, Reading, Shape};
use crate::host::memory::List;

/// The two arrays are indexed by side.
pub(in crate::formats) struct CellCollector {
    pub collector: Collector,
    /// How many cells off the diagonal have no value.
    missing: [u64; 2],
    /// The zeros that pass the limit but may be padding. Each entry is a run: a row, and the start and end of a range of
    /// columns.
    held_zeros: [List<(Vertex, [Vertex; 2])>; 2],
    /// The side that the option `shape` leaves out. The diagonal is read all the same.
    ignored_side: Option<usize>,
}

/// Whether `field` is meant as a value or a missing value, even if reading will refuse it, as it does `5%`.
pub(super) fn is_cell(field: &[u8]) -> bool {
    value_of(without_percent(field).trim_ascii(), Comma::Decimal).is_ok()
}

/// Whether `field` could be a mark such as `*` or `ID`. The diagonal makes no edge, so it may hold any such mark.
pub(super) fn is_mark(field: &[u8]) -> bool {
    !field.iter().any(u8::is_ascii_digit)
}

impl CellCollector {
    pub fn new(options: &ReadOptions, reading: Reading) -> Self {
        let mut collector = Collector::new(options, reading);
        collector.statistics.arrangement = Arrangement::Matrix;
        // `Upper` leaves out side 0, and `Lower` side 1.
        let ignored_side =
            [Shape::Upper, Shape::Lower].iter().position(|&shape| options.shape == Some(shape));
        Self { collector, missing: [0; 2], held_zeros: Default::default(), ignored_side }
    }

    /// Adds one cell. `value` is `None` if it is missing. Without a limit, the cells off the diagonal must be 0 or 1.
    #[inline(always)]
    pub fn add(&mut self, row: usize, column: usize, value: Option<f64>) -> Result<()> {
        let (side, row, column) = (usize::from(row < column), row as Vertex, column as Vertex);
        if self.ignored_side == Some(side) && row != column {
            return Ok(());
        }
        let Some(value) = value else {
            self.missing[side] += u64::from(row != column);
            return Ok(());
        };
        // `record` adds no edge. It counts the value in the statistics, which `has_nonzero` reads, and may keep it in `listings`.
        let passes = self.collector.record([row, column], value);
        let is_edge = match self.collector.limit {
            _ if row == column => false,
            Some(_) => passes,
            None if value == 0.0 || value == 1.0 => value == 1.0,
            // An inspection only describes the values, so it needs no limit.
            None if self.collector.options.inspect => false,
            None => {
                let cause = format!("this matrix holds {value}, and not just 0 and 1");
                return ask_for_limit(Kind::Ambiguous.says(cause)).refuse();
            }
        };
        if is_edge && self.has_nonzero(side) {
            self.collector.add(row, column);
        } else if is_edge {
            // This half has only zeros so far, so the cell is a zero too. It extends the last run, or starts a new one.
            match self.held_zeros[side].last_mut() {
                Some((last_row, [_, end])) if (*last_row, *end) == (row, column) => *end += 1,
                _ => self.held_zeros[side].push((row, [column, column.saturating_add(1)])),
            }
        }
        Ok(())
    }

    #[inline]
    fn has_nonzero(&self, side: usize) -> bool {
        let half = &self.collector.statistics.halves[side];
        half.count > half.zeros
    }

    /// Whether `side` has no values but zeros, or none at all, while the other side has a nonzero value. A matrix that has only
    /// zeros on both sides has no padding.
    fn is_padding(&self, side: usize) -> bool {
        !self.has_nonzero(side) && self.has_nonzero(1 - side)
    }

    /// Builds the graph. `labels` has the names, in the order of the columns. Without them, the names are 1 to `order`.
    pub fn finish(self, order: usize, labels: Option<Interner>) -> Result<GraphFile> {
        match labels {
            Some(labels) => self.into_collector().finish_named(labels),
            None => self.into_collector().finish(Names::numbered(order as u32)),
        }
    }

    /// Adds the held zeros as edges unless they are padding, and returns the collector.
    pub fn into_collector(mut self) -> Collector {
        // `in_memory.rs` uses this type for lists of pairs too, and those have no padding.
        if self.collector.statistics.arrangement != Arrangement::Matrix {
            return self.collector;
        }
        // Whether each half states values of its own. If both do, each pair is listed in both directions, which the option
        // `mutual` and the note on asymmetry rely on.
        let mut is_present = self.collector.statistics.halves.map(|half| half.count > 0);
        for (side, position) in ["below", "above"].into_iter().enumerate() {
            let runs = std::mem::take(&mut self.held_zeros[side]);
            if !self.is_padding(side) {
                for (row, [start, end]) in runs {
                    (start..end).for_each(|column| self.collector.add(row, column));
                }
                continue;
            }
            // The padding must not show among the values that the graph keeps, or in the checks of the values.
            self.collector.listings.retain(|([row, column], _)| usize::from(row < column) != side);
            self.collector.statistics.forget(side);
            // Without held zeros, the half is empty, or its zeros make no edge, as in a matrix of 0 and 1. Such zeros may also mean
            // "no edge in this direction", so their half stays present, and gets no note.
            if !runs.is_empty() {
                is_present[side] = false;
                self.collector
                    .notes
                    .note(format!("took the zeros {position} the diagonal as padding"));
            }
        }
        // The blank cells of an absent half are no missing values.
        let missing = (0..2).filter(|&side| is_present[side]).map(|side| self.missing[side]).sum();
        self.collector.notes.dropped(missing, "missing value", "");
        self.collector.directions =
            if is_present == [true; 2] { Directions::Both } else { Directions::One };
        self.collector
    }
}
