//! The solve: options in, solution out.

mod options;
mod solution;

pub use options::{Mode, Options};
pub use solution::{Solution, StopReason};

use crate::approx::approximate;
use crate::error::Result;
use crate::graph::Graph;
use crate::memory::guard;

/// Finds a cheap set of vertices whose deletion leaves disjoint cliques, with a lower bound on the
/// cheapest.
pub fn solve(graph: &Graph, options: &Options) -> Result<Solution> {
    guard(|| {
        let answer = match options.mode {
            Mode::Approx => approximate(graph.adjacency(), graph.costs()),
        };
        Ok(Solution::new(graph.adjacency(), answer, StopReason::Finished))
    })
}
