//! The cover's bound, and its pricing alone, against brute force. A set of vertices is a bit mask.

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

#[test]
fn no_solution_below_the_target_keeps_a_vertex_that_does_not_survive() {
    let mut rng = Rng::with_seed(44);
    let mut ruled_out = 0;
    for seed in 0..1000 {
        let small = Small::random_positive(&mut rng, 11);
        let (problem, halt) = (small.weighted(), Halt::default());
        let mut cover = Cover::new(&problem.graph, &problem.weights, seed);
        for _ in 0..rng.usize(1..20) {
            cover.advance(problem.topology(), &mut halt.meter(u64::MAX));
        }
        let target = small.optimum().to_f64() as i64 + 1 + rng.i64(0..=problem.weights[0]);
        let survivors = mask(&cover.survivors(target, &mut halt.meter(u64::MAX)));
        for deleted in (0..=small.all()).filter(|&deleted| small.is_cluster(!deleted)) {
            let is_light = problem.weight_of(&flags(deleted, small.order())) < target;
            assert!(!is_light || deleted | survivors == small.all(), "{small:?}");
        }
        ruled_out += (small.all() & !survivors).count_ones();
    }
    assert!(ruled_out > 300, "{ruled_out}");
}

/// A cluster's *excess* is its weight less the prices of the rows that it touches. Pricing returns the greatest excess at a root,
/// or 0, and reports only clusters with an excess above `floor`. Under a small work limit it may return more, but never less.
#[test]
fn pricing_finds_the_greatest_excess_or_a_bound_on_it() {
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

        let (mut cones, mut pricing) = (Cones::default(), Pricing::default());
        graph.vertices().for_each(|root| _ = cones.list_members(&graph, root));
        graph.vertices().for_each(|root| _ = cones.build_rows(root, true));
        let lists: Vec<_> = rows.iter().map(|&row| members(row)).collect();
        let mut cliques_at = Jagged::default();
        cliques_at.invert(small.order(), (0..).zip(lists.iter().map(Vec::as_slice)));
        (pricing.weights, pricing.residual.prices) = (weights[..].into(), prices[..].into());
        pricing.residual.index_cliques(&cliques_at);
        pricing.work_limit = rng.choice([1, 30, 1 << 30]).unwrap();
        for root in graph.vertices() {
            let is_rooted = |set: &&u32| {
                *set >> root & 1 == 1 && !members(**set).iter().any(|&v| graph.precedes(v, root))
            };
            let greatest =
                cliques.iter().filter(is_rooted).map(|&set| excess_of(set)).max().unwrap().max(0);
            let floor = -rng.i64(0..50);
            let (found, _) = pricing.search(root, &cones.of(root), floor, |cluster| {
                let set = cluster.iter().map(|member| 1 << member).sum();
                assert!(is_clique(&set) && excess_of(set) > floor);
            });
            assert!(
                found == greatest || found > greatest && pricing.work_limit < 1 << 30,
                "{small:?}"
            );
            exact += usize::from(found == greatest && greatest > 0);
            overestimated += usize::from(found > greatest);
        }
        // The searches leave the prices as they were.
        assert_eq!(*pricing.residual.prices, prices);
    }
    assert!(exact > 5000 && overestimated > 100, "{exact} {overestimated}");
}
