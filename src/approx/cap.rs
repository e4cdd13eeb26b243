//! A cap on costs so high that fixed point would have no bits left for the others.

use std::borrow::Cow;
use std::cmp::Reverse;

use crate::base::cost::{Cost, Costs};
use crate::base::graph::{Adjacency, Clusters};
use crate::host::memory::List;

/// Costs within this many bits of the least leave it 20 bits in a graph of millions of vertices.
const HARMLESS_SPREAD_BITS: i64 = 40;

/// Costs that are no higher, so that a bound on them is one on `costs`. A vertex whose cost is
/// lowered still costs more than twice the optimum, so no 2-approximation deletes it.
pub(super) fn capped<'c>(graph: &Adjacency, costs: &'c Costs) -> Cow<'c, Costs> {
    let (least, greatest) = costs.magnitudes(graph.order());
    if greatest - least <= HARMLESS_SPREAD_BITS {
        return Cow::Borrowed(costs);
    }
    let known = greedy_cost(graph, costs, least + HARMLESS_SPREAD_BITS);
    if known == Cost::ZERO {
        // The optimum is zero, and any positive cap will do.
        return costs.capped_for(&Cost::power_of_two(least));
    }
    costs.capped_for(&(&known + &known))
}

/// The cost of a solution that keeps the vertices above a magnitude first, from the dearest down.
/// It deletes one only for a P3 of vertices about as dear, so the optimum is not far below that cost.
fn greedy_cost(graph: &Adjacency, costs: &Costs, magnitude: i64) -> Cost {
    let mut dear: List<_> = (graph.vertices())
        .filter_map(|vertex| Some((Reverse(costs.get(vertex as usize).magnitude()?), vertex)))
        .filter(|&(Reverse(own), _)| own > magnitude)
        .collect();
    dear.sort_unstable();
    let is_free: List<bool> = costs.first(graph.order()).map(|cost| *cost == Cost::ZERO).collect();
    costs.total(&Clusters::maximal(graph, dear.iter().map(|&(_, vertex)| vertex), &is_free))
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
        assert!(lowered > 500, "{lowered}");
    }
}
