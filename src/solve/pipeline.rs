//! The solve of one cut-off: approximate, then improve or prove.

use std::time::Instant;

use super::by_parts::solve_by_parts;
use super::fixings::Problem;
use super::listener::Hear;
use super::memory::History;
use super::monitor::{Monitor, Outcome};
use super::options::{Mode, Options};
use super::relaxation::round_or_fall_back;
use crate::approx::approximate;
use crate::base::graph::Graph;
use crate::error::Result;
use crate::work::statistics::Technique;

/// The last steps of a solve pass over the whole graph, and cannot be cut short. So it stops early by
/// this share of the 2-approximation's time, which measures what such a pass takes on this graph.
const FINISHING_SHARE: f64 = 0.7;

/// A solver that remembers brings its history, and the caller's graph to set against it.
pub(super) fn solve_cliques(
    problem: &Problem,
    options: &Options,
    listener: &mut dyn Hear,
    started: Instant,
    history: Option<(&mut History, &Graph)>,
) -> Result<Outcome> {
    let prepared = Instant::now();
    let mut best = approximate(&problem.graph, &problem.costs);
    let first_pass = prepared.elapsed();

    let halt = options.halt(started).earlier_by(first_pass.mul_f64(FINISHING_SHARE));
    let mut monitor = Monitor::new(options, listener, &halt, started, problem.fixed_cost.clone());
    let line = monitor.statistics.of(Technique::Approximation);
    (line.time, line.bound_gain) = (first_pass, best.bound.to_f64());

    let used_fallback =
        options.mode == Mode::Lp && round_or_fall_back(problem, &mut best, &mut monitor)?;
    if let Some(start) = &problem.start {
        best.offer(&problem.costs, start.clone());
    }
    if let Some((History { answer: Some(last), .. }, graph)) = &history {
        monitor.time(Technique::Preparation, || last.improve(graph, options, problem, &mut best));
    }
    monitor.announce(problem, &best);
    if matches!(options.mode, Mode::Improve | Mode::Exact)
        && monitor.report(&best.cost, &best.bound)
    {
        let record = history.map(|(history, _)| &mut history.kernel);
        // One that is stopped early leaves `best` as it was.
        _ = solve_by_parts(problem, &mut best, &mut monitor, record);
        monitor.announce(problem, &best);
    }
    Ok(monitor.finish(best, used_fallback))
}
