//! An *inner solve*: a solve of some auxiliary problem, as a step of the caller's *outer* solve. Finding ties, following a
//! previous run, and the start for two limits all use inner solves.
//!
//! An inner solve runs within the time and the work that the outer solve has left, and its work is charged to the outer solve.
//! Its solutions and bounds would mean nothing to the caller. So no callback sees them, and the progress callbacks keep getting
//! the outer answer.

use std::time::Instant;

use super::monitor::{Monitor, Outcome};
use super::problem::Problem;
use crate::base::answer::Answer;
use crate::error::Result;
use crate::host::memory::vec_of;
use crate::solve::api::{Internal, Mode, Observer, Options, Progress};

/// The pipeline function that an inner solve runs: `solve_afresh`, or `solve_one_limit_afresh` for the start of two limits. The
/// `Instant` is when the solve starts.
type Solve = fn(&Problem, &Options, &mut dyn Observer, Instant) -> Result<Outcome>;

/// How hard an inner solve tries. `most_work` and `share_of_time` are only caps. A caller's `improve` uses up a time or work limit,
/// but an inner `improve` also ends at the default budget, once more work stops paying.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub mode: Mode,
    /// `u64::MAX` allows all the work that the outer solve has left.
    pub most_work: u64,
    /// The fraction of the outer solve's remaining time that the inner solve may use.
    pub share_of_time: f64,
    /// As [`Options::cutoff`](field@Options::cutoff), in the costs of the inner problem.
    pub cutoff: Option<f64>,
    /// Forbids `improve` to round the costs, as when they differ by tiny amounts that break ties. `exact` never rounds them.
    pub needs_exact_weights: bool,
}

impl Effort {
    /// An effort with all the remaining time, and no cutoff.
    pub fn new(mode: Mode, most_work: u64) -> Self {
        Self { mode, most_work, share_of_time: 1.0, cutoff: None, needs_exact_weights: false }
    }
}

/// Observes an inner solve. On each of its progress reports, gives the outer answer to the caller's callbacks, so that they
/// can still stop the solve.
struct ProgressRelay<'m, 'a> {
    monitor: &'m mut Monitor<'a>,
    outer_answer: &'m Answer,
}

impl Observer for ProgressRelay<'_, '_> {
    fn wants_progress(&self) -> bool {
        self.monitor.has_progress_callback()
    }

    /// Returns `true` to stop the inner solve. A callback that asks to stop does so through `notify_progress`, which sets the
    /// outer `halt`.
    fn observe_progress(&mut self, _: &Progress) -> bool {
        self.monitor.notify_progress(&self.outer_answer.cost, &self.outer_answer.bound);
        self.monitor.halt.reason().is_some()
    }
}

/// Runs `solve` on `problem`, as a step of the outer solve that `monitor` follows. Progress reports meanwhile show `outer_answer`.
pub(crate) fn solve_inside(
    monitor: &mut Monitor,
    outer_answer: &Answer,
    solve: Solve,
    problem: &Problem,
    effort: Effort,
) -> Result<Outcome> {
    // Only the options on how to run are inherited, such as `without`, the techniques that are switched off. `problem` has its own
    // fixings and start. The caller's goals, callbacks and follow-ups are about the outer problem, and keep their defaults.
    let options = Options {
        mode: effort.mode,
        time_limit: monitor.halt.time_left().map(|left| left.mul_f64(effort.share_of_time)),
        work_limit: Some(effort.most_work.min(monitor.work_left())),
        cutoff: effort.cutoff,
        seed: monitor.options.seed,
        threads: monitor.options.threads,
        canceller: monitor.options.canceller.clone(),
        without: vec_of(monitor.options.without.iter().copied()),
        internal: Internal {
            // This makes the time and work limits mere caps: see `Effort`.
            keeps_to_budget: true,
            needs_exact_weights: effort.needs_exact_weights,
            // An outer `improve` promises the same answer on one thread and on two. An inner `exact` would break that promise,
            // since by default it runs a search job on every thread.
            must_agree_on_two_threads: monitor.options.mode == Mode::Improve,
            ..Internal::default()
        },
        ..Options::default()
    };
    let outcome =
        solve(problem, &options, &mut ProgressRelay { monitor, outer_answer }, Instant::now())?;
    monitor.charge(outcome.work);
    Ok(outcome)
}
