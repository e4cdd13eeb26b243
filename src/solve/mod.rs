//! The entry points of a solve, and its outermost steps: validate the options, solve, run any follow-up solves, and check and
//! describe the answer.
//!
//! - [`api`] has the public types, and the smaller entry points beside [`solve`].
//! - [`pipeline`] solves one problem: the 2-approximation, the reductions, and the scheduler's rounds.
//! - [`follow_up`] has what needs further solves: ties, the closest solution to a previous run, and a sweep over limits.
//! - [`reuse`] is what a [`Solver`] remembers from one solve for the next.
//!
//! A graph has *one limit* if its clusters must be cliques, which is the usual problem. It has *two limits* if
//! [`Graph::within`] is set: the members of a cluster then need only meet a second, looser limit on their distance. Neither
//! is a limit on time or work.

mod api;
mod follow_up;
mod pipeline;
mod reuse;
mod solver;
#[cfg(test)]
mod tests;

use std::time::Instant;

pub use api::{
    Callback, Groups, Listener, MAX_THREADS, Mode, Options, Progress, Relaxation, Separation,
    Solution, SolutionCallback, Tie, islands, relax, separate_with,
};
pub use follow_up::{Sweep, SweepRow, sweep};
pub use solver::Solver;

use crate::base::graph::Graph;
use crate::error::{Error, Result};
use crate::host::memory::{guard, shared};
use crate::proof::Proof;
use crate::work::statistics::Technique;
use follow_up::{first_stage, run_follow_ups};
use pipeline::{Outcome, Problem, report_known, solve_afresh, solve_one_limit, steps_of};
use reuse::History;

/// Finds a cheap set of vertices whose deletion leaves disjoint cliques, with a lower bound on the
/// cheapest. A limit or a cancellation is no error: the best answer so far is returned.
pub fn solve(graph: &Graph, options: &Options) -> Result<Solution> {
    solve_with(graph, options, Listener::new())
}

/// As [`solve`], with callbacks that may borrow. Those of `options` are called too.
pub fn solve_with(graph: &Graph, options: &Options, listener: Listener) -> Result<Solution> {
    run(graph, options, listener, None)
}

/// The body of every solve. A [`Solver`] passes its `history`, which this solve reads and then updates.
fn run(
    graph: &Graph,
    options: &Options,
    mut listener: Listener,
    history: Option<&mut History>,
) -> Result<Solution> {
    let started = Instant::now();
    validate(graph, options)?;
    // The program that will check the proof, or `None` if no proof is asked for.
    let checker = options.checker();
    // The history is about clusters that are cliques. What it supplies has no derivation, which a proof would need, and would
    // not match the option `steps`, which lists a fresh run of the 2-approximation.
    let can_use_history = graph.within().is_none() && checker.is_none() && !options.steps;
    let mut history = history.filter(|_| can_use_history);
    guard(|| {
        // This check allocates, so it cannot be in `validate`, outside the guard.
        options.validate_attach_order(graph)?;
        // `Some` if follow-up solves will run. The main solve then has these options, with a share of the time and the work.
        let first_stage = first_stage(options);
        let main_options = first_stage.as_ref().unwrap_or(options);
        // If a remembered bound already meets the caller's cutoff, the history may give an answer without a solve. Follow-up
        // solves could not start from that, since they need the problem with its fixings.
        let recalled = history
            .as_deref()
            .filter(|_| first_stage.is_none())
            .and_then(|history| history.answer_at_cutoff(graph, options));
        let (problem, mut outcome) = if let Some(answer) = recalled {
            // The answer has nothing to add to the history.
            history = None;
            // Its cost and bound include the vertices that are fixed as deleted, so `restore` must not add their cost again.
            let problem = Problem::unfixed(graph, options);
            let outcome = report_known(&problem, options, &mut listener, started, answer);
            (problem, outcome)
        } else {
            let problem = Problem::new(graph, options)?;
            let outcome = match history.as_deref_mut() {
                Some(history) => {
                    let history = Some((history, graph));
                    solve_one_limit(&problem, main_options, &mut listener, started, history)?
                }
                None => solve_afresh(&problem, main_options, &mut listener, started)?,
            };
            (problem, outcome)
        };
        let mut ties = None;
        if first_stage.is_some() {
            (outcome, ties) = run_follow_ups(&problem, options, &mut listener, started, outcome)?;
        }

        let Outcome { answer, reason, used_fallback, mut statistics, work, derivation } = outcome;
        if checker.is_some() && derivation.bound != answer.bound {
            return Err(Error::Internal("the bound is not the one that is proved"));
        }
        // So far the answer is to `problem`. This adds the vertices that are fixed as deleted, and their cost.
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
            shared(Proof::new(graph, fixings, solution.deleted(), bound, derivation, checker))
        });
        // Adds the ties, the statistics, and what the options ask for about the clusters.
        solution.describe(graph.adjacency(), problem.near.as_ref(), options, ties, &mut statistics);
        Ok(solution)
    })
}

/// Fails if an option is out of range, or does not apply to `graph`.
fn validate(graph: &Graph, options: &Options) -> Result<()> {
    options.validate()?;
    // `refuse_within` fails if the graph has two limits, and names the feature that needs one limit.
    match options.mode {
        Mode::Approx => graph.refuse_within("the mode approx")?,
        Mode::Lp => graph.refuse_within("the mode lp")?,
        Mode::Improve | Mode::Exact => (),
    }
    if let Some(previous) = &options.previous {
        previous.validate(graph.vertex_count() as usize)?;
    }
    if !options.without.is_empty() {
        graph.refuse_within("switching techniques off")?;
    }
    if options.checker().is_some() {
        graph.refuse_within("a proof")?;
    }
    Ok(())
}
