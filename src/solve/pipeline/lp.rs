//! The mode `lp`: solves the LP of one round of Sherali-Adams and rounds its solution, as in Theorem 3 of the paper
//! (`docs/paper.md`).
//!
//! The theorem promises a factor of 5/2, but the LP is solved in floating point. So the factor is checked in exact
//! arithmetic, and the 2-approximation is the fallback.

use std::time::Instant;

use super::monitor::Monitor;
use super::problem::Problem;
use crate::base::answer::Answer;
use crate::error::Result;
use crate::polyhedral::relax::{Ending, RelaxationLimits, round, sherali_adams};
use crate::work::control::StopReason;
use crate::work::statistics::Technique;

/// The level of the Sherali-Adams hierarchy that the theorem needs.
const SHERALI_ADAMS_ROUNDS: usize = 1;

/// Replaces the 2-approximation's solution in `best` by the rounding, even if the rounding is dearer, and raises the bound.
/// Returns `true` if it kept the 2-approximation instead, because a limit stopped the LP or the rounding missed the factor.
pub(super) fn round_or_fall_back(
    problem: &Problem,
    best: &mut Answer,
    monitor: &mut Monitor,
) -> Result<bool> {
    let (graph, costs, halt) = (&*problem.graph, &*problem.costs, monitor.halt);
    let (started, allowance) = (Instant::now(), monitor.work_left());
    let mut heartbeat = || monitor.notify_progress(&best.cost, &best.bound);
    let mut limits = RelaxationLimits::new(halt, allowance, &mut heartbeat);
    let found = sherali_adams(graph, costs, best, SHERALI_ADAMS_ROUNDS, &mut limits)?;
    let work = limits.meter.spent();
    monitor.charge(work);
    let is_stopped = found.ending == Ending::Stopped;
    if is_stopped {
        // Any other reason to stop has been recorded already, and the first reason stands.
        halt.stop(StopReason::WorkLimit);
    }
    // An imprecise point will do, since the rounding is accepted only if cost ≤ 5/2 × bound. `rounded_bound` is the LP's exact
    // dual bound, rounded up to the unit of the costs. It holds even if the LP was stopped. `round` returns `None` if it cannot
    // solve what the rounding leaves: the point was not quite feasible, or the reductions reached their own work limit.
    let deleted = if is_stopped { None } else { round(graph, costs, &found.point) };
    let rounded = deleted.map(|deleted| Answer::new(costs, deleted, best.bound.clone()));
    let rounded = rounded.filter(|answer| answer.cost.is_within(5, 2, &found.rounded_bound));
    let has_fallen_back = rounded.is_none();
    if let Some(answer) = rounded {
        *best = answer;
    }
    best.raise_bound(found.rounded_bound);
    monitor.statistics.of(Technique::Relaxation).time += started.elapsed();
    Ok(has_fallen_back)
}
