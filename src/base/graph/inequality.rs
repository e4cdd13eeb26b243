//! A valid inequality for cluster vertex deletion.

use super::Vertex;
use crate::host::memory::List;

/// `Σ coefficient × x(vertex) ≥ bound`, where `x` is 1 for a deleted vertex and 0 for a kept vertex. Every solution
/// satisfies it.
#[derive(Debug, Default)]
pub(crate) struct Inequality {
    /// Pairs of a vertex and its coefficient. The vertices are distinct, and the coefficients are positive.
    pub terms: List<(Vertex, u64)>,
    pub bound: u64,
}
