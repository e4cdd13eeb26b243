//! [`relax`], the public entry to the Sherali-Adams relaxations. It checks the arguments and converts the result. The LP is built
//! and solved in `polyhedral::relax`.

use std::time::Instant;

use super::options::Options;
use crate::approx::approximate;
use crate::base::cost::Cost;
use crate::base::graph::Graph;
use crate::error::{Error, Result};
use crate::host::memory::guard;
use crate::polyhedral::relax::{Ending, RelaxationLimits, sherali_adams};
use crate::work::control::StopReason;

/// What [`relax`] found: a fractional solution, and a lower bound.
///
/// In the example, any three vertices of the square are an induced path. The four rows add up to `3 × Σx ≥ 4`, and deleting a
/// third of each vertex meets them all. So the relaxation's value is 4/3.
///
/// ```
/// let square = cvd::Graph::from_edges(4, &[[0, 1], [1, 2], [2, 3], [3, 0]])?;
/// let relaxation = cvd::relax(&square, 0, &cvd::Options::new())?;
/// assert!((relaxation.lower_bound.to_f64() - 4.0 / 3.0).abs() < 1e-5);
/// # Ok::<(), cvd::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Relaxation {
    /// Never above the relaxation's value, and so never above the optimum. It is computed in exact arithmetic, and holds whatever
    /// the `stop_reason` is.
    pub lower_bound: Cost,
    /// How much of each vertex the fractional solution deletes. Only after [`StopReason::Finished`] is it sure to meet the rows.
    pub point: Vec<f64>,
    /// - [`StopReason::Finished`]: the point violates no row by more than 1e-8, and `lower_bound` is within a relative 1e-6 of
    ///   the point's cost.
    /// - [`StopReason::Imprecise`]: the LP solver could not reach that accuracy.
    /// - Any other: the time limit, the work limit or the canceller ended the call early.
    pub stop_reason: StopReason,
}

/// Solves the P3 relaxation, `x + y + z ≥ 1` for each induced path on three vertices, after `rounds` rounds of Sherali-Adams. With
/// 0 rounds it is the plain LP. Each round adds variables for products of the old ones, and is at least as tight.
///
/// Of `options`, only the time limit, the work limit and the canceller apply. They end the call with a result, and not an error.
/// A cancellation waits for the LP solver's current iteration, which can take seconds.
///
/// The call fails before any LP is solved if `options` fixes vertices, if the graph has two limits (so that an induced path may
/// stay), or if a component needs more than [`MAX_RELAXATION_VARIABLES`](crate::MAX_RELAXATION_VARIABLES) variables.
pub fn relax(graph: &Graph, rounds: u32, options: &Options) -> Result<Relaxation> {
    let halt = options.halt(Instant::now());
    // `within` is the option that sets the second of two limits.
    graph.refuse_within("a relaxation")?;
    if !options.keep.is_empty() || !options.delete.is_empty() {
        return Err(Error::InvalidArgument("a relaxation takes no fixed vertices".to_owned()));
    }
    guard(|| {
        let (graph, costs) = (graph.adjacency(), graph.costs());
        let allowance = options.work_limit.unwrap_or(u64::MAX);
        let mut report_no_progress = || ();
        let mut limits = RelaxationLimits::new(&halt, allowance, &mut report_no_progress);
        // Very high costs would spoil the LP's precision, so they are lowered to a multiple of this solution's cost. Lower costs
        // keep the bound valid.
        let approximation = approximate(graph, costs);
        let found = sherali_adams(graph, costs, &approximation, rounds as usize, &mut limits)?;
        let stop_reason = match found.ending {
            Ending::Verified => StopReason::Finished,
            Ending::Imprecise => StopReason::Imprecise,
            // `halt` knows of the time limit and the canceller, but not of a spent allowance.
            Ending::Stopped => halt.reason().unwrap_or(StopReason::WorkLimit),
        };
        Ok(Relaxation { lower_bound: found.bound, point: found.point.into_vec(), stop_reason })
    })
}
