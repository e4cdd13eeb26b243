//! What `--json` shares in all subcommands: each prints its answer as one object on one line, with the notes and
//! warnings of the run added.

use std::io::{self, Write};

use cvd::diagnostic::{Remedy, Setting, Severity};
use cvd::formats::GraphFile;
use cvd::{Cost, Diagnostic};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::{Outcome, streams};

/// A JSON array whose items are made one at a time, as they are written.
pub struct LazyArray<I>(pub I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for LazyArray<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

/// The float nearest to `cost`. JSON has no infinity, so a cost beyond the range of floats is given as the greatest
/// float.
pub fn json_number(cost: &Cost) -> f64 {
    cost.to_f64().min(f64::MAX)
}

/// An answer with the diagnostics of its run. `notes` and `warnings` have them as sentences, and `diagnostics` as data.
#[derive(Serialize)]
struct Annotated<'a, T> {
    #[serde(flatten)]
    answer: &'a T,
    notes: Vec<String>,
    warnings: Vec<String>,
    diagnostics: Vec<Value>,
}

fn diagnostic_as_json(diagnostic: &Diagnostic) -> Value {
    let remedy = |remedy: &Remedy| {
        let give = remedy.give.as_ref().map(Setting::arguments);
        let omit = remedy.omit.map(|option| format!("--{option}"));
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

/// Writes `answer`, which must serialise as an object, and the diagnostics in `file.notes` as one line.
pub fn write_json(
    file: &GraphFile,
    answer: &impl Serialize,
    out: &mut impl Write,
) -> io::Result<()> {
    let sentences = |severity| {
        file.notes.iter().filter(|note| note.severity == severity).map(streams::worded).collect()
    };
    let object = &Annotated {
        answer,
        notes: sentences(Severity::Note),
        warnings: sentences(Severity::Warning),
        diagnostics: file.notes.iter().map(diagnostic_as_json).collect(),
    };
    serde_json::to_writer(&mut *out, object)?;
    writeln!(out)
}
