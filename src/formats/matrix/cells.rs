//! From the cells of a matrix to its edges, whichever way the file spells them.

use crate::base::graph::Vertex;
use crate::error::Result;
use crate::formats::collector::{Collector, Directions};
use crate::formats::decode::text_of;
use crate::formats::fields::{Comma, Parsed, is_missing, quoted, score_with, without_percent};
use crate::formats::interner::Interner;
use crate::formats::lines::Lines;
use crate::formats::{Arrangement, GraphFile, Names, ReadOptions, Reading, Shape};
use crate::host::memory::List;

/// What has been seen below the diagonal, or above it.
#[derive(Clone, Copy, Default)]
struct Half {
    has_values: bool,
    has_nonzero: bool,
    missing: u64,
}

pub(in crate::formats) struct Cells {
    pub collector: Collector,
    halves: [Half; 2],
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

/// `None` if it is missing.
#[inline]
pub(in crate::formats) fn value_of(field: &[u8], comma: Comma) -> Parsed<Option<f64>> {
    match field {
        b"" | b"NA" | b"-" => Ok(None),
        b"True" | b"TRUE" | b"true" => Ok(Some(1.0)),
        b"False" | b"FALSE" | b"false" => Ok(Some(0.0)),
        _ => score_with(field, comma).map(Some).or_else(|cause| {
            if is_missing(field) || is_dashes(field) { Ok(None) } else { Err(cause) }
        }),
    }
}

fn is_dashes(field: &[u8]) -> bool {
    text_of(field).chars().all(|mark| matches!(mark, '-' | '‐'..='―'))
}

/// The diagonal makes no edge, so it may hold any mark, such as `*` or `ID`.
pub(super) fn diagonal_value_of(field: &[u8], comma: Comma) -> Parsed<Option<f64>> {
    value_of(field, comma).or_else(|cause| if is_mark(field) { Ok(None) } else { Err(cause) })
}

pub(super) fn is_mark(field: &[u8]) -> bool {
    !field.iter().any(u8::is_ascii_digit)
}

impl Cells {
    pub fn new(lines: &mut Lines, options: &ReadOptions, reading: Reading) -> Self {
        lines.may_expand_freely = true;
        let mut collector = Collector::new(options, reading);
        collector.survey.arrangement = Arrangement::Matrix;
        let ignored_side =
            [Shape::Upper, Shape::Lower].iter().position(|&shape| options.shape == Some(shape));
        Self { collector, halves: Default::default(), held_zeros: Default::default(), ignored_side }
    }

    #[inline]
    pub fn add(&mut self, row: usize, column: usize, value: Option<f64>) -> Parsed<()> {
        if row == column {
            value
                .into_iter()
                .for_each(|value| self.collector.survey.add([row as Vertex; 2], value));
            return Ok(());
        }
        let side = usize::from(row < column);
        if self.ignored_side == Some(side) {
            return Ok(());
        }
        let half = &mut self.halves[side];
        let Some(value) = value else {
            half.missing += 1;
            return Ok(());
        };
        half.has_values = true;
        half.has_nonzero |= value != 0.0;
        self.collector.survey.add([row as Vertex, column as Vertex], value);
        let is_edge = match self.collector.limit {
            Some(limit) => limit.admits(value),
            None if value == 0.0 || value == 1.0 => value == 1.0,
            None if self.collector.is_inspecting => false,
            None => {
                return Err(format!(
                    "this matrix holds {value}, and not just 0 and 1: give --max-distance for \
                     distances, or --threshold for similarities and weights (cvd inspect shows the values)"
                ));
            }
        };
        let (row, column) = (row as Vertex, column as Vertex);
        self.collector.values.iter_mut().for_each(|values| values.add(row, column, value));
        if is_edge && half.has_nonzero {
            self.collector.add(row, column);
        } else if is_edge {
            match self.held_zeros[side].last_mut() {
                Some((last_row, [_, end])) if (*last_row, *end) == (row, column) => *end += 1,
                _ => self.held_zeros[side].push((row, [column, column + 1])),
            }
        }
        Ok(())
    }

    /// `labels` are in the order of the columns. Without them, vertices are numbered from 1.
    pub fn finish(
        mut self,
        lines: &Lines,
        order: usize,
        labels: Option<Interner>,
    ) -> Result<GraphFile> {
        self.settle_zeros();
        let is_triangle = self.halves.iter().any(|half| !half.has_values);
        self.collector.directions = if is_triangle { Directions::One } else { Directions::Both };
        let given = self.halves.iter().filter(|half| half.has_values);
        self.collector.note_dropped(given.map(|half| half.missing).sum(), "missing value");
        match labels {
            Some(labels) => self.collector.finish_named(lines, labels),
            None => self.collector.finish(lines, Names::numbered(order as u32)),
        }
    }

    fn settle_zeros(&mut self) {
        for (side, place) in ["below", "above"].into_iter().enumerate() {
            let runs = std::mem::take(&mut self.held_zeros[side]);
            let is_padding = !self.halves[side].has_nonzero && self.halves[1 - side].has_nonzero;
            if let Some(values) = self.collector.values.as_mut().filter(|_| is_padding) {
                values.listings.retain(|([row, column], _)| usize::from(row < column) != side);
            }
            if is_padding && !runs.is_empty() {
                self.halves[side].has_values = false;
                self.collector.notes.push(format!(
                    "took the zeros {place} the diagonal as padding, since nothing else is there"
                ));
                continue;
            }
            for (row, [start, end]) in runs {
                (start..end).for_each(|column| self.collector.add(row, column));
            }
        }
    }
}

/// Gives `label` the vertex `place`, which is the next one.
pub(super) fn add_label(labels: &mut Interner, label: &[u8], place: usize) -> Parsed<()> {
    if label.is_empty() {
        return Err("a label is empty: each row and column needs its own".to_owned());
    }
    if labels.name(label)? as usize != place {
        return Err(repeated_label(label));
    }
    Ok(())
}

pub(super) fn repeated_label(label: &[u8]) -> String {
    format!("the label {} stands twice: each row and column needs its own", quoted(label))
}
