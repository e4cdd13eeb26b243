//! Costs that break ties and change nothing else.
//!
//! Two solutions that differ in cost differ by a whole unit of the costs. All nudges together are less than that.
//! So the optimum under the nudged costs is an optimum that follows the most wishes.

use std::borrow::Cow;

use num_bigint::BigInt;

use crate::base::cost::{Cost, Ratio, Scaled};
use crate::host::memory::List;
use crate::solve::pipeline::problem::Problem;

/// `problem` with `start`, and with a wish for each vertex: to be deleted, to be kept, or none.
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
