//! Theorem 3: delete what one round deletes to at least 2/5. What is left is paths and cycles, once
//! its twins are merged, and is solved exactly. The result costs at most 5/2 of the relaxation.

use num_bigint::BigInt;

use crate::base::cost::{Costs, Scaled, Weight};
use crate::base::graph::{Adjacency, Clusters, Components, Weighted};
use crate::host::memory::List;
use crate::reduce::{Reduction, reduce};
use crate::work::control::Halt;

/// A value of exactly 2/5 may come out of the solver a little lower.
const THRESHOLD: f64 = 0.4 - 1e-6;

/// A minimal solution, or `None` if `point` leaves more than paths and cycles.
pub(crate) fn round(graph: &Adjacency, costs: &Costs, point: &[f64]) -> Option<List<bool>> {
    let mut weights = Scaled::whole(costs, graph.order()).weights;
    weights
        .iter_mut()
        .zip(point)
        .filter(|(_, share)| **share >= THRESHOLD)
        .for_each(|(weight, _)| *weight = BigInt::ZERO);
    let (cycles, reduction) = solve_paths(graph, weights);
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
    Some(Clusters::maximal(graph, std::iter::empty(), &reduction.lift(&deleted)))
}

/// The reductions delete the vertices of weight zero, merge twins, and leave nothing of a path.
fn solve_paths(graph: &Adjacency, weights: List<BigInt>) -> (Weighted<BigInt>, Reduction<BigInt>) {
    reduce(graph, weights, &mut Halt::default().meter(u64::MAX))
}

/// One of any three consecutive vertices goes, and that leaves a path.
fn solve_cycle(cycle: &Weighted<BigInt>) -> Option<List<bool>> {
    let without = |&vertex: &u32| {
        let mut weights = cycle.weights.clone();
        let paid = std::mem::take(&mut weights[vertex as usize]);
        let (rest, reduction) = solve_paths(&cycle.graph, weights);
        (rest.order() == 0).then(|| (paid.plus(&reduction.offset), reduction.lift(&[])))
    };
    cycle
        .graph
        .neighbours(0)
        .iter()
        .chain([&0])
        .filter_map(without)
        .min_by(|a, b| a.0.cmp(&b.0))
        .map(|best| best.1)
}
