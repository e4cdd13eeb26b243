//! From the cells of a matrix to its edges, whichever way the file spells them.

use crate::base::graph::Vertex;
use crate::diagnostic::{Kind, quoted};
use crate::error::Result;
use crate::formats::collector::{Collector, Directions};
use crate::formats::fields::{Comma, malformed, value_of, without_percent};
use crate::formats::interner::Interner;
use crate::formats::options::ask_for_limit;
use crate::formats::{Arrangement, GraphFile, Names, ReadOptions, Reading, Shape};
use crate::host::memory::List;

/// Each array has an item for the half below the diagonal, and one for the half above it.
pub(in crate::formats) struct Cells {
    pub collector: Collector,
    missing: [u64; 2],
    /// Zeros that pass the limit wait here, as runs of columns in a row, while their half has
    /// nothing else: they may only pad a triangle, and would then make every pair an edge.
    held_zeros: [List<(Vertex, [Vertex; 2])>; 2],
    /// The half that the caller leaves out.
    ignored_side: Option<usize>,
}

/// Whether it is meant for a value, even if it is then refused.
pub(super) fn is_cell(field: &[u8]) -> bool {
    value_of(without_percent(field).trim_ascii(), Comma::Decimal).is_ok()
}

/// The diagonal makes no edge, so it may hold any mark, such as `*` or `ID`.
pub(super) fn is_mark(field: &[u8]) -> bool {
    !field.iter().any(u8::is_ascii_digit)
}

impl Cells {
    pub fn new(options: &ReadOptions, reading: Reading) -> Self {
        let mut collector = Collector::new(options, reading);
        collector.statistics.arrangement = Arrangement::Matrix;
        let ignored_side =
            [Shape::Upper, Shape::Lower].iter().position(|&shape| options.shape == Some(shape));
        Self { collector, missing: [0; 2], held_zeros: Default::default(), ignored_side }
    }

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

    /// `labels` are in the order of the columns. Without them, vertices are numbered from 1.
    pub fn finish(self, order: usize, labels: Option<Interner>) -> Result<GraphFile> {
        match labels {
            Some(labels) => self.settled().finish_named(labels),
            None => self.settled().finish(Names::numbered(order as u32)),
        }
    }

    /// The collector, once the held zeros are edges or padding.
    pub fn settled(mut self) -> Collector {
        if self.collector.statistics.arrangement != Arrangement::Matrix {
            return self.collector;
        }
        let mut is_given = self.collector.statistics.halves.map(|half| half.count > 0);
        for (side, place) in ["below", "above"].into_iter().enumerate() {
            let runs = std::mem::take(&mut self.held_zeros[side]);
            if self.has_nonzero(side) || !self.has_nonzero(1 - side) {
                for (row, [start, end]) in runs {
                    (start..end).for_each(|column| self.collector.add(row, column));
                }
                continue;
            }
            self.collector.listings.retain(|([row, column], _)| usize::from(row < column) != side);
            self.collector.statistics.forget(side);
            if !runs.is_empty() {
                is_given[side] = false;
                self.collector
                    .notes
                    .note(format!("took the zeros {place} the diagonal as padding"));
            }
        }
        let missing = (0..2).filter(|&side| is_given[side]).map(|side| self.missing[side]).sum();
        self.collector.notes.dropped(missing, "missing value", "");
        self.collector.directions =
            if is_given == [true; 2] { Directions::Both } else { Directions::One };
        self.collector
    }
}

/// Gives `label` the vertex `place`, which is the next one.
pub(super) fn add_label(labels: &mut Interner, label: &[u8], place: usize) -> Result<()> {
    if label.is_empty() {
        return malformed("a label is empty: each row and column needs its own");
    }
    if labels.name(label)? as usize == place { Ok(()) } else { repeated_label(label) }
}

pub(super) fn repeated_label<T>(label: &[u8]) -> Result<T> {
    malformed(format!(
        "the label {} stands twice: each row and column needs its own",
        quoted(label)
    ))
}
