//! The subcommands for people who work with the linear programme.
//!
//! `cvd bound` solves a Sherali-Adams relaxation. `cvd cuts` finds inequalities that a fractional point violates.
//! `cvd export` writes the integer programme as an LP file.
//!
//! No output file is replaced until `outputs.finish` has printed the summary.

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

#[derive(Serialize)]
struct CutJson<V, C> {
    family: &'static str,
    vertices: V,
    coefficients: C,
    bound: u64,
    violation: f64,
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
    let relaxation = cvd::relax(&file.graph, arguments.rounds, &signals::stop_on_signal(options))?;
    let solve_seconds = started.elapsed().as_secs_f64() - read_seconds;

    if relaxation.stop_reason == StopReason::Imprecise {
        let note = "the bound is valid, but may be below the relaxation's value";
        inputs::add_notes(&mut file, [Kind::Output.says(note)]);
    }
    let vertices: Vec<Vertex> = (0..file.graph.vertex_count()).collect();
    let (names, lower_bound) =
        (NamedVertices(&file, &vertices), relaxation.lower_bound.to_f64_down());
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
        writeln!(
            out,
            "stopped      {} after {solve_seconds:.3} s",
            relaxation.stop_reason.name().replace('_', " ")
        )?;
        Ok(())
    })
}

pub fn cuts(arguments: &Cuts) -> Outcome {
    let mut options = Options::default();
    options.set_time_limit_seconds(arguments.time_limit.unwrap_or(f64::INFINITY))?;
    options.seed = arguments.seed;
    let mut file = inputs::read_graph(&arguments.source)?;
    let point = file.read_point(inputs::input(&arguments.point)?)?;
    // `ALL` lacks the slow family `region`.
    let families = if arguments.families.is_empty() { Family::ALL } else { &arguments.families };
    let (tolerance, max_cuts) = (arguments.tolerance, arguments.max_cuts);
    let options = signals::stop_on_signal(options);
    let Separation { cuts, stop_reason, .. } =
        cvd::separate_with(&file.graph, &point, families, tolerance, max_cuts, &options)?;
    if stop_reason != StopReason::Finished {
        let reason = stop_reason.name().replace('_', " ");
        let note = format!("the search stopped early ({reason}), and may have missed rows");
        inputs::add_notes(&mut file, [Kind::Output.says(note)]);
    }
    if arguments.json {
        let rows = cuts.iter().map(|cut| CutJson {
            family: cut.family.name(),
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
    // This fails if a float cannot hold some cost, and may give a warning about the costs' range.
    streams::tell_all(programme.check_costs()?.as_slice());
    let path = arguments.output.as_deref().unwrap_or(Path::new("-"));
    outputs.write(Some(path), |out| programme.write(Some(&file.names), out))?;
    outputs.finish(|_| Ok(()))
}
