//! Tests of whole solves. This file checks what each mode promises, mostly against brute force on small random graphs, and
//! has the helpers that the other files share. A set of a [`Small`] graph's vertices is a bit mask.
//!
//! A test that ends by asserting counts checks that its random cases reached each outcome often enough to mean something.

mod hosts;
mod limits;
mod parts;
mod reuse;
mod ties;

use std::sync::{Arc, Mutex};

use fastrand::Rng;

use crate::testing::{Small, geometric_edges, members, random_costs, random_edges, set_of};
use crate::{
    Callback, Cost, Error, Graph, Mode, Options, Solution, StopReason, Verdict, check, solve,
};

/// Half of the time, options that fix a few random vertices as kept and a few as deleted. The kept ones may hold a P3.
fn random_fixings(small: &Small, rng: &mut Rng) -> Options {
    let is_fixed = rng.bool();
    let mut sparse_set = || if is_fixed { small.all() & rng.u32(..) & rng.u32(..) } else { 0 };
    let keep = sparse_set();
    Options { keep: members(keep), delete: members(sparse_set() & !keep), ..Options::default() }
}

/// Solves `small`, and passes the result to [`checked`].
fn solve_checked(small: &Small, options: &Options) -> Option<(Solution, Cost)> {
    checked(small, options, solve(&small.graph(), options))
}

/// Asserts what every mode promises: a minimal solution that obeys the fixings, with a valid bound within the mode's factor.
/// Returns the solution and the optimum, or `None` if the fixings were rightly found infeasible.
fn checked(
    small: &Small,
    options: &Options,
    result: crate::Result<Solution>,
) -> Option<(Solution, Cost)> {
    let (keep, delete) = (set_of(&options.keep), set_of(&options.delete));
    let minimal = small.minimal_solutions(small.all() & !delete);
    let feasible: Vec<u32> =
        minimal.into_iter().filter(|set| set & keep == 0).map(|set| set | delete).collect();
    let solution = match result {
        Err(Error::Infeasible { path: [a, b, c] }) => {
            assert!(feasible.is_empty() && set_of(&[a, b, c]) & !keep == 0 && a != c);
            assert!(small.adjacent(a, b) && small.adjacent(b, c) && !small.adjacent(a, c));
            return None;
        }
        result => result.unwrap(),
    };
    let optimum = feasible.iter().map(|&set| small.cost_of(set)).min().unwrap();
    let (deleted, cost, bound) =
        (set_of(solution.deleted()), solution.cost(), solution.lower_bound());
    assert!(
        feasible.contains(&deleted) && *cost == small.cost_of(deleted),
        "{small:?} {options:?}"
    );
    let (numerator, denominator) = if options.mode == Mode::Lp { (5, 2) } else { (2, 1) };
    assert!(
        *bound <= optimum && cost.is_within(numerator, denominator, bound),
        "{small:?} {options:?}"
    );
    assert_eq!(solution.is_optimal(), cost == bound);
    Some((solution, optimum))
}

fn graph_with(edges: &[[u32; 2]], costs: &[Cost]) -> Graph {
    let mut graph = Graph::from_edges(costs.len() as u32, edges).unwrap();
    graph.set_costs(costs.iter().cloned().map(Ok)).unwrap();
    graph
}

fn exact() -> Options {
    Options { mode: Mode::Exact, ..Options::default() }
}

/// The edges and the order of a graph whose components are too large for the reductions to solve: two geometric graphs, a
/// random graph, and a ring with chords.
fn several_components(rng: &mut Rng) -> (Vec<[u32; 2]>, usize) {
    let ring = (0..70)
        .flat_map(|v| [[v, (v + 1) % 70], [v, (v + 5) % 70]])
        .filter(|_| rng.u8(..5) > 0)
        .collect();
    let components = [
        (geometric_edges(rng, 110, 0.17), 110),
        (random_edges(rng, 66), 66),
        (ring, 70),
        (geometric_edges(rng, 80, 0.2), 80),
    ];
    let (mut edges, mut order) = (Vec::new(), 0);
    for (own, own_order) in components {
        edges.extend(own.iter().map(|edge| edge.map(|end| end + order)));
        order += own_order;
    }
    (edges, order as usize)
}

#[test]
fn improve_keeps_its_promises_under_any_costs_and_fixings() {
    let mut rng = Rng::with_seed(17);
    let (mut infeasible, mut cheaper) = (0, 0);
    for seed in 0..2000 {
        let small = Small::random(&mut rng, 12);
        let work_limit = Some(rng.u64(..1_000_000) >> rng.u8(..12));
        let options = Options {
            seed,
            work_limit,
            threads: rng.usize(1..4),
            ..random_fixings(&small, &mut rng)
        };
        let Some((improved, _)) = solve_checked(&small, &options) else {
            infeasible += 1;
            continue;
        };
        let (approximate, _) =
            solve_checked(&small, &Options { mode: Mode::Approx, ..options }).unwrap();
        assert!(
            improved.cost() <= approximate.cost()
                && improved.lower_bound() >= approximate.lower_bound()
        );
        cheaper += usize::from(improved.cost() < approximate.cost());
    }
    assert!(infeasible > 20 && cheaper > 100, "{infeasible} {cheaper}");
}

#[test]
fn no_answer_is_dearer_than_its_start() {
    let mut rng = Rng::with_seed(18);
    for _ in 0..1000 {
        let small = Small::random(&mut rng, 11);
        let mut options = Options { work_limit: Some(0), ..random_fixings(&small, &mut rng) };
        let start =
            *rng.choice(&small.minimal_solutions(small.all())).unwrap() | set_of(&options.delete);
        options.start = Some(members(start));
        if let Some((solution, _)) = solve_checked(&small, &options) {
            assert!(start & set_of(&options.keep) != 0 || *solution.cost() <= small.cost_of(start));
        }
    }
}

/// In `improve`, one thread and two threads run the same jobs: see `Options::parallel_jobs`. More threads may change the answer.
#[test]
fn edge_order_and_a_second_thread_change_nothing() {
    let mut rng = Rng::with_seed(19);
    for seed in 0..40 {
        let order = rng.usize(60..500);
        let (mut edges, costs) = (random_edges(&mut rng, order), random_costs(&mut rng, order));
        let options = Options { seed, work_limit: Some(5_000_000), ..Options::default() };
        let first = solve(&graph_with(&edges, &costs), &options).unwrap();
        rng.shuffle(&mut edges);
        let graph = graph_with(&edges, &costs);
        let second = solve(&graph, &Options { threads: 2, ..options }).unwrap();
        assert_eq!(
            (first.deleted(), first.lower_bound()),
            (second.deleted(), second.lower_bound())
        );
        let verdict = Verdict::Valid { cost: first.cost().clone(), restorable: None };
        assert_eq!(check(&graph, first.deleted()).unwrap(), verdict);
    }
}

#[test]
fn the_reported_work_is_in_the_unit_of_the_limit() {
    let edges = geometric_edges(&mut Rng::with_seed(9), 600, 0.2);
    let graph = Graph::from_edges(600, &edges).unwrap();
    let limited = Options::new().work_limit(20_000_000);
    for options in [limited.clone(), limited.clone().mode(Mode::Exact), limited.ties(true)] {
        let work = solve(&graph, &options).unwrap().work();
        // The last round may overrun the limit, here by less than a tenth.
        assert!((20_000_000..22_000_000).contains(&work), "{work} {options:?}");
    }
}

#[test]
fn progress_is_monotone_and_ends_with_the_answer() {
    let mut rng = Rng::with_seed(20);
    for _ in 0..30 {
        let graph = graph_with(&random_edges(&mut rng, 80), &random_costs(&mut rng, 80));
        let reports = Arc::new(Mutex::new(Vec::new()));
        let log = Arc::clone(&reports);
        let callback = Callback::new(move |progress| {
            log.lock().unwrap().push((progress.cost, progress.lower_bound));
            false
        });
        let solution =
            solve(&graph, &Options { callback: Some(callback), ..Options::default() }).unwrap();
        let reports = reports.lock().unwrap();
        assert!(
            reports.is_sorted_by(|earlier, later| earlier.0 >= later.0 && earlier.1 <= later.1)
        );
        assert_eq!(
            reports.last(),
            Some(&(solution.cost().to_f64(), solution.lower_bound().to_f64_down()))
        );
        assert!(matches!(solution.stop_reason(), StopReason::Optimal | StopReason::Finished));
    }
}

#[test]
fn exact_finds_the_optimum_under_any_costs_and_fixings() {
    let mut rng = Rng::with_seed(27);
    for seed in 0..3000 {
        let small = Small::random(&mut rng, 13);
        let work_limit = (seed % 4 == 0).then(|| rng.u64(..100_000));
        let options = Options {
            mode: Mode::Exact,
            seed,
            work_limit,
            threads: rng.usize(1..4),
            ..random_fixings(&small, &mut rng)
        };
        if let Some((solution, optimum)) = solve_checked(&small, &options) {
            let is_proved = solution.is_optimal() && *solution.cost() == optimum;
            assert!(
                is_proved || solution.stop_reason() == StopReason::WorkLimit,
                "{small:?} {options:?}"
            );
        }
    }
}

#[test]
fn exact_repeats_its_cost_on_any_seed_and_threads_and_a_small_stack() {
    let check_some_graphs = || {
        let mut rng = Rng::with_seed(28);
        for seed in 0..60 {
            let order = rng.usize(30..80);
            let graph = graph_with(&random_edges(&mut rng, order), &random_costs(&mut rng, order));
            let options = exact();
            let [alone, together] = [options.clone(), Options { seed, threads: 3, ..options }]
                .map(|options| solve(&graph, &options).unwrap());
            assert!(alone.is_optimal() && together.is_optimal() && alone.cost() == together.cost());
        }
    };
    std::thread::Builder::new()
        .stack_size(128 << 10)
        .spawn(check_some_graphs)
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn lp_keeps_its_factor_and_says_when_it_falls_back() {
    let mut rng = Rng::with_seed(34);
    let (mut rounded, mut fallbacks) = (0, 0);
    for seed in 0..500 {
        let small = Small::random(&mut rng, 10);
        let work_limit = (seed % 5 == 0).then_some(0);
        let options = Options { mode: Mode::Lp, work_limit, ..random_fixings(&small, &mut rng) };
        if let Some((solution, optimum)) = solve_checked(&small, &options) {
            // Without a limit, only costs too long or too far apart for the LP's floats may cause a fallback.
            let has_short_costs = small.costs.iter().all(|cost| cost.to_string().len() <= 3);
            assert!(
                !solution.used_fallback() || work_limit.is_some() || !has_short_costs,
                "{small:?} {options:?}"
            );
            fallbacks += usize::from(solution.used_fallback());
            rounded += usize::from(!solution.used_fallback() && optimum > Cost::ZERO);
        }
    }
    assert!(rounded > 200 && fallbacks > 30, "{rounded} {fallbacks}");
}

/// The reductions solve a small graph outright. These graphs have parts that reach the scheduler, and their costs need each
/// type of weight in turn.
#[test]
fn a_graph_of_several_parts_costs_what_they_cost_alone() {
    let mut rng = Rng::with_seed(47);
    for round in 0..12 {
        let (mut edges, mut costs, mut optima) = (Vec::new(), Vec::new(), Vec::new());
        let exact = exact();
        for _ in 0..3 {
            let order = rng.usize(70..130);
            let own_edges = geometric_edges(&mut rng, order, 0.18);
            // The costs are floats from 1 to e^spread. As weights, the three spreads need `i64`, `i128` and big integers.
            let spread = [0.0, 2.0, 120.0][round % 3];
            let own_costs: Vec<_> =
                (0..order).map(|_| Cost::from_f64((spread * rng.f64()).exp()).unwrap()).collect();
            optima.push(solve(&graph_with(&own_edges, &own_costs), &exact).unwrap().cost().clone());
            edges.extend(own_edges.iter().map(|edge| edge.map(|end| end + costs.len() as u32)));
            costs.extend(own_costs);
        }
        let (graph, optimum) = (graph_with(&edges, &costs), optima.iter().sum::<Cost>());
        let proved = solve(&graph, &Options { threads: 2, seed: 1, ..exact }).unwrap();
        assert!(proved.is_optimal() && *proved.cost() == optimum);
        let stopped =
            solve(&graph, &Options { work_limit: Some(4_000_000), ..Options::default() }).unwrap();
        assert!(*stopped.lower_bound() <= optimum && optimum <= *stopped.cost());
    }
}

#[test]
fn isolated_vertices_change_nothing_but_the_numbering() {
    let mut rng = Rng::with_seed(354);
    for _ in 0..300 {
        let order = rng.usize(5..70);
        let (edges, costs) = (random_edges(&mut rng, order), random_costs(&mut rng, order));
        let fixed = rng.u32(..order as u32 - 1);
        let exact = Options::new().mode(Mode::Exact).proof(true);
        let plain =
            solve(&graph_with(&edges, &costs), &exact.clone().keep([fixed]).delete([fixed + 1]))
                .unwrap();

        // Vertex `v` becomes `3v + 1`, between isolated vertices of cost 1 and 0. Two of those, 0 and 2, are fixed as well.
        let spread = |vertex: u32| 3 * vertex + 1;
        let costs =
            Vec::from_iter(costs.into_iter().flat_map(|cost| [Cost::ONE, cost, Cost::ZERO]));
        let graph = graph_with(&Vec::from_iter(edges.iter().map(|edge| edge.map(spread))), &costs);
        let (keep, delete) = (vec![0, spread(fixed)], vec![spread(fixed + 1), 2]);
        let mut reports = Vec::new();
        let listener = crate::Listener::new().on_solution(|deleted, cost| {
            reports.push((deleted.to_vec(), cost.clone()));
            false
        });
        let options = exact.keep(keep.clone()).delete(delete.clone());
        let solution = crate::solve_with(&graph, &options, listener).unwrap();
        assert!(solution.is_optimal() && solution.cost() == plain.cost());
        assert_eq!(reports.pop().unwrap(), (solution.deleted().to_vec(), plain.cost().clone()));
        let (proof, fixings) = (
            solution.proof().unwrap().to_string(),
            crate::VerifyOptions { keep, delete, ..Default::default() },
        );
        assert!(matches!(
            crate::verify(&graph, proof.as_bytes(), &fixings),
            Ok(crate::Verification::Valid(_))
        ));
    }
}
