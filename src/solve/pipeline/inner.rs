//! A solve inside a solve. It runs on what is left of the caller's limits, and the caller's callback goes on
//! hearing of the whole.

use std::time::Instant;

use super::monitor::{Monitor, Outcome};
use super::problem::Problem;
use crate::base::answer::Answer;
use crate::error::Result;
use crate::host::memory::vec_of;
use crate::solve::api::listener::Hear;
use crate::solve::api::options::{Internal, Mode, Options, Progress};

/// Solves a problem of one limit, or of two.
pub(crate) type Solve = fn(&Problem, &Options, &mut dyn Hear, Instant) -> Result<Outcome>;

/// How hard an inner solve tries. `improve` also ends with its default budget.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub mode: Mode,
    pub most_work: u64,
    /// Of the time that is left.
    pub share_of_time: f64,
    pub cutoff: Option<f64>,
    /// Whether rounded costs would lose what the solve is for.
    pub needs_exact_weights: bool,
}

impl Effort {
    /// With all of the time that is left.
    pub fn new(mode: Mode, most_work: u64) -> Self {
        Self { mode, most_work, share_of_time: 1.0, cutoff: None, needs_exact_weights: false }
    }
}

struct Heartbeat<'m, 'a> {
    monitor: &'m mut Monitor<'a>,
    whole: &'m Answer,
}

impl Hear for Heartbeat<'_, '_> {
    fn wants_progress(&self) -> bool {
        self.monitor.has_progress_callback()
    }

    fn progress(&mut self, _: &Progress) -> bool {
        self.monitor.tell(&self.whole.cost, &self.whole.bound);
        self.monitor.halt.reason().is_some()
    }
}

/// `whole` is the answer that the caller hears of meanwhile.
pub(crate) fn solve_inside(
    monitor: &mut Monitor,
    whole: &Answer,
    solve: Solve,
    problem: &Problem,
    effort: Effort,
) -> Result<Outcome> {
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
            keeps_to_budget: true,
            needs_exact_weights: effort.needs_exact_weights,
            is_inside_improve: monitor.options.mode == Mode::Improve,
            first_patience: None,
        },
        ..Options::default()
    };
    let outcome = solve(problem, &options, &mut Heartbeat { monitor, whole }, Instant::now())?;
    monitor.charge(outcome.work);
    Ok(outcome)
}
