//! Algorithm 1 of the paper, as a loop and a reverse pass.

use super::amount::Amount;
use super::remaining::{Lists, Remaining, Rows};
use super::step::StepBuilder;
use super::trace::Case;
use crate::base::graph::{Adjacency, Clusters, Inequality, Vertex};
use crate::host::memory::List;

/// Hears each step: its case, its root, its inequality, and the multiple of that which leaves the costs.
pub(super) type Observer<'o, A> = Option<&'o mut (dyn FnMut(Case, Vertex, &Inequality, &A) + Send)>;

/// Marks the vertices of a minimal solution, and gives a lower bound on the optimum.
pub(super) fn local_ratio<A: Amount>(
    graph: &Adjacency,
    costs: List<A>,
    mut observer: Observer<A>,
) -> (List<bool>, A) {
    let (log, bound) =
        take_apart_in_best_form(graph, costs, |case, root, inequality, multiplier| {
            observer.iter_mut().for_each(|observe| observe(case, root, inequality, multiplier));
        });
    (put_together(graph, &log), bound)
}

/// The inequalities of a run in which each vertex costs what `point` keeps of it. The most kept last
/// longest, so those are the inequalities that the point is likely to violate.
pub(crate) fn for_each_local_inequality(
    graph: &Adjacency,
    point: &[f64],
    mut observe: impl FnMut(&Inequality),
) {
    let costs = point.iter().map(|share| (num_traits::pow(1.0 - share, 4) * 1e9) as u128).collect();
    take_apart_in_best_form(graph, costs, |case, _, inequality, _| {
        if case != Case::Twins {
            observe(inequality);
        }
    });
}

fn take_apart_in_best_form<A: Amount>(
    graph: &Adjacency,
    costs: List<A>,
    observe: impl FnMut(Case, Vertex, &Inequality, &A),
) -> (List<Exit>, A) {
    if graph.suits_bit_rows() {
        take_apart(Rows::new(graph), &graph.by_degree(), costs, observe)
    } else {
        take_apart(Lists::new(graph), &graph.by_degree(), costs, observe)
    }
}

/// How a vertex left the graph.
enum Exit {
    Spent(Vertex),
    Merged { twin: Vertex, representative: Vertex },
}

/// Subtracts inequalities from the costs until every vertex has left. Each step removes at least
/// one. Roots of least degree come first, since a step costs as much as the root's neighbourhood.
fn take_apart<A: Amount>(
    mut graph: impl Remaining,
    roots: &[Vertex],
    mut costs: List<A>,
    mut observe: impl FnMut(Case, Vertex, &Inequality, &A),
) -> (List<Exit>, A) {
    let mut log = List::with_capacity(roots.len());
    for (vertex, _) in (0..).zip(&costs).filter(|(_, cost)| cost.is_zero()) {
        graph.remove(vertex);
        log.push(Exit::Spent(vertex));
    }
    let mut bound = A::zero();
    let (mut step, mut twins) = (StepBuilder::default(), Inequality::default());
    for (index, &root) in roots.iter().enumerate() {
        graph.prefetch(&roots[index..], &costs);
        if graph.contains(root) {
            graph.focus(root);
        }
        while graph.contains(root) {
            let case = step.build(&mut graph, root);
            for &[twin, representative] in &step.merged {
                let cost = std::mem::replace(&mut costs[twin as usize], A::zero());
                costs[representative as usize].add_multiple(&cost, 1);
                twins.terms.refill([(twin, 0), (representative, 0)]);
                observe(Case::Twins, root, &twins, &cost);
                log.push(Exit::Merged { twin, representative });
            }
            let terms = &step.inequality.terms;
            let shares = terms.iter().map(|&(vertex, weight)| costs[vertex as usize].share(weight));
            let share = shares.min().expect("an inequality has a term");
            observe(case, root, &step.inequality, &share);
            bound.add_multiple(&share, step.inequality.bound);
            for &(vertex, weight) in terms {
                if costs[vertex as usize].spend(&share, weight) {
                    graph.remove(vertex);
                    log.push(Exit::Spent(vertex));
                }
            }
        }
    }
    (log, bound)
}

/// Replays the log backwards and keeps what it can. The solution is then minimal in the graph of
/// every step, which is what bounds its weight in that step's inequality.
fn put_together(graph: &Adjacency, log: &[Exit]) -> List<bool> {
    let mut clusters = Clusters::new(graph);
    for (index, exit) in log.iter().enumerate().rev() {
        if graph.outgrows_cache() {
            graph.prefetch_along(|ahead| match log[index.checked_sub(ahead)?] {
                Exit::Spent(vertex) => Some(vertex),
                Exit::Merged { .. } => None,
            });
        }
        match *exit {
            Exit::Spent(vertex) => _ = clusters.try_keep(vertex),
            Exit::Merged { twin, representative } => clusters.follow(twin, representative),
        }
    }
    clusters.deleted()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::cost::{Cost, Ratio};
    use crate::testing::{Small, mask};

    /// Roots last for many steps here, which reuse their links and split large groups by their contacts.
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
            let keep_greedily = |_| {
                let mut order = graph.by_degree();
                rng.shuffle(&mut order);
                order.sort_by_key(|&vertex| (vertex / size != 0, vertex % 16 < 8));
                Clusters::maximal(&graph, order.into_iter(), &vec![true; graph.order()])
            };
            let solutions: Vec<_> = (0..20).map(keep_greedily).collect();
            let observe = |_: Case, _: Vertex, inequality: &Inequality, _: &u128| {
                for deleted in &solutions {
                    let paid = inequality.terms.iter().filter(|term| deleted[term.0 as usize]);
                    assert!(paid.map(|term| term.1).sum::<u64>() >= inequality.bound);
                }
            };
            for (log, bound) in [
                take_apart(Rows::new(&graph), &graph.by_degree(), costs.clone(), observe),
                take_apart(Lists::new(&graph), &graph.by_degree(), costs.clone(), observe),
            ] {
                let deleted = put_together(&graph, &log);
                let cost: u128 =
                    costs.iter().zip(&deleted).filter(|pair| *pair.1).map(|pair| pair.0).sum();
                assert!(crate::check::label_cliques(&graph, &deleted).is_some());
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
                take_apart(Rows::new(&graph), &roots, costs.clone(), |_, _, _, _| ()),
                take_apart(Lists::new(&graph), &roots, costs, |_, _, _, _| ()),
            ] {
                let (deleted, bound) = (mask(&put_together(&graph, &log)), Cost::from_ratio(bound));
                assert!(small.minimal_solutions(small.all()).contains(&deleted), "{small:?}");
                assert!(bound <= optimum && small.cost_of(deleted) <= &bound + &bound, "{small:?}");
            }
        }
    }
}
