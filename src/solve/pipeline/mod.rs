//! Solves one [`Problem`]: the 2-approximation, the reductions, and the rounds of the scheduler.
//!
//! The usual path is [`one_limit`], then [`by_parts`], which builds a [`reduced`] problem and runs [`rounds`] on it. The mode
//! `lp` takes [`lp`] in place of `by_parts`, and a problem of two limits goes to [`two_limits`]. Each step improves one
//! `Answer`, called `best`, which is valid at all times, so a solve can stop anywhere. A [`Monitor`] watches the limits and
//! calls the callbacks.

mod by_parts;
mod inner;
mod isolated;
mod lp;
mod monitor;
mod one_limit;
mod problem;
mod reduced;
mod rounds;
mod two_limits;

use std::time::Instant;

pub(super) use inner::{Effort, solve_inside};
pub(super) use monitor::{Monitor, Outcome};
pub(super) use one_limit::{report_known, solve_one_limit};
pub(super) use problem::Problem;

use super::api::{Observer, Options};
use crate::approx::{Step, list_steps};
use crate::error::Result;
use crate::host::memory::List;
use one_limit::solve_one_limit_afresh;
use two_limits::solve_two_limits;

/// Solves a problem of one limit or of two, without the history of a `Solver`.
pub(super) fn solve_afresh(
    problem: &Problem,
    options: &Options,
    observer: &mut dyn Observer,
    started: Instant,
) -> Result<Outcome> {
    // `Some` if most vertices are isolated. The copy has none.
    if let Some(trimmed) = problem.without_isolated() {
        let outcome = solve_afresh(&trimmed, options, observer, started)?;
        return Ok(trimmed.with_isolated(outcome, problem.graph.order()));
    }
    match &problem.near {
        Some(near) => solve_two_limits(problem, near, options, observer, started),
        None => solve_one_limit_afresh(problem, options, observer, started),
    }
}

/// The steps of the 2-approximation, in the caller's numbering. They come from a second run on the same graph that
/// [`solve_afresh`] used, so that a solve without the option `steps` records none.
pub(super) fn steps_of(problem: &Problem) -> List<Step> {
    let trimmed = problem.without_isolated();
    let solved = trimmed.as_ref().unwrap_or(problem);
    let mut steps = list_steps(&solved.graph, &solved.costs);
    steps.iter_mut().for_each(|step| step.renumber(|vertex| solved.original(vertex)));
    steps
}
