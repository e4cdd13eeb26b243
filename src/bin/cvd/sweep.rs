//! `cvd sweep`: solves at each of several limits on the distances or scores, and prints a row for each limit. The table
//! helps the user to choose a limit.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use cvd::diagnostic::Kind;
use cvd::formats::GraphFile;
use cvd::{Sweep, SweepRow};
use serde_json::json;

use crate::arguments;
use crate::controls::{options_of, read_fixings, with_vertex_names};
use crate::json_output::{json_number, print_json};
use crate::outputs::FileArguments;
use crate::report::{FirstColumn, aligned, readable};
use crate::source::Source;
use crate::{Failure, Outcome, inputs, limits, terminal};

const HEADINGS: [&str; 8] =
    ["limit", "edges", "deleted", "share", "cost", "lower bound", "clusters", "largest"];

pub fn run(arguments: &arguments::Sweep) -> Outcome {
    let mut options = options_of(&arguments.controls)?;
    let (limits, source) = limits_and_source(&arguments.source)?;
    let mut outputs = FileArguments::of(&source)
        .reads("--keep", &arguments.controls.keep)
        .reads("--delete", &arguments.controls.delete)
        .writes("--plot", &arguments.plot)
        .check(arguments.json)?;
    let mut read_options = source.read_options()?;
    // The graph keeps the values of its pairs, from which each limit makes its edges.
    read_options.values = true;
    let input = inputs::graph_input(&source, arguments.quiet)?;
    let mut file = inputs::finish_reading(GraphFile::read(input, &read_options)?, &source)?;
    read_fixings(&arguments.controls, &file, &mut options)?;

    // The progress line names the limit that is being solved. Its closure must own what it reads, hence the copies.
    // The closure runs only during a solve, so `rows_done` is then the index of a limit.
    let rows_done = Arc::new(AtomicUsize::new(0));
    let (shown_limits, shown_rows_done) = (limits.clone(), rows_done.clone());
    let stage = move || {
        let place = shown_rows_done.load(Relaxed);
        format!("limit {}, {} of {}  ", shown_limits[place], place + 1, shown_limits.len())
    };
    let sweep = terminal::with_staged_progress(options, arguments.quiet, stage, |options| {
        cvd::sweep(&file.graph, &limits, options, |_| _ = rows_done.fetch_add(1, Relaxed))
    })
    .map_err(|error| with_vertex_names(error, &file))?;
    if sweep.rows.len() < limits.len() {
        let note = format!("cancelled after {} of {} limits", sweep.rows.len(), limits.len());
        inputs::add_notes(&mut file, [Kind::Output.says(note)]);
    }
    // The sweep warns if the values end before the loosest limit. The reader may have said so already.
    let has_warned = file.notes.iter().any(|note| note.kind == Kind::CutTable);
    inputs::add_notes(&mut file, sweep.warning.clone().filter(|_| !has_warned));

    outputs.write(arguments.plot.as_deref(), |out| sweep.write_plot(out))?;
    outputs.finish(|summary| {
        if !arguments.json {
            return Ok(summary.write_all(table(&sweep).as_bytes())?);
        }
        let rows: Vec<_> = sweep.rows.iter().map(as_json).collect();
        print_json(&file, &json!({ "vertices": sweep.vertex_count, "rows": rows }))
    })
}

/// Parses the limits in `--max-distance` or `--threshold`. Returns them, and a copy of `given` in which that flag has
/// only the loosest limit. A graph that is read at that limit has all the values that any of the solves needs.
fn limits_and_source(given: &Source) -> Outcome<(Vec<f64>, Source)> {
    let mut source = given.clone();
    let (flag, text, looser): (_, _, fn(f64, f64) -> f64) = match (
        &mut source.max_distance,
        &mut source.threshold,
    ) {
        (Some(text), None) => ("--max-distance", text, f64::max),
        (None, Some(text)) => ("--threshold", text, f64::min),
        _ => {
            let cause = "a sweep needs either --max-distance or --threshold, with limits such as 4,7,10 or 2:20";
            return Err(Failure::BadInput(cause.to_owned()));
        }
    };
    let limits =
        limits::parse(text).map_err(|cause| Failure::BadInput(format!("{flag}: {cause}")))?;
    *text = limits.iter().copied().fold(limits[0], looser).to_string();
    Ok((limits, source))
}

fn as_json(row: &SweepRow) -> serde_json::Value {
    json!({
        "limit": row.limit,
        "edges": row.edges,
        "deleted": row.deleted,
        "cost": json_number(&row.cost),
        "lower_bound": row.lower_bound.to_f64_down(),
        "cost_exact": row.cost.to_string(),
        "lower_bound_exact": row.lower_bound.to_string(),
        "optimal": row.cost == row.lower_bound,
        "stop_reason": row.stop_reason.name(),
        "clusters": row.clusters,
        "largest": row.largest,
    })
}

fn table(sweep: &Sweep) -> String {
    let cells = |row: &SweepRow| {
        [
            row.limit.to_string(),
            row.edges.to_string(),
            row.deleted.to_string(),
            format!("{:.1} %", 100.0 * row.deleted as f64 / f64::from(sweep.vertex_count.max(1))),
            readable(&row.cost, row.cost.to_f64()),
            readable(&row.lower_bound, row.lower_bound.to_f64_down()),
            row.clusters.to_string(),
            row.largest.to_string(),
        ]
    };
    let rows: Vec<_> =
        [HEADINGS.map(String::from)].into_iter().chain(sweep.rows.iter().map(cells)).collect();
    aligned(&rows, FirstColumn::Figures)
}
