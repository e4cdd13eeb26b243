//! The cover's bound, and its pricing alone, against brute force. A set of vertices is a bit mask.
//!
//! Each test ends by checking counts of its cases, since a trivial answer would pass the other checks. Those thresholds are not
//! derived: they only need to be well above what a trivial answer reaches.

use fastrand::Rng;

use super::Cover;
use super::cones::Cones;
use super::pricing::Pricing;
use crate::base::graph::Jagged;
use crate::testing::{Small, flags, mask, members};
use crate::work::control::Halt;

#[test]
fn no_bound_is_above_its_optimum_and_most_meet_it() {
    let mut rng = Rng::with_seed(42);
    let (mut nontrivial, mut tight) = (0, 0);
    for seed in 0..1200 {
        let small = Small::random_positive(&mut rng, 13);
        let (problem, optimum) = (small.weighted(), small.optimum().to_f64() as i64);
        let mut cover = Cover::new(&problem.graph, &problem.weights, seed);
        // The allowances range from 128 units of work upwards, so that the cover often pauses within an iteration.
        let (iterations, allowance) = (rng.usize(1..30), 1 << rng.u8(7..20));
        while cover.ascent.iterations() < iterations {
            cover.advance(problem.topology(), &mut Halt::default().meter(allowance));
        }
        assert!(cover.bound() <= optimum, "{small:?}");
        nontrivial += usize::from(optimum > 0);
        tight += usize::from(optimum > 0 && cover.bound() == optimum);
    }
    assert!(4 * tight > 3 * nontrivial && nontrivial > 600, "{tight} of {nontrivial}");
}

/// Reduced-cost fixing. The *survivors* are the vertices that the cover cannot rule out of a solution lighter than `target`.
#[test]
fn no_solution_below_the_target_keeps_a_vertex_that_does_not_survive() {
    let mut rng = Rng::with_seed(44);
    let mut ruled_out = 0;
    for seed in 0..1000 {
        let small = Small::random_positive(&mut rng, 11);
        let (problem, halt) = (small.weighted(), Halt::default());
        let mut cover = Cover::new(&problem.graph, &problem.weights, seed);
        // With an endless allowance each call ends an iteration, as `survivors` requires.
        for _ in 0..rng.usize(1..20) {
            cover.advance(problem.topology(), &mut halt.meter(u64::MAX));
        }
        // Above the optimum by at least 1, so that some solution is lighter, and by up to one vertex's weight more.
        let target = small.optimum().to_f64() as i64 + 1 + rng.i64(0..=problem.weights[0]);
        let survivors = mask(&cover.survivors(target, &mut halt.meter(u64::MAX)));
        for deleted in (0..=small.all()).filter(|&deleted| small.is_cluster(!deleted)) {
            let is_light = problem.weight_of(&flags(deleted, small.order())) < target;
            let keeps_only_survivors = (deleted | survivors) == small.all();
            assert!(!is_light || keeps_only_survivors, "{small:?}");
        }
        ruled_out += (small.all() & !survivors).count_ones();
    }
    assert!(ruled_out > 300, "{ruled_out}");
}

/// Any clique can be a cluster. Its *root* is its first member by degree and then by number. A *row* is a clique with a price,
/// and a cluster's *excess* is its weight less the prices of the rows that share a vertex with it.
///
/// Pricing returns the greatest excess of the clusters with a given root, or 0 if that is more. If it runs out of work at the root,
/// it may return more, but never less. It also reports some clusters, which must have an excess above `floor`.
#[test]
fn pricing_finds_the_greatest_excess_or_a_bound_on_it() {
    const AMPLE_WORK: usize = 1 << 30;
    let mut rng = Rng::with_seed(43);
    let (mut exact, mut overestimated) = (0, 0);
    for _ in 0..8000 {
        let small = Small::random_positive(&mut rng, 12);
        let graph = small.adjacency();
        let is_clique = |set: &u32| {
            members(*set)
                .iter()
                .all(|&u| members(*set).iter().all(|&v| u == v || small.adjacent(u, v)))
        };
        let cliques: Vec<u32> = (1..=small.all()).filter(is_clique).collect();
        let rows: Vec<_> = (0..rng.usize(..10)).map(|_| *rng.choice(&cliques).unwrap()).collect();
        let prices: Vec<i64> = rows.iter().map(|_| rng.i64(1..150)).collect();
        let weights: Vec<i64> = graph.vertices().map(|_| rng.i64(0..100)).collect();
        let excess_of = |cluster: u32| {
            let paid = rows
                .iter()
                .zip(&prices)
                .filter(|(row, _)| *row & cluster != 0)
                .map(|(_, price)| price);
            members(cluster).iter().map(|&member| weights[member as usize]).sum::<i64>()
                - paid.sum::<i64>()
        };

        // What a `Cover` sets up before it prices. A root's *cone* holds the possible other members of its clusters, and
        // `build_rows` builds their adjacency. Its flag only turns on prefetching.
        let (mut cones, mut pricing) = (Cones::default(), Pricing::default());
        graph.vertices().for_each(|root| _ = cones.list_members(&graph, root));
        graph.vertices().for_each(|root| _ = cones.build_rows(root, true));
        let row_members: Vec<_> = rows.iter().map(|&row| members(row)).collect();
        let mut rows_at = Jagged::default();
        rows_at.invert(small.order(), (0..).zip(row_members.iter().map(Vec::as_slice)));
        (pricing.weights, pricing.residual.prices) = (weights[..].into(), prices[..].into());
        pricing.residual.index_cliques(&rows_at);
        pricing.work_limit = rng.choice([1, 30, AMPLE_WORK]).unwrap();
        for root in graph.vertices() {
            let is_rooted = |set: &&u32| {
                *set >> root & 1 == 1 && !members(**set).iter().any(|&v| graph.precedes(v, root))
            };
            let greatest =
                cliques.iter().filter(is_rooted).map(|&set| excess_of(set)).max().unwrap().max(0);
            let floor = -rng.i64(0..50);
            let (found, _work) = pricing.search(root, &cones.of(root), floor, |cluster| {
                let set = cluster.iter().map(|member| 1 << member).sum();
                assert!(is_clique(&set) && excess_of(set) > floor);
            });
            let may_overestimate = pricing.work_limit < AMPLE_WORK;
            assert!(found == greatest || (may_overestimate && found > greatest), "{small:?}");
            exact += usize::from(found == greatest && greatest > 0);
            overestimated += usize::from(found > greatest);
        }
        // A search spends prices as it goes, and must restore them.
        assert_eq!(*pricing.residual.prices, prices);
    }
    assert!(exact > 5000 && overestimated > 100, "{exact} {overestimated}");
}
