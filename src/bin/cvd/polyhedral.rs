//! The subcommands for people who work with the linear programme.
//!
//! - `cvd bound` solves a Sherali-Adams relaxation. Its *rounds* are the level in that hierarchy, and 0 is the P3 relaxation.
//! - `cvd cuts` finds inequalities that a fractional point violates, and prints them.
//! - `cvd export` writes the integer programme as an LP file.
//!
//! An output file takes three calls, so that a failed run replaces no file. `check` tests the paths before any long work,
//! `write` writes a draft, and `finish` prints the summary and then puts the draft in place.

use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::path::Path;
use std::time::Instant;

use cvd::diagnostic::Kind;
use cvd::formats::LpFile;
use cvd::{Family, Options, Separation, StopReason, Vertex};
use serde::Serialize;

use crate::arguments::{Bound, Cuts, Export};
use crate::json_output::{LazyArray, print_json};
use crate::naming::{JsonName, NamedVertices};
use crate::outputs::FileArguments;
use crate::{Outcome, inputs, signals, streams};

/// The values of a point that the summary counts as fractional. The margin is for the rounding errors of the LP solver.
const FRACTIONAL: Range<f64> = 1e-6..1.0 - 1e-6;

#[derive(Serialize)]
struct BoundJson<'a> {
    vertices: usize,
    edges: usize,
    rounds: u32,
    /// Rounded down, so that it is still a bound.
    lower_bound: f64,
    lower_bound_exact: String,
    stop_reason: &'static str,
    read_seconds: f64,
    solve_seconds: f64,
    /// The names of all vertices, in the order of `point`.
    names: NamedVertices<'a>,
    point: &'a [f64],
}

/// The type parameters of this and of [`CutJson`] are [`LazyArray`]s, so that the cuts are not copied for printing.
#[derive(Serialize)]
struct CutsJson<I> {
    cuts: I,
    stop_reason: &'static str,
}

/// The inequality `Σ coefficient × x(vertex) ≥ bound`, which the point misses by `violation`.
#[derive(Serialize)]
struct CutJson<V, C> {
    family: &'static str,
    vertices: V,
    coefficients: C,
    bound: u64,
    violation: f64,
}

/// The reason for people to read, as `time limit` for `time_limit`.
fn in_words(reason: StopReason) -> String {
    reason.name().replace('_', " ")
}

pub fn bound(arguments: &Bound) -> Outcome {
    let started = Instant::now();
    let mut options = Options::default();
    options.set_time_limit_seconds(arguments.time_limit.unwrap_or(f64::INFINITY))?;
    let mut outputs = FileArguments::of(&arguments.source)
        .writes("--output", &arguments.output)
        .check(arguments.json)?;
    let mut file = inputs::read_graph(&arguments.source)?;
    let read_seconds = started.elapsed().as_secs_f64();
    let options = signals::stop_on_signal(options);
    let relaxation = cvd::relax(&file.graph, arguments.rounds, &options)?;
    let solve_seconds = started.elapsed().as_secs_f64() - read_seconds;

    // The precision of the LP solver's floats did not suffice.
    if relaxation.stop_reason == StopReason::Imprecise {
        let note = "the bound is valid, but may be below the relaxation's value";
        inputs::add_notes(&mut file, [Kind::Output.says(note)]);
    }
    let vertices: Vec<Vertex> = (0..file.graph.vertex_count()).collect();
    let names = NamedVertices(&file, &vertices);
    let lower_bound = relaxation.lower_bound.to_f64_down();
    // Without `--output` this writes nothing.
    outputs.write(arguments.output.as_deref(), |out| file.write_point(&relaxation.point, out))?;
    if arguments.json {
        let object = BoundJson {
            vertices: vertices.len(),
            edges: file.graph.edge_count()?,
            rounds: arguments.rounds,
            lower_bound,
            lower_bound_exact: relaxation.lower_bound.to_string(),
            stop_reason: relaxation.stop_reason.name(),
            read_seconds,
            solve_seconds,
            names,
            point: &relaxation.point,
        };
        return outputs.finish(|_| print_json(&file, &object));
    }
    let fractional = relaxation.point.iter().filter(|share| FRACTIONAL.contains(*share)).count();
    outputs.finish(|out| {
        writeln!(out, "lower bound  {lower_bound} (round {})", arguments.rounds)?;
        writeln!(
            out,
            "point        {fractional} of {} values fractional (--output writes all)",
            vertices.len()
        )?;
        let reason = in_words(relaxation.stop_reason);
        writeln!(out, "stopped      {reason} after {solve_seconds:.3} s")?;
        Ok(())
    })
}

pub fn cuts(arguments: &Cuts) -> Outcome {
    let mut options = Options::default();
    options.set_time_limit_seconds(arguments.time_limit.unwrap_or(f64::INFINITY))?;
    options.seed = arguments.seed;
    let mut file = inputs::read_graph(&arguments.source)?;
    let point = file.read_point(inputs::input(&arguments.point)?)?;
    // Despite its name, `Family::ALL` leaves out the slow family `region`, which runs only if the user names it.
    let families = if arguments.families.is_empty() { Family::ALL } else { &arguments.families };
    let (tolerance, max_cuts) = (arguments.tolerance, arguments.max_cuts);
    let options = signals::stop_on_signal(options);
    let Separation { cuts, stop_reason, .. } =
        cvd::separate_with(&file.graph, &point, families, tolerance, max_cuts, &options)?;
    if stop_reason != StopReason::Finished {
        let reason = in_words(stop_reason);
        let note = format!("the search stopped early ({reason}), and may have missed rows");
        inputs::add_notes(&mut file, [Kind::Output.says(note)]);
    }
    if arguments.json {
        let rows = cuts.iter().map(|cut| CutJson {
            family: cut.family.name(),
            // Every vertex has a name, so `filter_map` drops none, and the two arrays stay parallel.
            vertices: LazyArray(
                cut.terms.iter().filter_map(|&(vertex, _)| file.names.get(vertex).map(JsonName)),
            ),
            coefficients: LazyArray(cut.terms.iter().map(|&(_, coefficient)| coefficient)),
            bound: cut.bound,
            violation: cut.violation,
        });
        return print_json(
            &file,
            &CutsJson { cuts: LazyArray(rows), stop_reason: stop_reason.name() },
        );
    }
    // One line for each cut, as `path: 1 x(a) + 1 x(b) + 1 x(c) >= 1`.
    let mut out = BufWriter::new(io::stdout().lock());
    for cut in &cuts {
        let term = |&(vertex, weight): &(Vertex, u64)| {
            format!("{weight} x({})", NamedVertices(&file, &[vertex]).joined())
        };
        writeln!(
            out,
            "{}: {} >= {}",
            cut.family.name(),
            cut.terms.iter().map(term).collect::<Vec<_>>().join(" + "),
            cut.bound
        )?;
    }
    Ok(out.flush()?)
}

pub fn export(arguments: &Export) -> Outcome {
    let (source, prints_json) = (&arguments.source, false);
    let mut outputs =
        FileArguments::of(source).writes("--output", &arguments.output).check(prints_json)?;
    let file = inputs::read_graph(source)?;
    let mut programme = LpFile::new(&file.graph, arguments.star_cuts)?;
    if arguments.scale_costs {
        let exponent = programme.scale_costs();
        let note = format!("the costs, and so the optimum, are multiplied by 1e{exponent}");
        streams::tell_all(&[Kind::Output.says(note)]);
    }
    // The check is of the costs as they will be written, so it follows the scaling. It fails if a float cannot hold one.
    let range_warning = programme.check_costs()?;
    streams::tell_all(range_warning.as_slice());
    // Without `--output` the programme goes to standard output. There is no summary.
    let path = arguments.output.as_deref().unwrap_or(Path::new("-"));
    outputs.write(Some(path), |out| programme.write(Some(&file.names), out))?;
    outputs.finish(|_| Ok(()))
}
