//! The edges and costs of a file, on their way to a graph.

use super::fields::{Parsed, counted};
use super::lines::Lines;
use super::{GraphFile, Names};
use crate::cost::Costs;
use crate::error::Result;
use crate::graph::{Graph, Vertex};
use crate::memory::List;

/// The most vertices in a file.
const MAX_VERTICES: u64 = 500_000_000;
/// The most vertices that a header may declare beyond the ends of the edges that follow it.
/// Each takes memory in a solve, and nothing in the file.
const MAX_UNLISTED_VERTICES: u64 = 20_000_000;

#[derive(Default)]
pub(super) struct Collector {
    edges: List<[Vertex; 2]>,
    pub costs: Costs,
    pub loops: u64,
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
    #[inline]
    pub fn add(&mut self, u: Vertex, v: Vertex) {
        if u == v {
            self.loops += 1;
        } else {
            self.edges.push([u, v]);
        }
    }

    /// The edges so far, repeats and loops included.
    pub fn listed(&self) -> u64 {
        self.edges.len() as u64 + self.loops
    }

    pub fn finish(mut self, lines: &Lines, names: Names) -> Result<GraphFile> {
        let (count, listed) = (names.count(), self.edges.len());
        if u64::from(count) > 2 * self.listed() + MAX_UNLISTED_VERTICES {
            let cause = format_args!(
                "{count} vertices are declared, past the limit of {MAX_UNLISTED_VERTICES} that are in no edge"
            );
            return Err(lines.file_fault(cause));
        }
        let graph = Graph::from_parts(count, self.edges, self.costs);
        for (dropped, kind) in
            [(self.loops, "self-loop"), ((listed - graph.edge_count()?) as u64, "repeated edge")]
        {
            self.notes.extend((dropped > 0).then(|| format!("dropped {}", counted(dropped, kind))));
        }
        Ok(GraphFile { graph, names, notes: self.notes })
    }
}
