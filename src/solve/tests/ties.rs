//! Tests the options `ties`, `previous` and `explain`, mostly against a list of all optimal solutions. A set of vertices is a
//! bit mask. A test that ends by asserting counts checks that its random cases reached each outcome often enough.

use fastrand::Rng;

use super::random_fixings;
use crate::testing::{Small, geometric_edges, members, set_of};
use crate::within::tests::TwoLimitInstance;
use crate::{
    Canceller, Cost, DELETED, Error, Graph, Listener, Mode, NEW, Numbering, Options, Previous,
    Reason, Technique, Tie, solve, solve_with,
};

/// A work allowance so low that finding ties falls back on *probing*: trying the opposite fate for one vertex at a time.
const FORCES_PROBING: u64 = 500;

/// A graph of one limit or two with fixings, and all of its optimal solutions, minimal or not.
fn random_case(rng: &mut Rng) -> (Graph, Options, Vec<u32>) {
    let small = Small::random(rng, 9);
    let (options, has_two_limits) = (random_fixings(&small, rng), rng.u8(..3) == 0);
    let (keep, delete) = (set_of(&options.keep), set_of(&options.delete));
    let tolerant = TwoLimitInstance::around(small.clone(), rng);
    let is_solution =
        |set: u32| if has_two_limits { tolerant.is_solution(set) } else { small.is_cluster(!set) };
    let mut optima: Vec<_> = (0..=small.all())
        .filter(|&set| set & keep == 0 && set & delete == delete && is_solution(set))
        .collect();
    let optimum = optima.iter().map(|&set| small.cost_of(set)).min();
    optima.retain(|&set| Some(small.cost_of(set)) == optimum);
    (if has_two_limits { tolerant.graph() } else { small.graph() }, options, optima)
}

#[test]
fn ties_are_those_of_all_optima_and_a_limit_leaves_them_unknown() {
    let (mut rng, mut seen) = (Rng::with_seed(68), [0; 4]);
    for _ in 0..1500 {
        let (graph, mut options, optima) = random_case(&mut rng);
        options.work_limit = rng.bool().then(|| 1 << rng.u8(..18));
        options.internal.first_tie_allowance = rng.bool().then_some(FORCES_PROBING);
        let result = solve(&graph, &options.clone().ties(true));
        if optima.is_empty() {
            assert!(matches!(result, Err(Error::Infeasible { .. })));
            continue;
        }
        let solution = result.unwrap();
        for (vertex, &tie) in solution.ties().unwrap().iter().enumerate() {
            let expected = match optima.iter().filter(|&set| set >> vertex & 1 == 1).count() {
                0 => Tie::Kept,
                count if count == optima.len() => Tie::Forced,
                _ => Tie::Either,
            };
            assert!(
                tie == expected || tie == Tie::Unknown && options.work_limit.is_some(),
                "{vertex} {graph:?} {options:?}"
            );
            seen[tie as usize] += 1;
        }
        if !solution.ties().unwrap().contains(&Tie::Unknown) {
            assert!(
                solution.is_optimal() && optima.contains(&set_of(solution.deleted())),
                "{graph:?} {options:?}"
            );
        }
    }
    assert!(seen.iter().all(|&count| count > 300), "{seen:?}");
}

/// The graph is too large for brute force, and for the reductions alone.
#[test]
fn ties_agree_with_fixing_each_vertex_in_turn_past_the_reach_of_folding() {
    let mut rng = Rng::with_seed(69);
    let graph = Graph::from_edges(110, &geometric_edges(&mut rng, 110, 0.135)).unwrap();
    let mut probing = Options::new().ties(true);
    probing.internal.first_tie_allowance = Some(FORCES_PROBING);
    let solution = solve(&graph, &probing).unwrap();
    let exact = Options::new().mode(Mode::Exact);
    for (vertex, &tie) in (0..).zip(solution.ties().unwrap()) {
        let is_deleted = solution.deleted().contains(&vertex);
        let other =
            if is_deleted { exact.clone().keep([vertex]) } else { exact.clone().delete([vertex]) };
        let expected = match (solve(&graph, &other).unwrap().cost() == solution.cost(), is_deleted)
        {
            (true, _) => Tie::Either,
            (false, true) => Tie::Forced,
            (false, false) => Tie::Kept,
        };
        assert_eq!(tie, expected, "{vertex}");
    }
    assert!(
        [Tie::Kept, Tie::Forced, Tie::Either]
            .iter()
            .all(|tie| solution.ties().unwrap().contains(tie))
    );
}

#[test]
fn a_second_thread_changes_no_tie_in_improve() {
    let mut rng = Rng::with_seed(74);
    for _ in 0..6 {
        let graph = Graph::from_edges(120, &geometric_edges(&mut rng, 120, 0.2)).unwrap();
        let [one, two] = [1, 2].map(|threads| {
            let solution =
                solve(&graph, &Options::new().ties(true).work_limit(20_000_000).threads(threads))
                    .unwrap();
            (
                solution.lower_bound().clone(),
                solution.deleted().to_vec(),
                solution.ties().unwrap().to_vec(),
            )
        });
        assert_eq!(one, two);
    }
}

#[test]
fn ties_use_no_technique_that_is_switched_off_and_still_end() {
    let graph =
        Graph::from_edges(110, &geometric_edges(&mut Rng::with_seed(69), 110, 0.135)).unwrap();
    let options =
        Options::new().mode(Mode::Exact).ties(true).without(Technique::OPTIONAL.iter().copied());
    let solution = solve(&graph, &options).unwrap();
    assert!(!solution.is_optimal() && solution.ties().unwrap().contains(&Tie::Unknown));
}

#[test]
fn the_closest_optimum_is_found_under_costs_of_any_length() {
    let mut rng = Rng::with_seed(75);
    // Beside costs of 1, this needs more than 128 bits. Rounding would lose the preference for the earlier run.
    let huge = &Cost::from_f64(2f64.powi(130)).unwrap() + &Cost::ONE;
    for _ in 0..200 {
        let mut small = Small::random_positive(&mut rng, 9);
        small
            .costs
            .iter_mut()
            .for_each(|cost| *cost = if rng.u8(..3) == 0 { Cost::ONE } else { huge.clone() });
        let (optimum, was_deleted) = (small.optimum(), rng.u32(..) & small.all());
        let optima = (0..=small.all())
            .filter(|&set| small.is_cluster(!set) && small.cost_of(set) == optimum);
        let numbers = (0..small.order() as u32)
            .map(|vertex| if was_deleted >> vertex & 1 == 1 { DELETED } else { 1 + vertex });
        let previous = Previous {
            clusters: Numbering { numbers: numbers.collect(), greatest_used: 0 },
            ..Previous::default()
        };
        let solution =
            solve(&small.graph(), &Options::new().mode(Mode::Exact).previous(previous)).unwrap();
        let changes = |set: u32| (set ^ was_deleted).count_ones();
        assert_eq!(
            Some(changes(set_of(solution.deleted()))),
            optima.map(changes).min(),
            "{small:?}"
        );
    }
}

#[test]
fn a_callback_or_a_cancellation_leaves_ties_unknown() {
    let graph =
        Graph::from_edges(300, &geometric_edges(&mut Rng::with_seed(70), 300, 0.12)).unwrap();
    let (options, canceller) = (Options::new().ties(true), Canceller::new());
    canceller.cancel();
    for solution in [
        solve_with(&graph, &options, Listener::new().on_progress(|_| true)),
        solve(&graph, &options.canceller(&canceller)),
    ] {
        let solution = solution.unwrap();
        assert!(
            solution
                .deleted()
                .iter()
                .all(|&vertex| solution.ties().unwrap()[vertex as usize] == Tie::Unknown)
        );
    }
}

#[test]
fn among_the_optima_the_closest_to_the_earlier_run_wins() {
    let (mut rng, mut moved) = (Rng::with_seed(71), 0);
    for _ in 0..1500 {
        let (graph, options, optima) = random_case(&mut rng);
        let order = graph.vertex_count();
        // Zero costs are skipped: such a vertex is kept if it can be, whatever its earlier fate.
        if optima.is_empty()
            || order == 0
            || (0..order).any(|vertex| *graph.cost(vertex).unwrap() == Cost::ZERO)
        {
            continue;
        }
        // The earlier run deleted an optimum or any set. About a quarter of the vertices are new, but never vertex 0.
        let (was_deleted, is_known) = (
            if rng.bool() { *rng.choice(&optima).unwrap() } else { rng.u32(..) },
            rng.u32(..) | rng.u32(..) | 1,
        );
        let number = |vertex: u32| match (is_known >> vertex & 1, was_deleted >> vertex & 1) {
            (0, _) => NEW,
            (_, 1) => DELETED,
            _ => 1 + vertex,
        };
        let clusters = Numbering { numbers: (0..order).map(number).collect(), greatest_used: 0 };
        let options = options.mode(Mode::Exact);
        let changes = |set: u32| ((set ^ was_deleted) & is_known & ((1 << order) - 1)).count_ones();
        let plain = set_of(solve(&graph, &options).unwrap().deleted());
        let solution =
            solve(&graph, &options.previous(Previous { clusters, ..Previous::default() })).unwrap();
        let deleted = set_of(solution.deleted());
        assert!(solution.is_optimal() && optima.contains(&deleted));
        assert_eq!(
            Some(changes(deleted)),
            optima.iter().map(|&set| changes(set)).min(),
            "{graph:?}"
        );
        moved += usize::from(deleted != plain);
    }
    assert!(moved > 50, "{moved}");
}

#[test]
fn shuffling_the_vertices_changes_no_number() {
    let mut rng = Rng::with_seed(72);
    for mode in [Mode::Improve, Mode::Exact, Mode::Approx] {
        let edges = geometric_edges(&mut rng, 400, 0.055);
        let first =
            solve(&Graph::from_edges(400, &edges).unwrap(), &Options::new().mode(Mode::Exact))
                .unwrap();
        let mut names: Vec<u32> = (0..400).collect();
        rng.shuffle(&mut names);
        let edges: Vec<_> = edges.iter().map(|edge| edge.map(|end| names[end as usize])).collect();
        let mut previous = first.to_previous().unwrap();
        let numbers = previous.clusters.numbers.clone();
        names
            .iter()
            .zip(numbers)
            .for_each(|(&name, number)| previous.clusters.numbers[name as usize] = number);
        let options = Options::new().mode(mode).previous(previous.clone());
        let second = solve(&Graph::from_edges(400, &edges).unwrap(), &options).unwrap();
        assert_eq!(second.to_previous().unwrap().clusters.numbers, previous.clusters.numbers);
    }
}

#[test]
fn a_reason_is_an_induced_path_through_two_kept_vertices() {
    let (mut rng, mut only_fixed, mut at_an_end, mut in_the_middle) = (Rng::with_seed(73), 0, 0, 0);
    for _ in 0..1500 {
        let small = Small::random(&mut rng, 12);
        let options = random_fixings(&small, &mut rng).mode(Mode::Approx).explain(true);
        let Ok(solution) = solve(&small.graph(), &options) else { continue };
        let kept = small.all() & !set_of(solution.deleted());
        assert_eq!(solution.reasons().unwrap().len(), solution.deleted().len());
        for (&vertex, reason) in solution.deleted().iter().zip(solution.reasons().unwrap()) {
            let Reason::Path(path @ [first, middle, last]) = *reason else {
                assert!(options.delete.contains(&vertex) && small.is_cluster(kept | 1 << vertex));
                only_fixed += 1;
                continue;
            };
            assert!(
                small.adjacent(first, middle)
                    && small.adjacent(middle, last)
                    && !small.adjacent(first, last)
            );
            assert!(first != last && members(set_of(&path) & !kept) == [vertex]);
            in_the_middle += usize::from(middle == vertex);
            at_an_end += usize::from(middle != vertex);
        }
    }
    let seen = [only_fixed, at_an_end, in_the_middle];
    assert!(seen.iter().all(|&count| count > 200), "{seen:?}");
}
