//! From a problem to an answer: the 2-approximation, the reductions, and the rounds of the scheduler.

mod by_parts;
pub mod inner;
mod isolated;
mod lp;
pub mod monitor;
pub mod one_limit;
pub mod problem;
pub mod reduced;
mod rounds;
mod two_limits;

use std::time::Instant;

use super::api::listener::Hear;
use super::api::options::Options;
use crate::approx::{Step, list_steps};
use crate::error::Result;
use crate::host::memory::List;
use monitor::Outcome;
use one_limit::solve_cliques;
use problem::Problem;
use two_limits::solve_within;

pub(super) fn solve_afresh(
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
pub(super) fn steps_of(problem: &Problem) -> List<Step> {
    let core = problem.without_isolated();
    let solved = core.as_ref().unwrap_or(problem);
    let mut steps = list_steps(&solved.graph, &solved.costs);
    steps.iter_mut().for_each(|step| step.rename(|vertex| solved.original(vertex)));
    steps
}
