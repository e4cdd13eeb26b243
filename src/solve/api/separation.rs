//! [`separate_with`]: cut separation for a caller's own LP solver, with a time limit and a cap on the number of cuts. The
//! algorithms are in `polyhedral::cuts`.

use std::time::Instant;

use super::options::Options;
use crate::base::graph::Graph;
use crate::error::Result;
use crate::polyhedral::cuts::{Cut, Family, separate_until};
use crate::work::control::StopReason;

/// What [`separate_with`] found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Separation {
    /// Distinct violated inequalities, the most violated first.
    pub cuts: Vec<Cut>,
    /// [`StopReason::Finished`] if the separation of every family came to its end, even if cuts were then dropped for
    /// `max_cuts`. Otherwise [`StopReason::TimeLimit`] or [`StopReason::Cancelled`].
    pub stop_reason: StopReason,
}

/// As [`separate`](crate::separate), but keeps only the `max_cuts` most violated cuts.
///
/// Of `options`, only the time limit, the seed and the canceller apply. An empty result proves that no P3 is violated by more
/// than `tolerance` only if [`Family::Path`] was asked for, `max_cuts` is not 0, and the separation finished.
pub fn separate_with(
    graph: &Graph,
    point: &[f64],
    families: &[Family],
    tolerance: f64,
    max_cuts: Option<usize>,
    options: &Options,
) -> Result<Separation> {
    let halt = options.halt(Instant::now());
    let mut cuts = separate_until(graph, point, families, tolerance, options.seed, &halt)?;
    cuts.truncate(max_cuts.unwrap_or(usize::MAX));
    // `reason` does not read the clock, so it is set only if the separation itself saw the halt.
    Ok(Separation { cuts, stop_reason: halt.reason().unwrap_or(StopReason::Finished) })
}
