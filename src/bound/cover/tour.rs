//! The order in which the cover takes its roots, rows and columns.
//!
//! Ordinary vertices keep the graph's order, which suits the cache. Hubs follow by rising degree. A vertex then pays
//! first from the cliques of low roots, which few others in a cone share, and leaves the hubs' cliques to the hubs.

use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::List;

pub(super) struct Tour {
    pub roots: List<Vertex>,
    /// The place of each vertex in `roots`.
    pub turns: List<u32>,
}

impl Tour {
    /// A hub has more than the mean degree, and more than twice the median. A mesh has none.
    pub fn new(graph: &Adjacency) -> Self {
        let by_degree = graph.by_degree();
        let median = by_degree.get(graph.order() / 2).map_or(0, |&vertex| graph.degree(vertex));
        let most_ordinary = (2 * graph.edge_count() / graph.order().max(1)).max(2 * median);
        let is_hub = |vertex: &Vertex| graph.degree(*vertex) > most_ordinary;
        let ordinary = graph.vertices().filter(|vertex| !is_hub(vertex));
        let roots: List<Vertex> = ordinary.chain(by_degree.into_iter().filter(is_hub)).collect();
        let mut turns = List::filled(roots.len(), 0);
        (0..).zip(&roots).for_each(|(turn, &root)| turns[root as usize] = turn);
        Self { roots, turns }
    }
}
