//! The odd-cycle bound and its rows, against brute force. The header of `mod.rs` states the rows.
//!
//! The programme's variables are the vertices, each 1 if it is deleted, and then the edges, each 1 if both its ends are kept.
//! A term's field `vertex` holds the index of either kind of variable. A `u32` set of vertices is a bit mask.

use super::*;
use crate::testing::{Small, flags};
use crate::work::control::Halt;

#[test]
fn every_row_holds_for_every_solution_and_no_bound_is_above_the_optimum() {
    let mut rng = Rng::with_seed(363);
    let (mut tight, mut stars, mut edges_and_squares, mut odd_cycles) = (0, 0, 0, 0);
    for seed in 0..600 {
        let small = Small::random_positive(&mut rng, 11);
        let (problem, halt) = (small.weighted(), Halt::default());
        let ends = EdgeVariables::ends(&problem.graph);
        let mut cycles = OddCycleBound::new(&problem.graph, &problem.weights, seed);
        // Each call is one iteration. Rows come and go, so the rows are tested after a random number of iterations.
        for _ in 0..rng.u8(1..30) {
            cycles.advance(problem.topology(), &mut halt.meter(u64::MAX));
        }
        let mut optimum = i64::MAX;
        // A set is a solution if the vertices that it leaves form disjoint cliques.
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
            // Only a star is an `AtMost` row. An edge has 3 terms, a square 4, and an odd cycle 2 for each of its vertices.
            if row.sense == Sense::AtMost {
                stars += 1;
            } else if terms.len() < 6 {
                edges_and_squares += 1;
            } else {
                odd_cycles += 1;
            }
        }
        assert!(cycles.bound() <= optimum, "{small:?}");
        tight += usize::from(optimum > 0 && cycles.bound() == optimum);
    }
    // These floors are not derived. They only show that the bound is often the optimum, and that each family was tested.
    let counts: [usize; 3] = [stars, edges_and_squares, odd_cycles];
    assert!(tight > 150 && counts.iter().all(|&count| count > 100), "{tight} {counts:?}");
}

/// The vertices 0 to 4 form a cycle, `v + 5` is a leaf at `v`, and all weigh 10. Keeping both ends of an edge of the cycle costs
/// their leaves, so the optimum is a vertex cover of the cycle, of weight 30. Without the cycle's row, deleting half of each of
/// its vertices is feasible, and the bound is at most 25.
#[test]
fn an_odd_cycle_closes_the_gap_of_a_pentagon_with_leaves() {
    let edges = Vec::from_iter((0..5).flat_map(|v| [[v, (v + 1) % 5], [v, v + 5]]));
    let (graph, halt) = (Adjacency::from_edges(10, &edges), Halt::default());
    let mut cycles = OddCycleBound::new(&graph, &[10; 10], 0);
    let ample_iterations = 30;
    for _ in 0..ample_iterations {
        cycles.advance((&graph).into(), &mut halt.meter(u64::MAX));
    }
    assert_eq!(cycles.bound(), 30);
}
