//! `cvd bound`, `cvd cuts` and `cvd export`.

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::time::Instant;

use cvd::diagnostic::Kind;
use cvd::formats::LpFile;
use cvd::{Family, Options, Separation, StopReason, Vertex};
use serde::Serialize;

use crate::arguments::{Bound, Cuts, Export};
use crate::outputs::Files;
use crate::report::{JsonName, Named, Streamed, print_json};
use crate::{Outcome, files, streams, terminal};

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
    names: Named<'a>,
    point: &'a [f64],
}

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
    let mut outputs =
        Files::of(&arguments.source).writes("--output", &arguments.output).check(arguments.json)?;
    let mut file = files::read_graph(&arguments.source)?;
    let read_seconds = started.elapsed().as_secs_f64();
    let found = terminal::attended(options, true, |options| {
        cvd::relax(&file.graph, arguments.rounds, options)
    })?;
    let solve_seconds = started.elapsed().as_secs_f64() - read_seconds;

    if found.stop_reason == StopReason::Imprecise {
        let note = "the bound is valid, but may be below the relaxation's value";
        files::remark(&mut file, [Kind::Output.says(note)]);
    }
    let all: Vec<Vertex> = (0..file.graph.vertex_count()).collect();
    let (names, value) = (Named(&file, &all), found.lower_bound.to_f64_down());
    outputs.write(arguments.output.as_deref(), |out| file.write_point(&found.point, out))?;
    if arguments.json {
        let object = BoundJson {
            vertices: all.len(),
            edges: file.graph.edge_count()?,
            rounds: arguments.rounds,
            lower_bound: value,
            lower_bound_exact: found.lower_bound.to_string(),
            stop_reason: found.stop_reason.name(),
            read_seconds,
            solve_seconds,
            names,
            point: &found.point,
        };
        return outputs.finish(|_| print_json(&file, &object));
    }
    let fractional = found.point.iter().filter(|share| (1e-6..1.0 - 1e-6).contains(*share)).count();
    outputs.finish(|out| {
        writeln!(out, "lower bound  {value} (round {})", arguments.rounds)?;
        writeln!(
            out,
            "point        {fractional} of {} values fractional (--output writes all)",
            all.len()
        )?;
        writeln!(
            out,
            "stopped      {} after {solve_seconds:.3} s",
            found.stop_reason.name().replace('_', " ")
        )?;
        Ok(())
    })
}

pub fn cuts(arguments: &Cuts) -> Outcome {
    let mut options = Options::default();
    options.set_time_limit_seconds(arguments.time_limit.unwrap_or(f64::INFINITY))?;
    options.seed = arguments.seed;
    let mut file = files::read_graph(&arguments.source)?;
    let point = file.read_point(files::input(&arguments.point)?)?;
    let families = if arguments.families.is_empty() { Family::ALL } else { &arguments.families };
    let Separation { cuts, stop_reason, .. } = terminal::attended(options, true, |options| {
        let (tolerance, max_cuts) = (arguments.tolerance, arguments.max_cuts);
        cvd::separate_with(&file.graph, &point, families, tolerance, max_cuts, options)
    })?;
    if stop_reason != StopReason::Finished {
        let reason = stop_reason.name().replace('_', " ");
        let note = format!("the search stopped early ({reason}), and may have missed rows");
        files::remark(&mut file, [Kind::Output.says(note)]);
    }
    if arguments.json {
        let rows = cuts.iter().map(|cut| CutJson {
            family: cut.family.name(),
            vertices: Streamed(
                cut.terms.iter().filter_map(|term| file.names.get(term.0).map(JsonName)),
            ),
            coefficients: Streamed(cut.terms.iter().map(|term| term.1)),
            bound: cut.bound,
            violation: cut.violation,
        });
        return print_json(
            &file,
            &CutsJson { cuts: Streamed(rows), stop_reason: stop_reason.name() },
        );
    }
    let mut out = BufWriter::new(io::stdout().lock());
    for cut in &cuts {
        let term = |&(vertex, weight): &(Vertex, u64)| {
            format!("{weight} x({})", Named(&file, &[vertex]).joined())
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
    let mut outputs =
        Files::of(&arguments.source).writes("--output", &arguments.output).check(false)?;
    let file = files::read_graph(&arguments.source)?;
    let mut programme = LpFile::new(&file.graph, arguments.star_cuts)?;
    if arguments.scale_costs {
        let exponent = programme.scale_costs();
        let note = format!("the costs, and so the optimum, are multiplied by 1e{exponent}");
        streams::tell_all(&[Kind::Output.says(note)]);
    }
    streams::tell_all(programme.check_costs()?.as_slice());
    let path = arguments.output.as_deref().unwrap_or(Path::new("-"));
    outputs.write(Some(path), |out| programme.write(Some(&file.names), out))?;
    outputs.finish(|_| Ok(()))
}
