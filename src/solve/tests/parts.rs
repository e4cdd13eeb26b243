//! Tests whole solves of graphs that are too large for the reductions to solve, and so reach the scheduler. Most are
//! [`Band`]s: random graphs on a line of vertices, whose edges join vertices at most 4 apart and include every `[v, v + 2]`. A
//! dynamic programme finds a band's optimum.
//!
//! Random orders start at 65, since the exact solver for 64 vertices would take a smaller graph before the scheduler.

use fastrand::Rng;

use crate::testing::{Band, Small};
use crate::{Cost, Graph, Mode, Options, Solution, Solver, Technique, Verdict, check, solve};

/// Asserts that `solution` is valid, and that the optimum lies between its bound and its cost. Returns the optimum.
fn assert_brackets_optimum(band: &Band, options: &Options, solution: &Solution) -> Cost {
    let optimum = Cost::from(band.optimum(&options.keep, &options.delete));
    let Ok(Verdict::Valid { cost, .. }) = check(&band.graph(), solution.deleted()) else {
        panic!("not a solution")
    };
    assert!(
        *solution.lower_bound() <= optimum && optimum <= cost && cost == *solution.cost(),
        "{options:?}"
    );
    assert_eq!(solution.is_optimal(), solution.lower_bound() == solution.cost());
    optimum
}

fn has_run(solution: &Solution, technique: Technique) -> bool {
    solution.statistics().iter().any(|line| line.technique == technique)
}

#[test]
fn the_dynamic_programme_agrees_with_brute_force() {
    let mut rng = Rng::with_seed(70);
    for _ in 0..100 {
        let band = Band::random(&mut rng, 12);
        let small = Small::new(
            band.edges.clone(),
            band.weights.iter().map(|&weight| weight.into()).collect(),
        );
        assert_eq!(Cost::from(band.optimum(&[], &[])), small.optimum());
    }
}

/// The promises are those of `assert_brackets_optimum`, and that a technique which is switched off does not run. The work ranges
/// from about 150,000 to 20 million, so that solves stop at many stages.
#[test]
fn any_choice_of_techniques_and_work_keeps_the_promises() {
    let (mut rng, mut ran) = (Rng::with_seed(71), Vec::new());
    for seed in 0..120 {
        let order = rng.u32(65..300);
        let band = Band::random(&mut rng, order);
        let without: Vec<_> =
            Technique::OPTIONAL.iter().copied().filter(|_| rng.u8(..3) == 0).collect();
        let mode = rng.choice([Mode::Improve, Mode::Exact]).unwrap();
        let options = Options::new()
            .mode(mode)
            .seed(seed)
            .threads(rng.usize(1..4))
            .work_limit(20_000_000 >> rng.u8(..8))
            .without(without);
        let solution = solve(&band.graph(), &options).unwrap();
        assert_brackets_optimum(&band, &options, &solution);
        assert!(
            options.without.iter().all(|&technique| !has_run(&solution, technique)),
            "{options:?}"
        );
        ran.extend(solution.statistics().iter().map(|line| line.technique));
    }
    // The cases above must have reached every technique of the scheduler.
    for technique in [
        Technique::Annealing,
        Technique::Cover,
        Technique::Packing,
        Technique::Cycles,
        Technique::Regions,
        Technique::Dolls,
        Technique::Tree,
    ] {
        assert!(ran.contains(&technique), "{technique:?}");
    }
}

/// The proof must not depend on the cover, on the packing or on annealing. Each choice is tried on eight bands.
#[test]
fn exact_proves_the_optimum_without_any_one_main_technique() {
    let mut rng = Rng::with_seed(72);
    for without in
        [&[][..], &[Technique::Cover], &[Technique::Packing], &[Technique::Annealing]].repeat(8)
    {
        let order = rng.u32(65..160);
        let band = Band::random(&mut rng, order);
        let options = Options::new().mode(Mode::Exact).without(without.iter().copied());
        let solution = solve(&band.graph(), &options).unwrap();
        let optimum = assert_brackets_optimum(&band, &options, &solution);
        assert_eq!(optimum, *solution.lower_bound());
    }
}

/// A part is cut into areas if its size is over `AREA_SIZE` and the work limit is at most the usual budget. The order and the limit
/// are chosen for that, and the reductions are off so that the band stays one part. The bound ignores the edges between areas, yet
/// the cost must be within 8 % of it. The default mode, `improve`, promises the same answer on one thread and on two.
#[test]
fn a_graph_of_several_areas_is_solved_closely_and_alike_on_two_threads() {
    let band = Band::random(&mut Rng::with_seed(73), 130_000);
    let options = Options::new()
        .work_limit(1_200_000_000)
        .without([Technique::Reductions, Technique::Folding]);
    let [one, two] =
        [1, 2].map(|threads| solve(&band.graph(), &options.clone().threads(threads)).unwrap());
    assert_brackets_optimum(&band, &options, &one);
    assert!(
        one.cost().is_within(108, 100, one.lower_bound()),
        "{} {}",
        one.cost(),
        one.lower_bound()
    );
    assert!(one.deleted() == two.deleted() && one.lower_bound() == two.lower_bound());
}

/// Kinds of change to a graph or its fixings. A test applies one kind repeatedly, at a vertex that the last solution keeps.
const EDITS: [fn(&mut Band, &mut Options, u32); 8] = [
    // Isolate the vertex, remove an edge that every band starts with, and add an edge that may be there already.
    |band, _, vertex| band.edges.retain(|edge| !edge.contains(&vertex)),
    |band, _, vertex| band.edges.retain(|edge| *edge != [vertex, vertex + 2]),
    |band, _, vertex| band.edges.push([vertex, vertex + 3]),
    // Raise a weight, and lower one, perhaps to zero.
    |band, _, vertex| band.weights[vertex as usize] += 5,
    |band, _, vertex| band.weights[vertex as usize] /= 2,
    // Add a fixing to the earlier ones.
    |_, options, vertex| options.delete.push(vertex),
    // Replace the last fixing, which frees its vertex again.
    |_, options, vertex| options.keep = vec![vertex],
    |_, options, vertex| options.delete = vec![vertex],
];

/// A random vertex of `0..below` that `solution` keeps.
fn a_kept_vertex(solution: &Solution, below: u32, rng: &mut Rng) -> u32 {
    rng.choice((0..below).filter(|vertex| !solution.deleted().contains(vertex)).collect::<Vec<_>>())
        .unwrap()
}

/// A `Solver` starts warm from its last solve, and the function `solve` starts fresh.
#[test]
fn a_solver_proves_what_a_fresh_solve_proves_after_each_kind_of_edit() {
    let (mut rng, mut proved_cases) = (Rng::with_seed(74), 0);
    for edit in EDITS {
        let (mut band, mut options, mut solver) =
            (Band::random(&mut rng, 200), Options::new(), Solver::new());
        for _ in 0..8 {
            let solution = solver.solve(&band.graph(), &options).unwrap();
            assert_brackets_optimum(&band, &options, &solution);
            let is_provable = solve(&band.graph(), &options).unwrap().is_optimal();
            assert!(solution.is_optimal() || !is_provable, "{options:?}");
            proved_cases += usize::from(is_provable);
            // An edit reaches up to three vertices further, so the vertex must not be at the band's end.
            edit(&mut band, &mut options, a_kept_vertex(&solution, 195, &mut rng));
        }
    }
    // The comparison says nothing where the fresh solve proves nothing, so most of the 8 × 8 cases must be proved.
    assert!(proved_cases > 50, "{proved_cases}");
}

/// Each edit isolates one more vertex of a random graph of density 0.4. What is left of the part has its old edges and weights, but
/// the `Solver` must not skip it as unchanged. If it did, its cost or its bound would fall behind those of a fresh solve.
#[test]
fn a_solver_goes_on_working_on_a_part_that_only_loses_vertices() {
    let (mut rng, mut proved_cases) = (Rng::with_seed(75), 0);
    for _ in 0..3 {
        let pairs = (0..70).flat_map(|v| (0..v).map(move |u| [u, v]));
        let (mut edges, mut solver): (Vec<_>, _) =
            (pairs.filter(|_| rng.u8(..10) < 4).collect(), Solver::new());
        for _ in 0..8 {
            let graph = Graph::from_edges(70, &edges).unwrap();
            let (solution, fresh) = (
                solver.solve(&graph, &Options::new()).unwrap(),
                solve(&graph, &Options::new()).unwrap(),
            );
            assert!(
                solution.cost() <= fresh.cost() && solution.lower_bound() >= fresh.lower_bound()
            );
            proved_cases += usize::from(fresh.is_optimal());
            let vertex = a_kept_vertex(&solution, 70, &mut rng);
            edges.retain(|edge| !edge.contains(&vertex));
        }
    }
    // Nearly all of the 3 × 8 fresh solves must be optimal, so that the `Solver` was held to the optimum.
    assert!(proved_cases > 20, "{proved_cases}");
}
