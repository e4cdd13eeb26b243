//! The edges and costs of a file, on their way to a graph.

use super::fields::{Parsed, counted, score};
use super::lines::Lines;
use super::{GraphFile, Names, ReadOptions};
use crate::cost::Costs;
use crate::error::Result;
use crate::graph::{Graph, Vertex};
use crate::memory::List;

/// The most vertices in a file.
pub(super) const MAX_VERTICES: u64 = 500_000_000;
/// The most vertices that a header may declare beyond the ends of the edges that follow it.
/// Each takes memory in a solve, and nothing in the file.
const MAX_UNLISTED_VERTICES: u64 = 20_000_000;

#[derive(Default)]
pub(super) struct Collector {
    edges: List<[Vertex; 2]>,
    pub costs: Costs,
    pub loops: u64,
    threshold: Option<f64>,
    below_threshold: u64,
    has_unused_scores: bool,
    pub notes: Vec<String>,
}

/// The names `1..=count` that a header declares. Nothing is allocated on a header's word.
pub(super) fn declared_vertices(count: u64) -> Parsed<Names> {
    if count > MAX_VERTICES {
        return Err(format!("{count} vertices are past the limit of {MAX_VERTICES}"));
    }
    Ok(Names::numbered(count as u32))
}

impl Collector {
    pub fn new(options: &ReadOptions) -> Self {
        Self { threshold: options.threshold, ..Self::default() }
    }

    /// Adds an edge, unless there is a threshold that its score does not reach.
    #[inline]
    pub fn add_scored(&mut self, u: Vertex, v: Vertex, given: Option<&[u8]>) -> Parsed<()> {
        self.has_unused_scores |= given.is_some() && self.threshold.is_none();
        if let Some(threshold) = self.threshold
            && score(
                given.ok_or(
                    "--threshold needs a score, and this pair has none (see --score-column)",
                )?,
            )? < threshold
        {
            self.below_threshold += 1;
        } else if u == v {
            self.loops += 1;
        } else {
            self.edges.push([u, v]);
        }
        Ok(())
    }

    /// The pairs so far, whatever became of them.
    pub fn listed(&self) -> u64 {
        self.edges.len() as u64 + self.loops + self.below_threshold
    }

    pub fn renumber(&mut self, numbers: &[Vertex]) {
        self.edges.as_flattened_mut().iter_mut().for_each(|end| *end = numbers[*end as usize]);
    }

    pub fn note_dropped(&mut self, count: u64, kind: &str) {
        self.notes.extend((count > 0).then(|| format!("dropped {}", counted(count, kind))));
    }

    pub fn finish(mut self, lines: &Lines, names: Names) -> Result<GraphFile> {
        let (count, listed) = (names.count(), self.edges.len());
        if u64::from(count) > 2 * self.listed() + MAX_UNLISTED_VERTICES {
            let cause = format_args!(
                "{count} vertices are declared, past the limit of {MAX_UNLISTED_VERTICES} that are in no edge"
            );
            return Err(lines.file_fault(cause));
        }
        let graph = Graph::from_parts(
            count,
            std::mem::take(&mut self.edges),
            std::mem::take(&mut self.costs),
        );
        self.note_dropped(self.below_threshold, "low-scoring pair");
        self.note_dropped(self.loops, "self-loop");
        self.note_dropped((listed - graph.edge_count()?) as u64, "repeated edge");
        self.notes
            .extend(self.has_unused_scores.then(|| {
                "ignored the scores or weights of the edges (see --threshold)".to_owned()
            }));
        Ok(GraphFile { graph, names, notes: self.notes, companion_options: ReadOptions::default() })
    }
}
