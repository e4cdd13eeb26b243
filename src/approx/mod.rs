//! The 2-approximation of Aprile, Drescher, Fiorini and Huynh (arXiv:2007.08057), which is a local-ratio algorithm.
//!
//! Each step picks a vertex, the *root*, and builds an inequality around it. Under the inequality's weights, every solution
//! weighs at least its bound, and a minimal solution at most twice that. The step subtracts a multiple of those weights
//! from the costs, and removes the vertices whose cost reaches zero. Summed over the steps, the bounds give a lower bound on
//! the optimum, and the final solution costs at most twice that (Theorem 1).
//!
//! | in the paper | in the code |
//! | --- | --- |
//! | a hitting set | a solution |
//! | Algorithm 1 | `local_ratio.rs`: start reading here |
//! | Theorem 2: a 2-good weighted subgraph `(H, c_H)` | `step.rs`: an [`Inequality`] with the weights `c_H` |
//! | Section 2.1: holes | `hole.rs` |
//! | Section 2.2: the hitting clique | `hitting_clique.rs` |
//! | Section 2.3: distinguishers | `distinguishers.rs` |
//!
//! This folder cites a lemma by its section, and by its order there. `docs/paper.md` lists the departures from the paper.
//!
//! This file chooses the arithmetic. It caps huge costs, and then takes the first of these that keeps the factor of 2:
//!
//! 1. One pass over the whole graph in 128-bit fixed point. The costs are *scaled* to whole numbers of a *unit*, and rounded down
//!    if they do not fit. Rounding leaves the solution and the bound valid, but may lose the factor, which is checked exactly.
//! 2. The same pass for each component by itself, with a unit of its own.
//! 3. For a component that fails again, a pass in big rationals, which cannot fail.

mod cap;
mod contacts;
mod distinguishers;
mod hitting_clique;
mod hole;
mod local_ratio;
mod remaining;
mod residual_cost;
mod squares;
mod step;
mod trace;

use crate::base::answer::Answer;
use crate::base::cost::{Cost, Costs, Ratio, Scaled};
use crate::base::graph::{Adjacency, Components, Inequality, Vertex};
use crate::host::memory::{self, List, vec_of};
use cap::capped;
pub(crate) use hole::HoleFinder;
pub(crate) use local_ratio::for_each_local_inequality;
use local_ratio::local_ratio;
pub(crate) use step::wheel;
pub use trace::{Case, Step};

/// The fixed-point number that stands for one unit. It has many small factors, so that most divisions of a cost by a vertex's
/// weight in an inequality are exact.
const ONE: u128 = (1 << 12) * 243 * 125 * 49 * 11 * 13 * 17;
/// The scaled costs sum to less than two to this power, so that their sum times [`ONE`] is below 2¹²⁷.
const TOTAL_COST_BITS: u32 = 126 - ONE.ilog2();

/// A generous guess at the size of one big rational, once the denominators have grown. Big numbers cannot report a failed
/// allocation, so this much memory for each vertex is checked for in advance.
const RATIONAL_BYTES: usize = 1024;

/// A minimal solution that costs at most twice its bound.
pub(crate) fn approximate(graph: &Adjacency, costs: &Costs) -> Answer {
    approximate_by(graph, costs, &mut run_here)
}

/// A callback that must call its argument, the fixed-point pass, exactly once. The pipeline uses it to run another job beside the
/// pass. No big number may be allocated while helper threads work, so a pass that lists its steps must use [`run_here`].
pub(crate) type PassRunner<'r> = &'r mut dyn FnMut(&mut (dyn FnMut() + Send));

fn run_here(pass: &mut (dyn FnMut() + Send)) {
    pass();
}

/// Like [`approximate`], with the fixed-point pass over the whole graph handed to `run`.
pub(crate) fn approximate_by(graph: &Adjacency, costs: &Costs, run: PassRunner) -> Answer {
    approximate_with(graph, costs, run, None)
}

/// The steps by which [`approximate`] finds its answer.
pub(crate) fn list_steps(graph: &Adjacency, costs: &Costs) -> List<Step> {
    let mut steps = List::new();
    approximate_with(graph, costs, &mut run_here, Some(&mut steps));
    steps
}

/// Where the steps are listed, if they are wanted.
type StepLog<'s> = Option<&'s mut List<Step>>;

fn approximate_with(
    graph: &Adjacency,
    costs: &Costs,
    run: PassRunner,
    mut steps: StepLog,
) -> Answer {
    // A capped vertex still costs more than twice the optimum, so no 2-approximation deletes it. Capping only lowers costs. So
    // both the cost and the bound of the answer hold for the true costs.
    let capped = capped(graph, costs);
    let answer = in_fixed_point(graph, &capped, run, steps.as_deref_mut())
        .unwrap_or_else(|| by_components(graph, &capped, steps));
    debug_assert_eq!(answer.cost, costs.total(&answer.deleted), "a capped vertex was deleted");
    answer
}

/// Runs the algorithm in fixed point. If rounding has lost the factor of 2, returns `None` and adds nothing to `steps`.
fn in_fixed_point(
    graph: &Adjacency,
    costs: &Costs,
    run: PassRunner,
    steps: StepLog,
) -> Option<Answer> {
    let mut scaled = Scaled::new(costs, graph.order(), TOTAL_COST_BITS);
    // The pass subtracts from these costs. `scaled` keeps the way back: `scaled.step` is the cost of one unit.
    let mut residuals = std::mem::take(&mut scaled.weights);
    residuals.iter_mut().for_each(|residual| *residual *= ONE);
    let (mut deleted, mut bound, mut new_steps) = (List::new(), 0, List::new());
    let mut record = |case, root, inequality: &Inequality, multiplier: &u128| {
        let multiplier = Cost::from_ratio(&(&scaled.step * (*multiplier).into()) / ONE.into());
        new_steps.push(new_step(case, root, inequality, multiplier));
    };
    let is_observed = steps.is_some();
    run(&mut || {
        (deleted, bound) =
            local_ratio(graph, std::mem::take(&mut residuals), is_observed.then_some(&mut record))
    });
    // Under the scaled costs every solution costs a whole number of units, so the bound may be rounded up. No scaled cost is above
    // its true cost, so the bound holds for `costs` too. `Answer::new` prices the solution by `costs` themselves.
    let answer = Answer::new(costs, deleted, scaled.cost_of(bound.div_ceil(ONE)));
    // The exact test that cost ≤ 2/1 × bound.
    answer.cost.is_within(2, 1, &answer.bound).then(|| {
        if let Some(steps) = steps {
            steps.extend(new_steps);
        }
        answer
    })
}

/// Runs the algorithm in exact arithmetic, which is slow but always keeps the factor of 2.
fn in_rationals(graph: &Adjacency, costs: &Costs, steps: StepLog) -> Answer {
    memory::require(graph.order() * RATIONAL_BYTES);
    let residuals = costs.first(graph.order()).map(|cost| cost.ratio().into_owned()).collect();
    let mut record = steps.map(|steps| {
        |case, root, inequality: &Inequality, multiplier: &Ratio| {
            steps.push(new_step(case, root, inequality, Cost::from_ratio(multiplier.clone())))
        }
    });
    let (deleted, bound) = local_ratio(graph, residuals, record.as_mut().map(|record| record as _));
    Answer::new(costs, deleted, Cost::from_ratio(bound))
}

fn new_step(
    case: Case,
    root: Vertex,
    Inequality { terms, bound }: &Inequality,
    multiplier: Cost,
) -> Step {
    multiplier.require_memory();
    let (vertices, weights) = (
        vec_of(terms.iter().map(|&(vertex, _)| vertex)),
        vec_of(terms.iter().map(|&(_, weight)| weight)),
    );
    Step { case, root, vertices, weights, bound: *bound, multiplier }
}

/// The second and third ways of the header. Costs and bounds both add up over the components, so the factor of 2 carries over to
/// the whole graph. A component of two vertices or fewer has no P3, and is kept.
fn by_components(graph: &Adjacency, costs: &Costs, mut steps: StepLog) -> Answer {
    let components = Components::new(graph);
    let mut deleted = List::filled(graph.order(), false);
    let mut bounds = List::new();
    for members in components.iter().filter(|members| members.len() > 2) {
        let (component, component_costs) = (components.subgraph(graph, members), costs.of(members));
        let earlier_steps = steps.as_ref().map_or(0, |steps| steps.len());
        let answer =
            in_fixed_point(&component, &component_costs, &mut run_here, steps.as_deref_mut())
                .unwrap_or_else(|| {
                    in_rationals(&component, &component_costs, steps.as_deref_mut())
                });
        // The component's steps and solution are in its own numbering, where vertex `i` is `members[i]`.
        for step in steps.iter_mut().flat_map(|steps| &mut steps[earlier_steps..]) {
            step.renumber(|vertex| members[vertex as usize]);
        }
        for (&member, &is_deleted) in members.iter().zip(&answer.deleted) {
            deleted[member as usize] = is_deleted;
        }
        answer.bound.require_memory();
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

    /// The *promise* is that of [`approximate`]. A set of a `Small` graph's vertices is a bit mask.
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
            if is_connected && in_fixed_point(&graph, &costs, &mut run_here, None).is_none() {
                // Capping may have spared `approximate` the fallback, so it is called directly. The only component fails in
                // fixed point again, and so reaches the big rationals.
                let answer = by_components(&graph, &costs, None);
                assert!(answer.bound <= small.optimum(), "{small:?}");
                assert!(answer.cost <= &answer.bound + &answer.bound, "{small:?}");
                fallbacks_to_rationals += 1;
            }
        }
        assert!(fallbacks_to_rationals > 50, "{fallbacks_to_rationals}");
    }

    /// A user can check the bound from the steps alone.
    #[test]
    fn the_steps_are_valid_inequalities_that_fit_into_the_costs_and_add_up_to_the_bound() {
        let (mut rng, mut cases, mut exact_sums) =
            (fastrand::Rng::with_seed(370), HashSet::new(), 0);
        for round in 0..4000 {
            let mut small = Small::random(&mut rng, 10);
            let has_whole_costs = round % 2 == 0;
            if has_whole_costs {
                small = Small::new(
                    small.edges,
                    small.costs.iter().map(|_| rng.u64(1..4).into()).collect(),
                );
            }
            let (graph, options) = (small.graph(), Options::new().mode(Mode::Approx));
            let (plain, solution) =
                (solve(&graph, &options).unwrap(), solve(&graph, &options.steps(true)).unwrap());
            assert_eq!(
                (plain.deleted(), plain.lower_bound(), plain.steps()),
                (solution.deleted(), solution.lower_bound(), None)
            );
            // `left` is each vertex's cost, less its *loads* so far. A load is a step's multiplier times the vertex's weight.
            let (mut left, mut sum, solutions) =
                (small.costs.clone(), Cost::ZERO, small.minimal_solutions(small.all()));
            for step in solution.steps().unwrap() {
                cases.insert(step.case.name());
                let terms = || step.vertices.iter().zip(&step.weights);
                let weight_of = |set: &u32| {
                    terms()
                        .map(|(vertex, weight)| u64::from(set >> vertex & 1) * weight)
                        .sum::<u64>()
                };
                assert!(
                    solutions.iter().all(|set| weight_of(set) >= step.bound),
                    "{small:?} {step:?}"
                );
                sum = &sum + &step.multiplier.times(&step.bound.into());
                let mut loads = Vec::from_iter(
                    terms()
                        .map(|(&vertex, &weight)| (vertex, step.multiplier.times(&weight.into()))),
                );
                // A step for twins is no inequality: it moves the cost `multiplier` from the twin to the representative.
                if let (Case::Twins, &[twin, representative]) = (step.case, &step.vertices[..]) {
                    left[representative as usize] =
                        &left[representative as usize] + &step.multiplier;
                    loads = vec![(twin, step.multiplier.clone())];
                }
                for (vertex, load) in loads {
                    assert!(load <= left[vertex as usize], "{small:?} {step:?}");
                    left[vertex as usize] = left[vertex as usize].saturating_minus(&load);
                }
            }
            assert!(sum <= *solution.lower_bound(), "{small:?}");
            // Small whole costs are scaled exactly, so the bound is the sum rounded up to the costs' common unit.
            if has_whole_costs {
                let unit = small
                    .costs
                    .iter()
                    .fold(0, |unit, cost| num_integer::gcd(unit, cost.to_f64() as u64))
                    .max(1);
                assert!(*solution.lower_bound() < &sum + &unit.into(), "{small:?}");
            }
            exact_sums += usize::from(sum == *solution.lower_bound());
        }
        // The test must have met nearly all of the seven cases, and many bounds that needed no rounding.
        assert!(cases.len() >= 6 && exact_sums > 1000, "{cases:?} {exact_sums}");
    }

    /// On a path whose other costs are 1, a huge cost leaves those too few bits, unless it is capped.
    #[test]
    fn a_huge_cost_leaves_fixed_point_enough() {
        let edges: Vec<_> = (1..30).map(|vertex| [vertex - 1, vertex]).collect();
        let graph = Adjacency::from_edges(30, &edges);
        for huge in ["1e30", "1e300"] {
            let mut costs = Costs::default();
            costs.set(7, huge.parse().unwrap());
            assert!(in_fixed_point(&graph, &costs, &mut run_here, None).is_none());
            assert!(
                !in_fixed_point(&graph, &capped(&graph, &costs), &mut run_here, None)
                    .unwrap()
                    .deleted[7]
            );
        }
    }

    /// In a clique that lacks a matching, with costs within a factor of 2, the optimum deletes the cheaper end of each missing
    /// edge. The clique has 100 vertices. At the order 3000, isolated vertices make the graph sparse, so that the pass uses sorted
    /// lists in place of bit rows.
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
            let answer =
                in_fixed_point(&graph, &costs, &mut run_here, None).expect("the factor holds");
            assert!(crate::check::label_cliques(&graph, &answer.deleted).is_some());
            assert!(answer.bound <= optimum.into());
        }
    }

    /// Ratios of consecutive Fibonacci numbers have the longest continued fractions for their digits. They are the costs of
    /// vertices 1 to 3 of the path 0-1-2-3. Vertex 0 is too dear to delete, so the optimum deletes the cheaper of 1 and 2.
    #[test]
    fn long_fractions_are_solved_compared_and_hashed_on_a_small_stack() {
        let fibonacci_pairs =
            std::iter::successors(Some((BigInt::from(1), BigInt::from(1))), |(low, high)| {
                Some((high.clone(), low + high))
            });
        // These numbers have nearly 500 digits, and Euclid's algorithm takes over 2000 divisions on each pair.
        let ratios = fibonacci_pairs.skip(2383).take(3).map(|(low, high)| format!("{high}/{low}"));
        let texts = std::iter::once("1e900".to_owned()).chain(ratios);
        let costs: Vec<Cost> = texts.map(|text| text.parse().unwrap()).collect();
        let small = Small::new(vec![[0, 1], [1, 2], [2, 3]], costs.clone());
        assert!(
            in_fixed_point(&small.adjacency(), &small.cost_table(), &mut run_here, None).is_none()
        );

        let run = move || {
            let (graph, optimum) = (small.graph(), (&costs[1]).min(&costs[2]));
            assert!(in_rationals(&small.adjacency(), &small.cost_table(), None).bound <= *optimum);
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
