//! Solves a problem of *two limits*, in which a cluster need not be a clique: its members need only be pairwise `near`.
//!
//! The first answer is a solution with cliques, extended by every vertex that fits the looser rule. A `TwoLimitScheduler` then
//! improves and bounds each component in which that answer pays for a deletion. `Monitor::report` returns whether to go on.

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

/// The solve with cliques gets this share of the time limit, the work limit and the default budget. It gives only the first
/// answer, so most of the work is saved for the real problem.
const START_SHARE: f64 = 0.2;

pub(super) fn solve_two_limits(
    problem: &Problem,
    near: &Adjacency,
    options: &Options,
    observer: &mut dyn Observer,
    started: Instant,
) -> Result<Outcome> {
    let halt = options.halt(started).earlier_by(problem.reserved_time);
    let mut monitor = Monitor::new(options, observer, &halt, started, problem.fixed_cost.clone());
    let mut best = first_answer(problem, &mut monitor)?;
    if monitor.report(&best.cost, &best.bound) && monitor.has_time_to_start(near) {
        let components = Components::new(&problem.graph);
        let scheduler = monitor.time(Technique::Preparation, || {
            let (close, costs, must_prove) =
                (&*problem.graph, &*problem.costs, options.mode == Mode::Exact);
            TwoLimitScheduler::new(
                [close, near],
                costs,
                &components,
                best.clone(),
                must_prove,
                options.seed,
            )
        });
        run_batches(scheduler, problem, &mut best, &mut monitor);
    }
    Ok(monitor.finish(best))
}

/// The best of the 2-approximation, the caller's start, and a short `improve` solve with cliques. Adjacent
/// vertices are near, so a solution with cliques is valid here too. A bound for cliques is not valid, so the bound is zero.
fn first_answer(problem: &Problem, monitor: &mut Monitor) -> Result<Answer> {
    let keep = &monitor.options.keep;
    // Keeps the vertices that are fixed as kept, then those that are not `deleted`, and then every other vertex that fits.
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
        let most_work = (START_SHARE * usual_budget(size).min(monitor.work_left()) as f64) as u64;
        let effort = Effort { share_of_time: START_SHARE, ..Effort::new(Mode::Improve, most_work) };
        let begun = Instant::now();
        let inner = solve_inside(monitor, &best, solve_one_limit_afresh, &cliques, effort)?;
        best.offer(&problem.costs, extended(&inner.answer.deleted));
        monitor.statistics.of(Technique::Preparation).time += begun.elapsed();
        monitor.notify_solution(problem, &best);
    }
    Ok(best)
}

/// Runs the scheduler until the monitor, the budget or a proof ends the solve. In a *pass* each unproved component gets one
/// turn, and a *batch* is the turns between two reports. The scheduler's bound only rises, so `best` can simply copy it.
fn run_batches(
    mut scheduler: TwoLimitScheduler,
    problem: &Problem,
    best: &mut Answer,
    monitor: &mut Monitor,
) {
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
        // Making a solution minimal reads the whole graph, so the solution callback waits for the end of a pass.
        if scheduler.is_between_passes()
            && monitor.has_solution_callback()
            && scheduler.answer.cost < best.cost
        {
            offer_minimal(problem, &scheduler.answer.deleted, best, monitor);
        }
    }
    offer_minimal(problem, &scheduler.answer.deleted, best, monitor);
}

/// Makes the solution `deleted` minimal, offers it to `best`, and calls the solution callbacks.
fn offer_minimal(problem: &Problem, deleted: &[bool], best: &mut Answer, monitor: &mut Monitor) {
    let minimal = monitor
        .time(Technique::Finishing, || problem.minimal_solution(std::iter::empty(), deleted));
    best.offer(&problem.costs, minimal);
    monitor.notify_solution(problem, best);
}
