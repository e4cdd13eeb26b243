//! The flags that `solve` and `sweep` share, as the library's options.

use std::collections::HashSet;

use cvd::diagnostic::Kind;
use cvd::formats::GraphFile;
use cvd::{Error, Options};

use crate::arguments::Controls;
use crate::report::{Named, conflict};
use crate::{Failure, Outcome, files};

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

pub fn read_fixings(arguments: &Controls, file: &GraphFile, options: &mut Options) -> Outcome {
    options.keep = files::read_any_vertices(arguments.keep.as_deref(), file)?;
    options.delete = files::read_any_vertices(arguments.delete.as_deref(), file)?;
    let deleted: HashSet<_> = options.delete.iter().collect();
    match options.keep.iter().find(|vertex| deleted.contains(vertex)) {
        Some(&vertex) => Err(Failure::BadInput(format!(
            "vertex {} is in both --keep and --delete",
            Named(file, &[vertex]).joined()
        ))),
        None => Ok(()),
    }
}

/// People call a limit on distances a cut-off too.
pub fn doubt_cutoff(arguments: &Controls, file: &GraphFile) -> cvd::Result<()> {
    let Some(cutoff) = arguments.cutoff.filter(|_| file.reading.has_ignored_values) else {
        return Ok(());
    };
    let cause = "--cutoff bounds the cost of the solution, and without a limit every listed pair is an edge";
    let doubt =
        Kind::IgnoredValues.says(cause).set("max-distance", cutoff.to_string(), "for distances");
    Err(doubt.set("threshold", cutoff.to_string(), "for scores").or_accept().into())
}

pub fn in_file_terms(error: Error, file: &GraphFile) -> Failure {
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
