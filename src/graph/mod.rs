//! Graphs: the public builder, and the forms that the algorithms work on.

mod adjacency;
mod builder;
mod clusters;
mod components;
mod inequality;
mod weighted;

pub(crate) use adjacency::Adjacency;
pub use builder::{Graph, MAX_VERTICES};
pub use clusters::DELETED;
pub(crate) use clusters::{Clusters, label_clusters};
pub(crate) use components::Components;
pub(crate) use inequality::Inequality;
pub(crate) use weighted::Weighted;

/// A vertex id. A graph of `n` vertices has the ids `0..n`.
pub type Vertex = u32;
