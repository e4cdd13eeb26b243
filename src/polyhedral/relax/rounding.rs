//! The rounding of Theorem 3 of the paper, for the mode `lp`. Its input is a point of the LP that one round of Sherali-Adams
//! makes from the inequalities for induced paths.
//!
//! It deletes each vertex whose share is 2/5 or more, which costs at most 5/2 times what the point pays for them. The paper
//! shows that only paths and cycles are left once twins are merged, and that their optimum keeps the same factor. They are
//! solved exactly here. Floating point and the margin of `THRESHOLD` can spoil the factor a little, so the caller checks it.

use num_bigint::BigInt;

use crate::base::cost::{Costs, Scaled, Weight};
use crate::base::graph::{Adjacency, Clusters, Components, Weighted};
use crate::host::memory::List;
use crate::reduce::{Reduction, reduce};
use crate::work::control::Halt;

/// 2/5, less a margin, since a value of exactly 2/5 may come out of the LP solver a little lower.
const THRESHOLD: f64 = 0.4 - 1e-6;

/// Returns whether each vertex is deleted in a minimal solution. `None` if the reductions leave more than the theorem allows:
/// either `point` was not quite feasible for that LP, or the search for twins reached its own work limit.
pub(crate) fn round(graph: &Adjacency, costs: &Costs, point: &[f64]) -> Option<List<bool>> {
    // A vertex is deleted by giving it the weight 0, since the reductions delete such vertices.
    let mut weights = Scaled::whole(costs, graph.order()).weights;
    weights
        .iter_mut()
        .zip(point)
        .filter(|(_, share)| **share >= THRESHOLD)
        .for_each(|(weight, _)| *weight = BigInt::ZERO);
    let (cycles, reduction) = reduce_fully(graph, weights);
    if cycles.graph.vertices().any(|vertex| cycles.graph.degree(vertex) != 2) {
        return None;
    }
    let components = Components::new(&cycles.graph);
    let mut deleted = List::filled(cycles.order(), false);
    for members in components.iter() {
        let solution = solve_cycle(&cycles.component(&components, members))?;
        members
            .iter()
            .zip(solution)
            .for_each(|(&member, is_deleted)| deleted[member as usize] = is_deleted);
    }
    Some(Clusters::minimal_solution(graph, std::iter::empty(), &reduction.lift(&deleted)))
}

/// Runs the reductions without a time limit. They delete the vertices of weight 0, solve every path, and merge twins.
fn reduce_fully(graph: &Adjacency, weights: List<BigInt>) -> (Weighted<BigInt>, Reduction<BigInt>) {
    reduce(graph, weights, &mut Halt::default().meter(u64::MAX))
}

/// In a cycle of four or more, vertex 0 and its two neighbours form an induced path, so one of them is deleted. Each choice
/// leaves a path, and the cheapest of the three solutions is optimal. `None` if the reductions fail to solve such a path.
/// A triangle gets here only if its twins were not merged. Its solution is valid, with one needless deletion.
fn solve_cycle(cycle: &Weighted<BigInt>) -> Option<List<bool>> {
    let solution_without = |&vertex: &u32| {
        let mut weights = cycle.weights.clone();
        let weight = std::mem::take(&mut weights[vertex as usize]);
        let (rest, reduction) = reduce_fully(&cycle.graph, weights);
        (rest.order() == 0).then(|| (weight.plus(&reduction.offset), reduction.lift(&[])))
    };
    let path = cycle.graph.neighbours(0).iter().chain([&0]);
    let cases = path.map(solution_without).collect::<Option<List<_>>>()?;
    cases.into_iter().min_by(|(a, _), (b, _)| a.cmp(b)).map(|(_, deleted)| deleted)
}
