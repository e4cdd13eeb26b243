//! The order in which the cover's pricing visits the vertices, and by which the cover sorts its rows and columns. At each
//! vertex, the *root*, pricing searches the clusters whose member of least degree it is. Any order gives a valid bound.
//!
//! Ordinary vertices keep the graph's order, which suits the cache. Hubs follow, by rising degree. Pricing pays for a
//! vertex's weight from the prices of its clique rows, in the order of the rows. So it first spends the cliques that hold a
//! vertex of low degree, which can pay for few others, and the cliques among hubs are left to pay for the hubs.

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
