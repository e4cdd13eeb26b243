//! The solve: fix, approximate, then improve or prove.

mod exact;
mod fixings;
mod improve;
mod kernel;
mod lanes;
mod monitor;
mod options;
mod relaxation;
mod solution;
#[cfg(test)]
mod tests;

use std::time::Instant;

pub use options::{Callback, MAX_THREADS, Mode, Options, Progress};
pub use relaxation::{Relaxation, relax};
pub use solution::Solution;

use crate::approx::approximate;
use crate::control::StopReason;
use crate::error::Result;
use crate::graph::Graph;
use crate::memory::guard;
use exact::prove;
use fixings::Problem;
use improve::improve;
use monitor::Monitor;
use relaxation::round_or_fall_back;

/// Finds a cheap set of vertices whose deletion leaves disjoint cliques, with a lower bound on the
/// cheapest. A limit or a cancellation is no error: the best answer so far is returned.
pub fn solve(graph: &Graph, options: &Options) -> Result<Solution> {
    let started = Instant::now();
    options.validate()?;
    guard(|| {
        let mut problem = Problem::new(graph, options)?;
        let halt = options.halt(started);
        let mut monitor = Monitor::new(options, &halt, started, problem.fixed_cost.clone());

        let mut best = approximate(&problem.graph, &problem.costs);
        let used_fallback =
            options.mode == Mode::Lp && round_or_fall_back(&problem, &mut best, &mut monitor)?;
        if let Some(start) = problem.start.take() {
            best.offer(&problem.costs, start);
        }
        match options.mode {
            Mode::Improve if monitor.report(&best.cost, &best.bound) => {
                improve(&problem, &mut best, &mut monitor)
            }
            Mode::Exact if monitor.report(&best.cost, &best.bound) => {
                prove(&problem, &mut best, &mut monitor)
            }
            _ => {}
        }
        halt.stop(StopReason::Finished);
        monitor.report(&best.cost, &best.bound);
        let reason = halt.reason().unwrap_or(StopReason::Finished);
        let answer = problem.restore(best, options);
        Solution::checked(graph.adjacency(), options, answer, reason, used_fallback)
    })
}
