//! `cvd solve`: checks the flags and the output files, reads the graph, solves it, writes the files, and prints the
//! answer.
//!
//! A file in graph6 or sparse6 may hold many graphs, which `graph_stream` solves as they are read.

use std::io::{self, Write};
use std::time::Instant;

use cvd::diagnostic::Kind;
use cvd::formats::{GraphFile, OwnColumns, PreviousFiles};
use cvd::{Options, Solution, Step};
use serde::Serialize;

use crate::arguments::Solve;
use crate::at_most::{self, Reply};
use crate::controls::{doubt_cutoff, options_of, read_fixings, with_vertex_names};
use crate::json_output::print_json;
use crate::naming::{JsonName, NamedVertices};
use crate::outputs::{self, FileArguments, Outputs};
use crate::report::print_summary;
use crate::solve_json::SolveJson;
use crate::statistics::print_table;
use crate::{Outcome, findings, graph_stream, inputs, previous, terminal};

/// A line of `--steps`: one step of the 2-approximation.
#[derive(Serialize)]
struct JsonStep<'a> {
    case: &'static str,
    root: Option<JsonName<'a>>,
    vertices: NamedVertices<'a>,
    weights: &'a [u64],
    bound: u64,
    multiplier: String,
}

pub fn run(arguments: &Solve) -> Outcome {
    let started = Instant::now();
    let mut options = options_of(&arguments.controls)?
        .attach(arguments.attach)
        .explain(arguments.explain)
        .ties(arguments.ties)
        .proof(arguments.proof.is_some())
        .veripb(arguments.veripb.is_some())
        .steps(arguments.steps.is_some());
    if let Some(most) = &arguments.at_most {
        options = at_most::stop_once_decided(options, most);
    }
    options.validate()?;
    let outputs = files_of(arguments)?.check(arguments.json)?;
    let mut read_options = arguments.source.read_options()?;
    // The reader drops the values of pairs unless asked. Reasons quote them, and the clusters table has the width of each cluster.
    read_options.values = arguments.explain;
    read_options.widths = arguments.clusters.is_some();
    let input = inputs::graph_input(&arguments.source, arguments.quiet)?;
    let file = if graph_stream::is_possible(arguments) {
        let mut stream = graph_stream::StreamSolver::new(arguments, &options);
        let single_graph =
            GraphFile::read_each(input, &read_options, &mut |graph| stream.add(graph));
        // The lines so far are written even if the read has failed.
        let stream_outcome = stream.finish();
        // The reader returns a graph only if the file was no stream.
        let Some(file) = single_graph? else { return stream_outcome };
        file
    } else {
        GraphFile::read(input, &read_options)?
    };
    let file = inputs::finish_reading(file, &arguments.source)?;
    solve_one(arguments, file, options, outputs, started)
}

/// Solves a graph that has been read, and reports the answer. `started` is when the command began.
fn solve_one(
    arguments: &Solve,
    mut file: GraphFile,
    mut options: Options,
    mut outputs: Outputs,
    started: Instant,
) -> Outcome {
    options.start =
        arguments.start.as_ref().map(|path| inputs::read_solution(path, &file)).transpose()?;
    read_fixings(&arguments.controls, &file, &mut options)?;
    doubt_cutoff(&arguments.controls, &file)?;
    let previous = previous::read(arguments, &mut file, &mut options)?;
    let read_seconds = started.elapsed().as_secs_f64();

    let most = arguments.at_most.as_ref();
    let solution = terminal::with_progress(options, arguments.quiet, |options| {
        at_most::solve(&file.graph, options, most)
    })
    .map_err(|error| with_vertex_names(error, &file))?;
    let solve_seconds = started.elapsed().as_secs_f64() - read_seconds;

    if arguments.verbose {
        print_table(solution.statistics());
    }
    write_files(arguments, &mut file, &solution, previous.as_ref(), &mut outputs)?;
    outputs.finish(|summary| {
        if arguments.json {
            let seconds = [read_seconds, solve_seconds];
            let answer = SolveJson::new(arguments, &file, &solution, previous.as_ref(), seconds)?;
            return print_json(&file, &answer);
        }
        if let Some(most) = most {
            writeln!(summary, "answer       {}", Reply::of(&solution, most).name())?;
        }
        print_summary(&file, &solution, solve_seconds, summary)?;
        findings::print(&file, &solution, previous.as_ref(), summary)
    })?;
    most.map_or(Ok(()), |most| Reply::of(&solution, most).outcome(most, "this graph"))
}

fn write_step(file: &GraphFile, step: &Step, out: &mut dyn Write) -> io::Result<()> {
    let line = JsonStep {
        case: step.case.name(),
        root: file.names.get(step.root).map(JsonName),
        vertices: NamedVertices(file, &step.vertices),
        weights: &step.weights,
        bound: step.bound,
        multiplier: step.multiplier.to_string(),
    };
    serde_json::to_writer(&mut *out, &line)?;
    writeln!(out)
}

/// Writes each output that was asked for. Adds notes to `file` if the CSV had to alter names, or if a proof's bound is weak.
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
    let steps = solution.steps().unwrap_or_default();
    outputs.write(arguments.steps.as_deref(), |out| {
        steps.iter().try_for_each(|step| write_step(file, step, out))
    })?;
    if let Some(path) = &arguments.clusters {
        // If the table replaces a file of --previous, it keeps the columns that the user added to that file.
        let replaced =
            arguments.previous.iter().position(|earlier| outputs::is_same_file(earlier, path));
        let no_columns = OwnColumns::default();
        let own_columns = previous
            .zip(replaced)
            .map_or(&no_columns, |(earlier, index)| &earlier.own_columns[index]);
        outputs.write(Some(path), |out| {
            file.write_solution(solution, own_columns, outputs::separator_for(path), out)
        })?;
        if let count @ 1.. = file.guarded_name_count() {
            let note = format!(
                "put an apostrophe before {count} of the names in the CSV, so that no spreadsheet runs them"
            );
            inputs::add_notes(file, [Kind::Output.says(note)]);
        }
    }
    let Some(proof) = solution.proof() else { return Ok(()) };
    outputs.write(arguments.proof.as_deref(), |out| proof.write(out))?;
    if let Some(prefix) = &arguments.veripb {
        outputs.write_veripb(prefix, &file.graph, proof)?;
    }
    // The gap is (cost - bound) / cost, so above 0.5 the usual promise of cost <= 2 * bound is broken. A proof cannot use
    // the bound of the 2-approximation, and `--without` may have switched off the bounds that it can use.
    if solution.gap() > 0.5 && !arguments.controls.without.is_empty() {
        let cause =
            "a proof counts only the bounds that were on, so this bound is below half of the cost";
        // The remedy is to leave out `--without`. The empty text is the remedy's purpose, which the cause makes plain.
        inputs::add_notes(file, [Kind::WeakProof.says(cause).leave_out("without", "")]);
    }
    if proof.is_weakened() {
        let warning = Kind::WeakProof
            .says("the bound is weaker than it could be, for a limit on the size of its proof");
        // The remedy is `--proof` in place of `--veripb`, or else `--mode exact`.
        let warning = match arguments.veripb {
            Some(_) => warning.swap("proof", "veripb", "for a greater limit"),
            None => warning.set("mode", "exact", "with no time or work limit"),
        };
        inputs::add_notes(file, [warning]);
    }
    Ok(())
}

/// Every file that the flags name. A new flag with a file belongs here, and in `graph_stream::is_possible`.
fn files_of(arguments: &Solve) -> Outcome<FileArguments> {
    Ok(FileArguments::of(&arguments.source)
        .reads("--keep", &arguments.controls.keep)
        .reads("--delete", &arguments.controls.delete)
        .reads("--start", &arguments.start)
        .reads("--previous", &arguments.previous)
        .writes("--output", &arguments.output)
        .writes("--clusters", &arguments.clusters)
        .writes("--steps", &arguments.steps)
        .writes("--dot", &arguments.dot)
        .writes("--proof", &arguments.proof)
        .writes("--veripb", &outputs::veripb_files(arguments.veripb.as_deref())?))
}
