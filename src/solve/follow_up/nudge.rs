//! Perturbed costs that break ties and change nothing else.
//!
//! A *wish* is the fate that is preferred for a vertex. With `k` wishes, a vertex of whole weight `w` gets the cost
//! `(k + 1) × w`, *nudged* by −1 for a wish to be deleted, or by +1 for a wish to be kept. Each wish that a solution follows then
//! saves 1. All of them save at most `k`, and a unit of weight costs `k + 1`. So an optimum under the nudged costs is also
//! optimal under the true costs, and among those optima it follows the most wishes.
//!
//! A cost cannot be negative, so a wish to delete a vertex of weight zero has no effect.

use std::borrow::Cow;

use num_bigint::BigInt;

use crate::base::cost::{Cost, Ratio, Scaled};
use crate::host::memory::List;
use crate::solve::pipeline::Problem;

/// `problem` with nudged costs, and with the solution `start`. A vertex's wish is `Some(true)` to be deleted, `Some(false)`
/// to be kept, or `None`. The new costs are on another scale, so only solutions carry back, and not costs or bounds.
/// The fixings carry over, since a `Problem` has them encoded in its graph and its costs.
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
