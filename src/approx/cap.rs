//! Caps the costs that are so high that fixed point would have no bits left for the low costs.
//!
//! The cap is four times the cost of a greedy solution. Capping only lowers costs, so a lower bound under the capped costs also
//! holds under the true costs. A capped vertex still costs more than twice the optimum, so no 2-approximation deletes it.

use std::borrow::Cow;
use std::cmp::Reverse;

use crate::base::cost::{Cost, Costs};
use crate::base::graph::{Adjacency, Clusters};
use crate::host::memory::List;

/// Costs that span at most this many bits need no cap: with millions of vertices, fixed point still has 20 bits for the least.
const HARMLESS_SPREAD_BITS: i64 = 40;

/// The costs under the cap, or `costs` themselves if they need none.
pub(super) fn capped<'c>(graph: &Adjacency, costs: &'c Costs) -> Cow<'c, Costs> {
    let (least, greatest) = costs.magnitudes(graph.order());
    if greatest - least <= HARMLESS_SPREAD_BITS {
        return Cow::Borrowed(costs);
    }
    let greedy = greedy_cost(graph, costs, least + HARMLESS_SPREAD_BITS);
    if greedy == Cost::ZERO {
        // The optimum is zero, and any positive cap will do.
        return costs.capped_for(&Cost::power_of_two(least));
    }
    // `capped_for` caps at twice its argument.
    costs.capped_for(&(&greedy + &greedy))
}

/// The cost of a greedy solution. The *dear* vertices, whose binary magnitude is above `dear_magnitude`, are tried first,
/// from the dearest down. The vertices of cost zero are tried last.
///
/// A dear vertex is deleted only for a P3 whose other vertices are at least about as dear. The optimum must pay for that P3
/// too, so the dear vertices do not lift this cost, and the cap with it, far above the optimum.
fn greedy_cost(graph: &Adjacency, costs: &Costs, dear_magnitude: i64) -> Cost {
    let mut dear: List<_> = (graph.vertices())
        .filter_map(|vertex| Some((Reverse(costs.get(vertex as usize).magnitude()?), vertex)))
        .filter(|&(Reverse(magnitude), _)| magnitude > dear_magnitude)
        .collect();
    dear.sort_unstable();
    let is_free: List<bool> = costs.first(graph.order()).map(|cost| *cost == Cost::ZERO).collect();
    // `minimal_solution` tries the listed vertices, then those that are not flagged, and then the flagged vertices.
    costs.total(&Clusters::minimal_solution(
        graph,
        dear.iter().map(|&(_, vertex)| vertex),
        &is_free,
    ))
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
