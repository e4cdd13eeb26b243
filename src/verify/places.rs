//! The subgraph that the vertices of a step induce. The *place* of a vertex is its index in the list of those vertices.

use super::{Check, ensure};
use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::List;

/// The neighbours of a vertex are scanned if they are at most this many times as numerous as the list. For a vertex with
/// more, a binary search for each vertex of the list is cheaper.
const SCAN_FACTOR: usize = 12;

/// A list of distinct vertices, with a look-up from a vertex to its place.
#[derive(Default)]
pub(super) struct Places {
    /// For each vertex of the graph, `first_stamp` plus its place. Each new list gets stamps above all earlier ones, so a
    /// lower stamp means that the vertex is not in the list, and nothing needs clearing.
    stamps: List<u64>,
    first_stamp: u64,
    pub vertices: List<Vertex>,
}

impl Places {
    /// Replaces the list. Fails if a vertex is repeated.
    pub fn assign(&mut self, graph: &Adjacency, vertices: impl Iterator<Item = Vertex>) -> Check {
        self.stamps.resize(graph.order(), 0);
        self.first_stamp += self.vertices.len() as u64 + 1;
        self.vertices.refill(vertices);
        for (stamp, &vertex) in (self.first_stamp..).zip(&self.vertices) {
            let earlier = std::mem::replace(&mut self.stamps[vertex as usize], stamp);
            ensure(earlier < self.first_stamp, "a vertex is listed twice")?;
        }
        Ok(())
    }

    /// The place of `vertex`, if it is in the list.
    #[inline]
    pub fn of(&self, vertex: Vertex) -> Option<usize> {
        self.stamps[vertex as usize].checked_sub(self.first_stamp).map(|place| place as usize)
    }

    /// Calls `visit(from, to)` with the places of each edge inside the list, once in each direction and by ascending
    /// `from`. Returns the work done.
    pub fn for_each_edge(&self, graph: &Adjacency, mut visit: impl FnMut(usize, usize)) -> usize {
        let (count, mut work) = (self.vertices.len(), 0);
        for (place, &vertex) in self.vertices.iter().enumerate() {
            let neighbours = graph.neighbours(vertex);
            if neighbours.len() <= SCAN_FACTOR * count {
                neighbours
                    .iter()
                    .filter_map(|&other| self.of(other))
                    .for_each(|other| visit(place, other));
            } else {
                let is_adjacent =
                    |&other: &usize| neighbours.binary_search(&self.vertices[other]).is_ok();
                (0..count).filter(is_adjacent).for_each(|other| visit(place, other));
            }
            work += 10 + 2 * neighbours.len().min(SCAN_FACTOR * count);
        }
        work
    }

    /// Fails unless the vertices are pairwise adjacent. Returns the work done.
    pub fn ensure_clique(&self, graph: &Adjacency) -> Check<usize> {
        let (count, mut ends) = (self.vertices.len() as u64, 0);
        let work = self.for_each_edge(graph, |_, _| ends += 1);
        ensure(ends == count * count.saturating_sub(1), "the vertices are no clique").map(|()| work)
    }
}
