//! What `--attach`, `--explain`, `--ties` and `--previous` add to the answer.

use std::io::Write;

use cvd::formats::{GraphFile, PreviousFiles};
use cvd::{Groups, Reason, Solution, Tie, Vertex};
use serde::Serialize;
use serde_json::{Value, json};

use crate::report::{Named, NamedSets, sets_in_short};
use crate::{Outcome, previous};

#[derive(Serialize)]
pub struct Findings<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    cluster_numbers: Option<&'a [u32]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    groups: Option<NamedSets<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    group_numbers: Option<&'a [u32]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reasons: Option<Vec<Option<Named<'a>>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason_values: Option<Vec<Option<[Option<f64>; 3]>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ties: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    previous: Option<Value>,
}

const TIES: [Tie; 3] = [Tie::Forced, Tie::Either, Tie::Unknown];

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

pub fn as_json<'a>(
    file: &'a GraphFile,
    solution: &'a Solution,
    previous: Option<&PreviousFiles>,
) -> Findings<'a> {
    let has_previous = previous.is_some();
    let paths = || solution.reasons().map(|reasons| reasons.iter().map(path_of));
    let lists = |ties| {
        TIES.into_iter()
            .map(|tie| (tie.name(), json!(Named(file, &vertices_with(ties, tie)))))
            .collect()
    };
    Findings {
        cluster_numbers: has_previous.then(|| solution.cluster_numbers()),
        groups: solution.groups().map(|groups| NamedSets::new(file, groups.labels())),
        group_numbers: solution.groups().filter(|_| has_previous).map(Groups::numbers),
        reasons: paths().map(|paths| paths.map(|path| Some(Named(file, path?))).collect()),
        reason_values: paths()
            .map(|paths| paths.map(|path| Some(values_of(file, path?))).collect()),
        ties: solution.ties().map(lists),
        previous: previous
            .zip(solution.changes())
            .map(|(read, changes)| previous::as_json(file, read, changes)),
    }
}

pub fn print(
    file: &GraphFile,
    solution: &Solution,
    previous: Option<&PreviousFiles>,
    out: &mut dyn Write,
) -> Outcome {
    if let Some((read, changes)) = previous.zip(solution.changes()) {
        previous::print(file, read, changes, out)?;
    }
    if let Some(groups) = solution.groups() {
        writeln!(out, "groups       {}", sets_in_short(groups.labels(), groups.numbers().len()))?;
    }
    if let Some(ties) = solution.ties() {
        for tie in TIES {
            let vertices = vertices_with(ties, tie);
            if tie != Tie::Unknown || !vertices.is_empty() {
                writeln!(out, "{:<13}{}", tie.name(), Named(file, &vertices).counted("--json"))?;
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
    Ok(())
}

fn conflict_of(file: &GraphFile, vertex: Vertex, path: &[Vertex; 3]) -> String {
    let [first, middle, last] = path.map(|vertex| Named(file, &[vertex]).joined());
    let [before, after, across] = values_of(file, path)
        .map(|value| value.map_or(String::new(), |value| format!(" ({value})")));
    // A pair that is not listed meets no limit, but nothing says that it is far apart.
    if file.graph.measure().is_some() && across.is_empty() {
        return if vertex == path[1] {
            format!("would join {first}{before} and {last}{after}, which have no value together")
        } else {
            format!(
                "is linked to {middle}{before}, but has no value with {last} of the same cluster"
            )
        };
    }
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
