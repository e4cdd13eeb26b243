//! The rounding of Theorem 3 of the paper, for the mode `lp`. Its input is a point of the LP that one round of Sherali-Adams
//! makes from the inequalities for induced paths.
//!
//! 1. Delete each vertex whose share is 2/5 or more. That costs at most 5/2 times what the point pays for those vertices.
//! 2. Run the reductions on the rest. The paper shows that only paths and cycles are left once twins are merged, and that their
//!    optimum is at most 5/2 times what the point pays for them. The reductions merge the twins and solve the paths exactly.
//! 3. Solve each cycle exactly, and lift the solution.
//!
//! Floating point and the margin of `THRESHOLD` can spoil the factor a little, so the caller checks it.

use num_bigint::BigInt;

use crate::base::cost::{Costs, Scaled, Weight};
use crate::base::graph::{Adjacency, Clusters, Components, Weighted};
use crate::host::memory::List;
use crate::reduce::{Reduction, reduce};
use crate::work::control::Halt;

/// 2/5, less a margin, since a value of exactly 2/5 may come out of the LP solver a little lower.
const THRESHOLD: f64 = 0.4 - 1e-6;

/// Returns whether each vertex is deleted in a minimal solution. `None` if the reductions leave something that is no cycle. That
/// happens if `point` is not quite feasible for the LP, or if the reductions reach their built-in cap on work.
pub(crate) fn round(graph: &Adjacency, costs: &Costs, point: &[f64]) -> Option<List<bool>> {
    let mut weights = Scaled::whole(costs, graph.order()).weights;
    for (weight, &share) in weights.iter_mut().zip(point) {
        if share >= THRESHOLD {
            // The reductions delete every vertex of weight 0.
            *weight = BigInt::ZERO;
        }
    }
    let (rest, reduction) = reduce_without_deadline(graph, weights);
    let has_only_cycles = rest.graph.vertices().all(|vertex| rest.graph.degree(vertex) == 2);
    if !has_only_cycles {
        return None;
    }
    let cycles = Components::new(&rest.graph);
    let mut deleted = List::filled(rest.order(), false);
    for members in cycles.iter() {
        let solution = solve_cycle(&rest.component(&cycles, members))?;
        for (&member, is_deleted) in members.iter().zip(solution) {
            deleted[member as usize] = is_deleted;
        }
    }
    // The threshold may have deleted more than is needed. Keeping vertices again only lowers the cost.
    let fixed_as_kept = std::iter::empty();
    Some(Clusters::minimal_solution(graph, fixed_as_kept, &reduction.lift(&deleted)))
}

/// The reduced graph, and the way back from it. The cap on work, which is linear in the graph's size, still applies.
fn reduce_without_deadline(
    graph: &Adjacency,
    weights: List<BigInt>,
) -> (Weighted<BigInt>, Reduction<BigInt>) {
    reduce(graph, weights, &mut Halt::default().meter(u64::MAX))
}

/// In a cycle of four or more, vertex 0 and its two neighbours form a P3, so one of the three is deleted. Each choice leaves a
/// path, which the reductions solve, and the cheapest of the three solutions is optimal. `None` if they leave any of a path.
///
/// A triangle consists of twins, so it gets here only if the cap on work kept them from being merged. It then gets one needless
/// deletion, which is still valid.
fn solve_cycle(cycle: &Weighted<BigInt>) -> Option<List<bool>> {
    let best_that_deletes = |&vertex: &u32| {
        let mut weights = cycle.weights.clone();
        // This leaves the weight 0, so the reductions delete `vertex`, but their offset lacks its true weight.
        let true_weight = std::mem::take(&mut weights[vertex as usize]);
        let (rest, reduction) = reduce_without_deadline(&cycle.graph, weights);
        let cost = true_weight.plus(&reduction.offset);
        (rest.order() == 0).then(|| (cost, reduction.lift(&[])))
    };
    let choices = cycle.graph.neighbours(0).iter().chain([&0]);
    let solutions = choices.map(best_that_deletes).collect::<Option<List<_>>>()?;
    solutions.into_iter().min_by(|(a, _), (b, _)| a.cmp(b)).map(|(_, deleted)| deleted)
}
