//! What a host solver relies on: a solver that remembers, cutoffs, targets and the callback for solutions.

use std::sync::{Arc, Mutex};

use fastrand::Rng;

use super::tests::{checked, graph_with, random_fixings};
use crate::testing::{Small, geometric_edges, random_costs, random_edges};
use crate::{
    Cost, Error, Graph, Listener, Mode, Options, SolutionCallback, Solver, StopReason, Verdict,
    check, solve, solve_with,
};

fn exact() -> Options {
    Options { mode: Mode::Exact, ..Options::default() }
}

fn random_effort(rng: &mut Rng) -> Options {
    match rng.u8(..8) {
        0 => Options { mode: Mode::Approx, ..Options::default() },
        1..=2 => Options::default(),
        3..=5 => {
            Options { work_limit: Some(rng.u64(..8_000_000) >> rng.u8(..8)), ..Options::default() }
        }
        _ => exact(),
    }
}

#[test]
fn long_sequences_keep_every_promise_against_brute_force() {
    let mut rng = Rng::with_seed(52);
    let (mut solver, mut small) = (Solver::new(), Small::random(&mut rng, 12));
    let mut fixings = Options::default();
    for _ in 0..4000 {
        let (mut edges, mut costs) = (small.edges.clone(), small.costs.clone());
        match (rng.u8(..12), costs.len() as u32) {
            (0, _) | (_, 0..2) => {
                Small { edges, costs, .. } = Small::random(&mut rng, 12);
                fixings = Options::default();
            }
            (1..=3, order) => {
                edges.extend(Some([rng.u32(..order), rng.u32(..order)]).filter(|[u, v]| u != v))
            }
            (4..=6, _) => edges.retain(|_| rng.u8(..10) > 0),
            (7..=8, order) => {
                costs[rng.usize(..order as usize)] = random_costs(&mut rng, 1).remove(0)
            }
            (9, _) => fixings = random_fixings(&small, &mut rng),
            (_, order) => fixings
                .delete
                .extend(Some(rng.u32(..order)).filter(|vertex| !fixings.keep.contains(vertex))),
        }
        small = Small::new(edges, costs);
        let options = Options {
            keep: fixings.keep.clone(),
            delete: fixings.delete.clone(),
            ..random_effort(&mut rng)
        };
        if let Some((solution, _)) =
            checked(&small, &options, solver.solve(&small.graph(), &options))
        {
            assert!(options.mode != Mode::Exact || solution.is_optimal());
        }
    }
}

/// Several components, too large to fold: near points, a dense random graph, and a ring with chords.
fn archipelago(rng: &mut Rng) -> (Vec<[u32; 2]>, usize) {
    let ring = (0..70)
        .flat_map(|v| [[v, (v + 1) % 70], [v, (v + 5) % 70]])
        .filter(|_| rng.u8(..5) > 0)
        .collect();
    let islands = [
        (geometric_edges(rng, 110, 0.17), 110),
        (random_edges(rng, 66), 66),
        (ring, 70),
        (geometric_edges(rng, 80, 0.2), 80),
    ];
    let (mut edges, mut order) = (Vec::new(), 0);
    for (own, own_order) in islands {
        edges.extend(own.iter().map(|edge| edge.map(|end| end + order)));
        order += own_order;
    }
    (edges, order as usize)
}

fn edit(graph: &mut Graph, fixings: &mut Options, rng: &mut Rng) {
    let vertex = rng.u32(..graph.vertex_count());
    let neighbour = rng.choice(graph.neighbours(vertex).unwrap()).map_or(vertex, |&other| other);
    match rng.u8(..10) {
        0..=1 => graph.add_edge(vertex, rng.u32(vertex.saturating_sub(30)..=vertex)).unwrap(),
        2..=4 => graph.remove_edges(&[[vertex, neighbour]]).unwrap(),
        5 => graph.set_cost(vertex, rng.u64(..5).into()).unwrap(),
        6 => graph.set_cost(vertex, Cost::fraction(rng.u64(1..9), rng.u64(1..3)).unwrap()).unwrap(),
        7 => graph.add_vertices(1).and_then(|new| graph.add_edge(new, vertex)).unwrap(),
        8 => fixings.keep = vec![vertex],
        _ => fixings.delete = vec![vertex],
    }
    fixings.keep.retain(|vertex| !fixings.delete.contains(vertex));
}

#[test]
fn inherited_bounds_and_rows_agree_with_fresh_solves() {
    let mut rng = Rng::with_seed(53);
    for round in 0..4 {
        let (edges, order) = archipelago(&mut rng);
        let costs: Vec<Cost> = (0..order).map(|_| rng.u64(1..=[1, 20][round % 2]).into()).collect();
        let (mut graph, mut solver, mut fixings) =
            (graph_with(&edges, &costs), Solver::new(), exact());
        for step in 0..20 {
            edit(&mut graph, &mut fixings, &mut rng);
            if step % 7 == 6 {
                let limit = rng.usize(..=solver.memory_used());
                solver.set_memory_limit(limit);
                assert!(solver.memory_used() <= limit);
                solver.set_memory_limit(usize::MAX);
            }
            let optimum = solve(&graph, &fixings).unwrap().cost().clone();
            let floor = solve(&graph, &Options { mode: Mode::Approx, ..fixings.clone() }).unwrap();
            let cutoff = (rng.u8(..5) == 0).then(|| optimum.to_f64() - rng.f64() * 3.0);
            let (keep, delete) = (fixings.keep.clone(), fixings.delete.clone());
            let options = Options {
                keep,
                delete,
                cutoff,
                threads: rng.usize(1..3),
                ..random_effort(&mut rng)
            };
            let solution = solver.solve(&graph, &options).unwrap();
            assert!(
                *solution.lower_bound() <= optimum && optimum <= *solution.cost(),
                "{round} {step}"
            );
            assert!(
                solution.cost() <= floor.cost() && solution.lower_bound() >= floor.lower_bound()
            );
            assert!(options.mode != Mode::Exact || cutoff.is_some() || solution.is_optimal());
        }
    }
}

#[test]
fn a_solver_does_no_work_twice_and_outlives_an_error() {
    let (edges, order) = archipelago(&mut Rng::with_seed(54));
    let (mut graph, mut solver) = (Graph::from_edges(order as u32, &edges).unwrap(), Solver::new());
    let first = solver.solve(&graph, &exact()).unwrap();
    let out_of_range = Options { keep: vec![u32::MAX], ..exact() };
    assert!(matches!(solver.solve(&graph, &out_of_range), Err(Error::VertexOutOfRange { .. })));
    let new = graph.add_vertices(3).unwrap();
    graph.add_edges(&[[new, new + 1], [new + 1, new + 2]]).unwrap();
    let on_little_work = Options { work_limit: Some(10_000), ..exact() };
    let second = solver.solve(&graph, &on_little_work).unwrap();
    assert!(second.is_optimal() && *second.cost() == first.cost() + &Cost::ONE);
    assert!(!solve(&graph, &on_little_work).unwrap().is_optimal());
}

#[test]
fn a_cutoff_and_a_target_decide_whether_a_cost_can_be_had() {
    let mut rng = Rng::with_seed(55);
    let mut reasons = Vec::new();
    for round in 0..40 {
        let order = rng.usize(50..76);
        let edges = if round % 4 == 0 {
            archipelago(&mut rng)
        } else {
            (random_edges(&mut rng, order), order)
        };
        let costs: Vec<Cost> =
            (0..edges.1).map(|_| rng.u64(1..=[1, 9][round % 2]).into()).collect();
        let (graph, fixed) = (graph_with(&edges.0, &costs), Options { delete: vec![0], ..exact() });
        let optimum = solve(&graph, &fixed).unwrap().cost().to_f64();
        for most in [optimum - 5.0, optimum - 1.0, optimum, optimum + 3.0] {
            let question =
                Options { target: Some(most), cutoff: Some(most + 1.0), ..fixed.clone() };
            let solution = solve(&graph, &question).unwrap();
            let (cost, bound) = (solution.cost().to_f64(), solution.lower_bound().to_f64());
            assert!(bound <= optimum && if most < optimum { bound > most } else { cost <= most });
            reasons.push(solution.stop_reason());
        }
        let close = solve(&graph, &Options { absolute_gap: 4.0, ..fixed }).unwrap();
        assert!(close.cost().to_f64() - close.lower_bound().to_f64() <= 4.0);
        reasons.push(close.stop_reason());
    }
    for reason in [StopReason::Cutoff, StopReason::Target, StopReason::Gap] {
        assert!(reasons.iter().filter(|&&seen| seen == reason).count() > 5, "{reason:?}");
    }
}

#[test]
fn each_announced_solution_is_valid_and_cheaper_and_the_last_is_the_answer() {
    let mut rng = Rng::with_seed(56);
    for most_calls in [1, 2, usize::MAX] {
        let (edges, order) = archipelago(&mut rng);
        let graph = Graph::from_edges(order as u32, &edges).unwrap();
        let heard = Arc::new(Mutex::new(Vec::new()));
        let log = Arc::clone(&heard);
        let solution_callback = Some(SolutionCallback::new(move |deleted, cost| {
            let mut log = log.lock().unwrap();
            log.push((deleted.to_vec(), cost.clone()));
            log.len() == most_calls
        }));
        let solution =
            solve(&graph, &Options { solution_callback, delete: vec![3], ..exact() }).unwrap();
        let heard = heard.lock().unwrap();
        for (deleted, cost) in heard.iter() {
            assert!(
                matches!(check(&graph, deleted).unwrap(), Verdict::Valid { cost: true_cost, .. } if true_cost == *cost)
            );
            assert!(deleted.contains(&3) && deleted.is_sorted());
        }
        assert!(heard.is_sorted_by(|earlier, later| earlier.1 > later.1));
        if most_calls == usize::MAX {
            assert!(heard.len() > 2 && heard.last().unwrap().0 == solution.deleted());
        } else {
            assert_eq!((heard.len(), solution.stop_reason()), (most_calls, StopReason::Callback));
        }
    }
}

/// Each of these costs fits 128 bits, and their sum does not.
#[test]
fn a_solver_takes_costs_that_it_cannot_remember() {
    let ring: Vec<_> = (0..10).map(|vertex| [vertex, (vertex + 1) % 10]).collect();
    let costs: Vec<Cost> =
        (0..10).map(|vertex| ((1u128 << 126) + vertex).to_string().parse().unwrap()).collect();
    let (mut graph, mut solver) = (graph_with(&ring, &costs), Solver::new());
    for _ in 0..2 {
        let solution = solver.solve(&graph, &exact()).unwrap();
        assert!(
            solution.is_optimal() && solution.cost() == solve(&graph, &exact()).unwrap().cost()
        );
        let new = graph.add_vertices(2).unwrap();
        graph.add_edge(new, new + 1).unwrap();
    }
}

#[test]
fn a_listener_hears_beside_the_callbacks_and_can_stop_the_solve() {
    let ring: Vec<_> = (0..70).map(|vertex| [vertex, (vertex + 1) % 70]).collect();
    let graph = Graph::from_edges(70, &ring).unwrap();
    let shared = Arc::new(Mutex::new(Vec::new()));
    let (log, mut own) = (shared.clone(), Vec::new());
    let solution_callback = Some(SolutionCallback::new(move |_, cost| {
        log.lock().unwrap().push(cost.clone());
        false
    }));
    let listener = Listener::new().on_solution(|_, cost| {
        own.push(cost.clone());
        false
    });
    solve_with(&graph, &Options { solution_callback, ..exact() }, listener).unwrap();
    assert_eq!((own.last(), &own), (Some(&24.into()), &*shared.lock().unwrap()));

    let stopped = Solver::new().solve_with(&graph, &exact(), Listener::new().on_progress(|_| true));
    assert_eq!(stopped.unwrap().stop_reason(), StopReason::Callback);
}
