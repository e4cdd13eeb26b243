//! When to test adjacency pair by pair. A hub is near so many roots that a pass over its neighbours for each root would
//! take quadratic time.

use crate::base::graph::{Adjacency, Vertex};

/// The work charged for one binary search in a list of neighbours.
pub(super) const ADJACENCY_TEST_WORK: usize = 30;

/// Whether testing `count` vertices for adjacency to `vertex` is less work than a pass over its neighbours.
#[inline(always)]
pub(super) fn is_hub_among(graph: &Adjacency, vertex: Vertex, count: usize) -> bool {
    3 * graph.degree(vertex) > ADJACENCY_TEST_WORK * count
}
