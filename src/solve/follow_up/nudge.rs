//! Perturbed costs that break ties and change nothing else.
//!
//! A *wish* is the fate that is preferred for a vertex. Each wish *nudges* the vertex's cost by a tiny amount. Two solutions
//! that differ in cost differ by a whole unit of the costs, and all nudges together are less than that. So an optimum under
//! the nudged costs is an optimum of the problem that follows the most wishes.

use std::borrow::Cow;

use num_bigint::BigInt;

use crate::base::cost::{Cost, Ratio, Scaled};
use crate::host::memory::List;
use crate::solve::pipeline::Problem;

/// `problem` with nudged costs, and with the solution `start`. A vertex's wish is `Some(true)` to be deleted, `Some(false)`
/// to be kept, or `None`. The new costs are on another scale, so only solutions carry back, and not costs or bounds.
pub(super) fn nudged<'p>(
    problem: &'p Problem,
    start: &[bool],
    wishes: &[Option<bool>],
) -> Problem<'p> {
    let weights = Scaled::<BigInt>::whole(&problem.costs, wishes.len()).weights;
    let scale = 1 + wishes.iter().flatten().count();
    let cost = |(weight, wish): (BigInt, &Option<bool>)| {
        let nudge: i8 = wish.map_or(0, |is_deleted| if is_deleted { -1 } else { 1 });
        Cost::from_ratio(Ratio::from_integer((weight * scale + nudge).max(BigInt::ZERO)))
    };
    let costs = weights.into_iter().zip(wishes).map(cost).collect();
    Problem {
        near: problem.near.clone(),
        start: Some(List::from(start)),
        ..Problem::plain(Cow::Borrowed(&problem.graph), Cow::Owned(costs))
    }
}
