//! `cvd solve`.

use std::collections::HashSet;
use std::path::PathBuf;
use std::time::Instant;

use cvd::formats::{GraphFile, write_file};
use cvd::{Error, Options};
use serde::Serialize;

use crate::arguments::Solve;
use crate::report::{Named, json_number, print_json, print_summary};
use crate::statistics::{JsonStatistic, print_table};
use crate::{Failure, Outcome, files, terminal};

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
    used_fallback: bool,
    read_seconds: f64,
    solve_seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    statistics: Option<Vec<JsonStatistic>>,
    deleted: Named<'a>,
    clusters: Vec<Named<'a>>,
}

pub fn run(arguments: &Solve) -> Outcome {
    let started = Instant::now();
    let mut options = options_of(arguments)?;
    let file = files::read_graph(&arguments.source)?;
    read_fixings(arguments, &file, &mut options)?;
    let read_seconds = started.elapsed().as_secs_f64();

    let solution =
        terminal::attended(options, arguments.quiet, |options| cvd::solve(&file.graph, options))
            .map_err(|error| in_file_terms(error, &file))?;
    let solve_seconds = started.elapsed().as_secs_f64() - read_seconds;

    if arguments.verbose {
        print_table(solution.statistics());
    }
    if let Some(path) = &arguments.output {
        write_file(path, |out| file.write_vertices(solution.deleted(), out))?;
    }
    if let Some(path) = &arguments.clusters {
        write_file(path, |out| file.write_clusters(solution.cluster_labels(), out))?;
    }
    if let Some(path) = &arguments.dot {
        write_file(path, |out| file.write_dot(solution.cluster_labels(), out))?;
    }
    if !arguments.json {
        return print_summary(&file, &solution, solve_seconds);
    }
    print_json(
        &file,
        &Json {
            vertices: file.graph.vertex_count(),
            edges: file.graph.edge_count()?,
            cost: json_number(solution.cost()),
            lower_bound: solution.lower_bound().to_f64_down(),
            cost_exact: solution.cost().to_string(),
            lower_bound_exact: solution.lower_bound().to_string(),
            gap: solution.gap(),
            optimal: solution.is_optimal(),
            stop_reason: solution.stop_reason().name(),
            used_fallback: solution.used_fallback(),
            read_seconds,
            solve_seconds,
            statistics: arguments
                .verbose
                .then(|| solution.statistics().iter().map(JsonStatistic::from).collect()),
            deleted: Named(&file, solution.deleted()),
            clusters: solution.clusters()?.iter().map(|cluster| Named(&file, cluster)).collect(),
        },
    )
}

fn options_of(arguments: &Solve) -> Outcome<Options> {
    let mut options = Options::default();
    options.mode = arguments.mode.into();
    options.set_time_limit_seconds(arguments.time_limit.unwrap_or(f64::INFINITY))?;
    options.work_limit = arguments.work_limit;
    options.gap = arguments.gap;
    options.absolute_gap = arguments.absolute_gap;
    options.cutoff = arguments.cutoff;
    options.target = arguments.target;
    options.threads = arguments.threads;
    options.seed = arguments.seed;
    options.validate()?;
    Ok(options)
}

fn read_fixings(arguments: &Solve, file: &GraphFile, options: &mut Options) -> Outcome {
    let read = |path: &Option<PathBuf>| {
        path.as_ref().map(|path| files::read_vertices(path, file)).transpose()
    };
    options.start = read(&arguments.start)?;
    options.keep = read(&arguments.keep)?.unwrap_or_default();
    options.delete = read(&arguments.delete)?.unwrap_or_default();
    let deleted: HashSet<_> = options.delete.iter().collect();
    match options.keep.iter().find(|vertex| deleted.contains(vertex)) {
        Some(&vertex) => Err(Failure::BadInput(format!(
            "vertex {} is in both --keep and --delete",
            Named(file, &[vertex]).joined()
        ))),
        None => Ok(()),
    }
}

fn in_file_terms(error: Error, file: &GraphFile) -> Failure {
    match error {
        Error::Infeasible { path } => Failure::Rejected(format!(
            "no solution: --keep holds the induced path {}",
            Named(file, &path).joined()
        )),
        Error::InvalidStart { path } => Failure::BadInput(format!(
            "--start is no solution: it leaves the induced path {}",
            Named(file, &path).joined()
        )),
        other => other.into(),
    }
}
