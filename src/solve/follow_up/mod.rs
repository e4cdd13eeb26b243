//! The solves that follow a first one: for ties, for an earlier run's choices, and at further limits. Mixing two solutions.

pub mod islands;
mod nudge;
mod preference;
pub mod sweep;
mod ties;

use std::time::Instant;

use super::api::listener::Hear;
use super::api::options::{Internal, Mode, Options};
use super::api::tie::Tie;
use super::pipeline::inner::Solve;
use super::pipeline::monitor::{Monitor, Outcome};
use super::pipeline::problem::Problem;
use super::pipeline::solve_afresh;
use crate::clusters::Previous;
use crate::error::Result;
use crate::host::memory::{List, vec_of};
use crate::work::control::StopReason;
use crate::work::statistics::Technique;

/// The share of the limits that the solve itself gets, if ties are sought after it, or an earlier run's choices.
const SHARE_BEFORE_TIES: f64 = 0.3;
const SHARE_BEFORE_PREFERENCE: f64 = 0.8;

/// The options of the solve itself, if more solves follow it. Ties bring their own proofs.
pub(super) fn first_stage(options: &Options) -> Option<Options> {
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
pub(super) fn choose_among_ties(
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
