//! Results for people and for programs.

use std::io::{self, Write};

use cvd::diagnostic::{Remedy, Severity, quoted};
use cvd::formats::{GraphFile, Name};
use cvd::{Cost, DELETED, Diagnostic, Solution, Vertex};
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
        serializer.collect_seq(self.iter().map(JsonName))
    }
}

pub struct JsonName<'a>(pub Name<'a>);

impl Serialize for JsonName<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Name::Number(number) => number.serialize(serializer),
            Name::Text(text) => text.serialize(serializer),
        }
    }
}

/// Sets of vertices in the terms of their file, in one array: a vector for each set would take ten times the memory.
pub struct NamedSets<'a> {
    file: &'a GraphFile,
    /// By set, and then ascending.
    members: Vec<Vertex>,
    labels: &'a [u32],
}

impl<'a> NamedSets<'a> {
    /// `labels` has the set of each vertex, or [`DELETED`].
    pub fn new(file: &'a GraphFile, labels: &'a [u32]) -> Self {
        let mut members: Vec<Vertex> =
            (0..).zip(labels).filter(|it| *it.1 != DELETED).map(|it| it.0).collect();
        members.sort_unstable_by_key(|&vertex| (labels[vertex as usize], vertex));
        Self { file, members, labels }
    }
}

impl Serialize for NamedSets<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let sets =
            self.members.chunk_by(|&a, &b| self.labels[a as usize] == self.labels[b as usize]);
        serializer.collect_seq(sets.map(|set| Named(self.file, set)))
    }
}

/// A JSON array whose items are made one at a time, as they are written.
pub struct Streamed<I>(pub I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Streamed<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

/// How many sets there are, and the size of the largest. `labels` has the set of each vertex, or [`DELETED`].
pub fn sets_in_short(labels: &[u32], count: usize) -> String {
    let mut sizes = vec![0u32; count];
    labels.iter().filter(|&&it| it != DELETED).for_each(|&label| sizes[label as usize] += 1);
    format!("{count}, the largest of size {}", sizes.iter().max().unwrap_or(&0))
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
    let mut out = streams::buffered(io::stdout());
    write_json(file, answer, &mut out)?;
    Ok(out.flush()?)
}

pub fn write_json(
    file: &GraphFile,
    answer: &impl Serialize,
    out: &mut impl Write,
) -> io::Result<()> {
    let sentences = |severity| {
        file.notes.iter().filter(|it| it.severity == severity).map(streams::worded).collect()
    };
    let object = &Annotated {
        answer,
        notes: sentences(Severity::Note),
        warnings: sentences(Severity::Warning),
        diagnostics: file.notes.iter().map(as_json).collect(),
    };
    serde_json::to_writer(&mut *out, object)?;
    writeln!(out)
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
    let clusters = sets_in_short(solution.cluster_labels(), solution.cluster_count() as usize);
    writeln!(out, "clusters     {clusters}")?;
    writeln!(out, "deleted      {}", Named(file, deleted).counted("--output"))?;
    Ok(writeln!(
        out,
        "stopped      {} after {seconds:.3} s",
        solution.stop_reason().name().replace('_', " ")
    )?)
}
