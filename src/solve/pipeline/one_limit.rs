//! Solves the usual problem, in which clusters must be cliques (*one limit*).
//!
//! Every mode starts with the 2-approximation. The caller's start and a `Solver`'s history may then improve that answer. The
//! mode `lp` rounds an LP, and `improve` and `exact` go on in [`by_parts`](super::by_parts).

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
use crate::solve::api::{Mode, Observer, Options};
use crate::solve::reuse::{Hints, History};
use crate::work::statistics::Technique;

/// The last steps of a solve pass over the whole graph, and cannot be cut short. So the deadline is made earlier by this
/// share of the 2-approximation's time, which shows what such a pass takes on this graph.
const FINISHING_SHARE: f64 = 0.7;
/// From this many vertices plus edges, a second thread renumbers the graph during the 2-approximation. On a smaller graph,
/// starting the thread takes as long as the renumbering.
const LEAST_SIZE_TO_OVERLAP: usize = 20_000;

/// [`solve_one_limit`] without a history.
pub(super) fn solve_one_limit_afresh(
    problem: &Problem,
    options: &Options,
    observer: &mut dyn Observer,
    started: Instant,
) -> Result<Outcome> {
    solve_one_limit(problem, options, observer, started, None)
}

/// A `Solver` passes its `history` together with the caller's graph. The history is about that graph, and not about `problem`,
/// whose edges and costs have been changed to encode the fixings.
pub(crate) fn solve_one_limit(
    problem: &Problem,
    options: &Options,
    observer: &mut dyn Observer,
    started: Instant,
    history: Option<(&mut History, &Graph)>,
) -> Result<Outcome> {
    let approximation_started = Instant::now();
    let is_by_parts = options.is_by_parts();
    let (mut pool, mut numbered, mut work) = (ThreadPool::new(options.threads), None, 0);
    let mut best = if is_by_parts
        && history.is_none()
        && options.threads > 1
        && problem.graph.size() >= LEAST_SIZE_TO_OVERLAP
    {
        // While the 2-approximation makes its pass over the graph, a second thread renumbers the graph for the reductions. With
        // a history that must wait, since the renumbering leaves out the components that need no new solve.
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
    let approximation_time = approximation_started.elapsed();
    if options.checker().is_some() {
        // The inequalities behind the 2-approximation's bound may be too large for any checker, so that bound is dropped.
        // The LP and the history add no unproved bound below: with a checker, `Options::validate` refuses the mode `lp`, and
        // `solve::run` passes no history.
        best.bound = Cost::ZERO;
    }
    let halt = options
        .halt(started)
        .earlier_by(approximation_time.mul_f64(FINISHING_SHARE) + problem.reserved_time);
    let mut monitor = Monitor::new(options, observer, &halt, started, problem.fixed_cost.clone());
    monitor.pool = pool;
    monitor.charge(work);
    let line = monitor.statistics.of(Technique::Approximation);
    (line.time, line.bound_gain) = (approximation_time, best.bound.to_f64());

    let used_fallback =
        options.mode == Mode::Lp && round_or_fall_back(problem, &mut best, &mut monitor)?;
    if let Some(start) = &problem.start {
        best.offer(&problem.costs, start.clone());
    }
    if let Some((history, graph)) = &history {
        monitor.time(Technique::Preparation, || {
            apply_hints(history.hints(graph, options), problem, options, &mut best)
        });
    }
    monitor.notify_solution(problem, &best);
    // `report` returns whether the solve goes on: no goal is met, and nothing has stopped it.
    if is_by_parts && monitor.report(&best.cost, &best.bound) {
        let record = history.map(|(history, _)| &mut history.last_solve);
        // If a limit stops the preparation, `best` is unchanged and still valid.
        _ = solve_by_parts(problem, numbered, &mut best, &mut monitor, record);
        monitor.notify_solution(problem, &best);
    }
    Ok(Outcome { used_fallback, ..monitor.finish(best) })
}

/// Offers the remembered solutions to `best`, repaired for the present graph and fixings, and raises its bound.
fn apply_hints(hints: Hints, problem: &Problem, options: &Options, best: &mut Answer) {
    for solution in hints.solutions.into_iter().flatten() {
        let mut deleted = List::from(solution);
        // The graph may have gained or lost vertices since. A new vertex starts as kept.
        deleted.resize(problem.graph.order(), false);
        best.offer(
            &problem.costs,
            problem.minimal_solution(options.keep.iter().copied(), &deleted),
        );
    }
    if let Some(bound) = hints.bound {
        // The history's bound includes the vertices that are fixed as deleted, and `best` leaves them out.
        best.raise_bound(bound.saturating_minus(&problem.fixed_cost));
    }
}

/// The outcome for an `answer` that is known without solving. The callbacks are still called with it.
pub(crate) fn report_known(
    problem: &Problem,
    options: &Options,
    observer: &mut dyn Observer,
    started: Instant,
    answer: Answer,
) -> Outcome {
    let halt = options.halt(started);
    let mut monitor = Monitor::new(options, observer, &halt, started, problem.fixed_cost.clone());
    monitor.notify_solution(problem, &answer);
    monitor.finish(answer)
}
