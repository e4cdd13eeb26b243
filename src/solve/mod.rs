//! The solve as a caller sees it: fix, solve one limit or two, choose among ties, check, and describe.

mod builder;
mod by_parts;
mod fixings;
mod inner;
mod islands;
mod isolated;
mod listener;
mod monitor;
mod nudge;
mod options;
mod pipeline;
mod preference;
mod reduced;
mod relaxation;
mod reuse;
mod rounds;
mod separation;
mod solution;
mod solver;
mod sweep;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod tests_of_hosts;
#[cfg(test)]
mod tests_of_limits;
#[cfg(test)]
mod tests_of_parts;
#[cfg(test)]
mod tests_of_reuse;
#[cfg(test)]
mod tests_of_ties;
mod ties;
mod two_limits;

use std::time::Instant;

pub use islands::islands;
pub use listener::Listener;
pub use options::{Callback, MAX_THREADS, Mode, Options, Progress, SolutionCallback};
pub use relaxation::{Relaxation, relax};
pub use separation::{Separation, separate_with};
pub use solution::{Groups, Solution};
pub use solver::Solver;
pub use sweep::{Sweep, SweepRow, sweep};
pub use ties::Tie;

use crate::approx::{Step, list_steps};
use crate::base::graph::Graph;
use crate::clusters::Previous;
use crate::error::{Error, Result};
use crate::host::memory::{List, guard, shared, vec_of};
use crate::proof::Proof;
use crate::work::control::StopReason;
use crate::work::statistics::Technique;
use fixings::Problem;
use inner::Solve;
use listener::Hear;
use monitor::{Monitor, Outcome};
use options::Internal;
use pipeline::{report_known, solve_cliques};
use reuse::History;
use two_limits::solve_within;

/// The share of the limits that the solve itself gets, if ties are sought after it, or an earlier run's choices.
const SHARE_BEFORE_TIES: f64 = 0.3;
const SHARE_BEFORE_PREFERENCE: f64 = 0.8;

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
    mut listener: Listener,
    history: Option<&mut History>,
) -> Result<Solution> {
    let started = Instant::now();
    options.validate()?;
    if !options.is_by_parts() {
        graph.refuse_within(if options.mode == Mode::Lp {
            "the mode lp"
        } else {
            "the mode approx"
        })?;
    }
    options
        .previous
        .iter()
        .try_for_each(|previous| previous.validate(graph.vertex_count() as usize))?;
    if !options.without.is_empty() {
        graph.refuse_within("switching techniques off")?;
    }
    let checker = options.checker();
    if checker.is_some() {
        graph.refuse_within("a proof")?;
    }
    // What a solver remembers has neither evidence nor steps.
    let mut history =
        history.filter(|_| graph.within().is_none() && checker.is_none() && !options.steps);
    guard(|| {
        options.validate_attach_order(graph)?;
        let first_stage = first_stage(options);
        let own_options = first_stage.as_ref().unwrap_or(options);
        let recalled = history.as_deref().filter(|_| first_stage.is_none());
        let recalled = recalled.and_then(|history| history.answer_at_cutoff(graph, options));
        let problem = match recalled {
            Some(_) => Problem::unfixed(graph, options),
            None => Problem::new(graph, options)?,
        };
        history.take_if(|_| recalled.is_some());
        let mut outcome = match (recalled, history.as_deref_mut()) {
            (Some(answer), _) => report_known(&problem, options, &mut listener, started, answer),
            (None, Some(history)) => {
                let memory = Some((history, graph));
                solve_cliques(&problem, own_options, &mut listener, started, memory)?
            }
            (None, None) => solve_afresh(&problem, own_options, &mut listener, started)?,
        };
        let mut ties = None;
        if first_stage.is_some() {
            (outcome, ties) =
                choose_among_ties(&problem, options, &mut listener, started, outcome)?;
        }

        let Outcome { answer, reason, used_fallback, mut statistics, work, argument } = outcome;
        if checker.is_some() && argument.bound != answer.bound {
            return Err(Error::Internal("the bound is not the one that is proved"));
        }
        let answer = problem.restore(answer, options);
        let mut solution = statistics.time(Technique::Finishing, || {
            if let Some(history) = history {
                history.remember(graph, options, &answer);
            }
            Solution::checked(graph, problem.near.as_ref(), options, answer, reason, used_fallback)
        })?;
        solution.work = work;
        solution.steps = options.steps.then(|| steps_of(&problem));
        solution.proof = checker.map(|checker| {
            let (fixings, bound) = ([&options.keep[..], &options.delete], solution.lower_bound());
            shared(Proof::new(graph, fixings, solution.deleted(), bound, argument, checker))
        });
        solution.describe(graph.adjacency(), problem.near.as_ref(), options, ties, &mut statistics);
        Ok(solution)
    })
}

fn solve_afresh(
    problem: &Problem,
    options: &Options,
    listener: &mut dyn Hear,
    started: Instant,
) -> Result<Outcome> {
    if let Some(core) = problem.without_isolated() {
        let outcome = solve_afresh(&core, options, listener, started)?;
        return Ok(core.with_isolated(outcome, problem.graph.order()));
    }
    match &problem.near {
        Some(near) => solve_within(problem, near, options, listener, started),
        None => solve_cliques(problem, options, listener, started, None),
    }
}

/// The 2-approximation runs once more, on the graph that [`solve_afresh`] gave it. So a solve without steps pays nothing for them.
fn steps_of(problem: &Problem) -> List<Step> {
    let core = problem.without_isolated();
    let solved = core.as_ref().unwrap_or(problem);
    let mut steps = list_steps(&solved.graph, &solved.costs);
    steps.iter_mut().for_each(|step| step.rename(|vertex| solved.original(vertex)));
    steps
}

/// The options of the solve itself, if more solves follow it. Ties bring their own proofs.
fn first_stage(options: &Options) -> Option<Options> {
    let share = match (options.ties, &options.previous) {
        (true, _) => SHARE_BEFORE_TIES,
        (false, Some(_)) => SHARE_BEFORE_PREFERENCE,
        (false, None) => return None,
    };
    Some(Options {
        mode: if options.ties { Mode::Improve } else { options.mode },
        internal: Internal { keeps_to_budget: options.ties, ..options.internal },
        time_limit: options.time_limit.map(|limit| limit.mul_f64(share)),
        work_limit: options.work_limit.map(|limit| (limit as f64 * share) as u64),
        canceller: options.canceller.clone(),
        callback: options.callback.clone(),
        solution_callback: options.solution_callback.clone(),
        keep: vec_of(options.keep.iter().copied()),
        delete: vec_of(options.delete.iter().copied()),
        without: vec_of(options.without.iter().copied()),
        // The problem holds the start.
        start: None,
        previous: None,
        attach_order: Vec::new(),
        ..*options
    })
}

/// Finds the ties, and then settles them as the previous run did, as far as either is asked for.
fn choose_among_ties(
    problem: &Problem,
    options: &Options,
    listener: &mut dyn Hear,
    started: Instant,
    mut outcome: Outcome,
) -> Result<(Outcome, Option<List<Tie>>)> {
    let (halt, solve): (_, Solve) =
        (options.halt(started).earlier_by(problem.closing_time), solve_afresh);
    let mut monitor = Monitor::new(options, listener, &halt, started, problem.fixed_cost.clone());
    monitor.resume(&outcome);
    let Outcome { answer: best, statistics, .. } = &mut outcome;
    let find =
        || statistics.time(Technique::Ties, || ties::find_ties(problem, best, solve, &mut monitor));
    let mut ties = options.ties.then(find).transpose()?;
    if let Some(ties) = &mut ties {
        options.delete.iter().for_each(|&vertex| ties[vertex as usize] = Tie::Forced);
    }
    if let Some(Previous { clusters, .. }) = &options.previous {
        statistics.time(Technique::Preference, || {
            preference::prefer(problem, clusters, best, solve, &mut monitor)
        })?;
    }
    monitor.announce(problem, best);
    monitor.tell(&best.cost, &best.bound);
    outcome.work = monitor.spent();
    let own_reason = if options.ties { StopReason::Finished } else { outcome.reason };
    outcome.reason = halt.reason().unwrap_or(own_reason);
    Ok((outcome, ties))
}
