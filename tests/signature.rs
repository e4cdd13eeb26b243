//! The solver is deterministic, so its quality and its work can be tested without a clock.
//!
//! Each row of `signature.tsv` has a case and its figures. A change that moves a figure fails this test, with a report.
//! If the change is meant, `CVD_UPDATE_SIGNATURE=1 cargo test --test signature` rewrites the table. To add a case, add a
//! row with the case alone, and rewrite the table.
//!
//! A case is a [family](graphs::generate), its size, and any of the words that [`measure`] knows.

#[path = "support/graphs/mod.rs"]
mod graphs;
#[path = "support/watchdog.rs"]
mod watchdog;

use std::fmt::Write;
use std::{env, fs, thread};

use cvd::{Graph, Measure, Mode, Options, Solution, Solver, Verification, VerifyOptions};
use fastrand::Rng;

const TABLE: &str = "tests/signature.tsv";
const FIGURES: [&str; 5] = ["cost", "bound", "work", "proof bytes", "verifier's work"];
/// Stands for a figure that a case does not have.
const NONE: &str = "-";

type Figures = [String; FIGURES.len()];

fn measure(case: &str) -> Figures {
    let mut words = case.split(' ');
    let (family, size) = (words.next().unwrap(), words.next().unwrap().parse().unwrap());
    let generated = graphs::generate(family, size, 1);
    let (mut graph, mut options, mut edits) = (generated.graph(), Options::new(), 0);
    for word in words {
        let (name, value) = word.split_once('=').unwrap_or((word, ""));
        let number = || value.parse::<f64>().unwrap();
        match name {
            "weighted" => {
                graph.replace_costs((0..generated.order).map(|v| (v + 1) % 200 + 1)).unwrap()
            }
            "degree" => graph.replace_costs(generated.degrees()).unwrap(),
            "approx" => options.mode = Mode::Approx,
            "exact" => options.mode = Mode::Exact,
            "lp" => options.mode = Mode::Lp,
            "proof" => options.proof = true,
            "ties" => options.ties = true,
            "threads" => options.threads = number() as usize,
            "work" => options.work_limit = Some(number() as u64),
            "edits" => edits = number() as usize,
            "within" => {
                graph
                    .set_values(Measure::Distance, &generated.edges, &generated.distances, false)
                    .unwrap();
                graph.set_limit(1.0, Some(number())).unwrap();
            }
            _ => panic!("{case}: there is no word {name}"),
        }
    }
    let solution = match edits {
        0 => cvd::solve(&graph, &options).unwrap(),
        _ => solve_after_edits(&mut graph, &generated.edges, edits, &options),
    };
    let [bytes, verifiers_work] = solution.proof().map_or([NONE; 2].map(String::from), |proof| {
        let text = proof.to_string();
        match cvd::verify(&graph, text.as_bytes(), &VerifyOptions::default()).unwrap() {
            Verification::Valid(certified) => [text.len().to_string(), certified.work.to_string()],
            invalid => panic!("{case}: {invalid:?}"),
        }
    });
    let [cost, bound] = [solution.cost(), solution.lower_bound()].map(ToString::to_string);
    [cost, bound, solution.work().to_string(), bytes, verifiers_work]
}

/// The second solve of a `Solver`, after `count` edges have each had one end moved.
fn solve_after_edits(
    graph: &mut Graph,
    edges: &[[u32; 2]],
    count: usize,
    options: &Options,
) -> Solution {
    let (mut solver, mut rng) = (Solver::new(), Rng::with_seed(1));
    solver.solve(graph, options).unwrap();
    for _ in 0..count {
        let [u, v] = edges[rng.usize(..edges.len())];
        graph.remove_edges(&[[u, v]]).unwrap();
        graph.add_edges(&[[u, rng.u32(..graph.vertex_count())]]).unwrap();
    }
    solver.solve(graph, options).unwrap()
}

/// Lists the figures that differ, under what the difference means. It is empty if none does.
fn report(rows: &[(&str, Figures, Figures)]) -> String {
    let [mut worse, mut better, mut new] = [const { String::new() }; 3];
    for (case, old_figures, figures) in rows {
        for ((name, old), now) in FIGURES.iter().zip(old_figures).zip(figures) {
            let line = format!("  {case:<40}{name:<16}{old:>12} -> {now:<12}");
            match (old.parse::<f64>(), now.parse::<f64>()) {
                _ if old == now => Ok(()),
                (Ok(old), Ok(now)) => {
                    let is_better = (now > old) == (*name == "bound");
                    let list = if is_better { &mut better } else { &mut worse };
                    writeln!(list, "{line}{:+8.2} %", 100.0 * (now / old - 1.0))
                }
                _ => writeln!(new, "{line}"),
            }
            .unwrap();
        }
    }
    let lists = [("worse", worse), ("better", better), ("new", new)].into_iter();
    lists.filter(|it| !it.1.is_empty()).map(|(title, list)| format!("{title}:\n{list}")).collect()
}

#[test]
fn the_figures_are_those_of_the_table() {
    let table = fs::read_to_string(TABLE).unwrap();
    let rows: Vec<_> = thread::scope(|scope| {
        let start = |line| {
            let mut cells = str::split(line, '\t');
            let case = cells.next().unwrap();
            let old = FIGURES.map(|_| cells.next().unwrap_or(NONE).to_owned());
            scope.spawn(move || (case, old, measure(case)))
        };
        let running: Vec<_> = table.lines().skip(1).map(start).collect();
        running.into_iter().map(|row| row.join().unwrap()).collect()
    });
    let report = report(&rows);
    if env::var_os("CVD_UPDATE_SIGNATURE").is_some() {
        let lines =
            rows.iter().map(|(case, _, figures)| format!("{case}\t{}\n", figures.join("\t")));
        fs::write(TABLE, format!("case\t{}\n{}", FIGURES.join("\t"), String::from_iter(lines)))
            .unwrap();
        return print!("{report}");
    }
    assert!(
        report.is_empty(),
        "the figures differ from {TABLE}\n\n{report}\nIf that is meant: CVD_UPDATE_SIGNATURE=1 cargo test --test signature"
    );
}

#[test]
fn the_report_tells_better_from_worse() {
    let row = |figures: &str| {
        FIGURES.map({
            let mut cells = figures.split(' ');
            move |_| cells.next().unwrap().to_owned()
        })
    };
    let text = report(&[("grid 9", row("4 2 100 - -"), row("5 3 100 70 -"))]);
    let expected = "worse: grid 9 cost 4 -> 5 +25.00 % better: grid 9 bound 2 -> 3 +50.00 % new: grid 9 proof bytes - -> 70";
    assert_eq!(Vec::from_iter(text.split_whitespace()).join(" "), expected);
}
