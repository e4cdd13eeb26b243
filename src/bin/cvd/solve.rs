//! `cvd solve`.

use std::time::Instant;

use cvd::Options;
use serde::Serialize;

use crate::arguments::Solve;
use crate::report::{Named, json_number, print_json, print_summary};
use crate::{Outcome, files};

#[derive(Serialize)]
struct Json<'a> {
    vertices: u32,
    edges: usize,
    cost: f64,
    lower_bound: f64,
    cost_exact: String,
    lower_bound_exact: String,
    gap: f64,
    optimal: bool,
    stop_reason: &'static str,
    read_seconds: f64,
    solve_seconds: f64,
    deleted: Named<'a>,
    clusters: Vec<Named<'a>>,
}

pub fn run(arguments: &Solve) -> Outcome {
    let started = Instant::now();
    let file = files::read_graph(&arguments.source)?;
    let mut options = Options::default();
    options.mode = arguments.mode.into();
    let read_seconds = started.elapsed().as_secs_f64();

    let solution = cvd::solve(&file.graph, &options)?;
    let solve_seconds = started.elapsed().as_secs_f64() - read_seconds;

    let deleted = Named(&file, solution.deleted());
    if let Some(path) = &arguments.output {
        files::write_whole(path, |out| {
            deleted.iter().try_for_each(|name| writeln!(out, "{name}"))
        })?;
    }
    if !arguments.json {
        return print_summary(&file, &solution, solve_seconds);
    }
    print_json(&Json {
        vertices: file.graph.vertex_count(),
        edges: file.graph.edge_count()?,
        cost: json_number(solution.cost()),
        lower_bound: solution.lower_bound().to_f64_down(),
        cost_exact: solution.cost().to_string(),
        lower_bound_exact: solution.lower_bound().to_string(),
        gap: solution.gap(),
        optimal: solution.is_optimal(),
        stop_reason: solution.stop_reason().name(),
        read_seconds,
        solve_seconds,
        deleted,
        clusters: solution.clusters()?.iter().map(|cluster| Named(&file, cluster)).collect(),
    })
}
