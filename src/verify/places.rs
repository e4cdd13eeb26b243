//! A list of distinct vertices, with the place of each and the edges among them.

use super::{Check, ensure};
use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::List;

/// Each list gets codes above all earlier ones, so nothing needs clearing.
#[derive(Default)]
pub(super) struct Places {
    codes: List<u64>,
    first: u64,
    pub vertices: List<Vertex>,
}

impl Places {
    pub fn assign(&mut self, graph: &Adjacency, vertices: impl Iterator<Item = Vertex>) -> Check {
        self.codes.resize(graph.order(), 0);
        self.first += self.vertices.len() as u64 + 1;
        self.vertices.refill(vertices);
        for (code, &vertex) in (self.first..).zip(&self.vertices) {
            let earlier = std::mem::replace(&mut self.codes[vertex as usize], code);
            ensure(earlier < self.first, "a vertex is listed twice")?;
        }
        Ok(())
    }

    #[inline]
    pub fn of(&self, vertex: Vertex) -> Option<usize> {
        self.codes[vertex as usize].checked_sub(self.first).map(|place| place as usize)
    }

    /// Visits each edge from both ends, by places. Returns the work done.
    pub fn for_each_edge(&self, graph: &Adjacency, mut visit: impl FnMut(usize, usize)) -> usize {
        let (count, mut work) = (self.vertices.len(), 0);
        for (place, &vertex) in self.vertices.iter().enumerate() {
            let around = graph.neighbours(vertex);
            if around.len() <= 12 * count {
                around
                    .iter()
                    .filter_map(|&other| self.of(other))
                    .for_each(|other| visit(place, other));
            } else {
                let is_adjacent =
                    |&other: &usize| around.binary_search(&self.vertices[other]).is_ok();
                (0..count).filter(is_adjacent).for_each(|other| visit(place, other));
            }
            work += 10 + 2 * around.len().min(12 * count);
        }
        work
    }

    /// Returns the work done.
    pub fn ensure_clique(&self, graph: &Adjacency) -> Check<usize> {
        let (count, mut ends) = (self.vertices.len() as u64, 0);
        let work = self.for_each_edge(graph, |_, _| ends += 1);
        ensure(ends + count == count * count, "the vertices are no clique").map(|()| work)
    }
}
