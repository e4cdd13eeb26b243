//! Tests that a solve can stop promptly on every shape of graph. A *step* is the work between two looks at the time limit and
//! the canceller, so the longest step bounds the delay. The tests count work, and never look at a clock.

use crate::generated::generate;
use crate::work::control::steps::longest_step;
use crate::{Canceller, Graph, Measure, Mode, Options, solve};

/// The most work that a step may take, on up to 200,000 edges. A unit is about a nanosecond.
const LONGEST_STEP: u64 = 25_000_000;
/// Roughly the numbers of edges of the test graphs.
const EDGE_COUNTS: [u32; 2] = [20_000, 200_000];

fn assert_steps_are_short(case: &str, graph: &Graph, options: Options) {
    // A work limit keeps the test quick. It grows with the graph, so that large graphs get past their preparation too.
    let work = 60_000_000 + 1000 * graph.edge_count().unwrap() as u64;
    // Steps are measured only in a solve that has a canceller.
    let options = options.work_limit(work).canceller(&Canceller::new());
    let longest = longest_step(|| _ = solve(graph, &options).unwrap());
    assert!(longest < LONGEST_STEP, "{case}: a step of {longest}");
}

#[test]
fn every_step_is_short_on_each_kind_of_data() {
    // Each generator, with about how many edges it makes for each vertex. Zero marks a dense graph, whose order is 2 × √edges.
    let kinds = [
        ("records", 10),
        ("points", 5),
        ("crowded", 45),
        ("similar", 18),
        ("grid", 2),
        ("mesh", 3),
        ("roads", 2),
        ("dense", 0),
        ("random", 4),
        ("hubs", 5),
        ("teams", 4),
        ("ancestors", 9),
    ];
    for ((kind, edges_per_vertex), edges) in
        kinds.into_iter().flat_map(|case| EDGE_COUNTS.map(|edges| (case, edges)))
    {
        let order = edges.checked_div(edges_per_vertex).unwrap_or(2 * edges.isqrt());
        let generated = generate(kind, order, 1);
        let graph = generated.graph().with_costs(generated.degrees()).unwrap();
        assert_steps_are_short(&format!("{kind} {edges}"), &graph, Options::new());
    }
}

#[test]
fn every_step_is_short_on_each_stress_family() {
    let families = "star path wheel windmill two-hubs leaves near-clique bipartite threshold sparse power-law \
        clique-less-100 clique-in-path linked-cliques caterpillar clique-with-leaf mixture-1 mixture-2 mixture-3";
    for (family, edges) in
        families.split(' ').flat_map(|case| EDGE_COUNTS.map(|edges| (case, edges)))
    {
        // For a stress family, `generate` takes the number of edges. For a kind of data it takes the order.
        let graph = generate(family, edges, 1).graph();
        assert_steps_are_short(
            &format!("{family} {edges}"),
            &graph,
            Options::new().mode(Mode::Exact),
        );
    }
}

#[test]
fn every_step_is_short_under_two_limits() {
    for (family, edges) in
        ["distances", "star"].into_iter().flat_map(|case| EDGE_COUNTS.map(|edges| (case, edges)))
    {
        // For the star, `generate` takes the number of edges. For the distances it takes the order, and makes about 3.4 pairs for
        // each vertex.
        let mut generated = generate(family, if family == "star" { edges } else { edges / 4 }, 1);
        // The star has no distances, and the other family has no costs. Those become 1.
        generated.distances.resize(generated.edges.len(), 1.0);
        generated.costs.resize(generated.order as usize, 1);
        let mut graph = Graph::new(generated.order).unwrap().with_costs(generated.costs).unwrap();
        graph.set_values(Measure::Distance, &generated.edges, &generated.distances, false).unwrap();
        let (limit, within) = (1.3, Some(1.5));
        graph.set_limit(limit, within).unwrap();
        assert_steps_are_short(&format!("{family} {edges}"), &graph, Options::new());
    }
}
