//! The solve: fix, approximate, then improve or prove.

mod budget;
mod builder;
mod by_parts;
mod fixings;
mod history;
mod kernel;
mod listener;
mod monitor;
mod options;
mod recall;
mod relaxation;
mod rounds;
mod separation;
mod settled;
mod solution;
mod solver;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod tests_of_hosts;

use std::time::Instant;

pub use listener::Listener;
pub use options::{Callback, MAX_THREADS, Mode, Options, Progress, SolutionCallback};
pub use relaxation::{Relaxation, relax};
pub use separation::{Separation, separate_with};
pub use solution::Solution;
pub use solver::Solver;

use crate::approx::approximate;
use crate::base::graph::Graph;
use crate::error::Result;
use crate::host::memory::guard;
use crate::work::control::StopReason;
use crate::work::statistics::Technique;
use by_parts::solve_by_parts;
use fixings::Problem;
use history::{AnswerRecord, History};
use monitor::Monitor;
use relaxation::round_or_fall_back;

/// The last steps of a solve pass over the whole graph, and cannot be cut short. So it stops early by
/// this share of the 2-approximation's time, which measures what such a pass takes on this graph.
const FINISHING_SHARE: f64 = 0.7;

/// Finds a cheap set of vertices whose deletion leaves disjoint cliques, with a lower bound on the
/// cheapest. A limit or a cancellation is no error: the best answer so far is returned.
pub fn solve(graph: &Graph, options: &Options) -> Result<Solution> {
    solve_with(graph, options, Listener::new())
}

/// As [`solve`], with callbacks that may borrow. Those of `options` are called too.
pub fn solve_with(graph: &Graph, options: &Options, listener: Listener) -> Result<Solution> {
    run(graph, options, listener, None)
}

fn run(
    graph: &Graph,
    options: &Options,
    listener: Listener,
    mut history: Option<&mut History>,
) -> Result<Solution> {
    let started = Instant::now();
    options.validate()?;
    guard(|| {
        let mut problem = Problem::new(graph, options)?;
        let prepared = Instant::now();
        let mut best = approximate(&problem.graph, &problem.costs);
        let first_pass = prepared.elapsed();

        let halt = options.halt(started).earlier_by(first_pass.mul_f64(FINISHING_SHARE));
        let mut monitor =
            Monitor::new(options, listener, &halt, started, problem.fixed_cost.clone());
        let line = monitor.statistics.of(Technique::Approximation);
        (line.time, line.bound_gain) = (first_pass, best.bound.to_f64());

        let used_fallback =
            options.mode == Mode::Lp && round_or_fall_back(&problem, &mut best, &mut monitor)?;
        if let Some(start) = problem.start.take() {
            best.offer(&problem.costs, start);
        }
        let is_by_parts = matches!(options.mode, Mode::Improve | Mode::Exact);
        if is_by_parts
            && let Some(last) = history.as_ref().and_then(|history| history.answer.as_ref())
        {
            monitor
                .time(Technique::Preparation, || last.improve(graph, options, &problem, &mut best));
        }
        monitor.announce(&problem.graph, &best);
        if is_by_parts && monitor.report(&best.cost, &best.bound) {
            let record = history.as_mut().map(|history| &mut history.kernel);
            // One that is stopped early leaves `best` as it was.
            _ = solve_by_parts(&problem, &mut best, &mut monitor, record);
            monitor.announce(&problem.graph, &best);
        }
        monitor.finish(&best.cost, &best.bound);
        let reason = halt.reason().unwrap_or(StopReason::Finished);
        let answer = problem.restore(best, options);
        if is_by_parts && let Some(history) = history {
            history.answer = Some(
                monitor.time(Technique::Finishing, || AnswerRecord::new(graph, options, &answer)),
            );
        }
        let solution = monitor.time(Technique::Finishing, || {
            Solution::checked(graph.adjacency(), options, answer, reason, used_fallback)
        })?;
        monitor.statistics.scale_gains(monitor.cost_of_a_weight);
        Ok(solution.with_statistics(&monitor.statistics))
    })
}
