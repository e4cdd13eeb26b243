//! Each reduction alone against brute force, and all together.
//!
//! A set of a [`Small`] graph's vertices is a bit mask. `is_cluster` takes the kept set, so `is_cluster(!deleted)` says that
//! `deleted` is a solution. A reduction's *offset* is the weight by which it lowers the optimum.

use super::*;
use crate::base::cost::Cost;
use crate::testing::{Small, flags, mask};
use crate::work::control::Halt;

/// Asserts that the optimum changes by exactly the offset, and that every solution of the reduced graph, minimal or not, lifts
/// to a solution that is at most the offset dearer. Returns whether a vertex of positive weight was removed.
fn assert_equivalent(
    small: &Small,
    (reduced_graph, reduction): (Weighted<i64>, Reduction<i64>),
) -> bool {
    let (reduced, offset) =
        (Small::from_weighted(&reduced_graph), Cost::from(reduction.offset as u64));
    assert_eq!(&reduced.optimum() + &offset, small.optimum(), "{small:?}");
    assert!(reduced_graph.weights.iter().all(|&weight| weight > 0));
    for deleted in (0..=reduced.all()).filter(|deleted| reduced.is_cluster(!deleted)) {
        let lifted = mask(&reduction.lift(&flags(deleted, reduced.order())));
        assert!(small.is_cluster(!lifted), "{small:?}");
        assert!(small.cost_of(lifted) <= &reduced.cost_of(deleted) + &offset, "{small:?}");
    }
    reduced.order() < small.costs.iter().filter(|cost| **cost != Cost::ZERO).count()
}

/// Applies `rule` once at each vertex of many random graphs. The rule must fire often enough for the test to mean something.
fn assert_valid_alone(rule: fn(&mut Reducer<i64>, Vertex)) {
    let mut rng = fastrand::Rng::with_seed(10);
    let mut fired = 0;
    for _ in 0..2500 {
        let small = Small::random_whole(&mut rng, 9);
        let graph = small.adjacency();
        let mut reducer = Reducer::new(&graph, small.weights());
        for vertex in graph.vertices().filter(|&vertex| graph.degree(vertex) > 0) {
            if reducer.contains(vertex) {
                rule(&mut reducer, vertex);
            }
        }
        fired += usize::from(assert_equivalent(&small, reducer.finish()));
    }
    assert!(fired > 300, "{fired}");
}

#[test]
fn merging_twins_is_valid() {
    assert_valid_alone(|reducer, vertex| reducer.merge_twins(vertex));
}

#[test]
fn folding_pendants_is_valid() {
    assert_valid_alone(|reducer, vertex| reducer.fold_pendant(vertex));
}

#[test]
fn isolating_cliques_is_valid() {
    assert_valid_alone(|reducer, vertex| _ = reducer.isolate_clique(vertex));
}

/// Blocks that hang on each other by single vertices, so that folds nest.
fn random_cactus(rng: &mut fastrand::Rng) -> Small {
    let mut small = Small::random_whole(rng, 13);
    let blocks: Vec<u32> = (0..small.order() as u32).map(|vertex| vertex / rng.u32(2..5)).collect();
    let mut is_hung = vec![false; small.order()];
    small.edges.retain(|&[u, v]| {
        let later = blocks[u as usize].max(blocks[v as usize]) as usize;
        blocks[u as usize] == blocks[v as usize] || !std::mem::replace(&mut is_hung[later], true)
    });
    Small::new(small.edges, small.costs)
}

/// The small graph hangs by its vertex 0, the anchor, on a wheel that is too large to fold. So the small graph is folded into
/// leaves on the anchor, and not solved outright as a component.
#[test]
fn folding_is_valid_for_each_fate_of_the_anchor() {
    const RING: u32 = 70;
    const WHEEL_WEIGHT: i64 = 1000;
    let mut rng = fastrand::Rng::with_seed(44);
    let mut leaves = 0;
    for _ in 0..1500 {
        let small =
            if rng.bool() { random_cactus(&mut rng) } else { Small::random_whole(&mut rng, 11) };
        let order = small.order() as u32;
        if order == 0 || small.costs[0] == Cost::ZERO {
            continue;
        }
        // The hub of the wheel has the greatest degree, so the depth-first search starts outside the small graph. The anchor
        // has two edges to the ring, so no vertex of the ring cuts it off.
        let ring = (0..RING)
            .flat_map(|v| [[order + v, order + (v + 1) % RING], [order + v, order + RING]]);
        let edges: Vec<_> =
            ring.chain([[0, order], [0, order + 9]]).chain(small.edges.clone()).collect();
        let graph = Adjacency::from_edges((order + RING + 1) as usize, &edges);
        let mut weights = small.weights();
        weights.resize(graph.order(), WHEEL_WEIGHT);
        let mut reducer = Reducer::new(&graph, weights.clone());
        reducer.fold_small_sides(&mut Halt::default().meter(u64::MAX));
        let (reduced_graph, reduction) = reducer.finish();
        let order_without_wheel = reduced_graph.order() - RING as usize - 1;
        // At most the anchor is left, with one leaf for each of its sides. Each side holds a neighbour of the anchor.
        assert!(order_without_wheel <= 1 + small.adjacency().degree(0));
        leaves += order_without_wheel.saturating_sub(1);

        // The wheel is deleted, and the optima of what is left are compared. With `is_apart`, a kept anchor may keep none of
        // its neighbours, as if its cluster were elsewhere.
        for is_apart in [false, true] {
            let allows = |graph: &Adjacency, deleted: &[bool]| {
                !is_apart
                    || deleted[0]
                    || graph.neighbours(0).iter().all(|&other| deleted[other as usize])
            };
            let has_anchor = reduction.originals.first() == Some(&0);
            let lifted_costs = (0..1u32 << order_without_wheel).filter_map(|set| {
                let mut deleted = flags(set, order_without_wheel);
                deleted.resize(reduced_graph.order(), true);
                let is_allowed = !has_anchor || allows(&reduced_graph.graph, &deleted);
                (is_allowed
                    && crate::check::label_cliques(&reduced_graph.graph, &deleted).is_some())
                .then(|| {
                    let (lifted, promised) = (
                        reduction.lift(&deleted),
                        reduced_graph.weight_of(&deleted) + reduction.offset,
                    );
                    let set = mask(&lifted[..small.order()]);
                    assert!(small.is_cluster(!set) && allows(&graph, &lifted), "{small:?}");
                    let promised = promised - WHEEL_WEIGHT * i64::from(RING + 1);
                    assert!(small.cost_of(set) <= Cost::from(promised as u64), "{small:?}");
                    promised
                })
            });
            let adjacency = small.adjacency();
            let is_solution = |&set: &u32| {
                small.is_cluster(!set) && allows(&adjacency, &flags(set, small.order()))
            };
            let optimum = (0..=small.all()).filter(is_solution).map(|set| small.cost_of(set)).min();
            assert_eq!(
                lifted_costs.min().map(|cost| Cost::from(cost as u64)),
                optimum,
                "{small:?}"
            );
        }
    }
    assert!(leaves > 200, "{leaves}");
}

#[test]
fn replacing_near_cliques_is_valid() {
    let mut rng = fastrand::Rng::with_seed(45);
    let mut with_conflicts = 0;
    for _ in 0..700 {
        let (order, size) = (rng.u32(9..14), rng.u32(6..12));
        let (missing, false_edges) = (0.12 * rng.f64(), 0.2 * rng.f64());
        let mut is_edge = |&[u, v]: &[u32; 2]| {
            rng.f64() < if (u < size) == (v < size) { 1.0 - missing } else { false_edges }
        };
        let edges =
            (0..order).flat_map(|v| (0..v).map(move |u| [u, v])).filter(&mut is_edge).collect();
        let heaviest = rng.choice([1, 3, 30]).unwrap();
        let small = Small::new(edges, (0..order).map(|_| rng.u64(1..=heaviest).into()).collect());
        let replaced = replace_near_cliques(
            &small.adjacency(),
            &small.weights(),
            false,
            &mut Halt::default().meter(u64::MAX),
        );
        let Some((graph, reduction)) = replaced.unwrap() else { continue };
        let reduced_graph =
            Small::from_weighted(&Weighted::new(graph, reduction.restrict(&small.weights())));
        // Brute force is too slow for a larger graph.
        if reduced_graph.order() <= 19 {
            assert_eq!(reduced_graph.optimum(), small.optimum(), "{small:?}");
            for deleted in reduced_graph.minimal_solutions(reduced_graph.all()) {
                let lifted = mask(&reduction.lift(&flags(deleted, reduced_graph.order())));
                assert!(
                    small.is_cluster(!lifted)
                        && small.cost_of(lifted) <= reduced_graph.cost_of(deleted)
                );
            }
            // The graph grows by a leaf at each member that has a *conflict*: a missing pair or an edge to the outside.
            with_conflicts += usize::from(reduced_graph.order() > small.order());
        }
    }
    assert!(with_conflicts > 100, "{with_conflicts}");
}

#[test]
fn numbering_keeps_the_graph() {
    let mut rng = fastrand::Rng::with_seed(46);
    for _ in 0..300 {
        let small = Small::random_positive(&mut rng, 9);
        let (graph, reduction) =
            renumber(&small.adjacency(), &[false; 9], &mut Halt::default().meter(u64::MAX))
                .unwrap()
                .into_graph_and_reduction();
        assert_eq!(graph.edge_count(), small.edges.len());
        assert_equivalent(
            &small,
            (Weighted::new(graph, reduction.restrict(&small.weights())), reduction),
        );
    }
}

#[test]
fn all_rules_together_are_valid() {
    let mut rng = fastrand::Rng::with_seed(11);
    for _ in 0..2500 {
        let small = Small::random_whole(&mut rng, 11);
        let reduced =
            reduce(&small.adjacency(), small.weights(), &mut Halt::default().meter(u64::MAX));
        assert_equivalent(&small, reduced);
    }
}

#[test]
fn nothing_is_left_of_a_tree() {
    let mut rng = fastrand::Rng::with_seed(12);
    let edges: Vec<_> =
        (1..2000).map(|vertex: u32| [vertex, rng.u32(vertex.saturating_sub(9)..vertex)]).collect();
    let weights = (0..2000).map(|_| rng.i64(1..50)).collect();
    let (reduced_graph, _) =
        reduce(&Adjacency::from_edges(2000, &edges), weights, &mut Halt::default().meter(u64::MAX));
    assert_eq!(reduced_graph.order(), 0);
}

/// The vertices below 300 are a clique. So the neighbourhood of each other vertex is a clique too, and testing all of those in
/// full would take cubic time.
#[test]
fn isolation_gives_up_early_on_a_wide_border() {
    let mut rng = fastrand::Rng::with_seed(48);
    let pairs = (0..600).flat_map(|v| (0..v.min(300)).map(move |u| [u, v]));
    let edges: Vec<_> = pairs.filter(|&[_, v]| v < 300 || rng.bool()).collect();
    let graph = Adjacency::from_edges(600, &edges);
    let mut reducer = Reducer::new(&graph, List::filled(600, 1i64));
    let work: usize = graph.vertices().map(|vertex| reducer.isolate_clique(vertex)).sum();
    assert!(work < 20 * edges.len(), "{work}");
}
