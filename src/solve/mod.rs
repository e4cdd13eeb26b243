//! The solve: fix, approximate, then improve or prove.

mod exact;
mod fixings;
mod improve;
mod kernel;
mod lanes;
mod monitor;
mod options;
mod solution;
#[cfg(test)]
mod tests;

use std::time::Instant;

pub use options::{Callback, MAX_THREADS, Mode, Options, Progress};
pub use solution::Solution;

use crate::approx::approximate;
use crate::control::{Halt, StopReason};
use crate::error::Result;
use crate::graph::Graph;
use crate::memory::guard;
use exact::prove;
use fixings::Problem;
use improve::improve;
use monitor::Monitor;

/// Finds a cheap set of vertices whose deletion leaves disjoint cliques, with a lower bound on the
/// cheapest. A limit or a cancellation is no error: the best answer so far is returned.
pub fn solve(graph: &Graph, options: &Options) -> Result<Solution> {
    let started = Instant::now();
    options.validate()?;
    guard(|| {
        let mut problem = Problem::new(graph, options)?;
        let deadline = options.time_limit.and_then(|limit| started.checked_add(limit));
        let halt = Halt::new(deadline, options.canceller.clone());
        let mut monitor = Monitor::new(options, &halt, started, problem.fixed_cost.clone());

        let mut best = approximate(&problem.graph, &problem.costs);
        if let Some(start) = problem.start.take() {
            best.offer(&problem.costs, start);
        }
        let refine = match options.mode {
            Mode::Approx => None,
            Mode::Improve => Some(improve as fn(&_, &mut _, &mut _)),
            Mode::Exact => Some(prove as _),
        };
        if let Some(refine) = refine
            && monitor.report(&best.cost, &best.bound)
        {
            refine(&problem, &mut best, &mut monitor);
        }
        halt.stop(StopReason::Finished);
        monitor.report(&best.cost, &best.bound);
        let reason = halt.reason().unwrap_or(StopReason::Finished);
        Ok(Solution::new(graph.adjacency(), problem.restore(best, options), reason))
    })
}
