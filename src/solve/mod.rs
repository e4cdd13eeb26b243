//! The solve as a caller sees it: fix, solve one limit or two, choose among ties, check, and describe.

mod api;
mod follow_up;
mod pipeline;
mod reuse;
mod solver;
#[cfg(test)]
mod tests;

use std::time::Instant;

pub use api::listener::Listener;
pub use api::options::{Callback, MAX_THREADS, Mode, Options, Progress, SolutionCallback};
pub use api::relaxation::{Relaxation, relax};
pub use api::separation::{Separation, separate_with};
pub use api::solution::{Groups, Solution};
pub use api::tie::Tie;
pub use follow_up::islands::islands;
pub use follow_up::sweep::{Sweep, SweepRow, sweep};
pub use solver::Solver;

use crate::base::graph::Graph;
use crate::error::{Error, Result};
use crate::host::memory::{guard, shared};
use crate::proof::Proof;
use crate::work::statistics::Technique;
use follow_up::{choose_among_ties, first_stage};
use pipeline::monitor::Outcome;
use pipeline::one_limit::{report_known, solve_cliques};
use pipeline::problem::Problem;
use pipeline::{solve_afresh, steps_of};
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
