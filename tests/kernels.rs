//! Every instruction set gives the same answers. Only a release build compiles the annealer, the dolls, the
//! cover and the packer for each of them, so run this with `--release`.

#[path = "support/graphs/mod.rs"]
mod graphs;
#[path = "support/watchdog.rs"]
mod watchdog;

use std::io::Write;

use cvd::{Graph, Kernels, Mode, Options, Solution, Technique, Verdict};
use fastrand::Rng;

/// The gains show a difference inside a technique, even if another one gives the answer.
fn trace(solution: &Solution) -> String {
    let gains = solution.statistics().iter().map(|it| (it.technique, it.cost_gain, it.bound_gain));
    format!(
        "{:?}",
        (solution.deleted(), solution.lower_bound(), solution.work(), Vec::from_iter(gains))
    )
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs the release build")]
fn all_kernels_give_the_same_answers() {
    use Technique::{Annealing, Cover, Cycles, Dolls, Folding, Packing, Regions, Tree};
    let searches = [Annealing, Cover, Packing, Cycles, Regions, Dolls, Tree];
    let supported = [Kernels::Portable, Kernels::Avx2, Kernels::Avx512];
    let supported: Vec<_> = supported.into_iter().filter(|it| it.is_supported()).collect();
    if supported.len() < 2 {
        // Written directly, since the test harness hides what a passing test prints.
        let _ =
            writeln!(std::io::stderr(), "skipped: this processor has only the portable kernels");
        return;
    }

    let (mut rng, mut have_gained) = (Rng::with_seed(61), Vec::new());
    // The orders reach every width of the dolls.
    let dense = [100, 200, 400, 800].map(|order| ("dense", order));
    let sparse = [("random", 90), ("random", 1500), ("points", 1500), ("similar", 500)];
    for (kind, order) in dense.into_iter().chain(sparse) {
        let mut graph = graphs::generate(kind, order, 61).graph();
        // Whole costs are solved in 64 bits, and doubles in 128.
        for fraction in [0.0, 1.0] {
            let mut cost = || f64::from(rng.u8(1..10)) + fraction * rng.f64();
            graph.replace_costs((0..order).map(|_| cost())).unwrap();
            let alone = |only| searches.into_iter().filter(move |&other| other != only);
            let exact = Options::new().mode(Mode::Exact).work_limit(30_000_000);
            let each = searches.map(|only| exact.clone().without(alone(only)));
            for options in each.into_iter().chain([exact, Options::new().mode(Mode::Approx)]) {
                let solve_on = |kernels: &Kernels| {
                    kernels.activate().unwrap();
                    cvd::solve(&graph, &options).unwrap()
                };
                let solutions: Vec<_> = supported.iter().map(solve_on).collect();
                for solution in &solutions {
                    assert_eq!(trace(solution), trace(&solutions[0]), "{order} {options:?}");
                }
                let verdict = cvd::check(&graph, solutions[0].deleted()).unwrap();
                assert!(matches!(verdict, Verdict::Valid { restorable: None, .. }));
                let lines = solutions[0].statistics().iter();
                let gainers = lines.filter(|line| line.cost_gain + line.bound_gain > 0.0);
                have_gained.extend(gainers.map(|line| line.technique));
            }
        }
    }
    for technique in searches.into_iter().chain([Folding]) {
        assert!(have_gained.contains(&technique), "{technique:?} was never compared");
    }
}
