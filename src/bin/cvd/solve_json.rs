//! The object that `cvd solve --json` prints for a graph. The names of the fields are the JSON keys.

use cvd::Solution;
use cvd::formats::{GraphFile, PreviousFiles};
use serde::Serialize;

use crate::Outcome;
use crate::arguments::Solve;
use crate::at_most::Reply;
use crate::findings::{self, Findings};
use crate::json_output::json_number;
use crate::naming::{NamedSets, NamedVertices};
use crate::statistics::JsonStatistic;

#[derive(Serialize)]
pub struct SolveJson<'a> {
    /// For a graph of a stream, its line in graph6 or sparse6.
    #[serde(skip_serializing_if = "Option::is_none")]
    graph: Option<&'a str>,
    /// The reply to `--at-most`.
    #[serde(skip_serializing_if = "Option::is_none")]
    answer: Option<&'static str>,
    vertices: u32,
    edges: usize,
    cost: f64,
    lower_bound: f64,
    cost_exact: String,
    lower_bound_exact: String,
    gap: f64,
    optimal: bool,
    stop_reason: &'static str,
    /// Whether the LP mode returned the 2-approximation's answer in place of its own rounding.
    used_fallback: bool,
    work: u64,
    read_seconds: f64,
    solve_seconds: f64,
    /// Only with `--verbose`.
    #[serde(skip_serializing_if = "Option::is_none")]
    statistics: Option<Vec<JsonStatistic>>,
    deleted: NamedVertices<'a>,
    clusters: NamedSets<'a>,
    #[serde(flatten)]
    findings: Findings<'a>,
}

impl<'a> SolveJson<'a> {
    pub fn new(
        arguments: &Solve,
        file: &'a GraphFile,
        solution: &'a Solution,
        previous: Option<&PreviousFiles>,
        [read_seconds, solve_seconds]: [f64; 2],
    ) -> Outcome<Self> {
        Ok(Self {
            graph: None,
            answer: arguments.at_most.as_ref().map(|most| Reply::of(solution, most).name()),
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
            work: solution.work(),
            read_seconds,
            solve_seconds,
            statistics: arguments
                .verbose
                .then(|| solution.statistics().iter().map(JsonStatistic::from).collect()),
            deleted: NamedVertices(file, solution.deleted()),
            clusters: NamedSets::new(file, solution.cluster_labels()),
            findings: findings::as_json(file, solution, previous),
        })
    }

    /// Adds the graph's line in graph6 or sparse6.
    pub fn with_code(self, code: &'a str) -> Self {
        Self { graph: Some(code), ..self }
    }
}
