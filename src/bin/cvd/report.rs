//! Results for people and for programs.

use std::io::{self, Write};

use cvd::diagnostic::{Remedy, Severity, quoted};
use cvd::formats::{GraphFile, Name};
use cvd::{Cost, Diagnostic, Solution, Vertex};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::{Outcome, streams};

/// The summary names this many vertices of a list at most.
pub const NAMES_SHOWN: usize = 20;

/// Vertices in the terms of their file: numbers in a numbered format, and otherwise text.
#[derive(Clone, Copy)]
pub struct Named<'a>(pub &'a GraphFile, pub &'a [Vertex]);

impl<'a> Named<'a> {
    fn iter(self) -> impl Iterator<Item = Name<'a>> {
        self.1.iter().filter_map(|&vertex| self.0.names.get(vertex))
    }

    pub fn joined(self) -> String {
        let shown = |name| match name {
            Name::Number(number) => number.to_string(),
            Name::Text(text) => quoted(text),
        };
        self.iter().map(shown).collect::<Vec<_>>().join(", ")
    }

    /// Their number and the first few, with the flag that gives the rest.
    pub fn counted(self, flag: &str) -> String {
        let shown = Named(self.0, &self.1[..self.1.len().min(NAMES_SHOWN)]).joined();
        counted_list(self.1.len(), &shown, flag)
    }
}

/// `shown` are the first of `count` items, and `flag` gives all.
pub fn counted_list(count: usize, shown: &str, flag: &str) -> String {
    match count {
        0 => "none".to_owned(),
        1..=NAMES_SHOWN => format!("{count}: {shown}"),
        _ => format!("{count}: {shown}, ... ({flag} writes all)"),
    }
}

impl Serialize for Named<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter().map(|name| match name {
            Name::Number(number) => Value::from(number),
            Name::Text(text) => text.into(),
        }))
    }
}

/// Sets of vertices in the terms of their file.
pub struct NamedSets<'a>(pub &'a GraphFile, pub Vec<Vec<Vertex>>);

impl Serialize for NamedSets<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.1.iter().map(|set| Named(self.0, set)))
    }
}

/// What is wrong with keeping these three.
pub fn conflict(file: &GraphFile, path: [Vertex; 3]) -> String {
    if file.graph.within().is_none() {
        return format!("the induced path {}", Named(file, &path).joined());
    }
    let [first, middle, last] = path.map(|vertex| Named(file, &[vertex]).joined());
    format!(
        "a chain from {first} by way of {middle} to {last} that is wider than --within, or whose ends are not listed"
    )
}

/// Each column to the right, but for the first if it holds names.
pub fn aligned<const N: usize>(rows: &[[String; N]], starts_with_names: bool) -> String {
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].len()).max().unwrap_or(0));
    let mut table = String::new();
    for row in rows {
        for (column, (cell, width)) in row.iter().zip(widths).enumerate() {
            table += &match column {
                0 if starts_with_names => format!("{cell:<width$}"),
                0 => format!("{cell:>width$}"),
                _ => format!("  {cell:>width$}"),
            };
        }
        table.push('\n');
    }
    table
}

/// JSON has no infinity, so a greater cost is given as the greatest float.
pub fn json_number(cost: &Cost) -> f64 {
    cost.to_f64().min(f64::MAX)
}

/// An answer, with what was assumed in reading its graph.
#[derive(Serialize)]
struct Annotated<'a, T> {
    #[serde(flatten)]
    answer: &'a T,
    notes: Vec<String>,
    warnings: Vec<String>,
    diagnostics: Vec<Value>,
}

fn as_json(diagnostic: &Diagnostic) -> Value {
    let remedy = |remedy: &Remedy| {
        let (give, omit) = (
            remedy.give.as_ref().map(|it| it.arguments()),
            remedy.omit.map(|it| format!("--{it}")),
        );
        json!({ "give": give, "omit": omit, "text": remedy.text })
    };
    json!({
        "kind": diagnostic.kind.name(),
        "severity": diagnostic.severity.name(),
        "file": diagnostic.place.file,
        "line": diagnostic.place.line,
        "cause": diagnostic.cause,
        "remedies": diagnostic.remedies.iter().map(remedy).collect::<Value>(),
    })
}

pub fn print_json(file: &GraphFile, answer: &impl Serialize) -> Outcome {
    let sentences = |severity| {
        file.notes.iter().filter(|it| it.severity == severity).map(streams::worded).collect()
    };
    let object = &Annotated {
        answer,
        notes: sentences(Severity::Note),
        warnings: sentences(Severity::Warning),
        diagnostics: file.notes.iter().map(as_json).collect(),
    };
    let mut out = streams::buffered(io::stdout());
    serde_json::to_writer(&mut out, object).map_err(io::Error::from)?;
    writeln!(out)?;
    Ok(out.flush()?)
}

/// The exact value where it is short, and the float where that is not the same text.
pub fn readable(exact: &Cost, float: f64) -> String {
    let text = exact.to_string();
    let float = if (1e-6..1e15).contains(&float) || float == 0.0 {
        format!("{float}")
    } else {
        format!("{float:e}")
    };
    if text == float || text.len() > 15 { float } else { format!("{float} ({text})") }
}

pub fn print_summary(
    file: &GraphFile,
    solution: &Solution,
    seconds: f64,
    out: &mut dyn Write,
) -> Outcome {
    let (cost, bound, deleted) = (solution.cost(), solution.lower_bound(), solution.deleted());
    let clusters = solution.clusters()?;
    writeln!(
        out,
        "graph        {} vertices, {} edges",
        file.graph.vertex_count(),
        file.graph.edge_count()?
    )?;
    writeln!(out, "cost         {}", readable(cost, cost.to_f64()))?;
    writeln!(out, "lower bound  {}", readable(bound, bound.to_f64_down()))?;
    if solution.is_optimal() {
        writeln!(out, "gap          0 %, proved optimal")?;
    } else {
        writeln!(out, "gap          {:.2} %, not proved optimal", 100.0 * solution.gap())?;
    }
    if solution.used_fallback() {
        writeln!(
            out,
            "fallback     the 2-approximation, since the rounding did not reach its factor"
        )?;
    }
    let largest = clusters.iter().map(Vec::len).max().unwrap_or(0);
    writeln!(out, "clusters     {}, the largest of size {largest}", clusters.len())?;
    writeln!(out, "deleted      {}", Named(file, deleted).counted("--output"))?;
    Ok(writeln!(
        out,
        "stopped      {} after {seconds:.3} s",
        solution.stop_reason().name().replace('_', " ")
    )?)
}
