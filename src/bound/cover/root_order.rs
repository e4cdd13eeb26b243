//! The order of the cover's passes over the vertices. A pass takes each vertex as a *root*, and searches the cliques or clusters
//! that [`cones`](super::cones) assigns to that vertex. This order does not change the assignment, and any order is valid.
//!
//! Ordinary vertices come first, in the graph's order, which suits the cache. The *hubs* follow, by rising degree.
//!
//! The hubs come last to help pricing, the search for clusters that weigh more than the prices of the cliques that they touch.
//! Pricing need not branch on a candidate whose weight it can pay from the unspent prices of the candidate's cliques. It spends
//! first the clique whose earliest member in `roots` is earliest, and so saves the cliques of hubs alone. Under a hub as root,
//! all candidates are hubs, so every member of such a clique may be a candidate that needs its price.

use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::List;

pub(super) struct RootOrder {
    /// All vertices.
    pub roots: List<Vertex>,
    /// The index of each vertex in `roots`.
    pub positions: List<u32>,
}

impl RootOrder {
    pub fn new(graph: &Adjacency) -> Self {
        let by_degree = graph.by_degree();
        let median = by_degree.get(graph.order() / 2).map_or(0, |&vertex| graph.degree(vertex));
        let mean = 2 * graph.edge_count() / graph.order().max(1);
        // With twice the median, a graph of similar degrees, such as a mesh, has no hubs. The mean matters if most vertices are
        // leaves or isolated, where twice the median alone would make hubs of vertices of low degree.
        let most_ordinary_degree = mean.max(2 * median);
        let is_hub = |vertex: &Vertex| graph.degree(*vertex) > most_ordinary_degree;
        let ordinary = graph.vertices().filter(|vertex| !is_hub(vertex));
        let roots: List<Vertex> = ordinary.chain(by_degree.into_iter().filter(is_hub)).collect();
        let mut positions = List::filled(roots.len(), 0);
        (0..).zip(&roots).for_each(|(position, &root)| positions[root as usize] = position);
        Self { roots, positions }
    }
}
