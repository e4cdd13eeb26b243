//! Graphs: the public [`Graph`], which a caller builds and edits, and the fixed forms that the algorithms work on.
//!
//! Throughout the library, a graph's *order* is its number of vertices, and its *size* is its vertices plus its edges.
//!
//! | file | job |
//! | --- | --- |
//! | `builder.rs`, `edges.rs`, `bytes.rs` | The public `Graph`, how it stores its edges, and its serialised form. |
//! | `values.rs`, `limits.rs`, `cut_table.rs` | Distances or scores, their limits, and the test for a truncated table. |
//! | `adjacency.rs`, `jagged.rs` | The graph that the algorithms read, in compressed sparse rows. |
//! | `weighted.rs` | That graph with integer weights. |
//! | `components.rs`, `clusters.rs` | Connected components, and greedy construction of a solution. |
//! | `inequality.rs` | A valid inequality, as the bounds and the cuts exchange it. |

mod adjacency;
mod builder;
mod bytes;
mod clusters;
mod components;
mod cut_table;
mod edges;
mod inequality;
mod jagged;
mod limits;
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

/// A well-mixed hash of a vertex. The wrapping sum of these hashes is a hash of a set, whatever the order of its members.
#[inline]
pub(crate) fn scramble(vertex: Vertex) -> u32 {
    let mixed = (u64::from(vertex) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32) as u32
}
