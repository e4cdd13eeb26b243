//! A linear inequality on the deleted vertices.

use super::Vertex;
use crate::host::memory::List;

/// Every solution has weight at least `bound`.
#[derive(Debug, Default)]
pub(crate) struct Inequality {
    /// Distinct vertices, with positive weights.
    pub terms: List<(Vertex, u64)>,
    pub bound: u64,
}
