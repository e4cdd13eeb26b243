//! Tests that what a [`Solver`] reuses is valid and saves work: after edits of the graph, at the nodes of a caller's branch
//! and bound, and under changing prices on the vertices. A test that ends by asserting a count checks that enough of its random
//! cases used the shortcut in question. `checked` compares an answer with brute force, and is `None` for infeasible fixings.

use fastrand::Rng;

use super::{checked, exact, graph_with, random_fixings, several_components};
use crate::testing::{Band, Small, geometric_edges, random_costs, set_of};
use crate::{Cost, Error, Graph, Mode, Options, Solution, Solver, Technique, solve};

/// Options with a random mode or work limit.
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
        // One change: a new graph, one more edge, fewer edges, another cost, new fixings, or one more vertex fixed as deleted.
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

/// Makes one random change to the edges, the costs, the vertices or the fixings.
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

/// A part hands its bound and the rows of its LPs on to the next solve. These graphs are too large for brute force, so the optimum
/// comes from an exact solve without a `Solver`.
#[test]
fn inherited_bounds_and_rows_agree_with_fresh_solves() {
    let mut rng = Rng::with_seed(53);
    for round in 0..4 {
        let (edges, order) = several_components(&mut rng);
        let greatest_cost: u64 = if round % 2 == 0 { 1 } else { 20 };
        let costs: Vec<Cost> = (0..order).map(|_| rng.u64(1..=greatest_cost).into()).collect();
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
            let approximation =
                solve(&graph, &Options { mode: Mode::Approx, ..fixings.clone() }).unwrap();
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
                solution.cost() <= approximation.cost()
                    && solution.lower_bound() >= approximation.lower_bound()
            );
            assert!(options.mode != Mode::Exact || cutoff.is_some() || solution.is_optimal());
        }
    }
}

/// How often a walk may raise a cost. Each raise makes a new cost vector, and the solver must remember them all.
const MOST_RAISES: u32 = 3;
/// More than the 16 cost vectors that a solver remembers (`MOST_COST_SETS` in `reuse/answers.rs`).
const TOO_MANY_COST_SETS: usize = 18;

/// A node of a simulated branch and bound.
struct Node {
    parent: usize,
    costs: Vec<Cost>,
    fixings: Options,
    /// The greatest bound that the solver has returned for this node.
    bound: Cost,
}

/// Grows a random tree and solves its nodes in random order, with random effort. Asserts that each bound is at least every
/// ancestor's, and at most the optimum. A child has one more fixing than its parent, or sometimes a higher cost. `optimum`
/// gives the true optimum for a node's costs and fixings.
fn walk_a_tree(
    edges: &[[u32; 2]],
    costs: Vec<Cost>,
    steps: usize,
    rng: &mut Rng,
    optimum: impl Fn(&[Cost], &Options) -> Cost,
) {
    let order = costs.len() as u32;
    let mut nodes = vec![Node { parent: 0, costs, fixings: Options::new(), bound: Cost::ZERO }];
    let (mut solver, mut raises_left) = (Solver::new(), MOST_RAISES);
    for step in 0..steps {
        let mut visited = rng.usize(..nodes.len());
        if step > 0 && rng.u8(..3) > 0 {
            let (mut costs, mut fixings) =
                (nodes[visited].costs.clone(), nodes[visited].fixings.clone());
            let vertex = rng.u32(..order);
            let is_free = !fixings.keep.contains(&vertex) && !fixings.delete.contains(&vertex);
            match rng.u8(..8) {
                0 if raises_left > 0 => {
                    costs[vertex as usize] = &costs[vertex as usize] + &Cost::ONE;
                    raises_left -= 1;
                }
                // Two kept vertices cannot hold a P3.
                1..4 if is_free && fixings.keep.len() < 2 => fixings.keep.insert(0, vertex),
                _ if is_free => fixings.delete.insert(0, vertex),
                _ => {}
            }
            nodes.push(Node { parent: visited, costs, fixings, bound: Cost::ZERO });
            visited = nodes.len() - 1;
        }
        let Node { costs, fixings, .. } = &nodes[visited];
        let effort = match rng.u8(..4) {
            _ if step == 0 => Options::new().work_limit(20_000_000),
            0 => Options::new().mode(Mode::Approx),
            _ => Options::new().work_limit(rng.u64(..4_000_000) >> rng.u8(..24)),
        };
        let options = effort.keep(fixings.keep.clone()).delete(fixings.delete.clone());
        let bound =
            solver.solve(&graph_with(edges, costs), &options).unwrap().lower_bound().clone();
        assert!(bound <= optimum(costs, fixings), "{edges:?} {costs:?} {options:?}");
        let ancestors =
            std::iter::successors(Some(visited), |&node| (node > 0).then(|| nodes[node].parent));
        assert!(
            ancestors.into_iter().all(|ancestor| nodes[ancestor].bound <= bound),
            "step {step}"
        );
        nodes[visited].bound = bound;

        // Flood the solver with dearer costs. It must still keep the bounds for the lowest costs, the root's. It may forget those
        // for raised costs, so this is done only while no node has raised a cost.
        if raises_left == MOST_RAISES && rng.u8(..4) == 0 {
            for _ in 0..TOO_MANY_COST_SETS {
                let priced = nodes[0].costs.iter().map(|cost| cost + &rng.u64(..3).into());
                let priced = graph_with(edges, &priced.collect::<Vec<_>>());
                solver.solve(&priced, &Options::new().work_limit(1000)).unwrap();
            }
        }
    }
}

#[test]
fn on_any_walk_through_a_tree_no_bound_is_below_an_ancestors_or_above_the_optimum() {
    let mut rng = Rng::with_seed(57);
    // Small graphs, whose optima come from brute force.
    for _ in 0..150 {
        let small = Small::random(&mut rng, 11);
        let solutions = (0..=small.all()).filter(|deleted| small.is_cluster(!deleted));
        let solutions: Vec<_> = solutions.collect();
        let optimum = |costs: &[Cost], fixings: &Options| {
            let (priced, kept) = (Small::new(Vec::new(), costs.to_vec()), set_of(&fixings.keep));
            let deleted = set_of(&fixings.delete);
            let allowed =
                solutions.iter().filter(|&&set| set & kept == 0 && set & deleted == deleted);
            allowed.map(|&set| priced.cost_of(set)).min().unwrap()
        };
        // Only small whole costs and short fractions, such as `11/7`, are walked. A walk also needs a vertex to fix.
        let has_short_costs = small.costs.iter().all(|cost| cost.to_string().len() < 6);
        if has_short_costs && small.order() > 0 {
            walk_a_tree(&small.edges, small.costs.clone(), 30, &mut rng, optimum);
        }
    }
    // Long, narrow graphs, whose optima come from dynamic programming. Their costs stay whole, so the cast is exact.
    for _ in 0..6 {
        let band = Band::random(&mut rng, 200);
        let optimum = |costs: &[Cost], fixings: &Options| {
            let weights = costs.iter().map(|cost| cost.to_f64() as u64).collect();
            Band { edges: band.edges.clone(), weights }
                .optimum(&fixings.keep, &fixings.delete)
                .into()
        };
        let costs = band.weights.iter().map(|&weight| weight.into()).collect();
        walk_a_tree(&band.edges, costs, 50, &mut rng, optimum);
    }
}

/// Adds changing prices to two random groups of vertices. Every other solve gets no work, so only what the solver remembers
/// can raise its bound above a fresh solve's.
#[test]
fn a_bound_between_earlier_costs_is_never_above_the_optimum() {
    let (mut rng, mut gains) = (Rng::with_seed(58), 0);
    for _ in 0..300 {
        let (small, mut solver) = (Small::random(&mut rng, 11), Solver::new());
        let (fixings, units) = (random_fixings(&small, &mut rng), random_costs(&mut rng, 2));
        let groups: Vec<_> = small.costs.iter().map(|_| rng.usize(..3)).collect();
        for step in 0..8 {
            // The first step has no prices, so its costs are below all later ones. The third group never has a price.
            let prices = units.iter().map(|unit| unit.times(&rng.u64(..=step.min(1) * 8).into()));
            let prices: Vec<_> = prices.chain([Cost::ZERO]).collect();
            let costs = small.costs.iter().zip(&groups).map(|(cost, &group)| cost + &prices[group]);
            let priced = Small::new(small.edges.clone(), costs.collect());
            let effort = if step % 2 == 0 { exact() } else { Options::new().work_limit(0) };
            let options = effort.keep(fixings.keep.clone()).delete(fixings.delete.clone());
            if let Some((solution, _)) =
                checked(&priced, &options, solver.solve(&priced.graph(), &options))
            {
                let fresh = solve(&priced.graph(), &options).unwrap();
                gains += usize::from(solution.lower_bound() > fresh.lower_bound());
            }
        }
    }
    assert!(gains > 100, "{gains}");
}

/// A solution that is optimal at two prices, here 1 and 40, is optimal between them. At 41 nothing follows. All prices here have
/// the same optima, since the base cost is so great that a price only chooses among the solutions with the fewest deletions.
#[test]
fn a_price_between_two_with_the_same_optimum_needs_no_work() {
    let (edges, order) = several_components(&mut Rng::with_seed(59));
    let at_price = |price: u64| {
        let cost = |vertex| Cost::from(100_000 + if vertex % 3 == 0 { price } else { 0 });
        graph_with(&edges, &(0..order).map(cost).collect::<Vec<_>>())
    };
    let (mut solver, no_work) = (Solver::new(), Options::new().work_limit(0));
    for price in [1, 40] {
        solver.solve(&at_price(price), &exact()).unwrap();
    }
    let between = solver.solve(&at_price(14), &no_work).unwrap();
    assert!(
        between.is_optimal() && between.cost() == solve(&at_price(14), &exact()).unwrap().cost()
    );
    assert!(!solver.solve(&at_price(41), &no_work).unwrap().is_optimal());
}

#[test]
fn a_solver_does_no_work_twice_and_outlives_an_error() {
    let (edges, order) = several_components(&mut Rng::with_seed(54));
    let (mut graph, mut solver) = (Graph::from_edges(order as u32, &edges).unwrap(), Solver::new());
    let first = solver.solve(&graph, &exact()).unwrap();
    let out_of_range = Options { keep: vec![u32::MAX], ..exact() };
    assert!(matches!(solver.solve(&graph, &out_of_range), Err(Error::VertexOutOfRange { .. })));
    // A new P3 raises the optimum by 1. The little work is enough for that P3, but not for the other components.
    let new = graph.add_vertices(3).unwrap();
    graph.add_edges(&[[new, new + 1], [new + 1, new + 2]]).unwrap();
    let on_little_work = Options { work_limit: Some(10_000), ..exact() };
    let second = solver.solve(&graph, &on_little_work).unwrap();
    assert!(second.is_optimal() && *second.cost() == first.cost() + &Cost::ONE);
    assert!(!solve(&graph, &on_little_work).unwrap().is_optimal());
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

/// In a warm start, the bound that led in the last solve runs first. If it is switched off, the others must not wait for it.
#[test]
fn the_other_bounds_take_over_from_a_leader_that_is_switched_off() {
    let edges = geometric_edges(&mut Rng::with_seed(64), 700, 0.09);
    let (mut graph, mut solver) = (Graph::from_edges(700, &edges).unwrap(), Solver::new());
    let gain = |solution: Solution, technique| {
        let mut lines = solution.statistics().iter();
        lines.find(|line| line.technique == technique).map_or(0.0, |line| line.bound_gain)
    };
    assert!(gain(solver.solve(&graph, &Options::new()).unwrap(), Technique::Cover) > 0.0);
    graph.replace_costs((0..700).map(|vertex| if vertex % 2 == 0 { 0.25 } else { 1.0 })).unwrap();
    let solution = solver.solve(&graph, &Options::new().without([Technique::Cover])).unwrap();
    assert!(gain(solution, Technique::Packing) > 0.0);
}

#[test]
fn a_remembered_bound_that_meets_the_cutoff_spares_the_approximation() {
    let (mut rng, mut spared) = (Rng::with_seed(355), 0);
    for _ in 0..500 {
        let (small, mut solver) = (Small::random(&mut rng, 12), Solver::new());
        let graph = small.graph();
        let root_bound = solver.solve(&graph, &exact()).unwrap().lower_bound().to_f64_down();
        for _ in 0..4 {
            let (mode, cutoff) = (random_effort(&mut rng).mode, rng.bool().then_some(root_bound));
            let options = Options { mode, cutoff, ..random_fixings(&small, &mut rng) };
            let Some((solution, _)) = checked(&small, &options, solver.solve(&graph, &options))
            else {
                continue;
            };
            let has_approximated =
                solution.statistics().iter().any(|line| line.technique == Technique::Approximation);
            assert!(has_approximated || cutoff.is_some());
            assert!(solution.lower_bound().to_f64_down() >= root_bound);
            spared += usize::from(!has_approximated);
        }
    }
    assert!(spared > 500, "{spared}");
}
