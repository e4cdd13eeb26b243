//! The features that need more than one solve.
//!
//! With the options `ties` or `previous`, the main solve is only a *first stage*, and gets a share of the limits. Inner
//! solves then find the [`ties`], and the equally cheap solution that is closest to the previous run ([`preference`]). Both
//! steer those solves by [`nudge`]d costs. A [`sweep()`] is a series of ordinary solves.

mod nudge;
mod preference;
mod sweep;
mod ties;

use std::time::Instant;

pub use sweep::{Sweep, SweepRow, sweep};

use super::api::{Internal, Mode, Observer, Options, Tie};
use super::pipeline::{Monitor, Outcome, Problem};
use crate::clusters::Previous;
use crate::error::Result;
use crate::host::memory::{List, vec_of};
use crate::work::control::StopReason;
use crate::work::statistics::Technique;

/// The first stage's share of the time and work limits if ties are asked for. Finding ties proves each component optimal and
/// solves it again, so it needs most of the work.
const SHARE_BEFORE_TIES: f64 = 0.3;
/// The first stage's share if only a previous run follows. A cheap solution matters more than a close one.
const SHARE_BEFORE_PREFERENCE: f64 = 0.8;

/// The options for the first stage, or `None` if no solves follow it. Finding the ties proves optimality anyway. So before ties,
/// the first stage runs `improve` with `keeps_to_budget`, which ends it once work stops paying, even if its limits allow more.
pub(super) fn first_stage(options: &Options) -> Option<Options> {
    let share = match (options.ties, &options.previous) {
        (true, _) => SHARE_BEFORE_TIES,
        (false, Some(_)) => SHARE_BEFORE_PREFERENCE,
        (false, None) => return None,
    };
    // The fields are copied one by one, since `clone` would allocate in a way that cannot fail softly.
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
        // The `Problem` already holds the start, and `previous` and `attach_order` matter only after the first stage.
        start: None,
        previous: None,
        attach_order: Vec::new(),
        ..*options
    })
}

/// Continues from the first stage's `outcome`: finds the ties and then moves the solution towards the previous run, as far as
/// `options` ask for either. Returns the new outcome, with a [`Tie`] for each vertex if those were asked for.
pub(super) fn run_follow_ups(
    problem: &Problem,
    options: &Options,
    observer: &mut dyn Observer,
    started: Instant,
    mut outcome: Outcome,
) -> Result<(Outcome, Option<List<Tie>>)> {
    // The follow-ups may use all that is left of the limits, except for the time that `attach` needs afterwards.
    let halt = options.halt(started).earlier_by(problem.reserved_time);
    let mut monitor = Monitor::new(options, observer, &halt, started, problem.fixed_cost.clone());
    monitor.resume(&outcome);
    let Outcome { answer: best, statistics, .. } = &mut outcome;
    let find = || statistics.time(Technique::Ties, || ties::find_ties(problem, best, &mut monitor));
    let mut ties = options.ties.then(find).transpose()?;
    if let Some(ties) = &mut ties {
        // `problem` has cut off the vertices that are fixed as deleted, so `find_ties` took them for isolated vertices.
        options.delete.iter().for_each(|&vertex| ties[vertex as usize] = Tie::Forced);
    }
    if let Some(Previous { clusters, .. }) = &options.previous {
        statistics.time(Technique::Preference, || {
            preference::prefer(problem, clusters, best, &mut monitor)
        })?;
    }
    monitor.notify_solution(problem, best);
    monitor.notify_progress(&best.cost, &best.bound);
    outcome.work = monitor.spent();
    // Before ties, the first stage's stop reason says nothing about the whole solve.
    let unless_halted = if options.ties { StopReason::Finished } else { outcome.reason };
    outcome.reason = halt.reason().unwrap_or(unless_halted);
    Ok((outcome, ties))
}
