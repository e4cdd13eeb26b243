//! [`relax`]: the lower bound of a Sherali-Adams relaxation, under the limits of [`Options`]. The LP is built and solved in
//! `polyhedral::relax`.

use std::time::Instant;

use super::options::Options;
use crate::approx::approximate;
use crate::base::cost::Cost;
use crate::base::graph::Graph;
use crate::error::{Error, Result};
use crate::host::memory::guard;
use crate::polyhedral::relax::{Ending, RelaxationLimits, sherali_adams};
use crate::work::control::StopReason;

/// What [`relax`] found. In the example, deleting a third of each vertex just meets the rows of the square's four P3s.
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
    /// Never above the relaxation's value, and so never above the optimum. It is checked in exact
    /// arithmetic. After [`StopReason::Finished`] it is within a relative 1e-6 of the point's cost.
    pub lower_bound: Cost,
    /// How much of each vertex the fractional solution deletes.
    pub point: Vec<f64>,
    /// [`StopReason::Finished`] if the point violates no row by more than 1e-8 and its cost meets the
    /// bound. Otherwise [`StopReason::Imprecise`], or the limit that ended it.
    pub stop_reason: StopReason,
}

/// Solves the P3 relaxation, `x + y + z ≥ 1` for each induced path on three vertices, after `rounds` rounds of Sherali-Adams.
///
/// Of `options`, only the time limit, the work limit and the canceller apply, and fixed vertices are refused. The call fails
/// at once if a component needs more than [`MAX_RELAXATION_VARIABLES`](crate::MAX_RELAXATION_VARIABLES). A cancellation waits
/// for the LP solver's current iteration, which can take seconds.
pub fn relax(graph: &Graph, rounds: u32, options: &Options) -> Result<Relaxation> {
    let halt = options.halt(Instant::now());
    graph.refuse_within("a relaxation")?;
    if !options.keep.is_empty() || !options.delete.is_empty() {
        return Err(Error::InvalidArgument("a relaxation takes no fixed vertices".to_owned()));
    }
    guard(|| {
        let (graph, costs) = (graph.adjacency(), graph.costs());
        let mut no_progress = || ();
        let mut limits =
            RelaxationLimits::new(&halt, options.work_limit.unwrap_or(u64::MAX), &mut no_progress);
        // The approximation's cost sets a cap on the LP's costs.
        let approximation = approximate(graph, costs);
        let found = sherali_adams(graph, costs, &approximation, rounds as usize, &mut limits)?;
        let stop_reason = match found.ending {
            Ending::Verified => StopReason::Finished,
            Ending::Imprecise => StopReason::Imprecise,
            Ending::Stopped => halt.reason().unwrap_or(StopReason::WorkLimit),
        };
        Ok(Relaxation { lower_bound: found.bound, point: found.point.into_vec(), stop_reason })
    })
}
