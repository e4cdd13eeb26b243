//! What one step of the algorithm builds.

use crate::graph::Vertex;
use crate::memory::List;

/// Every solution has weight at least `bound`, and every minimal solution at most twice that.
#[derive(Debug, Default)]
pub(crate) struct Inequality {
    /// Distinct vertices, with positive weights.
    pub terms: List<(Vertex, u64)>,
    pub bound: u64,
}

/// The construction that gave an inequality.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Case {
    /// An induced 4-cycle through the root.
    Square,
    /// The root's neighbours are independent.
    Star,
    /// The root's neighbours hold a hole.
    Wheel,
    /// The root's neighbours hold two P3s with no edge between them.
    TwoPaths,
    /// The root's neighbours are a clique.
    Clique,
    /// A clique hits every P3 among the root's neighbours.
    HittingClique,
}
