//! Turns the cells of a matrix into edges, for every format that holds a matrix.
//!
//! Beyond what the `Collector` does, a matrix has one difficulty: a triangle is often saved as a square, with zeros as
//! *padding* in the other half. Read as distances, those zeros would make every pair an edge. So a zero is held back while
//! its half has nothing else, and the end of the matrix decides whether it was a value.

use crate::base::graph::Vertex;
use crate::diagnostic::Kind;
use crate::error::Result;
use crate::formats::collector::{Collector, Directions};
use crate::formats::fields::{Comma, value_of, without_percent};
use crate::formats::interner::Interner;
use crate::formats::options::ask_for_limit;
use crate::formats::{Arrangement, GraphFile, Names, ReadOptions, Reading, Shape};
use crate::host::memory::List;

/// Each array here is indexed by *side*: 0 for the half below the diagonal, and 1 for the half above it.
pub(in crate::formats) struct CellCollector {
    pub collector: Collector,
    /// How many cells off the diagonal have no value.
    missing: [u64; 2],
    /// The zeros that pass the limit but may be padding. Each entry is a run: a row, and the start and end of a range of
    /// columns.
    held_zeros: [List<(Vertex, [Vertex; 2])>; 2],
    /// The half that the option `shape` leaves out.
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

    /// Adds one cell, which is `None` if its value is missing. Without a limit (`threshold` or `max-distance`), the matrix must
    /// hold only 0 and 1.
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
        // This also counts the cell in the statistics, which `has_nonzero` reads.
        let passes = self.collector.record([row, column], value);
        let is_edge = match self.collector.limit {
            _ if row == column => false,
            Some(_) => passes,
            None if value == 0.0 || value == 1.0 || self.collector.options.inspect => value == 1.0,
            None => {
                let cause = format!("this matrix holds {value}, and not just 0 and 1");
                return ask_for_limit(Kind::Ambiguous.says(cause)).refuse();
            }
        };
        if is_edge && self.has_nonzero(side) {
            self.collector.add(row, column);
        } else if is_edge {
            // This half has only zeros so far, including this cell.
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

    /// Builds the graph. `labels` has numbered the names in the order of the columns. Without labels, vertices are numbered
    /// from 1.
    pub fn finish(self, order: usize, labels: Option<Interner>) -> Result<GraphFile> {
        match labels {
            Some(labels) => self.into_collector().finish_named(labels),
            None => self.into_collector().finish(Names::numbered(order as u32)),
        }
    }

    /// Decides whether the held zeros are edges or padding, and returns the collector. A half is padding if it has only zeros
    /// while the other half has a nonzero value.
    pub fn into_collector(mut self) -> Collector {
        // `in_memory.rs` uses this type for lists of pairs too, and those have no padding.
        if self.collector.statistics.arrangement != Arrangement::Matrix {
            return self.collector;
        }
        let mut is_present = self.collector.statistics.halves.map(|half| half.count > 0);
        for (side, place) in ["below", "above"].into_iter().enumerate() {
            let runs = std::mem::take(&mut self.held_zeros[side]);
            if self.has_nonzero(side) || !self.has_nonzero(1 - side) {
                for (row, [start, end]) in runs {
                    (start..end).for_each(|column| self.collector.add(row, column));
                }
                continue;
            }
            // This half is padding, or is empty, so its values are dropped. Zeros that would have been edges make the half count
            // as absent. Other zeros, as in a matrix of 0 and 1, may mean "no edge in this direction", so that half stays present.
            self.collector.listings.retain(|([row, column], _)| usize::from(row < column) != side);
            self.collector.statistics.forget(side);
            if !runs.is_empty() {
                is_present[side] = false;
                self.collector
                    .notes
                    .note(format!("took the zeros {place} the diagonal as padding"));
            }
        }
        let missing = (0..2).filter(|&side| is_present[side]).map(|side| self.missing[side]).sum();
        self.collector.notes.dropped(missing, "missing value", "");
        self.collector.directions =
            if is_present == [true; 2] { Directions::Both } else { Directions::One };
        self.collector
    }
}
