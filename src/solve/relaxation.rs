//! The value of a relaxation, and the `lp` mode that rounds one.

use std::time::Instant;

use super::fixings::Problem;
use super::monitor::Monitor;
use super::options::Options;
use crate::answer::Answer;
use crate::approx::approximate;
use crate::control::{Halt, StopReason};
use crate::cost::Cost;
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::memory::guard;
use crate::relax::{round, sherali_adams};

/// What [`relax`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Relaxation {
    /// Never above the relaxation's value, and so never above the optimum. It is checked in exact
    /// arithmetic, and falls short by the solver's tolerance, about a part in ten million.
    pub lower_bound: Cost,
    /// How much of each vertex the fractional solution deletes.
    pub point: Vec<f64>,
    /// [`StopReason::Finished`], or the limit that ended it. The point may then violate some rows.
    pub stop_reason: StopReason,
}

/// Solves the P3 relaxation after `rounds` rounds of Sherali-Adams.
///
/// Of `options` it heeds the time limit, the work limit and the canceller, and refuses fixings. It fails
/// at once past [`MAX_RELAXATION_VARIABLES`](crate::MAX_RELAXATION_VARIABLES).
pub fn relax(graph: &Graph, rounds: u32, options: &Options) -> Result<Relaxation> {
    let halt = options.halt(Instant::now());
    if !options.keep.is_empty() || !options.delete.is_empty() {
        return Err(Error::InvalidArgument("a relaxation takes no fixed vertices".to_owned()));
    }
    guard(|| {
        let (graph, costs) = (graph.adjacency(), graph.costs());
        let mut meter = halt.meter(options.work_limit.unwrap_or(u64::MAX));
        let known = approximate(graph, costs).cost;
        let found =
            sherali_adams(graph, costs, &known, rounds as usize, (&halt, &mut meter), || ())?;
        let stop_reason =
            if found.is_complete { StopReason::Finished } else { cause_of_stop(&halt) };
        Ok(Relaxation { lower_bound: found.bound, point: found.point.into_vec(), stop_reason })
    })
}

fn cause_of_stop(halt: &Halt) -> StopReason {
    halt.reason().unwrap_or(StopReason::WorkLimit)
}

/// Replaces the 2-approximation in `best` by the rounding of one round, if that keeps the factor of
/// 5/2 in exact arithmetic. Tells whether it had to fall back.
pub(super) fn round_or_fall_back(
    problem: &Problem,
    best: &mut Answer,
    monitor: &mut Monitor,
) -> Result<bool> {
    let (graph, costs, halt) = (&*problem.graph, &*problem.costs, monitor.halt);
    let mut meter = halt.meter(monitor.work_left());
    let found = sherali_adams(graph, costs, &best.cost, 1, (halt, &mut meter), || {
        monitor.tell(&best.cost, &best.bound)
    })?;
    if !found.is_complete {
        halt.stop(cause_of_stop(halt));
    }
    let deleted = found.is_complete.then(|| round(graph, costs, &found.point)).flatten();
    let rounded = deleted.map(|deleted| Answer::new(costs, deleted, best.bound.clone()));
    let rounded = rounded.filter(|answer| answer.cost.is_within(5, 2, &found.whole_bound));
    let has_fallen_back = rounded.map(|answer| *best = answer).is_none();
    best.raise_bound(found.whole_bound);
    Ok(has_fallen_back)
}
