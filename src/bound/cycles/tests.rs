//! The odd-cycle bound and its rows, against brute force.

use super::*;
use crate::testing::{Small, flags};
use crate::work::control::Halt;

#[test]
fn every_row_holds_for_every_solution_and_no_bound_is_above_the_optimum() {
    let mut rng = Rng::with_seed(363);
    let (mut tight, mut counts) = (0, [0; 3]);
    for seed in 0..600 {
        let small = Small::random_positive(&mut rng, 11);
        let (problem, halt) = (small.weighted(), Halt::default());
        if small.order() == 0 {
            continue;
        }
        let ends = EdgeVariables::ends(&problem.graph);
        let mut cycles = OddCycleBound::new(&problem.graph, &problem.weights, seed);
        for _ in 0..rng.u8(1..30) {
            cycles.advance(problem.topology(), &mut halt.meter(u64::MAX));
        }
        let mut optimum = i64::MAX;
        // `deleted` has a bit for each vertex. The variables are the vertices, 1 if deleted, and then the edges, 1 if kept.
        for deleted in (0..=small.all()).filter(|&deleted| small.is_cluster(!deleted)) {
            let value = |variable: u32| match (variable as usize).checked_sub(small.order()) {
                None => deleted >> variable & 1,
                Some(edge) => u32::from(ends[edge].iter().all(|end| deleted >> end & 1 == 0)),
            };
            for (row, terms) in cycles.packing.rows() {
                let sum: u32 = terms.iter().map(|term| term.coefficient * value(term.vertex)).sum();
                assert!(
                    if row.sense == Sense::AtMost { sum <= row.bound } else { sum >= row.bound },
                    "{small:?}"
                );
            }
            optimum = optimum.min(problem.weight_of(&flags(deleted, small.order())));
        }
        for (row, terms) in cycles.packing.rows() {
            // 0: stars. 1: edges and induced 4-cycles, with 3 and 4 terms. 2: odd cycles, with 2 terms for each vertex.
            let family =
                if row.sense == Sense::AtMost { 0 } else { 1 + usize::from(terms.len() >= 6) };
            counts[family] += 1;
        }
        assert!(cycles.bound() <= optimum, "{small:?}");
        tight += usize::from(optimum > 0 && cycles.bound() == optimum);
    }
    assert!(tight > 150 && counts.iter().all(|&count| count > 100), "{tight} {counts:?}");
}

/// With a leaf at each vertex, this is vertex cover on a cycle of five, which takes 3 vertices of weight 10. Without the
/// cycle's row, deleting half of each of the five is feasible, and the bound is 25.
#[test]
fn an_odd_cycle_closes_the_gap_of_a_pentagon_with_leaves() {
    let edges = Vec::from_iter((0..5).flat_map(|v| [[v, (v + 1) % 5], [v, v + 5]]));
    let (graph, halt) = (Adjacency::from_edges(10, &edges), Halt::default());
    let mut cycles = OddCycleBound::new(&graph, &[10; 10], 0);
    (0..30).for_each(|_| _ = cycles.advance((&graph).into(), &mut halt.meter(u64::MAX)));
    assert_eq!(cycles.bound(), 30);
}
