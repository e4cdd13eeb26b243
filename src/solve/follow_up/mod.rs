//! The features that need more than one solve.
//!
//! With the options `ties` or `previous`, the main solve is only a *first stage*, and gets a fraction of the time and work limits.
//! The *follow-ups* then run inner solves, whose costs are changed by tiny amounts ([`nudge`]):
//!
//! 1. [`ties`] finds the vertices on which the optimal solutions differ. It may find a cheaper solution on the way.
//! 2. [`preference`] seeks an equally cheap solution that is closer to the previous run. It comes last, so that nothing replaces
//!    its choice.
//!
//! A [`sweep()`] has no stages. It is a series of ordinary solves.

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

/// The first stage's fraction of the time and work limits if ties are asked for. Finding ties proves each component optimal and
/// solves it again, so it needs most of the work.
const FRACTION_BEFORE_TIES: f64 = 0.3;
/// The first stage's fraction if only a previous run follows. A cheap solution matters more than a close one.
const FRACTION_BEFORE_PREFERENCE: f64 = 0.8;

/// The options for the first stage, or `None` if no solves follow it.
pub(super) fn first_stage(options: &Options) -> Option<Options> {
    let fraction = match (options.ties, &options.previous) {
        (true, _) => FRACTION_BEFORE_TIES,
        (false, Some(_)) => FRACTION_BEFORE_PREFERENCE,
        (false, None) => return None,
    };
    // The lists are copied by `vec_of`, since `Options::clone` would abort if memory ran out.
    Some(Options {
        // Finding the ties proves optimality anyway. So the stage before it only improves, even if the mode is `exact`, and
        // `keeps_to_budget` ends that stage once work stops paying.
        mode: if options.ties { Mode::Improve } else { options.mode },
        internal: Internal { keeps_to_budget: options.ties, ..options.internal },
        time_limit: options.time_limit.map(|limit| limit.mul_f64(fraction)),
        work_limit: options.work_limit.map(|limit| (limit as f64 * fraction) as u64),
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

/// Runs the follow-ups that `options` ask for, after the first stage gave `outcome`. Returns the new outcome, with a [`Tie`] for
/// each vertex if those were asked for. `options` are the caller's own, and `started` is when the first stage began.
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
    // This counts the first stage's work as spent. If the caller stopped that stage, it also sets `halt`.
    monitor.resume(&outcome);
    let Outcome { answer: best, statistics, .. } = &mut outcome;
    let mut ties = None;
    if options.ties {
        let mut found =
            statistics.time(Technique::Ties, || ties::find_ties(problem, best, &mut monitor))?;
        // Every solution deletes these vertices. `find_ties` cannot tell, since `problem` holds them as isolated vertices.
        options.delete.iter().for_each(|&vertex| found[vertex as usize] = Tie::Forced);
        ties = Some(found);
    }
    if let Some(Previous { clusters, .. }) = &options.previous {
        statistics.time(Technique::Preference, || {
            preference::prefer(problem, clusters, best, &mut monitor)
        })?;
    }
    // The solution callback runs only if `best` is now cheaper than the first stage's solution.
    monitor.notify_solution(problem, best);
    monitor.notify_progress(&best.cost, &best.bound);
    outcome.work = monitor.spent();
    // The search for ties solves each component exactly, so it makes up for a first stage that stopped early. The preference
    // does not, and leaves that stage's reason standing.
    let unless_halted = if options.ties { StopReason::Finished } else { outcome.reason };
    outcome.reason = halt.reason().unwrap_or(unless_halted);
    Ok((outcome, ties))
}
