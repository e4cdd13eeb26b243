//! `cvd solve`.

use std::time::Instant;

use cvd::Solution;
use cvd::diagnostic::Kind;
use cvd::formats::{GraphFile, OwnColumns, PreviousFiles};
use serde::Serialize;

use crate::arguments::Solve;
use crate::controls::{doubt_cutoff, in_file_terms, options_of, read_fixings};
use crate::findings::{self, Findings};
use crate::outputs::{self, Files, Outputs};
use crate::report::{Named, NamedSets, json_number, print_json, print_summary};
use crate::statistics::{JsonStatistic, print_table};
use crate::{Outcome, files, previous, terminal};

#[derive(Serialize)]
struct Json<'a> {
    vertices: u32,
    edges: usize,
    cost: f64,
    lower_bound: f64,
    cost_exact: String,
    lower_bound_exact: String,
    gap: f64,
    optimal: bool,
    stop_reason: &'static str,
    used_fallback: bool,
    work: u64,
    read_seconds: f64,
    solve_seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    statistics: Option<Vec<JsonStatistic>>,
    deleted: Named<'a>,
    clusters: NamedSets<'a>,
    #[serde(flatten)]
    findings: Findings<'a>,
}

pub fn run(arguments: &Solve) -> Outcome {
    let started = Instant::now();
    let mut options = options_of(&arguments.controls)?
        .attach(arguments.attach)
        .explain(arguments.explain)
        .ties(arguments.ties)
        .proof(arguments.proof.is_some())
        .veripb(arguments.veripb.is_some());
    options.validate()?;
    let mut outputs = files_of(arguments)?.check(arguments.json)?;
    let mut file = files::read_graph_with(&arguments.source, arguments.quiet, |options| {
        options.values = arguments.explain
    })?;
    options.start =
        arguments.start.as_ref().map(|path| files::read_vertices(path, &file)).transpose()?;
    read_fixings(&arguments.controls, &file, &mut options)?;
    doubt_cutoff(&arguments.controls, &file)?;
    let previous = previous::read(arguments, &mut file, &mut options)?;
    let read_seconds = started.elapsed().as_secs_f64();

    let solution =
        terminal::attended(options, arguments.quiet, |options| cvd::solve(&file.graph, options))
            .map_err(|error| in_file_terms(error, &file))?;
    let solve_seconds = started.elapsed().as_secs_f64() - read_seconds;

    if arguments.verbose {
        print_table(solution.statistics());
    }
    write_files(arguments, &mut file, &solution, previous.as_ref(), &mut outputs)?;
    outputs.finish(|summary| {
        if !arguments.json {
            print_summary(&file, &solution, solve_seconds, summary)?;
            return findings::print(&file, &solution, previous.as_ref(), summary);
        }
        let answer = Json {
            vertices: file.graph.vertex_count(),
            edges: file.graph.edge_count()?,
            cost: json_number(solution.cost()),
            lower_bound: solution.lower_bound().to_f64_down(),
            cost_exact: solution.cost().to_string(),
            lower_bound_exact: solution.lower_bound().to_string(),
            gap: solution.gap(),
            optimal: solution.is_optimal(),
            stop_reason: solution.stop_reason().name(),
            used_fallback: solution.used_fallback(),
            work: solution.work(),
            read_seconds,
            solve_seconds,
            statistics: arguments
                .verbose
                .then(|| solution.statistics().iter().map(JsonStatistic::from).collect()),
            deleted: Named(&file, solution.deleted()),
            clusters: NamedSets::new(&file, solution.cluster_labels()),
            findings: findings::as_json(&file, &solution, previous.as_ref()),
        };
        print_json(&file, &answer)
    })
}

fn write_files(
    arguments: &Solve,
    file: &mut GraphFile,
    solution: &Solution,
    previous: Option<&PreviousFiles>,
    outputs: &mut Outputs,
) -> Outcome {
    outputs
        .write(arguments.output.as_deref(), |out| file.write_vertices(solution.deleted(), out))?;
    outputs.write(arguments.dot.as_deref(), |out| file.write_dot(solution, out))?;
    if let Some(path) = &arguments.clusters {
        let replaced =
            arguments.previous.iter().position(|earlier| outputs::is_same_file(earlier, path));
        let (own, none) =
            (previous.zip(replaced).map(|(read, at)| &read.own_columns[at]), OwnColumns::default());
        outputs
            .write(Some(path), |out| file.write_solution(solution, own.unwrap_or(&none), out))?;
        if let count @ 1.. = file.guarded_name_count() {
            let note = format!(
                "put an apostrophe before {count} of the names in the CSV, so that no spreadsheet runs them"
            );
            files::remark(file, [Kind::Output.says(note)]);
        }
    }
    let Some(proof) = solution.proof() else { return Ok(()) };
    outputs.write(arguments.proof.as_deref(), |out| proof.write(out))?;
    arguments
        .veripb
        .iter()
        .try_for_each(|prefix| outputs.write_veripb(prefix, &file.graph, proof))?;
    if solution.gap() > 0.5 && !arguments.controls.without.is_empty() {
        let cause =
            "a proof counts only the bounds that were on, so this bound is below half of the cost";
        files::remark(file, [Kind::WeakProof.says(cause).leave_out("without", "")]);
    }
    if proof.is_weakened() {
        let warning = Kind::WeakProof
            .says("the bound is weaker than it could be, for a limit on the size of its proof");
        let warning = match arguments.veripb {
            Some(_) => warning.swap("proof", "veripb", "for a greater limit"),
            None => warning.set("mode", "exact", "with no time or work limit"),
        };
        files::remark(file, [warning]);
    }
    Ok(())
}

fn files_of(arguments: &Solve) -> Outcome<Files> {
    Ok(Files::of(&arguments.source)
        .reads("--keep", &arguments.controls.keep)
        .reads("--delete", &arguments.controls.delete)
        .reads("--start", &arguments.start)
        .reads("--previous", &arguments.previous)
        .writes("--output", &arguments.output)
        .writes("--clusters", &arguments.clusters)
        .writes("--dot", &arguments.dot)
        .writes("--proof", &arguments.proof)
        .writes("--veripb", &outputs::veripb_files(arguments.veripb.as_deref())?))
}
