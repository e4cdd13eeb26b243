//! What `--attach`, `--explain`, `--ties` and `--previous` add to the answer of `cvd solve`, as JSON and as text.
//!
//! In that order, they give: groups that take in every vertex, a reason for each deletion, the fate of each vertex over
//! all optimal solutions, and the changes since an earlier run.

use std::io::Write;

use cvd::formats::{GraphFile, PreviousFiles};
use cvd::{Groups, Reason, Solution, Tie, Vertex};
use serde::Serialize;
use serde_json::{Value, json};

use crate::naming::{NamedSets, NamedVertices};
use crate::report::describe_sets;
use crate::{Outcome, previous};

/// The JSON keys of the findings. A key is left out unless its flag was given.
#[derive(Serialize)]
pub struct Findings<'a> {
    /// The lasting number of each cluster, with `--previous`. `group_numbers` is the same for groups.
    #[serde(skip_serializing_if = "Option::is_none")]
    cluster_numbers: Option<&'a [u32]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    groups: Option<NamedSets<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    group_numbers: Option<&'a [u32]>,
    /// For each deleted vertex, an induced path through the vertex, or null if only a fixing deleted it.
    #[serde(skip_serializing_if = "Option::is_none")]
    reasons: Option<Vec<Option<NamedVertices<'a>>>>,
    /// For each of `reasons`, what [`pair_values`] gives.
    #[serde(skip_serializing_if = "Option::is_none")]
    reason_values: Option<Vec<Option<[Option<f64>; 3]>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ties: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    previous: Option<Value>,
}

/// The kinds of tie whose vertices are listed. All other vertices are kept in every optimal solution.
const LISTED_TIES: [Tie; 3] = [Tie::Forced, Tie::Either, Tie::Unknown];

fn vertices_with(ties: &[Tie], wanted: Tie) -> Vec<Vertex> {
    (0..).zip(ties).filter(|(_, tie)| **tie == wanted).map(|(vertex, _)| vertex).collect()
}

fn path_of(reason: &Reason) -> Option<&[Vertex; 3]> {
    if let Reason::Path(path) = reason { Some(path) } else { None }
}

/// The distances or scores of a path's three pairs: first and middle, middle and last, first and last.
fn pair_values(file: &GraphFile, &[first, middle, last]: &[Vertex; 3]) -> [Option<f64>; 3] {
    [(first, middle), (middle, last), (first, last)].map(|(u, v)| file.graph.value(u, v))
}

pub fn as_json<'a>(
    file: &'a GraphFile,
    solution: &'a Solution,
    previous: Option<&PreviousFiles>,
) -> Findings<'a> {
    let has_previous = previous.is_some();
    let paths = || solution.reasons().map(|reasons| reasons.iter().map(path_of));
    let tie_lists = |ties| {
        LISTED_TIES
            .into_iter()
            .map(|tie| (tie.name(), json!(NamedVertices(file, &vertices_with(ties, tie)))))
            .collect()
    };
    Findings {
        cluster_numbers: has_previous.then(|| solution.cluster_numbers()),
        groups: solution.groups().map(|groups| NamedSets::new(file, groups.labels())),
        group_numbers: solution.groups().filter(|_| has_previous).map(Groups::numbers),
        reasons: paths().map(|paths| paths.map(|path| Some(NamedVertices(file, path?))).collect()),
        reason_values: paths()
            .map(|paths| paths.map(|path| Some(pair_values(file, path?))).collect()),
        ties: solution.ties().map(tie_lists),
        previous: previous
            .zip(solution.changes())
            .map(|(earlier, changes)| previous::as_json(file, earlier, changes)),
    }
}

pub fn print(
    file: &GraphFile,
    solution: &Solution,
    previous: Option<&PreviousFiles>,
    out: &mut dyn Write,
) -> Outcome {
    if let Some((earlier, changes)) = previous.zip(solution.changes()) {
        previous::print(file, earlier, changes, out)?;
    }
    if let Some(groups) = solution.groups() {
        writeln!(out, "groups       {}", describe_sets(groups.labels(), groups.numbers().len()))?;
    }
    if let Some(ties) = solution.ties() {
        for tie in LISTED_TIES {
            let vertices = vertices_with(ties, tie);
            if tie != Tie::Unknown || !vertices.is_empty() {
                writeln!(
                    out,
                    "{:<13}{}",
                    tie.name(),
                    NamedVertices(file, &vertices).counted("--json")
                )?;
            }
        }
    }
    for (&vertex, reason) in solution.deleted().iter().zip(solution.reasons().unwrap_or(&[])) {
        let name = NamedVertices(file, &[vertex]).joined();
        match path_of(reason) {
            Some(path) => {
                writeln!(out, "reason       {name} {}", reason_in_words(file, vertex, path))?
            }
            None => writeln!(out, "reason       {name} is deleted only because it was fixed")?,
        }
    }
    Ok(())
}

/// Says why `vertex` cannot be kept, as the rest of a sentence that starts with its name. `vertex` is the first or the
/// middle vertex of `path`.
fn reason_in_words(file: &GraphFile, vertex: Vertex, path: &[Vertex; 3]) -> String {
    let [first, middle, last] = path.map(|vertex| NamedVertices(file, &[vertex]).joined());
    // Each pair's value in brackets, or "" if the pair has no value.
    let [before, after, across] = pair_values(file, path)
        .map(|value| value.map_or(String::new(), |value| format!(" ({value})")));
    let is_middle = vertex == path[1];
    // The graph has values, but none for the path's two ends. So the sentence must not claim that the ends are far apart.
    if file.graph.measure().is_some() && across.is_empty() {
        return if is_middle {
            format!("would join {first}{before} and {last}{after}, which have no value together")
        } else {
            format!(
                "is linked to {middle}{before}, but has no value with {last} of the same cluster"
            )
        };
    }
    let has_two_limits = file.graph.within().is_some();
    match (is_middle, has_two_limits) {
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
