//! Turns the flags that `solve` and `sweep` share (`arguments::Controls`) into the library's options, and words the
//! errors that they can cause.

use std::collections::HashSet;

use cvd::diagnostic::Kind;
use cvd::formats::GraphFile;
use cvd::{Error, Options};

use crate::arguments::Controls;
use crate::naming::{NamedVertices, conflict};
use crate::{Failure, Outcome, inputs};

/// The options that need no graph, so that a bad flag is refused before a long read. [`read_fixings`] adds the rest.
pub fn options_of(arguments: &Controls) -> Outcome<Options> {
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
    options.without.clone_from(&arguments.without);
    options.validate()?;
    Ok(options)
}

/// Reads the files of `--keep` and `--delete` into `options`.
pub fn read_fixings(arguments: &Controls, file: &GraphFile, options: &mut Options) -> Outcome {
    options.keep = inputs::read_optional_vertices(arguments.keep.as_deref(), file)?;
    options.delete = inputs::read_optional_vertices(arguments.delete.as_deref(), file)?;
    let deleted: HashSet<_> = options.delete.iter().collect();
    match options.keep.iter().find(|vertex| deleted.contains(vertex)) {
        Some(&vertex) => Err(Failure::BadInput(format!(
            "vertex {} is in both --keep and --delete",
            NamedVertices(file, &[vertex]).joined()
        ))),
        None => Ok(()),
    }
}

/// Refuses `--cutoff` if the file's pairs have values but no limit was given. People call a limit on distances a cut-off too,
/// so `--max-distance` or `--threshold` was probably meant.
pub fn doubt_cutoff(arguments: &Controls, file: &GraphFile) -> cvd::Result<()> {
    let Some(cutoff) = arguments.cutoff.filter(|_| file.reading.has_ignored_values) else {
        return Ok(());
    };
    let cause = "--cutoff bounds the cost of the solution, and without a limit every listed pair is an edge";
    let doubt =
        Kind::IgnoredValues.says(cause).set("max-distance", cutoff.to_string(), "for distances");
    Err(doubt.set("threshold", cutoff.to_string(), "for scores").or_accept().into())
}

/// Words an error of a solve with the flag at fault, and with the file's names for the vertices.
pub fn with_vertex_names(error: Error, file: &GraphFile) -> Failure {
    match error {
        Error::Infeasible { path } => {
            Failure::Rejected(format!("no solution: --keep holds {}", conflict(file, path)))
        }
        Error::InvalidStart { path } => {
            Failure::BadInput(format!("--start is no solution: it leaves {}", conflict(file, path)))
        }
        other => other.into(),
    }
}
