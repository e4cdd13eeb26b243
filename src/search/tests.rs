//! Each search alone, against brute force and against the other searches.
//!
//! A search is a [`Team`] of workers, which runs in rounds. A count that is asserted at the end of a random test is no derived
//! figure: it only shows that the case in question came up often.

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

/// Runs a search to its end from the solution that deletes everything, and checks the result. `allowance` is each worker's work in
/// a round, so a small one makes the workers pause and exchange branches often.
fn optimum_by<W: Weight>(team: Box<dyn Team<W>>, problem: &Weighted<W>, allowance: u64) -> W {
    optimum_and_progress_by(team, problem, allowance).0
}

/// As [`optimum_by`], and also returns the fraction of the dolls that are finished after each round. A tree reports nothing.
fn optimum_and_progress_by<W: Weight>(
    mut team: Box<dyn Team<W>>,
    problem: &Weighted<W>,
    allowance: u64,
) -> (W, Vec<f64>) {
    let mut best = Incumbent {
        cutoff: W::total(&problem.weights),
        deleted: Some(List::filled(problem.order(), true)),
    };
    // `best.cutoff` is the cost of the best solution, and `bound` the greatest lower bound of any round. They meet at the end.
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
    assert_eq!(bound, best.cutoff, "a round's bound is above the cost of a solution");
    assert_eq!(problem.weight_of(&deleted), best.cutoff);
    assert_is_solution(&problem.graph, &deleted);
    (bound, progress)
}

/// Asks the public checker, which shares no algorithm with the searches.
fn assert_is_solution(graph: &Adjacency, deleted: &[bool]) {
    let edges: Vec<_> =
        graph.vertices().flat_map(|u| graph.neighbours(u).iter().map(move |&v| [u, v])).collect();
    let deleted: Vec<_> = graph.vertices().filter(|&vertex| deleted[vertex as usize]).collect();
    assert!(matches!(
        check(&Graph::from_edges(graph.order() as u32, &edges).unwrap(), &deleted),
        Ok(Verdict::Valid { .. })
    ));
}

/// The optimum by the tree on a packing, by the tree on a cover, and by the dolls, which must all agree.
fn by_each_search<W: Weight>(problem: Weighted<W>, rng: &mut Rng) -> W {
    let (workers, allowance, seed) = (rng.usize(1..4), 1 << rng.u8(9..17), rng.u64(..));
    // A tree's warm start decides which bound it uses. It is only a start, so the cover's weights and their `shift` cannot
    // affect the optimum. No lower bound is known yet, and without a `checker` no proof is logged.
    let (shift, checker) = (0, None);
    let tree = |saved| tree_team(problem.clone(), saved, shift, W::zero(), workers, seed, checker);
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

/// The weights are `i64`, which is one machine word.
#[test]
fn each_search_agrees_with_brute_force_on_words() {
    let mut rng = Rng::with_seed(22);
    for _ in 0..2500 {
        let small = Small::random_positive(&mut rng, 14);
        let optimum = small.optimum().to_f64() as i64;
        assert_eq!(by_each_search(small.weighted(), &mut rng), optimum, "{small:?}");
    }
}

/// The weights are big integers, of which 1 stands for the cost `step`.
#[test]
fn each_search_agrees_with_brute_force_on_any_costs() {
    let mut rng = Rng::with_seed(23);
    for _ in 0..2000 {
        let small = Small::random(&mut rng, 12);
        // The dolls need at least one vertex.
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

/// A *graph of conflicts* is any graph, its *core*, with a leaf at each vertex that is at least as heavy as that vertex. The dolls
/// have a variant that searches only the core.
#[test]
fn each_search_agrees_with_brute_force_on_conflicts() {
    let (mut rng, mut conflicts) = (Rng::with_seed(27), 0);
    for _ in 0..600 {
        let core = Small::random_positive(&mut rng, 7);
        let (order, mut weights) = (core.order() as u32, core.weights());
        // One leaf in eight draws -1. If that makes it lighter than its neighbour, the dolls must not use the variant.
        let mut leaf_weight =
            |&weight: &i64| (weight + [0, 0, 0, 0, 0, 2, 9, -1][rng.usize(..8)]).max(1);
        weights.extend(core.weights().iter().map(&mut leaf_weight));
        let leaves = (0..order).map(|vertex| [vertex, order + vertex]);
        let edges: Vec<_> = core.edges.iter().copied().chain(leaves).collect();
        let problem = Weighted::new(Adjacency::from_edges(weights.len(), &edges), weights);
        // This counts the graphs of conflicts, since without bit rows no other graph suits the dolls.
        conflicts += usize::from(suits_dolls(&Weighted { rows: None, ..problem.clone() }));
        let optimum = Small::from_weighted(&problem).optimum().to_f64() as i64;
        assert_eq!(by_each_search(problem, &mut rng), optimum, "{core:?}");
    }
    assert!(conflicts > 150, "{conflicts}");
}

/// Three random pieces are joined only through the last two vertices. Once those are deleted, the tree solves the pieces apart.
#[test]
fn the_searches_agree_on_graphs_that_fall_apart() {
    let mut rng = Rng::with_seed(25);
    for _ in 0..60 {
        let (piece_order, heaviest) = (rng.u32(12..20), rng.choice([1, 50]).unwrap());
        let first_hub = 3 * piece_order;
        let order = first_hub + 2;
        let pairs = (0..order).flat_map(|v| (0..v).map(move |u| [u, v]));
        let may_join = |u: u32, v: u32| u / piece_order == v / piece_order || v >= first_hub;
        let edges: Vec<_> = pairs.filter(|&[u, v]| may_join(u, v) && rng.f64() < 0.4).collect();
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
        // The lower ends are at most 100. Each upper end is drawn from three vertices of its own among the last 18.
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

/// A long doll search of a dense graph may start again, with the vertices ordered by stable sets. Its progress then falls, which
/// is how the test counts the restarts.
///
/// The optimum is planted. The residues modulo `sets` split the graph into stable sets, and a clique has at most one vertex of
/// each. The first `sets` vertices are a clique, and each is a heaviest vertex of its set, so no clique weighs more. Several
/// clusters would need many non-edges between them, which at this density is too unlikely. So an optimum keeps just that clique.
#[test]
fn the_dolls_stay_exact_when_they_start_again_by_stable_sets() {
    let (mut rng, mut restarts) = (Rng::with_seed(28), 0);
    for round in 0..12 {
        let (order, sets, spread) =
            (rng.u32(110..128), rng.u32(22..26), rng.choice([0, 5]).unwrap());
        let pairs = (0..order).flat_map(|v| (0..v).map(move |u| [u, v]));
        let edges: Vec<_> =
            pairs.filter(|&[u, v]| v < sets || u % sets != v % sets && rng.f64() < 0.93).collect();
        let weight = |vertex| 100 + if vertex < sets { spread } else { rng.i64(0..=spread) };
        let weights: List<i64> = (0..order).map(weight).collect();
        let optimum: i64 = weights[sets as usize..].iter().sum();
        let problem = Weighted::new(Adjacency::from_edges(order as usize, &edges), weights);
        let (found, progress) =
            optimum_and_progress_by(doll_team(&problem, 1 + round % 3), &problem, 5000);
        assert_eq!(found, optimum);
        restarts += usize::from(!progress.is_sorted());
    }
    assert!(restarts >= 6, "{restarts}");
}
