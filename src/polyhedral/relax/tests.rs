//! Tests of the relaxations: the paper's polyhedral results, the precision under widely spread costs, and stopping early.
//!
//! *Round 0* is the LP with `x + y + z ≥ 1` for each induced path, and each further round of Sherali-Adams tightens it. The
//! *value* of a round is its LP's optimum, and *the optimum* is the cost of the best solution. The function `round` is
//! unrelated: it turns a point into a solution.

use std::time::{Duration, Instant};

use fastrand::Rng;

use super::component::ComponentRelaxation;
use super::{Ending, RelaxationLimits, round};
use crate::host::memory::List;
use crate::testing::{Small, mask, random_edges};
use crate::work::control::Halt;
use crate::{Cost, Error, Graph, Mode, Options, StopReason, relax, solve};

/// The proved lower bound of round `rounds`, which is at most a relative 1e-6 below its value.
fn value(graph: &Graph, rounds: u32) -> f64 {
    let relaxation = relax(graph, rounds, &Options::default()).unwrap();
    assert_eq!(relaxation.stop_reason, StopReason::Finished);
    relaxation.lower_bound.to_f64()
}

fn cycle(order: u32) -> Vec<[u32; 2]> {
    (0..order).map(|vertex| [vertex, (vertex + 1) % order]).collect()
}

/// An outer cycle on `half` vertices, with a spoke from each to an inner vertex. Inner vertices are joined at distance `stride`.
fn generalised_petersen(half: u32, stride: u32) -> Graph {
    let inner = (0..half).flat_map(|vertex| {
        [[vertex, half + vertex], [half + vertex, half + (vertex + stride) % half]]
    });
    Graph::from_edges(2 * half, &cycle(half).into_iter().chain(inner).collect::<Vec<_>>()).unwrap()
}

/// By symmetry all seven shares can be equal. Round 0 needs 1/3. Round 1 needs 5/13, with 1/13, 1/13 and 3/13 for the products of
/// two vertices at distance 1, 2 and 3. Round 2 reaches the optimum, 3. `u32::MAX` counts as 7 rounds, the order.
#[test]
fn the_seven_cycle_has_the_values_of_the_full_definition() {
    let graph = Graph::from_edges(7, &cycle(7)).unwrap();
    for (rounds, expected) in [(0, 7.0 / 3.0), (1, 35.0 / 13.0), (2, 3.0), (u32::MAX, 3.0)] {
        let found = value(&graph, rounds);
        assert!(found <= expected && found > expected - 1e-6, "round {rounds}: {found}");
    }
}

/// With as many rounds as vertices, here 8, the value is the optimum.
#[test]
fn values_never_fall_and_end_at_the_optimum() {
    let mut rng = Rng::with_seed(31);
    let mut rises = 0;
    for _ in 0..150 {
        let small = Small::random(&mut rng, 8);
        let (graph, optimum) = (small.graph(), small.optimum());
        let relaxations =
            [0, 1, 2, 8].map(|rounds| relax(&graph, rounds, &Options::default()).unwrap());
        assert!(
            relaxations
                .iter()
                .map(|relaxation| &relaxation.lower_bound)
                .chain([&optimum])
                .is_sorted(),
            "{small:?}"
        );
        let [first, .., last] =
            relaxations.each_ref().map(|relaxation| relaxation.lower_bound.to_f64());
        assert!(last >= optimum.to_f64() * (1.0 - 1e-6), "{small:?}");
        rises += usize::from(last > 1.01 * first);
        // The point of round 1 must satisfy the row of each induced path.
        let is_induced_path = |set: &u32| set.count_ones() == 3 && !small.is_cluster(*set);
        for path in (0..=small.all()).filter(is_induced_path) {
            let hit: f64 = crate::testing::members(path)
                .iter()
                .map(|&vertex| relaxations[1].point[vertex as usize])
                .sum();
            assert!(hit > 1.0 - 1e-8, "{small:?}");
        }
    }
    // Enough graphs must gain from the rounds, or the test would show nothing.
    assert!(rises > 15, "{rises}");
}

/// Asserts that the bound and the cost of the point are both `expected`, and that the bound is not above the optimum. `costs` has
/// a cost for each vertex, from vertex 0.
fn assert_value(edges: Vec<[u32; 2]>, costs: &str, rounds: u32, expected: f64) {
    let small = Small::new(edges, costs.split(' ').map(|cost| cost.parse().unwrap()).collect());
    let found = relax(&small.graph(), rounds, &Options::default()).unwrap();
    assert_eq!(found.stop_reason, StopReason::Finished, "{costs}");
    assert!(found.lower_bound <= small.optimum(), "{costs}");
    let terms = small.costs.iter().zip(&found.point);
    let point_cost: f64 = terms.map(|(cost, share)| cost.to_f64() * share).sum();
    for value in [found.lower_bound.to_f64(), point_cost] {
        assert!((value - expected).abs() <= 1e-6 * expected, "{costs}: {value}");
    }
}

/// On a path, round 0 already gives the optimum. The path has 7 vertices, and in each case deleting 2 and 5 is optimal.
#[test]
fn widely_spread_costs_on_a_path_give_its_optimum() {
    let path = || cycle(7)[..6].to_vec();
    for rounds in 0..3 {
        assert_value(path(), "1e11 1e11 1e11 1 1 1 1", rounds, 1e11 + 1.0);
        assert_value(path(), "1e300 1e300 1e-300 1 1 3e-300 1", rounds, 4e-300);
        assert_value(path(), "1e300 1e-300 0 1 1e-300 0 1", rounds, 0.0);
    }
}

/// The graph is a 7-cycle, and vertex 7 joined to the vertices `spokes`. The expected values come from the simplex method of
/// HiGHS, on the full definition of the relaxation.
#[test]
fn widely_spread_costs_give_the_values_of_another_solver() {
    for (spokes, costs, rounds, expected) in [
        (&[1, 4, 6][..], "10e8 10e8 12e8 10e8 12e8 12e8 10e8 1e6", 0, 2533666666.67),
        (&[0, 1, 3, 6], "11e6 10e6 11e6 12e6 10e6 11e6 13e6 1e4", 0, 26003333.3333),
        (&[2], "11e5 10e5 12e5 10e5 10e5 10e5 10e5 1e9", 0, 2.6e6),
        (&[0, 3, 5, 6], "13e4 10e4 12e4 11e4 11e4 10e4 11e4 1", 1, 300000.692308),
        (&[2, 3], "10e15 11e15 12e15 11e15 12e15 13e15 11e15 3e-9", 1, 3.07692307692e16),
        (&[4, 6], "13e30 11e30 13e30 13e30 13e30 11e30 10e30 1e28", 1, 3.23146153846e31),
    ] {
        let mut edges = cycle(7);
        edges.extend(spokes.iter().map(|&vertex| [vertex, 7]));
        assert_value(edges, costs, rounds, expected);
    }
}

/// A component lowers its weights to a cap of 10,000 times the incumbent's weight, and forces the share of a capped vertex to 0.
/// Here a falsely low incumbent caps all three vertices of a path, so no point satisfies the path's row. The bound must still be
/// positive, and at most the optimum, which is one true weight.
#[test]
fn a_value_that_is_not_reached_is_imprecise_and_still_a_bound() {
    let graph = Small::new(vec![[0, 1], [1, 2]], vec![Cost::ONE; 3]).adjacency();
    let (weight, incumbent_weight, rounds) = (1u128 << 90, 1 << 60, 1);
    let mut component =
        ComponentRelaxation::new(&graph, List::filled(3, weight), incumbent_weight, rounds);
    let (halt, mut heartbeat) = (Halt::default(), || ());
    let ending = component.solve(&mut RelaxationLimits::new(&halt, u64::MAX, &mut heartbeat));
    assert_eq!(ending, Ending::Imprecise);
    assert!((1..=weight).contains(&component.bound));
}

#[test]
fn a_step_that_would_outlast_the_time_limit_is_not_begun() {
    let hour = Duration::from_secs(3600);
    let (halt, mut heartbeat) = (Halt::new(Some(Instant::now() + 24 * hour), None), || ());
    let mut limits = RelaxationLimits::new(&halt, u64::MAX, &mut heartbeat);
    // If 2²⁴ operations of the LP solver take an hour, then 2²⁵ take 2 and 2³⁰ take 64, of the 24 hours that are left.
    limits.record_pace(1 << 24, hour);
    assert!(limits.may_begin(1 << 25));
    assert!(!limits.may_begin(1 << 30));
    assert_eq!(halt.reason(), Some(StopReason::TimeLimit));
}

/// Theorem 4 of the paper: without cycles shorter than 5, the share 2/5 at every vertex is feasible for round 1. These
/// four graphs have no such cycles. The share 1/3 is feasible for round 0, so the second comparison shows that round 1 gains.
#[test]
fn at_girth_five_one_round_is_worth_two_fifths_of_the_vertices_at_most() {
    for (half, stride) in [(5, 2), (7, 2), (8, 3), (10, 2)] {
        let (graph, order) = (generalised_petersen(half, stride), 2.0 * f64::from(half));
        let found = value(&graph, 1);
        assert!(found <= 0.4 * order && found > order / 3.0 + 0.1, "{found} of {order}");
    }
}

/// The paper's reduction from vertex cover, which gives its lower bounds on approximation and on the size of relaxations. With
/// its pendants, an edge whose ends are both kept leaves an induced path, and deleting a pendant is no better than its neighbour.
#[test]
fn with_a_pendant_on_each_vertex_the_optimum_is_that_of_vertex_cover() {
    let mut rng = Rng::with_seed(32);
    for _ in 0..200 {
        let order = rng.u32(1..12);
        let mut edges = random_edges(&mut rng, order as usize);
        let covers = (0..1u32 << order)
            .filter(|set| edges.iter().all(|&[u, v]| (set >> u | set >> v) & 1 == 1));
        let least = covers.map(u32::count_ones).min().unwrap();
        edges.extend((0..order).map(|vertex| [vertex, order + vertex]));
        let exact = Options { mode: Mode::Exact, ..Options::default() };
        assert_eq!(
            *solve(&Graph::from_edges(2 * order, &edges).unwrap(), &exact).unwrap().cost(),
            Cost::from(u64::from(least))
        );
    }
}

/// `round` deletes the shares of 2/5 or more, and must solve the rest exactly. Every share here is 1/3, so the rest is the graph.
#[test]
fn paths_and_cycles_with_twins_are_solved_exactly() {
    let mut rng = Rng::with_seed(33);
    for _ in 0..500 {
        let order = rng.u32(4..11);
        let mut edges = cycle(order);
        // Vertex `order` becomes a twin of vertex 1.
        edges.extend([0, 1, 2].map(|vertex| [vertex, order]));
        // Dropping one edge in eight breaks the cycle into paths. Every edge at a twin has `u < 3`, and so stays.
        edges.retain(|&[u, _]| u < 3 || rng.u8(..8) > 0);
        let small = Small::new(edges, crate::testing::random_costs(&mut rng, order as usize + 1));
        let deleted = mask(
            &round(&small.adjacency(), &small.cost_table(), &vec![1.0 / 3.0; small.order()])
                .unwrap(),
        );
        assert!(
            small.is_cluster(!deleted) && small.cost_of(deleted) == small.optimum(),
            "{small:?}"
        );
    }
}

/// Round 1, which the mode `lp` uses too, has a variable for each of the 200 vertices and of the 19,900 pairs. That is more than
/// `MAX_RELAXATION_VARIABLES`.
#[test]
fn a_model_past_the_limit_is_refused_with_its_size() {
    let graph = Graph::from_edges(200, &cycle(200)).unwrap();
    let lp = Options { mode: Mode::Lp, ..Options::default() };
    for error in [relax(&graph, 1, &lp).unwrap_err(), solve(&graph, &lp).unwrap_err()] {
        assert!(matches!(error, Error::TooLarge(message) if message.contains("20100 variables")));
    }
}

/// By Theorem 4 the value is at most 2/5 of the 10 vertices. The second work limit suffices for some bound, but not to finish.
#[test]
fn a_stopped_relaxation_still_gives_a_valid_bound() {
    let graph = generalised_petersen(5, 2);
    let stopped = [0, 100_000].map(|work| {
        relax(&graph, 1, &Options { work_limit: Some(work), ..Options::default() }).unwrap()
    });
    for relaxation in &stopped {
        assert_eq!(relaxation.stop_reason, StopReason::WorkLimit);
        assert!(relaxation.lower_bound <= 4.into());
    }
    assert!(stopped[1].lower_bound > Cost::ZERO);
}
