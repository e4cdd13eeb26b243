//! `cvd bound`, `cvd cuts` and `cvd export`.

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::time::Instant;

use cvd::formats::LpFile;
use cvd::{Family, Options, Separation, StopReason, Vertex};
use serde_json::json;

use crate::arguments::{Bound, Cuts, Export};
use crate::outputs::{self, Files};
use crate::report::{Named, print_json};
use crate::{Outcome, files, tell, terminal};

pub fn bound(arguments: &Bound) -> Outcome {
    let started = Instant::now();
    let mut options = Options::default();
    options.set_time_limit_seconds(arguments.time_limit.unwrap_or(f64::INFINITY))?;
    let mut out =
        Files::of(&arguments.source).writes("--output", &arguments.output).check(arguments.json)?;
    let file = files::read_graph(&arguments.source)?;
    let read_seconds = started.elapsed().as_secs_f64();
    let found = terminal::attended(options, true, |options| {
        cvd::relax(&file.graph, arguments.rounds, options)
    })?;
    let solve_seconds = started.elapsed().as_secs_f64() - read_seconds;

    let all: Vec<Vertex> = (0..file.graph.vertex_count()).collect();
    let (names, value) = (Named(&file, &all), found.lower_bound.to_f64_down());
    if found.stop_reason == StopReason::Imprecise {
        writeln!(
            io::stderr(),
            "note: the bound is valid, but may be below the relaxation's value"
        )?;
    }
    outputs::write(arguments.output.as_deref(), |out| file.write_point(&found.point, out))?;
    if arguments.json {
        return print_json(
            &file,
            &json!({
                "vertices": all.len(),
                "edges": file.graph.edge_count()?,
                "rounds": arguments.rounds,
                "lower_bound": value,
                "lower_bound_exact": found.lower_bound.to_string(),
                "stop_reason": found.stop_reason.name(),
                "read_seconds": read_seconds,
                "solve_seconds": solve_seconds,
                "names": names,
                "point": found.point,
            }),
        );
    }
    let fractional = found.point.iter().filter(|share| (1e-6..1.0 - 1e-6).contains(*share)).count();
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
    Ok(out.flush()?)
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
        files::note(
            &mut file,
            format_args!("the search stopped early ({reason}), and may have missed rows"),
        );
    }
    if arguments.json {
        let row = |cut: &cvd::Cut| {
            let (vertices, coefficients): (Vec<_>, Vec<_>) = cut.terms.iter().copied().unzip();
            json!({
                "family": cut.family.name(),
                "vertices": Named(&file, &vertices),
                "coefficients": coefficients,
                "bound": cut.bound,
                "violation": cut.violation,
            })
        };
        return print_json(
            &file,
            &json!({
                "cuts": cuts.iter().map(row).collect::<Vec<_>>(),
                "stop_reason": stop_reason.name(),
            }),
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
    Files::of(&arguments.source).writes("--output", &arguments.output).check(false)?;
    let file = files::read_graph(&arguments.source)?;
    let mut programme = LpFile::new(&file.graph, arguments.star_cuts)?;
    if arguments.scale_costs {
        let exponent = programme.scale_costs();
        tell(format_args!("note: the costs, and so the optimum, are multiplied by 1e{exponent}"));
    }
    if !programme.costs_fit() {
        let remedy = if programme.scaled_costs_fit() {
            "--scale-costs brings them into that range"
        } else {
            "these are too far apart for --scale-costs, but cvd solve takes them exactly"
        };
        tell(format_args!(
            "warning: an LP solver may fail or miss the optimum with costs outside 1e-4 to 1e15; \
             {remedy}"
        ));
    }
    let path = arguments.output.as_deref().unwrap_or(Path::new("-"));
    outputs::write(Some(path), |out| programme.write(Some(&file.names), out))
}
