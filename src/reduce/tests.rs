//! Each reduction alone against brute force, and all together.
//!
//! A set of a [`Small`] graph's vertices is a bit mask. `is_cluster` takes the kept set, so `is_cluster(!deleted)` says that
//! `deleted` is a solution. A reduction's *offset* is the weight by which it lowers the optimum, and to *lift* a
//! solution is to turn it into one of the original graph. A count that is asserted at the end of a random test is no derived
//! figure: it only shows that the case in question came up often.

use super::*;
use crate::base::cost::Cost;
use crate::testing::{Small, flags, mask};
use crate::work::control::Halt;

/// Asserts that the optimum changes by exactly the offset, and that every solution of the reduced graph, minimal or not, lifts
/// to a solution that is at most the offset dearer. Returns whether a rule fired. Vertices of weight zero are no sign of
/// that, since the reducer deletes them at once.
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

/// Applies `rule` once at each vertex of many random graphs. Isolated vertices are skipped, so that their trivial removal does not
/// count as firing.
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

/// Deals the vertices into small numbered blocks, and keeps of each block only its first edge to a lower block. So the blocks form
/// a forest, and folds nest.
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

/// The wheel has a ring of this many vertices and a hub. Folding takes at most 63 vertices, so the wheel stays whole.
const RING: u32 = 70;
/// The weight of each of the wheel's vertices.
const WHEEL_WEIGHT: i64 = 1000;

/// Hangs `small` by its vertex 0, the *anchor*, on a wheel. The vertices of `small` come first, then the ring, and then the hub.
///
/// The hub has the greatest degree, so folding starts its depth-first search outside `small`. The anchor has edges to two
/// vertices of the ring, so that no vertex of the ring cuts it off.
fn hang_on_wheel(small: &Small) -> (Adjacency, List<i64>) {
    let order = small.order() as u32;
    let hub = order + RING;
    let wheel = (0..RING).flat_map(|v| [[order + v, order + (v + 1) % RING], [order + v, hub]]);
    let edges: Vec<_> =
        wheel.chain([[0, order], [0, order + 9]]).chain(small.edges.clone()).collect();
    let graph = Adjacency::from_edges(hub as usize + 1, &edges);
    let mut weights = small.weights();
    weights.resize(graph.order(), WHEEL_WEIGHT);
    (graph, weights)
}

/// What the rest of a graph may demand of a kept anchor. The anchor may always be deleted.
#[derive(Clone, Copy)]
enum Demand {
    Nothing,
    /// The anchor's cluster is elsewhere, so all its neighbours here must be deleted.
    Apart,
}

impl Demand {
    fn is_met(self, graph: &Adjacency, deleted: &[bool]) -> bool {
        match self {
            Self::Nothing => true,
            Self::Apart => {
                deleted[0] || graph.neighbours(0).iter().all(|&other| deleted[other as usize])
            }
        }
    }
}

/// Alone, a small graph would be solved outright. On the wheel, each *side*, a piece that only the anchor joins to the rest, is
/// folded into a leaf. Brute force cannot solve the wheel, so the test deletes it, and lets each [`Demand`] stand in for it.
#[test]
fn folding_is_valid_for_each_fate_of_the_anchor() {
    let mut rng = fastrand::Rng::with_seed(44);
    let mut leaves = 0;
    for _ in 0..1500 {
        let small =
            if rng.bool() { random_cactus(&mut rng) } else { Small::random_whole(&mut rng, 11) };
        // There must be an anchor, and the reducer would delete one of weight zero at once.
        if small.order() == 0 || small.costs[0] == Cost::ZERO {
            continue;
        }
        let (adjacency, (graph, weights)) = (small.adjacency(), hang_on_wheel(&small));
        let mut reducer = Reducer::new(&graph, weights);
        reducer.fold_small_sides(&mut Halt::default().meter(u64::MAX));
        // The vertices keep their order. So the wheel is still last, and the anchor is still 0 unless a fold has deleted it.
        let (reduced_graph, reduction) = reducer.finish();
        let has_anchor = reduction.originals.first() == Some(&0);
        let order_without_wheel = reduced_graph.order() - RING as usize - 1;
        // At most the anchor is left, with one leaf for each of its sides. Each side holds a neighbour of the anchor.
        assert!(order_without_wheel <= 1 + adjacency.degree(0));
        leaves += order_without_wheel.saturating_sub(1);

        for demand in [Demand::Nothing, Demand::Apart] {
            // Each solution of the reduced graph promises a cost for `small`. Its lifting must keep that promise, and the least
            // promise must be the optimum.
            let mut promises = Vec::new();
            for set in 0..1u32 << order_without_wheel {
                let mut deleted = flags(set, order_without_wheel);
                deleted.resize(reduced_graph.order(), true);
                let is_met = !has_anchor || demand.is_met(&reduced_graph.graph, &deleted);
                if is_met && crate::check::label_cliques(&reduced_graph.graph, &deleted).is_some() {
                    let with_wheel = reduced_graph.weight_of(&deleted) + reduction.offset;
                    let promise = with_wheel - WHEEL_WEIGHT * i64::from(RING + 1);
                    let lifted = reduction.lift(&deleted);
                    let lifted_set = mask(&lifted[..small.order()]);
                    assert!(small.is_cluster(!lifted_set), "{small:?}");
                    assert!(demand.is_met(&graph, &lifted), "{small:?}");
                    assert!(small.cost_of(lifted_set) <= Cost::from(promise as u64), "{small:?}");
                    promises.push(Cost::from(promise as u64));
                }
            }
            let is_solution = |&set: &u32| {
                small.is_cluster(!set) && demand.is_met(&adjacency, &flags(set, small.order()))
            };
            let optimum = (0..=small.all()).filter(is_solution).map(|set| small.cost_of(set)).min();
            assert_eq!(promises.into_iter().min(), optimum, "{small:?}");
        }
    }
    assert!(leaves > 200, "{leaves}");
}

/// The vertices below `split` are one near-clique, and any others are a second. This reduction has no offset, and each new vertex
/// has the weight of its original, which `restrict` looks up.
#[test]
fn replacing_near_cliques_is_valid() {
    let mut rng = fastrand::Rng::with_seed(45);
    let mut with_conflicts = 0;
    for _ in 0..700 {
        let (order, split) = (rng.u32(9..14), rng.u32(6..12));
        let (missing_rate, crossing_rate) = (0.12 * rng.f64(), 0.2 * rng.f64());
        let mut is_edge = |&[u, v]: &[u32; 2]| {
            rng.f64() < if (u < split) == (v < split) { 1.0 - missing_rate } else { crossing_rate }
        };
        let edges =
            (0..order).flat_map(|v| (0..v).map(move |u| [u, v])).filter(&mut is_edge).collect();
        let heaviest = rng.choice([1, 3, 30]).unwrap();
        let small = Small::new(edges, (0..order).map(|_| rng.u64(1..=heaviest).into()).collect());
        let with_evidence = false;
        let replaced = replace_near_cliques(
            &small.adjacency(),
            &small.weights(),
            with_evidence,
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
        let is_left_out = [false; 9];
        let (graph, reduction) =
            renumber(&small.adjacency(), &is_left_out, &mut Halt::default().meter(u64::MAX))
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

/// Each vertex hangs on one of the nine before it, so the tree has both long paths and forks.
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

/// The vertices below 300 are a clique, and each other vertex is adjacent to a random half of it. So that vertex's neighbourhood is
/// a clique too, with a wide *border* of neighbours outside it. Scanning each such clique in full would take cubic work. The rule
/// must give up as soon as the border is too heavy, which keeps the work linear in the edges.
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
