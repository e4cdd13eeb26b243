//! Separation under the controls of a solve.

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
    /// Distinct violated rows, the most violated first.
    pub cuts: Vec<Cut>,
    /// [`StopReason::Finished`] if every search came to its end, even if rows were then dropped.
    /// Otherwise [`StopReason::TimeLimit`] or [`StopReason::Cancelled`].
    pub stop_reason: StopReason,
}

/// As [`separate`](crate::separate), but keeps only the `max_cuts` most violated rows.
///
/// Of `options` it heeds the time limit, the seed and the canceller. No rows means that no P3 is
/// violated only if [`Family::Path`] was asked for, `max_cuts` is not 0, and the search finished.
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
    Ok(Separation { cuts, stop_reason: halt.reason().unwrap_or(StopReason::Finished) })
}
