//! The solve of one limit: approximate, then improve or prove.

use std::time::Instant;

use super::by_parts::solve_by_parts;
use super::lp::round_or_fall_back;
use super::monitor::{Monitor, Outcome};
use super::problem::Problem;
use crate::approx::{approximate, approximate_by};
use crate::base::answer::Answer;
use crate::base::cost::Cost;
use crate::base::graph::Graph;
use crate::error::Result;
use crate::host::memory::List;
use crate::host::threads::ThreadPool;
use crate::reduce::renumber;
use crate::solve::api::listener::Hear;
use crate::solve::api::options::{Mode, Options};
use crate::solve::reuse::History;
use crate::work::statistics::Technique;

/// The last steps of a solve pass over the whole graph, and cannot be cut short. So it stops early by
/// this share of the 2-approximation's time, which measures what such a pass takes on this graph.
const FINISHING_SHARE: f64 = 0.7;
/// With fewer vertices and edges, starting a thread takes as long as the numbering.
const LEAST_SIZE_TO_OVERLAP: usize = 20_000;

/// A solver that remembers brings its history, and the caller's graph to set against it.
pub(crate) fn solve_cliques(
    problem: &Problem,
    options: &Options,
    listener: &mut dyn Hear,
    started: Instant,
    history: Option<(&mut History, &Graph)>,
) -> Result<Outcome> {
    let prepared = Instant::now();
    let is_by_parts = options.is_by_parts();
    let (mut pool, mut numbered, mut work) = (ThreadPool::new(options.threads), None, 0);
    let mut best = if is_by_parts
        && history.is_none()
        && options.threads > 1
        && problem.graph.size() >= LEAST_SIZE_TO_OVERLAP
    {
        // A second thread meanwhile numbers the graph for the reductions.
        let (halt, is_left_out) =
            (options.halt(started), List::filled(problem.graph.order(), false));
        let mut number = || {
            let mut meter = halt.meter(options.work_limit.unwrap_or(u64::MAX));
            numbered = renumber(&problem.graph, &is_left_out, &mut meter).ok();
            work = meter.spent();
        };
        approximate_by(&problem.graph, &problem.costs, &mut |pass| pool.join(pass, &mut number))
    } else {
        approximate(&problem.graph, &problem.costs)
    };
    let first_pass = prepared.elapsed();
    if options.checker().is_some() {
        // Its inequalities may be too large for any checker.
        best.bound = Cost::ZERO;
    }
    let halt = options
        .halt(started)
        .earlier_by(first_pass.mul_f64(FINISHING_SHARE) + problem.closing_time);
    let mut monitor = Monitor::new(options, listener, &halt, started, problem.fixed_cost.clone());
    monitor.pool = pool;
    monitor.charge(work);
    let line = monitor.statistics.of(Technique::Approximation);
    (line.time, line.bound_gain) = (first_pass, best.bound.to_f64());

    let used_fallback =
        options.mode == Mode::Lp && round_or_fall_back(problem, &mut best, &mut monitor)?;
    if let Some(start) = &problem.start {
        best.offer(&problem.costs, start.clone());
    }
    if let Some((history, graph)) = &history {
        monitor
            .time(Technique::Preparation, || history.improve(graph, options, problem, &mut best));
    }
    monitor.announce(problem, &best);
    if is_by_parts && monitor.report(&best.cost, &best.bound) {
        let record = history.map(|(history, _)| &mut history.last_solve);
        // One that is stopped early leaves `best` as it was.
        _ = solve_by_parts(problem, numbered, &mut best, &mut monitor, record);
        monitor.announce(problem, &best);
    }
    Ok(monitor.finish(best, used_fallback))
}

/// The outcome of a solve whose answer is known beforehand. The callbacks still hear of it.
pub(crate) fn report_known(
    problem: &Problem,
    options: &Options,
    listener: &mut dyn Hear,
    started: Instant,
    answer: Answer,
) -> Outcome {
    let halt = options.halt(started);
    let mut monitor = Monitor::new(options, listener, &halt, started, problem.fixed_cost.clone());
    monitor.announce(problem, &answer);
    monitor.finish(answer, false)
}
