//! The solver for two limits (the option `within`), which `solve/pipeline/two_limits.rs` drives.
//!
//! A pair of vertices is *close* if it meets the tight limit, *near* if it meets the loose limit, and *far* otherwise. The
//! close pairs are the edges. A cluster is a component of the kept vertices, and it must be *narrow*: all its pairs are near.
//!
//! So a solution must cut every path of edges between a far pair. That is vertex multicut, for which the paper's inequalities do
//! not hold. Each component is improved by annealing, and bounded by a fractional packing of such paths, inside a branch and bound.
//!
//! | file | job |
//! | --- | --- |
//! | `scheduler.rs` | Shares the work among the components. |
//! | `component.rs` | One component's best solution and bound, and its two jobs. |
//! | `anneal.rs`, `narrow.rs` | The local search, and its state and move. |
//! | `tree.rs`, `paths.rs` | The branch and bound, and the separation of its paths. |

mod anneal;
mod component;
mod narrow;
mod paths;
mod scheduler;
#[cfg(test)]
pub(crate) mod tests;
mod tree;

use crate::base::graph::Topology;
pub(crate) use narrow::NarrowClusters;
pub(crate) use scheduler::TwoLimitScheduler;

/// The graph of the close pairs and the graph of the near pairs, on the same vertices. Every close pair is also near.
#[derive(Clone, Copy)]
pub(crate) struct PairGraphs<'g> {
    pub close: Topology<'g>,
    pub near: Topology<'g>,
}
