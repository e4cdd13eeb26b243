//! Algorithm 1 of the paper, with its recursion unrolled into two passes.
//!
//! The forward pass is the way down the recursion. It subtracts 2-good inequalities from the costs, merges true twins, and
//! removes each vertex whose cost reaches zero, until no vertex is left. The reverse-delete pass is the way back up. It puts
//! the vertices back in the opposite order, and keeps each vertex that makes no P3.
//!
//! An inequality is *2-good* if every solution weighs at least its bound, and every minimal solution at most twice its bound.
//! The costs of the deleted vertices have been paid in full by multiples of the inequalities, and the solution is minimal in the
//! graph of every step. So it costs at most twice the sum of `multiplier × bound`, and that sum is a lower bound.
//!
//! *True twins* have the same closed neighbourhood. If one is kept, the other can join its cluster, so a minimal solution deletes
//! both or neither. Merging them into one vertex with the sum of their costs therefore changes neither the optimum nor the factor.
//!
//! In fixed point a multiplier is rounded down, and a tiny rest of a cost counts as zero. The bound stays valid, but the rest is
//! unpaid, so the factor may slightly exceed 2. `approx/mod.rs` checks the factor exactly, and falls back on rationals if need be.

use super::remaining::{DenseRemaining, Remaining, SparseRemaining};
use super::residual_cost::ResidualCost;
use super::step::StepBuilder;
use super::trace::Case;
use crate::base::graph::{Adjacency, Clusters, Inequality, Vertex};
use crate::host::memory::List;

/// In [`for_each_local_inequality`], a vertex costs `KEPT_COST × (1 − its share)^KEPT_SHARE_POWER`, rounded down. A higher power
/// gathers the inequalities more closely on the kept vertices.
const KEPT_SHARE_POWER: usize = 4;
/// The cost of a wholly kept vertex. It is large, so that rounding to whole numbers loses little.
const KEPT_COST: f64 = 1e9;

/// A callback for each step. It gets the case, the root, the inequality, and the multiplier by which the inequality is
/// subtracted.
pub(super) type Observer<'o, C> = Option<&'o mut (dyn FnMut(Case, Vertex, &Inequality, &C) + Send)>;

/// Returns a minimal solution, as a flag for each deleted vertex, and a lower bound on the optimum.
pub(super) fn local_ratio<C: ResidualCost>(
    graph: &Adjacency,
    costs: List<C>,
    mut observer: Observer<C>,
) -> (List<bool>, C) {
    let (log, bound) =
        forward_pass_in_best_form(graph, costs, |case, root, inequality, multiplier| {
            observer.iter_mut().for_each(|observe| observe(case, root, inequality, multiplier));
        });
    (reverse_delete(graph, &log), bound)
}

/// A separation heuristic for `polyhedral/cuts`: reports the inequalities of a forward pass whose costs come from `point`.
///
/// The less `point` deletes of a vertex, the more the vertex costs, and the more steps it lasts. So the inequalities gather on
/// the mostly kept vertices, where `point` is likely to violate them.
pub(crate) fn for_each_local_inequality(
    graph: &Adjacency,
    point: &[f64],
    mut observe: impl FnMut(&Inequality),
) {
    let costs = point
        .iter()
        .map(|deleted_share| {
            (num_traits::pow(1.0 - deleted_share, KEPT_SHARE_POWER) * KEPT_COST) as u128
        })
        .collect();
    forward_pass_in_best_form(graph, costs, |case, _, inequality, _| {
        // A merge of twins is reported too, but is no inequality.
        if case != Case::Twins {
            observe(inequality);
        }
    });
}

/// Runs the forward pass on the form of the graph that suits its density. The roots are taken by rising degree, since the time
/// of a step grows with the root's neighbourhood.
fn forward_pass_in_best_form<C: ResidualCost>(
    graph: &Adjacency,
    costs: List<C>,
    observe: impl FnMut(Case, Vertex, &Inequality, &C),
) -> (List<Removal>, C) {
    if graph.suits_bit_rows() {
        forward_pass(DenseRemaining::new(graph), &graph.by_degree(), costs, observe)
    } else {
        forward_pass(SparseRemaining::new(graph), &graph.by_degree(), costs, observe)
    }
}

/// Why a vertex left the graph.
enum Removal {
    /// The residual cost reached zero (Step 3 of Algorithm 1).
    ZeroCost(Vertex),
    /// `twin` gave its residual cost to its true twin `representative` (Step 8).
    Merged { twin: Vertex, representative: Vertex },
}

/// Empties the graph, and returns the removals in their order, with the lower bound. `roots` lists all vertices. Each root is
/// used for step after step until it is removed, and each step removes at least one vertex.
fn forward_pass<C: ResidualCost>(
    mut graph: impl Remaining,
    roots: &[Vertex],
    mut costs: List<C>,
    mut observe: impl FnMut(Case, Vertex, &Inequality, &C),
) -> (List<Removal>, C) {
    let mut log = List::with_capacity(roots.len());
    for (vertex, _) in (0..).zip(&costs).filter(|(_, cost)| cost.is_zero()) {
        graph.remove(vertex);
        log.push(Removal::ZeroCost(vertex));
    }
    let mut bound = C::zero();
    let (mut step, mut twins) = (StepBuilder::default(), Inequality::default());
    for (index, &root) in roots.iter().enumerate() {
        graph.prefetch(&roots[index..], &costs);
        if graph.contains(root) {
            graph.set_root(root);
        }
        while graph.contains(root) {
            let case = step.build(&mut graph, root);
            // Steps 8 to 10 of Algorithm 1. `build` has already removed these twins from the graph.
            for &[twin, representative] in &step.merged {
                let cost = std::mem::replace(&mut costs[twin as usize], C::zero());
                costs[representative as usize].add_multiple(&cost, 1);
                // The observer sees a merge as an inequality with zero weights, whose multiplier is the moved cost.
                twins.terms.refill([(twin, 0), (representative, 0)]);
                observe(Case::Twins, root, &twins, &cost);
                log.push(Removal::Merged { twin, representative });
            }
            // Steps 15 and 17: the multiplier is the paper's λ*, the greatest that leaves no cost negative.
            let terms = &step.inequality.terms;
            let ratios =
                terms.iter().map(|&(vertex, weight)| costs[vertex as usize].divided_by(weight));
            let multiplier = ratios.min().expect("an inequality has a term");
            observe(case, root, &step.inequality, &multiplier);
            bound.add_multiple(&multiplier, step.inequality.bound);
            // `subtract_multiple` tells whether the cost is used up. That is so at least for the term that set the multiplier.
            for &(vertex, weight) in terms {
                if costs[vertex as usize].subtract_multiple(&multiplier, weight) {
                    graph.remove(vertex);
                    log.push(Removal::ZeroCost(vertex));
                }
            }
        }
    }
    (log, bound)
}

/// Steps 7 and 12 of Algorithm 1: replays the log backwards, and returns the flags of the deleted vertices. A vertex of cost
/// zero is kept if it fits, and a twin has the fate of its representative. So the solution is minimal after every entry.
fn reverse_delete(graph: &Adjacency, log: &[Removal]) -> List<bool> {
    let mut clusters = Clusters::new(graph);
    for (index, removal) in log.iter().enumerate().rev() {
        if graph.outgrows_cache() {
            graph.prefetch_along(|ahead| match log[index.checked_sub(ahead)?] {
                Removal::ZeroCost(vertex) => Some(vertex),
                Removal::Merged { .. } => None,
            });
        }
        match *removal {
            Removal::ZeroCost(vertex) => _ = clusters.try_keep(vertex),
            Removal::Merged { twin, representative } => clusters.follow(twin, representative),
        }
    }
    clusters.deleted()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::cost::{Cost, Ratio};
    use crate::testing::{Small, mask};

    /// Each graph is `count` cliques of `size` vertices, less one edge in 1000, plus a random edge at each vertex. Roots last for
    /// many steps, which exercises the reuse of a root's subgraph in `step.rs` and the cache in `contacts.rs`.
    #[test]
    fn large_cliques_with_outside_edges_get_valid_inequalities_and_keep_the_factor() {
        let mut rng = fastrand::Rng::with_seed(77);
        for _ in 0..40 {
            let (size, count) = (rng.u32(20..70), rng.u32(2..5));
            let pairs = (0..size * count).flat_map(|v| (v / size * size..v).map(move |u| [u, v]));
            let mut edges: Vec<_> = pairs.filter(|_| rng.u32(..1000) != 0).collect();
            edges.extend((0..size * count).map(|v| [v, rng.u32(..size * count)]));
            let graph = Adjacency::from_edges((size * count) as usize, &edges);
            let costs: List<u128> = graph.vertices().map(|_| rng.u128(1..1000) << 60).collect();
            // Each inequality must hold for some minimal solutions, which keep vertices greedily. Any order gives one. This
            // order is random, except that the first clique leads, and that an arbitrary half of each clique precedes the other.
            let keep_greedily = |_| {
                let mut order = graph.by_degree();
                rng.shuffle(&mut order);
                let is_in_later_half = |vertex: Vertex| vertex % 16 < 8;
                order.sort_by_key(|&vertex| (vertex / size != 0, is_in_later_half(vertex)));
                Clusters::minimal_solution(&graph, order.into_iter(), &vec![true; graph.order()])
            };
            let solutions: Vec<_> = (0..20).map(keep_greedily).collect();
            let observe = |_: Case, _: Vertex, inequality: &Inequality, _: &u128| {
                for deleted in &solutions {
                    let paid =
                        inequality.terms.iter().filter(|&&(vertex, _)| deleted[vertex as usize]);
                    assert!(paid.map(|(_, weight)| weight).sum::<u64>() >= inequality.bound);
                }
            };
            for (log, bound) in [
                forward_pass(
                    DenseRemaining::new(&graph),
                    &graph.by_degree(),
                    costs.clone(),
                    observe,
                ),
                forward_pass(
                    SparseRemaining::new(&graph),
                    &graph.by_degree(),
                    costs.clone(),
                    observe,
                ),
            ] {
                let deleted = reverse_delete(&graph, &log);
                let cost: u128 = costs
                    .iter()
                    .zip(&deleted)
                    .filter(|(_, paid)| **paid)
                    .map(|(cost, _)| cost)
                    .sum();
                assert!(crate::check::label_cliques(&graph, &deleted).is_some());
                // `1 << 30` allows for the rounding of fixed point, and is tiny beside costs of `1 << 60` and more.
                assert!(bound <= cost && cost <= 2 * bound + (1 << 30));
            }
        }
    }

    #[test]
    fn exact_arithmetic_keeps_the_factor_on_rows_and_on_lists() {
        let mut rng = fastrand::Rng::with_seed(8);
        for _ in 0..1500 {
            let small = Small::random(&mut rng, 11);
            let (graph, optimum) = (small.adjacency(), small.optimum());
            let costs: List<Ratio> =
                small.costs.iter().map(|cost| cost.ratio().into_owned()).collect();
            let mut roots = graph.by_degree();
            rng.shuffle(&mut roots);
            for (log, bound) in [
                forward_pass(DenseRemaining::new(&graph), &roots, costs.clone(), |_, _, _, _| ()),
                forward_pass(SparseRemaining::new(&graph), &roots, costs, |_, _, _, _| ()),
            ] {
                let (deleted, bound) =
                    (mask(&reverse_delete(&graph, &log)), Cost::from_ratio(bound));
                assert!(small.minimal_solutions(small.all()).contains(&deleted), "{small:?}");
                assert!(bound <= optimum && small.cost_of(deleted) <= &bound + &bound, "{small:?}");
            }
        }
    }
}
