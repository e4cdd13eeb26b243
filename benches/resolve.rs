//! A solver that remembers, against fresh solves of the same sequence.
//!
//! `cargo bench --bench resolve -- DATA [edges] [fixings] [costs]`

mod common;

use common::{data_directory, edges, geometric_mean, instances, is_wanted, timed};
use cvd::formats::{GraphFile, Input, ReadOptions};
use cvd::{Graph, Mode, Options, Solution, Solver, Verdict};
use fastrand::Rng;

const STEPS: usize = 10;
/// The graphs of `exact/` whose proof takes this long.
const PROOF_SECONDS: std::ops::Range<f64> = 0.005..1.0;

/// Solves both ways, each on a copy that has yet to build its rows, and adds up the times.
fn step(
    solver: &mut Solver,
    graph: &Graph,
    options: &Options,
    seconds: &mut [f64; 2],
) -> [Solution; 2] {
    let [first, second] = [(); 2].map(|()| graph.try_clone().unwrap());
    let (fresh, fresh_seconds) = timed(|| cvd::solve(&first, options).unwrap());
    let (again, again_seconds) = timed(|| solver.solve(&second, options).unwrap());
    assert!(matches!(cvd::check(graph, again.deleted()).unwrap(), Verdict::Valid { .. }));
    assert!(again.lower_bound() <= fresh.cost() && fresh.lower_bound() <= again.cost());
    *seconds = [seconds[0] + fresh_seconds, seconds[1] + again_seconds];
    [fresh, again]
}

/// Half of the edits remove an edge. The others add one, between any two towns or two near ones.
fn edited_edges(is_local: bool) {
    let input = Input::open(data_directory().join("local/towns-5km.gr.gz")).unwrap();
    let mut graph = GraphFile::read(input, &ReadOptions::default()).unwrap().graph;
    let (mut solver, options, mut rng) = (Solver::new(), Options::default(), Rng::with_seed(1));
    solver.solve(&graph, &options).unwrap();
    let (all, mut seconds, mut gaps) = (edges(&graph), [0.0; 2], [0.0; 2]);
    for _ in 0..STEPS {
        for _ in 0..5 {
            let [u, v] = *rng.choice(&all).unwrap();
            let near = rng.choice(graph.neighbours(v).unwrap()).map_or(v, |&beyond| beyond);
            let anywhere = [(); 2].map(|()| rng.u32(..graph.vertex_count()));
            graph.add_edges(&[if is_local { [u, near] } else { anywhere }]).unwrap();
            graph.remove_edges(&[*rng.choice(&all).unwrap()]).unwrap();
        }
        let solutions = step(&mut solver, &graph, &options, &mut seconds);
        gaps = [0, 1].map(|side| gaps[side] + solutions[side].gap() / STEPS as f64);
    }
    println!(
        "towns-5km, 10 {} edits a step: {:.1} times as fast ({:.3} s a step), gap {:.4} for {:.4}, {} MB",
        if is_local { "local" } else { "random" },
        seconds[0] / seconds[1],
        seconds[1] / STEPS as f64,
        gaps[1],
        gaps[0],
        solver.memory_used() >> 20,
    );
}

/// `prepare` sets the first costs, and `change` makes one step.
fn proofs(name: &str, prepare: fn(&mut Graph), change: fn(&mut Graph, &mut Options, &mut Rng)) {
    let (mut speed_ups, mut totals, mut rng) = (Vec::new(), [0.0; 2], Rng::with_seed(2));
    for mut graph in instances("exact", "unit").map(|instance| instance.graph) {
        prepare(&mut graph);
        let (mut solver, mut options) = (Solver::new(), common::options(Mode::Exact));
        options.set_time_limit_seconds(PROOF_SECONDS.end).unwrap();
        let (first, first_seconds) = timed(|| solver.solve(&graph, &options).unwrap());
        if !first.is_optimal() || !PROOF_SECONDS.contains(&first_seconds) {
            continue;
        }
        options.time_limit = None;
        let mut seconds = [0.0; 2];
        for _ in 0..STEPS / 2 {
            change(&mut graph, &mut options, &mut rng);
            let [fresh, again] = step(&mut solver, &graph, &options, &mut seconds);
            assert!(again.is_optimal() && again.cost() == fresh.cost());
        }
        println!(
            "  {} vertices\t{:.3} s fresh\t{:.3} s again",
            graph.vertex_count(),
            seconds[0],
            seconds[1]
        );
        speed_ups.push(seconds[0] / seconds[1]);
        totals = [totals[0] + seconds[0], totals[1] + seconds[1]];
    }
    let (count, mean) = (speed_ups.len(), geometric_mean(speed_ups));
    println!(
        "{name}, {count} graphs: {mean:.1} times as fast in the mean, {:.1} in total",
        totals[0] / totals[1]
    );
}

/// A random vertex gets a random fate. Two kept ones cannot hold a P3, so there are no more.
fn fix_a_vertex(graph: &mut Graph, options: &mut Options, rng: &mut Rng) {
    let is_free = |vertex: &u32| !options.keep.contains(vertex) && !options.delete.contains(vertex);
    let vertex = std::iter::repeat_with(|| rng.u32(..graph.vertex_count())).find(is_free).unwrap();
    if options.keep.len() < 2 && rng.bool() {
        options.keep.push(vertex)
    } else {
        options.delete.push(vertex)
    }
}

fn set_weighted_costs(graph: &mut Graph) {
    let costs = (0..graph.vertex_count()).map(|v| Ok((1000 * u64::from((v + 1) % 200 + 1)).into()));
    graph.set_costs(costs).unwrap();
}

fn shake_costs(graph: &mut Graph, _: &mut Options, rng: &mut Rng) {
    let shaken = |v| (graph.cost(v).unwrap().to_f64() * (0.98 + 0.04 * rng.f64())) as u64;
    let costs: Vec<u64> = (0..graph.vertex_count()).map(shaken).collect();
    graph.set_costs(costs.into_iter().map(|cost| Ok(cost.into()))).unwrap();
}

fn main() {
    if is_wanted("edges") {
        [false, true].into_iter().for_each(edited_edges);
    }
    if is_wanted("fixings") {
        proofs("one more vertex fixed a step", |_| (), fix_a_vertex);
    }
    if is_wanted("costs") {
        proofs("all costs changed by up to 2 % a step", set_weighted_costs, shake_costs);
    }
}
