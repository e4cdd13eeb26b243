//! Solves a problem of *two limits*, in which a cluster need not be a clique: its members need only be pairwise `near`.
//!
//! The first answer comes from the solver for cliques. An edge is a near pair, so its solutions are valid here, but its bounds are
//! not. A `TwoLimitScheduler` then improves and bounds each component in which that answer pays for a deletion.
//!
//! A vertex that is fixed as kept costs more than all free vertices together (see `problem.rs`). The first answer keeps the
//! fixed vertices, and no later solution is dearer, so every later solution keeps them too.
//!
//! `Monitor::report` and `has_time_to_start` return whether to go on. After a false, the best answer so far is the result.

use std::borrow::Cow;
use std::time::Instant;

use super::inner::{Effort, solve_inside};
use super::monitor::{Monitor, Outcome};
use super::one_limit::solve_one_limit_afresh;
use super::problem::Problem;
use crate::approx::approximate;
use crate::base::answer::Answer;
use crate::base::cost::Cost;
use crate::base::graph::{Adjacency, Components};
use crate::error::Result;
use crate::schedule::usual_budget;
use crate::solve::api::{Mode, Observer, Options};
use crate::within::TwoLimitScheduler;
use crate::work::statistics::Technique;

/// The solve with cliques gets this fraction of the time that is left, and of the default budget or the work that is left,
/// whichever is less. It gives only the first answer, so most is saved for the real problem.
const CLIQUE_SOLVE_FRACTION: f64 = 0.2;

pub(super) fn solve_two_limits(
    problem: &Problem,
    near: &Adjacency,
    options: &Options,
    observer: &mut dyn Observer,
    started: Instant,
) -> Result<Outcome> {
    // The reserved time is for the option `attach`, which runs after this solve.
    let halt = options.halt(started).earlier_by(problem.reserved_time);
    let mut monitor = Monitor::new(options, observer, &halt, started, problem.fixed_cost.clone());
    let mut best = first_answer(problem, &mut monitor)?;
    if monitor.report(&best.cost, &best.bound) && monitor.has_time_to_start(near) {
        let components = Components::new(&problem.graph);
        let scheduler = monitor.time(Technique::Preparation, || {
            TwoLimitScheduler::new(
                [&*problem.graph, near],
                &problem.costs,
                &components,
                best.clone(),
                /* must_prove */ options.mode == Mode::Exact,
                options.seed,
            )
        });
        run_batches(scheduler, problem, &mut best, &mut monitor);
    }
    Ok(monitor.finish(best))
}

/// The best of the 2-approximation, the caller's start, and a short `improve` solve with cliques. Its bound is zero.
fn first_answer(problem: &Problem, monitor: &mut Monitor) -> Result<Answer> {
    let keep = &monitor.options.keep;
    // Turns a solution with cliques into a minimal one for two limits: it keeps the fixed vertices, then what fits of the vertices
    // that are not `deleted`, and then what fits of the rest. The fixed ones come first because they may hold a P3, of which a
    // solution with cliques must delete one. A fixed vertex has no `image` if it is isolated and was left out of `problem`.
    let extended = |deleted: &[bool]| {
        problem.minimal_solution(keep.iter().filter_map(|&vertex| problem.image(vertex)), deleted)
    };
    let first = monitor.time(Technique::Approximation, || {
        extended(&approximate(&problem.graph, &problem.costs).deleted)
    });
    let mut best = Answer::new(&problem.costs, first, Cost::ZERO);
    if let Some(start) = &problem.start {
        best.offer(&problem.costs, start.clone());
    }
    monitor.notify_solution(problem, &best);
    if monitor.report(&best.cost, &best.bound) && monitor.has_time_to_start(&problem.graph) {
        let (graph, costs) = (Cow::Borrowed(&*problem.graph), Cow::Borrowed(&*problem.costs));
        let cliques = Problem::plain(graph, costs);
        let size = cliques.graph.size() as u64;
        let most_work =
            (CLIQUE_SOLVE_FRACTION * usual_budget(size).min(monitor.work_left()) as f64) as u64;
        let effort = Effort {
            share_of_time: CLIQUE_SOLVE_FRACTION,
            ..Effort::new(Mode::Improve, most_work)
        };
        let begun = Instant::now();
        let inner = solve_inside(monitor, &best, solve_one_limit_afresh, &cliques, effort)?;
        best.offer(&problem.costs, extended(&inner.answer.deleted));
        monitor.statistics.of(Technique::Preparation).time += begun.elapsed();
        monitor.notify_solution(problem, &best);
    }
    Ok(best)
}

/// Runs the scheduler until every component is optimal, the default budget is spent, or the monitor stops the solve. In a *pass*
/// each unproved component gets one turn, and a *batch* is the turns between two reports.
///
/// `best` takes the scheduler's bound, which only rises, after each batch. It takes the solution less often, because making that
/// minimal reads the whole graph: at the end, and after a pass if a callback wants it. So reports give the scheduler's own cost.
fn run_batches(
    mut scheduler: TwoLimitScheduler,
    problem: &Problem,
    best: &mut Answer,
    monitor: &mut Monitor,
) {
    // `exact`, and a solve with a time or work limit, have no default budget.
    let is_open_ended = monitor.options.mode == Mode::Exact || monitor.options.runs_to_limit();
    let budget =
        if is_open_ended { u64::MAX } else { monitor.spent() + usual_budget(scheduler.size()) };
    // `Monitor::finish` multiplies the gains in the statistics by this factor. This scheduler records them as costs already.
    monitor.cost_of_a_weight = 1.0;
    while !scheduler.is_finished()
        && monitor.spent() < budget
        && monitor.report(&scheduler.answer.cost, &best.bound)
    {
        let work_left = monitor.work_left();
        let work = scheduler.run_batch(
            work_left,
            &mut monitor.pool,
            monitor.halt,
            &mut monitor.statistics,
        );
        monitor.charge(work);
        best.bound = scheduler.answer.bound.clone();
        if scheduler.is_between_passes()
            && monitor.has_solution_callback()
            && scheduler.answer.cost < best.cost
        {
            offer_minimal(problem, &scheduler.answer.deleted, best, monitor);
        }
    }
    offer_minimal(problem, &scheduler.answer.deleted, best, monitor);
}

/// Makes the solution `deleted` minimal and offers it to `best`. The solution callbacks get `best`, unless they have had it.
fn offer_minimal(problem: &Problem, deleted: &[bool], best: &mut Answer, monitor: &mut Monitor) {
    let minimal = monitor
        .time(Technique::Finishing, || problem.minimal_solution(std::iter::empty(), deleted));
    best.offer(&problem.costs, minimal);
    monitor.notify_solution(problem, best);
}
