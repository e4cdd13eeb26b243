//! Perturbed costs that break ties and change nothing else.
//!
//! A *wish* is the fate that is preferred for a vertex. The costs are first scaled exactly to whole weights. With `k` wishes, a
//! vertex of weight `w` then gets the cost `(k + 1) × w`, *nudged* by −1 for a wish to be deleted, or by +1 for a wish to be kept.
//! Up to a constant, a solution now costs `(k + 1) × its weight − the number of wishes that it follows`.
//!
//! So all wishes together save less than one unit of weight, and the order of two solutions of different weights is unchanged.
//! An optimum under the nudged costs is therefore a true optimum, and among those it follows the most wishes. The one exception
//! is a wish to delete a vertex of weight zero: a cost cannot be −1, so that wish is ignored.
//!
//! The argument needs only that the set of solutions is unchanged, so it holds with two limits too. It also covers fixings, which a
//! `Problem` has encoded: a vertex that is fixed as deleted has lost its edges, and one fixed as kept has a prohibitive cost.

use std::borrow::Cow;

use num_bigint::BigInt;

use crate::base::cost::{Cost, Ratio, Scaled};
use crate::host::memory::List;
use crate::solve::pipeline::Problem;

/// `problem` with nudged costs, to be solved from the solution `start`. `wishes` has an entry for each vertex: `Some(true)` to be
/// deleted, `Some(false)` to be kept, or `None`. The new costs are on another scale, so only a solution of the result means
/// anything for `problem`, and its cost and bound do not.
pub(super) fn nudged<'p>(
    problem: &'p Problem,
    start: &[bool],
    wishes: &[Option<bool>],
) -> Problem<'p> {
    let weights = Scaled::<BigInt>::whole(&problem.costs, wishes.len()).weights;
    let wish_count = wishes.iter().flatten().count();
    let cost = |(weight, wish): (BigInt, &Option<bool>)| {
        let nudge: i8 = match wish {
            Some(true) => -1,
            Some(false) => 1,
            None => 0,
        };
        let whole_cost: BigInt = weight * (wish_count + 1) + nudge;
        Cost::from_ratio(Ratio::from_integer(whole_cost.max(BigInt::ZERO)))
    };
    let costs = weights.into_iter().zip(wishes).map(cost).collect();
    // The other fields of `problem` serve only to finish the answer for the host, and are left at their defaults.
    Problem {
        near: problem.near.clone(),
        start: Some(List::from(start)),
        ..Problem::plain(Cow::Borrowed(&problem.graph), Cow::Owned(costs))
    }
}
