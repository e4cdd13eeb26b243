//! The 2-approximation of Aprile, Drescher, Fiorini and Huynh.
//!
//! It runs in fixed point, and the factor is then checked exactly. A component that rounding has
//! pushed past 2 runs again in big rationals.

mod amount;
mod cap;
mod contacts;
mod distinguishers;
mod hitting_clique;
mod hole;
mod local_ratio;
mod remaining;
mod squares;
mod step;

use crate::base::answer::Answer;
use crate::base::cost::{Cost, Costs, Scaled};
use crate::base::graph::{Adjacency, Components};
use crate::host::memory::{self, List};
use cap::capped;
pub(crate) use hole::HoleFinder;
pub(crate) use local_ratio::for_each_local_inequality;
use local_ratio::local_ratio;
pub(crate) use step::wheel;

/// The bits of a fixed-point cost after the point, and those of the total before it.
const FRACTION_BITS: u32 = 44;
const WHOLE_BITS: u32 = 127 - FRACTION_BITS;

/// A generous guess at a big rational's size, once the denominators have grown.
const RATIONAL_BYTES: usize = 1024;

/// A minimal solution that costs at most twice its bound.
pub(crate) fn approximate(graph: &Adjacency, costs: &Costs) -> Answer {
    approximate_by(graph, costs, &mut run_here)
}

/// Runs the long pass of the algorithm once. That makes no big number, so other threads may be at work meanwhile.
pub(crate) type Runner<'r> = &'r mut dyn FnMut(&mut (dyn FnMut() + Send));

fn run_here(pass: &mut (dyn FnMut() + Send)) {
    pass();
}

pub(crate) fn approximate_by(graph: &Adjacency, costs: &Costs, run: Runner) -> Answer {
    let capped = capped(graph, costs);
    let answer =
        in_fixed_point(graph, &capped, run).unwrap_or_else(|| by_components(graph, &capped));
    debug_assert_eq!(answer.cost, costs.total(&answer.deleted), "a capped vertex was deleted");
    answer
}

/// `None` if rounding has lost the factor of 2.
fn in_fixed_point(graph: &Adjacency, costs: &Costs, run: Runner) -> Option<Answer> {
    let mut scaled = Scaled::new(costs, graph.order(), WHOLE_BITS);
    let mut amounts = std::mem::take(&mut scaled.weights);
    amounts.iter_mut().for_each(|amount| *amount <<= FRACTION_BITS);
    let (mut deleted, mut bound) = (List::new(), 0);
    run(&mut || (deleted, bound) = local_ratio(graph, std::mem::take(&mut amounts)));
    // Every solution weighs a whole number of steps, so the bound rounds up.
    let answer = Answer::new(costs, deleted, scaled.cost_of(bound.div_ceil(1 << FRACTION_BITS)));
    answer.cost.is_within(2, 1, &answer.bound).then_some(answer)
}

fn in_rationals(graph: &Adjacency, costs: &Costs) -> Answer {
    memory::require(graph.order() * RATIONAL_BYTES);
    let amounts = costs.first(graph.order()).map(|cost| cost.ratio().into_owned()).collect();
    let (deleted, bound) = local_ratio(graph, amounts);
    Answer::new(costs, deleted, Cost::from_ratio(bound))
}

/// Each component gets a scale of its own, and big rationals only if that fails too.
fn by_components(graph: &Adjacency, costs: &Costs) -> Answer {
    let components = Components::new(graph);
    let mut deleted = List::filled(graph.order(), false);
    let mut bounds = List::new();
    for members in components.iter().filter(|members| members.len() > 2) {
        let part = components.subgraph(graph, members);
        let part_costs = costs.of(members);
        let answer = in_fixed_point(&part, &part_costs, &mut run_here)
            .unwrap_or_else(|| in_rationals(&part, &part_costs));
        for (&member, &is_deleted) in members.iter().zip(&answer.deleted) {
            deleted[member as usize] = is_deleted;
        }
        answer.bound.account();
        bounds.push(answer.bound);
    }
    Answer::new(costs, deleted, bounds.iter().sum())
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use num_bigint::BigInt;

    use super::*;
    use crate::testing::{Small, mask};
    use crate::{Mode, Options, relax, solve};

    #[test]
    fn the_promise_holds_with_and_without_the_fallback() {
        let mut rng = fastrand::Rng::with_seed(9);
        let mut fallbacks_to_rationals = 0;
        for _ in 0..5000 {
            let small = Small::random(&mut rng, 11);
            let (graph, costs) = (small.adjacency(), small.cost_table());
            let answer = approximate(&graph, &costs);
            assert!(
                small.minimal_solutions(small.all()).contains(&mask(&answer.deleted)),
                "{small:?}"
            );
            assert_eq!(answer.cost, small.cost_of(mask(&answer.deleted)));
            assert!(answer.bound <= small.optimum(), "{small:?}");
            assert!(answer.cost <= &answer.bound + &answer.bound, "{small:?}");
            let is_connected = Components::new(&graph).count() == 1;
            if is_connected && in_fixed_point(&graph, &costs, &mut run_here).is_none() {
                // The cap spares some of these the fallback, so it is also called directly.
                let answer = by_components(&graph, &costs);
                assert!(answer.bound <= small.optimum(), "{small:?}");
                assert!(answer.cost <= &answer.bound + &answer.bound, "{small:?}");
                fallbacks_to_rationals += 1;
            }
        }
        assert!(fallbacks_to_rationals > 50, "{fallbacks_to_rationals}");
    }

    #[test]
    fn a_huge_cost_leaves_fixed_point_enough() {
        let edges: Vec<_> = (1..30).map(|vertex| [vertex - 1, vertex]).collect();
        let graph = Adjacency::from_edges(30, &edges);
        for huge in ["1e30", "1e300"] {
            let mut costs = Costs::default();
            costs.set(7, huge.parse().unwrap());
            assert!(in_fixed_point(&graph, &costs, &mut run_here).is_none());
            assert!(
                !in_fixed_point(&graph, &capped(&graph, &costs), &mut run_here).unwrap().deleted[7]
            );
        }
    }

    /// A clique that lacks a matching loses the cheaper end of each missing edge, if costs are close.
    #[test]
    fn near_cliques_keep_the_promise_on_rows_and_on_lists() {
        let mut rng = fastrand::Rng::with_seed(14);
        for order in [100, 3000].repeat(20) {
            let missing = rng.u32(2..30);
            let pairs = (0..100).flat_map(|v| (0..v).map(move |u| [u, v]));
            let edges: Vec<_> = pairs.filter(|&[u, v]| u >= missing || v != u + 50).collect();
            let weights: Vec<u64> = (0..order).map(|_| rng.u64(100..200)).collect();
            let optimum: u64 = (0..missing as usize).map(|u| weights[u].min(weights[u + 50])).sum();
            let graph = Adjacency::from_edges(order, &edges);
            let costs = weights.into_iter().map(Cost::from).collect();
            let answer = in_fixed_point(&graph, &costs, &mut run_here).expect("the factor holds");
            assert!(crate::check::label_cliques(&graph, &answer.deleted).is_some());
            assert!(answer.bound <= optimum.into());
        }
    }

    /// Ratios of consecutive Fibonacci numbers have the longest continued fractions for their digits.
    #[test]
    fn long_fractions_are_solved_compared_and_hashed_on_a_small_stack() {
        let steps =
            std::iter::successors(Some((BigInt::from(1), BigInt::from(1))), |(low, high)| {
                Some((high.clone(), low + high))
            });
        let ratios = steps.skip(2383).take(3).map(|(low, high)| format!("{high}/{low}"));
        let texts = std::iter::once("1e900".to_owned()).chain(ratios);
        let costs: Vec<Cost> = texts.map(|text| text.parse().unwrap()).collect();
        let small = Small::new(vec![[0, 1], [1, 2], [2, 3]], costs.clone());
        assert!(in_fixed_point(&small.adjacency(), &small.cost_table(), &mut run_here).is_none());

        let run = move || {
            let (graph, optimum) = (small.graph(), (&costs[1]).min(&costs[2]));
            assert!(in_rationals(&small.adjacency(), &small.cost_table()).bound <= *optimum);
            for mode in [Mode::Approx, Mode::Lp, Mode::Improve, Mode::Exact] {
                let solution = solve(&graph, &Options { mode, ..Options::default() }).unwrap();
                assert!(solution.lower_bound() <= optimum && optimum <= solution.cost());
            }
            assert!(relax(&graph, 1, &Options::default()).unwrap().lower_bound <= *optimum);
            assert_ne!(costs[1], costs[2]);
            assert_eq!(costs.iter().chain(&costs).collect::<HashSet<_>>().len(), 4);
        };
        std::thread::Builder::new().stack_size(128 << 10).spawn(run).unwrap().join().unwrap();
    }
}
