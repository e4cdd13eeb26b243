//! What `--attach`, `--explain`, `--ties` and `--previous` add to the answer.

use std::io::{self, BufWriter, Write};

use cvd::formats::GraphFile;
use cvd::{Reason, Solution, Tie, Vertex};
use serde_json::{Map, Value, json};

use crate::Outcome;
use crate::report::Named;

pub type Findings = Map<String, Value>;

const TIES: [(Tie, &str); 3] =
    [(Tie::Forced, "forced"), (Tie::Either, "either"), (Tie::Unknown, "unknown")];

fn vertices_with(ties: &[Tie], wanted: Tie) -> Vec<Vertex> {
    (0..).zip(ties).filter(|(_, tie)| **tie == wanted).map(|(vertex, _)| vertex).collect()
}

fn path_of(reason: &Reason) -> Option<&[Vertex; 3]> {
    if let Reason::Path(path) = reason { Some(path) } else { None }
}

/// Of the two pairs along the path, and of its ends.
fn values_of(file: &GraphFile, &[first, middle, last]: &[Vertex; 3]) -> [Option<f64>; 3] {
    [(first, middle), (middle, last), (first, last)].map(|(u, v)| file.graph.value(u, v))
}

pub fn as_json(file: &GraphFile, solution: &Solution, has_previous: bool) -> Outcome<Findings> {
    let mut findings = Findings::new();
    let mut add = |key: &str, value| findings.insert(key.to_owned(), value);
    if has_previous {
        add("cluster_numbers", json!(solution.cluster_numbers()));
    }
    if let Some(groups) = solution.groups() {
        add("groups", groups.members()?.iter().map(|group| json!(Named(file, group))).collect());
        if has_previous {
            add("group_numbers", json!(groups.numbers()));
        }
    }
    if let Some(reasons) = solution.reasons() {
        let paths = || reasons.iter().map(path_of);
        add("reasons", paths().map(|path| json!(path.map(|path| Named(file, path)))).collect());
        add(
            "reason_values",
            paths().map(|path| json!(path.map(|path| values_of(file, path)))).collect(),
        );
    }
    if let Some(ties) = solution.ties() {
        let list = |(tie, key)| (key, json!(Named(file, &vertices_with(ties, tie))));
        add("ties", TIES.into_iter().map(list).collect());
    }
    Ok(findings)
}

pub fn print(file: &GraphFile, solution: &Solution) -> Outcome {
    let mut out = BufWriter::new(io::stdout().lock());
    if let Some(groups) = solution.groups() {
        let groups = groups.members()?;
        let largest = groups.iter().map(Vec::len).max().unwrap_or(0);
        writeln!(out, "groups       {}, the largest of size {largest}", groups.len())?;
    }
    if let Some(ties) = solution.ties() {
        for (tie, key) in TIES {
            let vertices = vertices_with(ties, tie);
            if tie != Tie::Unknown || !vertices.is_empty() {
                writeln!(out, "{key:<13}{}", Named(file, &vertices).counted("--json"))?;
            }
        }
    }
    for (&vertex, reason) in solution.deleted().iter().zip(solution.reasons().unwrap_or(&[])) {
        let name = Named(file, &[vertex]).joined();
        match path_of(reason) {
            Some(path) => writeln!(out, "reason       {name} {}", conflict_of(file, vertex, path))?,
            None => writeln!(out, "reason       {name} is deleted only because it was fixed")?,
        }
    }
    Ok(out.flush()?)
}

fn conflict_of(file: &GraphFile, vertex: Vertex, path: &[Vertex; 3]) -> String {
    let [first, middle, last] = path.map(|vertex| Named(file, &[vertex]).joined());
    let [before, after, across] = values_of(file, path)
        .map(|value| value.map_or(String::new(), |value| format!(" ({value})")));
    match (vertex == path[1], file.graph.within().is_some()) {
        (true, false) => {
            format!("is linked to {first}{before} and {last}{after}, which are not linked{across}")
        }
        (false, false) => {
            format!("is linked to {middle}{before}, but not to {last}{across} of the same cluster")
        }
        (true, true) => {
            format!("would join {first}{before} and {last}{after}, which are too far apart{across}")
        }
        (false, true) => format!(
            "is linked to {middle}{before}, but too far from {last}{across} of the same cluster"
        ),
    }
}
