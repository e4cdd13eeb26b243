//! The order in which the cover's pricing visits the roots, and by which the cover sorts its rows and columns. Any order gives
//! a valid bound. Which member of a cluster is its root is settled by another order, that of [`cones`](super::cones).
//!
//! Ordinary vertices keep the graph's order, which suits the cache. Hubs follow, by rising degree. Pricing offsets a vertex's
//! weight by the unspent prices of the clique rows that hold the vertex, first row first. A row is sorted by its earliest
//! member. So cliques with a vertex of low degree are spent first, and the prices of cliques among hubs are left for the hubs.

use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::List;

pub(super) struct RootOrder {
    /// All vertices.
    pub roots: List<Vertex>,
    /// The index of each vertex in `roots`.
    pub positions: List<u32>,
}

impl RootOrder {
    /// A hub has more than the mean degree, and more than twice the median. A mesh has none.
    pub fn new(graph: &Adjacency) -> Self {
        let by_degree = graph.by_degree();
        let median = by_degree.get(graph.order() / 2).map_or(0, |&vertex| graph.degree(vertex));
        let most_ordinary = (2 * graph.edge_count() / graph.order().max(1)).max(2 * median);
        let is_hub = |vertex: &Vertex| graph.degree(*vertex) > most_ordinary;
        let ordinary = graph.vertices().filter(|vertex| !is_hub(vertex));
        let roots: List<Vertex> = ordinary.chain(by_degree.into_iter().filter(is_hub)).collect();
        let mut positions = List::filled(roots.len(), 0);
        (0..).zip(&roots).for_each(|(position, &root)| positions[root as usize] = position);
        Self { roots, positions }
    }
}
