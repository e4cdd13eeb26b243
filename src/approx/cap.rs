//! Lowers very high costs to a *cap* before the 2-approximation. It computes in fixed point, with a unit that the total cost sets,
//! so one huge cost would leave no bits for the low costs.
//!
//! Any positive cap above twice the optimum is valid. A 2-approximation then deletes no capped vertex, so its solution has its
//! true cost. And capping only lowers costs, so its lower bound holds under the true costs. The cap is four times the cost of
//! a greedy solution. A poor greedy solution only makes the cap less useful.
//!
//! A cost's *magnitude* is its binary logarithm, to within 2. A cost of zero has none.

use std::borrow::Cow;
use std::cmp::Reverse;

use crate::base::cost::{Cost, Costs};
use crate::base::graph::{Adjacency, Clusters};
use crate::host::memory::List;

/// Costs whose magnitudes differ by at most this need no cap. Fixed point has 83 bits for the total, so even with 2²³ vertices
/// about 20 are left for the least positive cost.
const HARMLESS_SPREAD_BITS: i64 = 40;

/// The costs under the cap, or `costs` themselves if they need none.
pub(super) fn capped<'c>(graph: &Adjacency, costs: &'c Costs) -> Cow<'c, Costs> {
    let (least, greatest) = costs.magnitudes(graph.order());
    if greatest - least <= HARMLESS_SPREAD_BITS {
        return Cow::Borrowed(costs);
    }
    let greedy = greedy_cost(graph, costs, least + HARMLESS_SPREAD_BITS);
    // A cap of zero would make every vertex free. If the optimum is zero, a cap near the least positive cost serves instead.
    let half_cap = if greedy == Cost::ZERO { Cost::power_of_two(least) } else { &greedy + &greedy };
    costs.capped_for(&half_cap)
}

/// The cost of a greedy solution, which keeps each vertex in turn unless it forms a P3 with two that are kept already. The order
/// keeps that cost from rising far above the optimum:
///
/// 1. The *dear* vertices, whose magnitude is above `dear_magnitude`, from the dearest down. Each is deleted only for a P3 of
///    vertices that are about as dear or dearer, and the optimum must pay for that P3 too.
/// 2. The other vertices of positive cost. Their spread is harmless, so they need no sorting.
/// 3. The *free* vertices, of cost zero. They come last so that no cost is paid for a P3 that the optimum breaks for nothing.
fn greedy_cost(graph: &Adjacency, costs: &Costs, dear_magnitude: i64) -> Cost {
    let mut dear: List<_> = (graph.vertices())
        .filter_map(|vertex| Some((Reverse(costs.get(vertex as usize).magnitude()?), vertex)))
        .filter(|&(Reverse(magnitude), _)| magnitude > dear_magnitude)
        .collect();
    dear.sort_unstable();
    let is_free: List<bool> = costs.first(graph.order()).map(|cost| *cost == Cost::ZERO).collect();
    let (first, is_last) = (dear.iter().map(|&(_, vertex)| vertex), &is_free);
    costs.total(&Clusters::minimal_solution(graph, first, is_last))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Small;

    #[test]
    fn a_lowered_cost_stays_above_twice_the_optimum() {
        let mut rng = fastrand::Rng::with_seed(11);
        let mut lowered = 0;
        for _ in 0..1500 {
            let mut small = Small::random(&mut rng, 9);
            for cost in small.costs.iter_mut() {
                // Each of the three extremes replaces a cost with probability 1/10.
                if let Some(text) = ["1e30", "1e300", "0"].get(rng.usize(..10)) {
                    *cost = text.parse().unwrap();
                }
            }
            let (costs, optimum) = (small.cost_table(), small.optimum());
            let capped = capped(&small.adjacency(), &costs);
            for (new, old) in capped.first(small.order()).zip(&small.costs) {
                assert!(new == old || (new < old && *new > &optimum + &optimum), "{small:?}");
                lowered += usize::from(new != old);
            }
        }
        // A loose check that the cap was often in effect.
        assert!(lowered > 500, "{lowered}");
    }
}
