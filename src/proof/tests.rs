//! Tests of the solver's proofs: each is valid for the bound that the solve reports, and no altered proof certifies more
//! than the optimum.
//!
//! A proof's header is seven lines, with the indices 0 to 6: `cvd-proof`, `graph`, `keep`, `delete`, `solution`, `bound` and
//! `unit`. The steps follow, each on a line that starts with the name of its *rule*, and then `end`. `docs/proof-format.md` has
//! the details.
//!
//! `Small` is a graph that brute force can solve. Its sets of vertices are bit masks, which `members` and `set_of` convert.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::testing::{Small, geometric_edges, members, random_costs, random_edges, set_of};
use crate::{
    Certified, Cost, Error, Graph, Mode, Options, Solution, Solver, Technique, Verification,
    VerifyOptions, solve, verify,
};

const SOLUTION_LINE: usize = 4;
const UNIT_LINE: usize = 6;
const HEADER_LINES: usize = 7;

/// Verifies `text` under the fixings of `options`.
fn verification(graph: &Graph, text: &str, options: &Options) -> crate::Result<Verification> {
    let (keep, delete) = (options.keep.clone(), options.delete.clone());
    verify(graph, text.as_bytes(), &VerifyOptions { keep, delete, ..VerifyOptions::default() })
}

/// Asserts that the solution's proof certifies exactly what the solve reported, and returns the proof's text.
fn assert_certified(graph: &Graph, options: &Options, solution: &Solution) -> String {
    let text = solution.proof().unwrap().to_string();
    match verification(graph, &text, options).unwrap() {
        Verification::Valid(Certified { deleted, cost, lower_bound, keep, delete, work }) => {
            // The reported work must be enough as a work limit.
            let with_exact_limit =
                VerifyOptions { keep, delete, work_limit: Some(work), canceller: None };
            assert!(matches!(
                verify(graph, text.as_bytes(), &with_exact_limit),
                Ok(Verification::Valid(_))
            ));
            assert_eq!(
                (&deleted[..], &cost, &lower_bound),
                (solution.deleted(), solution.cost(), solution.lower_bound())
            );
        }
        invalid => panic!("{invalid:?} {graph:?} {options:?}"),
    }
    text
}

/// Switches random techniques off, so that the others get work that small graphs would not otherwise give them. The tree
/// stays on, since `exact` needs it to be sure of proving the optimum.
fn random_options(rng: &mut Rng) -> Options {
    let without = Technique::OPTIONAL
        .iter()
        .copied()
        .filter(|&technique| technique != Technique::Tree && rng.bool());
    let mut options =
        Options::new().without(without.collect::<Vec<_>>()).proof(true).veripb(rng.u8(..6) == 0);
    options.mode = if rng.bool() { Mode::Exact } else { Mode::Improve };
    // A third of the solves get a work limit, from 2^8 to 2^21, so that proofs of unfinished solves are tested too.
    options.work_limit = (rng.u8(..3) == 0).then(|| 1 << rng.u8(8..22));
    options.seed(rng.u64(..)).threads(rng.usize(1..4))
}

/// The first word of each line after the header.
fn rules_in(text: &str) -> impl Iterator<Item = String> {
    text.lines().skip(HEADER_LINES).map(|line| line.split(' ').next().unwrap().to_owned())
}

#[test]
fn each_proof_is_valid_under_any_costs_fixings_and_work_limits() {
    let mut rng = Rng::with_seed(83);
    for _ in 0..2500 {
        let (small, mut options) = (Small::random(&mut rng, 13), random_options(&mut rng));
        if rng.bool() {
            // Each set has about an eighth of the vertices.
            let [keep, delete] =
                [(); 2].map(|()| small.all() & rng.u32(..) & rng.u32(..) & rng.u32(..));
            (options.keep, options.delete) = (members(keep), members(delete & !keep));
        }
        let solution = match solve(&small.graph(), &options) {
            // The vertices of `keep` hold a P3.
            Err(Error::Infeasible { .. }) => continue,
            solution => solution.unwrap(),
        };
        assert_certified(&small.graph(), &options, &solution);
        if options.mode == Mode::Exact && options.work_limit.is_none() {
            assert!(solution.is_optimal(), "{small:?} {options:?}");
        }
    }
}

/// A graph of one of four kinds, since different rules need different structures.
fn larger_graph(rng: &mut Rng) -> Graph {
    let (order, block_order) = (rng.u32(25..55), rng.u32(9..16));
    let in_one_block = |u: u32, v: u32| u / block_order == v / block_order;
    let is_hub = |vertex: u32| vertex >= order - 2;
    // Each pair has `u < v`, so only `v` need be tested for a hub.
    let pairs = (0..order).flat_map(|v| (0..v).map(move |u| [u, v]));
    let edges: Vec<_> = match rng.u8(..4) {
        0 => random_edges(rng, order as usize),
        1 => geometric_edges(rng, order as usize, 0.27),
        // Random blocks that only two hubs join.
        2 => pairs.filter(|&[u, v]| (in_one_block(u, v) || is_hub(v)) && rng.f64() < 0.4).collect(),
        // Near-cliques, with a few edges between them.
        _ => pairs
            .filter(|&[u, v]| rng.f64() < if in_one_block(u, v) { 0.95 } else { 0.015 })
            .collect(),
    };
    Graph::from_edges(order, &edges).unwrap().with_costs(random_costs(rng, order as usize)).unwrap()
}

#[test]
fn exact_ends_with_a_full_proof_and_every_rule_is_used() {
    let (mut rng, mut rules, mut has_part_after_branch) =
        (Rng::with_seed(84), BTreeSet::new(), false);
    for _ in 0..250 {
        let (graph, options) = (larger_graph(&mut rng), random_options(&mut rng));
        let solution = solve(&graph, &options).unwrap();
        let text = assert_certified(&graph, &options, &solution);
        rules.extend(rules_in(&text));
        // Each tree's steps start with `part`. One after a `branch` shows a second tree, nested in the first or following it.
        has_part_after_branch |=
            text.split_once("\nbranch").is_some_and(|(_, later)| later.contains("\npart"));
        // A proof is weakened if it grew too long to hold the best bound. It then need not show optimality.
        if options.mode == Mode::Exact
            && options.work_limit.is_none()
            && !solution.proof().unwrap().is_weakened()
        {
            let plain = solve(&graph, &Options::new().mode(Mode::Exact)).unwrap();
            assert!(
                solution.is_optimal() && solution.cost() == plain.cost(),
                "{graph:?} {options:?}"
            );
        }
    }
    // `evidence::Rule` has 18 rules. The next test covers the three of the odd-cycle bound. That leaves 15, and `end` makes 16.
    rules.retain(|rule| !["edge", "star", "cycle"].contains(&rule.as_str()));
    assert!(rules.len() == 16 && has_part_after_branch, "{rules:?}");
}

#[test]
fn the_odd_cycles_alone_give_valid_proofs() {
    let (mut rng, mut rules) = (Rng::with_seed(365), BTreeSet::new());
    let others =
        Technique::OPTIONAL.iter().copied().filter(|&technique| technique != Technique::Cycles);
    let options =
        Options::new().without(others.collect::<Vec<_>>()).proof(true).work_limit(1_000_000);
    for _ in 0..60 {
        let graph = larger_graph(&mut rng);
        rules.extend(rules_in(&assert_certified(
            &graph,
            &options,
            &solve(&graph, &options).unwrap(),
        )));
    }
    assert!(["edge", "star", "cycle", "row"].iter().all(|&rule| rules.contains(rule)), "{rules:?}");
}

#[test]
fn a_cutoff_a_solver_and_an_earlier_run_leave_the_proof_valid() {
    let (mut rng, mut solver) = (Rng::with_seed(85), Solver::new());
    for _ in 0..40 {
        let graph = larger_graph(&mut rng);
        let first = solver.solve(&graph, &Options::new()).unwrap();
        let options = random_options(&mut rng).previous(first.to_previous().unwrap());
        // The cutoff lies between 0.8 and 1.1 times the first cost, so that some can be beaten and others cannot.
        let options = options.cutoff(first.cost().to_f64() * (0.8 + 0.3 * rng.f64()));
        assert_certified(&graph, &options, &solver.solve(&graph, &options).unwrap());
    }
}

/// Makes one to three random changes to lines or words. The lines before `solution` stay, since they only identify the problem.
fn alter(text: &str, order: usize, rng: &mut Rng) -> String {
    let mut lines: Vec<Vec<String>> =
        text.lines().map(|line| line.split(' ').map(str::to_owned).collect()).collect();
    for _ in 0..rng.usize(1..4) {
        let at = rng.usize(SOLUTION_LINE..lines.len());
        let other = rng.usize(SOLUTION_LINE..lines.len());
        let word = rng.usize(..lines[at].len());
        let number = lines[at][word].parse::<u128>().ok();
        // The two guards leave lines and words for the next change to draw from. A failed guard leads to the last arm.
        match rng.u8(..8) {
            0 if lines.len() > SOLUTION_LINE + 2 => drop(lines.remove(at)),
            1 => lines.insert(other, lines[at].clone()),
            2 => lines.swap(at, other),
            3 if word > 0 => drop(lines[at].remove(word)),
            // Appends a vertex. A proof numbers them from 1, so 0 and `order + 1` are just outside the graph.
            4 => lines[at].push(rng.usize(..order + 2).to_string()),
            // Puts in an awkward word. 38 nines just fit in 128 bits, and 60 do not.
            5 => {
                lines[at][word] = rng
                    .choice(["/", "0", "-1", "1:0", "1/0", "é", &"9".repeat(38), &"9".repeat(60)])
                    .unwrap()
                    .to_owned()
            }
            // Changes a number, and leaves any other word as it is.
            _ => {
                lines[at][word] = number.map_or(lines[at][word].clone(), |number| {
                    [number.saturating_add(1), number.saturating_mul(2), number / 2][rng.usize(..3)]
                        .to_string()
                })
            }
        }
    }
    lines.iter().map(|line| line.join(" ") + "\n").collect()
}

/// The steps of a true proof are put under a forged header, which claims the optimum or, falsely, 1 more as its bound. Its
/// solution deletes every vertex, so that the verifier seldom refuses the bound just for being above that solution's cost. Each
/// claim is verified as it is, and in 30 altered forms.
#[test]
fn no_altered_proof_certifies_more_than_the_optimum() {
    let rounds = std::env::var("CVD_FUZZ_ROUNDS").map_or(600, |rounds| rounds.parse().unwrap());
    let (mut rng, mut late_faults, mut still_valid) = (Rng::with_seed(86), 0, 0);
    for _ in 0..rounds {
        let (mut small, options) =
            (Small::random_positive(&mut rng, 12), random_options(&mut rng).threads(1));
        let text = solve(&small.graph(), &options).unwrap().proof().unwrap().to_string();
        let true_lines: Vec<&str> = text.lines().collect();
        // Half the time the graph loses an edge and a cost falls to 1, so that the steps are those of another graph.
        if rng.bool() && !small.edges.is_empty() {
            small.edges.swap_remove(rng.usize(..small.edges.len()));
            small.costs[0] = Cost::ONE;
            small = Small::new(small.edges, small.costs);
        }
        let (graph, optimum) = (small.graph(), small.optimum());
        let [order, edges, fingerprint] = graph.identity();
        let all: String = (1..=order).map(|vertex| format!(" {vertex}")).collect();
        for bound in [optimum.clone(), &optimum + &Cost::ONE] {
            let claim = format!(
                "{}\ngraph {order} {edges} {fingerprint}\nkeep\ndelete\nsolution{all}\nbound {bound}\n{}\n",
                true_lines[0],
                true_lines[UNIT_LINE..].join("\n")
            );
            for text in
                (0..30).map(|_| alter(&claim, small.order(), &mut rng)).chain([claim.clone()])
            {
                match verification(&graph, &text, &options) {
                    Ok(Verification::Valid(Certified { deleted, cost, lower_bound, .. })) => {
                        assert!(
                            lower_bound <= optimum && small.is_cluster(!set_of(&deleted)),
                            "{small:?} {text}"
                        );
                        assert_eq!(cost, small.cost_of(set_of(&deleted)));
                        still_valid += 1;
                    }
                    Ok(Verification::Invalid { line, .. }) => {
                        // A fault is *late* if it comes after the first step. `line` counts from 1.
                        late_faults += usize::from(line > HEADER_LINES as u64 + 1)
                    }
                    Err(error) => panic!("{error} {text}"),
                }
            }
        }
    }
    // The test would show nothing if every text failed in its header. So a few of each round's 62 texts must get further.
    assert!(late_faults > 2 * rounds && still_valid > rounds, "{late_faults} {still_valid}");
}

#[test]
fn no_proof_that_is_cut_short_is_valid() {
    let graph = larger_graph(&mut Rng::with_seed(87));
    let options = Options::new().proof(true).work_limit(100_000);
    let text = assert_certified(&graph, &options, &solve(&graph, &options).unwrap());
    // Up to about 500 prefixes, from the longest down. Each lacks at least two bytes, as a valid proof may lack its last newline.
    for length in (0..text.len() - 1).rev().step_by(1 + text.len() / 500) {
        assert!(matches!(
            verification(&graph, &text[..length], &options),
            Ok(Verification::Invalid { .. })
        ));
    }
}
