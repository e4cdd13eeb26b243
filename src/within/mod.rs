//! Two limits: an edge is never split, and the members of a cluster need only be *near* each other.
//!
//! So a solution leaves no path of edges between a *far* pair. That is vertex multicut, where none of the
//! paper's inequalities holds. Each component is improved by annealing, and bounded by a packing of such
//! paths, on which a tree then branches.

mod anneal;
mod narrow;
mod paths;
mod piece;
mod scheduler;
#[cfg(test)]
pub(crate) mod tests;
mod tree;

use crate::base::graph::Topology;
pub(crate) use narrow::Narrow;
pub(crate) use scheduler::Scheduler;

/// Two graphs on the same vertices. Every edge of `close` is one of `near`.
#[derive(Clone, Copy)]
pub(crate) struct PairGraphs<'g> {
    pub close: Topology<'g>,
    pub near: Topology<'g>,
}
