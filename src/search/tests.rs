//! Each search alone, against brute force and against the other searches.

use fastrand::Rng;
use num_bigint::BigInt;

use super::dolls::{doll_team, suits_dolls};
use super::incumbent::Incumbent;
use super::team::Team;
use super::tree::{SavedRelaxation, tree_team};
use crate::base::cost::{Cost, Scaled, Weight};
use crate::base::graph::{Adjacency, Graph, Weighted};
use crate::bound::cover::Cover;
use crate::bound::packing::Packing;
use crate::host::memory::List;
use crate::host::threads::ThreadPool;
use crate::testing::{Small, random_edges};
use crate::work::control::Halt;
use crate::work::round::{Allowance, Round, Usage};
use crate::{Verdict, check};

/// Runs a search to its end from the solution that deletes everything. Short rounds make the workers
/// pause and share often. Every bound on the way is checked against the result.
fn optimum_by<W: Weight>(team: Box<dyn Team<W>>, problem: &Weighted<W>, allowance: u64) -> W {
    optimum_and_progress_by(team, problem, allowance).0
}

/// As [`optimum_by`], and also returns the share of the dolls that are finished after each round. A tree reports no shares.
fn optimum_and_progress_by<W: Weight>(
    mut team: Box<dyn Team<W>>,
    problem: &Weighted<W>,
    allowance: u64,
) -> (W, Vec<f64>) {
    let mut best = Incumbent {
        cutoff: W::total(&problem.weights),
        deleted: Some(List::filled(problem.order(), true)),
    };
    let (mut bound, mut progress) = (W::zero(), Vec::new());
    while bound < best.cutoff {
        let usage = Usage::default();
        let mut round = Round::default();
        team.add_jobs(&mut round, Allowance { work: allowance, usage: &usage }, &best.cutoff);
        round.run(&mut ThreadPool::new(1), &Halt::default());
        bound = team.collect(&mut best).max(bound);
        progress.extend(team.progress());
    }
    let deleted = best.deleted.unwrap();
    assert_eq!((&bound, &problem.weight_of(&deleted)), (&best.cutoff, &best.cutoff));
    let graph = &problem.graph;
    let edges: Vec<_> =
        graph.vertices().flat_map(|u| graph.neighbours(u).iter().map(move |&v| [u, v])).collect();
    let deleted: Vec<_> = graph.vertices().filter(|&vertex| deleted[vertex as usize]).collect();
    assert!(matches!(
        check(&Graph::from_edges(graph.order() as u32, &edges).unwrap(), &deleted),
        Ok(Verdict::Valid { .. })
    ));
    (bound, progress)
}

/// The optimum by the tree on a packing, by the tree on a cover, and by the dolls, which must all agree.
fn by_each_search<W: Weight>(problem: Weighted<W>, rng: &mut Rng) -> W {
    let (workers, allowance, seed) = (rng.usize(1..4), 1 << rng.u8(9..17), rng.u64(..));
    // The trees start with unshifted weights and the bound 0, and log no proof.
    let tree = |saved| tree_team(problem.clone(), saved, 0, W::zero(), workers, seed, None);
    let cover = Cover::new(&problem.graph, &vec![1; problem.order()], seed).record();
    let teams = [
        tree(SavedRelaxation::Packing(Packing::new(problem.order()))),
        tree(SavedRelaxation::Cover(cover)),
        doll_team(&problem, workers),
    ];
    let [first, second, third] = teams.map(|team| optimum_by(team, &problem, allowance));
    assert!(first == second && second == third, "{first:?} {second:?} {third:?} {problem:?}");
    first
}

#[test]
fn each_search_agrees_with_brute_force_on_words() {
    let mut rng = Rng::with_seed(22);
    for _ in 0..2500 {
        let small = Small::random_positive(&mut rng, 14);
        let optimum = small.optimum().to_f64() as i64;
        assert_eq!(by_each_search(small.weighted(), &mut rng), optimum, "{small:?}");
    }
}

#[test]
fn each_search_agrees_with_brute_force_on_any_costs() {
    let mut rng = Rng::with_seed(23);
    for _ in 0..2000 {
        let small = Small::random(&mut rng, 12);
        if small.order() > 0 {
            let Scaled { weights, step, .. } =
                Scaled::<BigInt>::whole(&small.cost_table(), small.order());
            let weight = by_each_search(Weighted::new(small.adjacency(), weights), &mut rng);
            assert_eq!(Cost::from_ratio(&step * weight), small.optimum(), "{small:?}");
        }
    }
}

#[test]
fn the_searches_agree_on_graphs_of_30_to_60_vertices() {
    let mut rng = Rng::with_seed(24);
    for _ in 0..200 {
        let (order, heaviest) = (rng.usize(30..=60), rng.choice([1, 4, 1000]).unwrap());
        let graph = Adjacency::from_edges(order, &random_edges(&mut rng, order));
        let problem = Weighted::new(graph, (0..order).map(|_| rng.i64(1..=heaviest)).collect());
        by_each_search(problem, &mut rng);
    }
}

/// In a *graph of conflicts* each vertex of a core has one leaf that is at least as heavy. The dolls have a variant for those.
#[test]
fn each_search_agrees_with_brute_force_on_conflicts() {
    let (mut rng, mut conflicts) = (Rng::with_seed(27), 0);
    for _ in 0..600 {
        let core = Small::random_positive(&mut rng, 7);
        let (order, mut weights) = (core.order() as u32, core.weights());
        // Now and then a leaf is lighter than its neighbour, so that the graph is not a graph of conflicts.
        let mut leaf_weight =
            |&weight: &i64| (weight + [0, 0, 0, 0, 0, 2, 9, -1][rng.usize(..8)]).max(1);
        weights.extend(core.weights().iter().map(&mut leaf_weight));
        let leaves = (0..order).map(|vertex| [vertex, order + vertex]);
        let edges: Vec<_> = core.edges.iter().copied().chain(leaves).collect();
        let problem = Weighted::new(Adjacency::from_edges(weights.len(), &edges), weights);
        // Without bit rows, only a graph of conflicts suits the dolls.
        conflicts += usize::from(suits_dolls(&Weighted { rows: None, ..problem.clone() }));
        let optimum = Small::from_weighted(&problem).optimum().to_f64() as i64;
        assert_eq!(by_each_search(problem, &mut rng), optimum, "{core:?}");
    }
    assert!(conflicts > 150, "{conflicts}");
}

/// Deleting a hub leaves several random parts, which the tree must solve apart.
#[test]
fn the_searches_agree_on_graphs_that_fall_apart() {
    let mut rng = Rng::with_seed(25);
    for _ in 0..60 {
        let (part, heaviest) = (rng.u32(12..20), rng.choice([1, 50]).unwrap());
        let order = 3 * part + 2;
        let pairs = (0..order).flat_map(|v| (0..v).map(move |u| [u, v]));
        let edges: Vec<_> = pairs
            .filter(|&[u, v]| (u / part == v / part || v >= 3 * part) && rng.f64() < 0.4)
            .collect();
        let weights = (0..order).map(|_| rng.i64(1..=heaviest)).collect();
        let problem = Weighted::new(Adjacency::from_edges(order as usize, &edges), weights);
        by_each_search(problem, &mut rng);
    }
}

/// A clique less six disjoint edges loses one end of each, so the optimum is 6. The orders need rows of 2, 4, 4, 8 and 16 words.
#[test]
fn the_dolls_work_in_every_width() {
    let mut rng = Rng::with_seed(26);
    for order in [128, 129, 256, 257, 513] {
        let missing: Vec<[u32; 2]> =
            (0..6).map(|pair| [pair * 20, order - 1 - rng.u32(..3) - 3 * pair]).collect();
        let edges: Vec<_> = (0..order)
            .flat_map(|v| (0..v).map(move |u| [u, v]))
            .filter(|pair| !missing.contains(pair))
            .collect();
        let problem = Weighted::new(
            Adjacency::from_edges(order as usize, &edges),
            List::filled(order as usize, 1i64),
        );
        assert_eq!(optimum_by(doll_team(&problem, 2), &problem, 100_000), 6);
    }
}

/// The residues modulo `size` split the graph into stable sets. The first `size` vertices are a clique of each set's heaviest
/// vertex, so no clique weighs more. At this density, neither do several clusters, so an optimum deletes all other vertices.
/// When the dolls start again, ordered by stable sets, their progress falls.
#[test]
fn the_dolls_stay_exact_when_they_start_again_by_stable_sets() {
    let (mut rng, mut restarts) = (Rng::with_seed(28), 0);
    for round in 0..12 {
        let (order, size, spread) =
            (rng.u32(110..128), rng.u32(22..26), rng.choice([0, 5]).unwrap());
        let pairs = (0..order).flat_map(|v| (0..v).map(move |u| [u, v]));
        let edges: Vec<_> =
            pairs.filter(|&[u, v]| v < size || u % size != v % size && rng.f64() < 0.93).collect();
        let weight = |vertex| 100 + if vertex < size { spread } else { rng.i64(0..=spread) };
        let weights: List<i64> = (0..order).map(weight).collect();
        let optimum: i64 = weights[size as usize..].iter().sum();
        let problem = Weighted::new(Adjacency::from_edges(order as usize, &edges), weights);
        let (found, progress) =
            optimum_and_progress_by(doll_team(&problem, 1 + round % 3), &problem, 5000);
        assert_eq!(found, optimum);
        restarts += usize::from(!progress.is_sorted());
    }
    assert!(restarts >= 6, "{restarts}");
}
