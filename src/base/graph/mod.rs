//! Graphs: the public builder, and the forms that the algorithms work on.

mod adjacency;
mod builder;
mod bytes;
mod clusters;
mod components;
mod cut_table;
mod edges;
mod inequality;
mod jagged;
mod valued;
mod values;
mod weighted;

pub(crate) use adjacency::{Adjacency, CACHED_ORDER};
pub use builder::{Graph, MAX_VERTICES};
pub use clusters::DELETED;
pub(crate) use clusters::{Clusters, label_clusters};
pub(crate) use components::Components;
pub(crate) use cut_table::CutTable;
pub(crate) use inequality::Inequality;
pub(crate) use jagged::{Jagged, stages_ahead};
pub use values::Measure;
pub(crate) use values::{Listing, Values};
pub(crate) use weighted::{Topology, Weighted};

/// A vertex id. A graph of `n` vertices has the ids `0..n`.
pub type Vertex = u32;

/// A hash of a vertex, fit to be summed into the hash of a set.
#[inline]
pub(crate) fn scramble(vertex: Vertex) -> u32 {
    let spread = (u64::from(vertex) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((spread ^ spread >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32) as u32
}
