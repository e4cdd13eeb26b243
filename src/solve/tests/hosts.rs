//! Tests how a host program can watch one solve and end it early: cutoffs, targets, gaps and callbacks.

use std::sync::{Arc, Mutex};

use fastrand::Rng;

use super::{exact, graph_with, several_components};
use crate::testing::random_edges;
use crate::{
    Cost, Graph, Listener, Options, SolutionCallback, Solver, StopReason, Verdict, check, solve,
    solve_with,
};

/// Asks whether some solution costs at most `most`. The target ends the solve on a yes. Costs are whole, so a bound of `most + 1`
/// is a no, and the cutoff ends the solve there. Odd rounds have costs up to 9, and even rounds unit costs.
#[test]
fn a_cutoff_and_a_target_decide_whether_a_cost_can_be_had() {
    let mut rng = Rng::with_seed(55);
    let mut reasons = Vec::new();
    for round in 0..40 {
        let order = rng.usize(50..76);
        let (edges, order) = if round % 4 == 0 {
            several_components(&mut rng)
        } else {
            (random_edges(&mut rng, order), order)
        };
        let costs: Vec<Cost> = (0..order).map(|_| rng.u64(1..=[1, 9][round % 2]).into()).collect();
        let (graph, fixed) = (graph_with(&edges, &costs), Options { delete: vec![0], ..exact() });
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
    // A solve may prove optimality before it meets its goal, and then tests no goal. So each goal must have ended several.
    for reason in [StopReason::Cutoff, StopReason::Target, StopReason::Gap] {
        assert!(reasons.iter().filter(|&&seen| seen == reason).count() > 5, "{reason:?}");
    }
}

#[test]
fn each_reported_solution_is_valid_and_cheaper_and_the_last_is_the_answer() {
    let mut rng = Rng::with_seed(56);
    // The callback stops the solve by returning true: at its first call, at its second, or never.
    for most_calls in [1, 2, usize::MAX] {
        let (edges, order) = several_components(&mut rng);
        let graph = Graph::from_edges(order as u32, &edges).unwrap();
        let reports = Arc::new(Mutex::new(Vec::new()));
        let log = Arc::clone(&reports);
        let solution_callback = Some(SolutionCallback::new(move |deleted, cost| {
            let mut log = log.lock().unwrap();
            log.push((deleted.to_vec(), cost.clone()));
            log.len() == most_calls
        }));
        let solution =
            solve(&graph, &Options { solution_callback, delete: vec![3], ..exact() }).unwrap();
        let reports = reports.lock().unwrap();
        for (deleted, cost) in reports.iter() {
            assert!(
                matches!(check(&graph, deleted).unwrap(), Verdict::Valid { cost: true_cost, .. } if true_cost == *cost)
            );
            assert!(deleted.contains(&3) && deleted.is_sorted());
        }
        assert!(reports.is_sorted_by(|(_, earlier), (_, later)| earlier > later));
        if most_calls == usize::MAX {
            assert!(reports.len() > 2 && reports.last().unwrap().0 == solution.deleted());
        } else {
            assert_eq!((reports.len(), solution.stop_reason()), (most_calls, StopReason::Callback));
        }
    }
}

#[test]
fn a_listener_is_called_beside_the_callbacks_and_can_stop_the_solve() {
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
    // A ring loses one of every three consecutive vertices.
    let optimum = Cost::from(70u64.div_ceil(3));
    assert_eq!((own.last(), &own), (Some(&optimum), &*shared.lock().unwrap()));

    let stopped = Solver::new().solve_with(&graph, &exact(), Listener::new().on_progress(|_| true));
    assert_eq!(stopped.unwrap().stop_reason(), StopReason::Callback);
}
