//! `cvd solve`.

use std::io::{self, Write};
use std::time::Instant;

use cvd::diagnostic::Kind;
use cvd::formats::{GraphFile, OwnColumns, PreviousFiles};
use cvd::{Options, Solution, Step};
use serde::Serialize;

use crate::arguments::Solve;
use crate::controls::{doubt_cutoff, in_file_terms, options_of, read_fixings};
use crate::findings::{self, Findings};
use crate::outputs::{self, Files, Outputs};
use crate::question::{self, Reply};
use crate::report::{JsonName, Named, NamedSets, json_number, print_json, print_summary};
use crate::statistics::{JsonStatistic, print_table};
use crate::{Outcome, files, many, previous, terminal};

#[derive(Serialize)]
pub struct Json<'a> {
    /// Its line in graph6 or sparse6.
    #[serde(skip_serializing_if = "Option::is_none")]
    graph: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    answer: Option<&'static str>,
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

impl<'a> Json<'a> {
    pub fn new(
        arguments: &Solve,
        file: &'a GraphFile,
        solution: &'a Solution,
        previous: Option<&PreviousFiles>,
        [read_seconds, solve_seconds]: [f64; 2],
    ) -> Outcome<Self> {
        Ok(Self {
            graph: None,
            answer: arguments.at_most.as_ref().map(|most| Reply::of(solution, most).name()),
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
            deleted: Named(file, solution.deleted()),
            clusters: NamedSets::new(file, solution.cluster_labels()),
            findings: findings::as_json(file, solution, previous),
        })
    }

    pub fn of_line(self, code: &'a str) -> Self {
        Self { graph: Some(code), ..self }
    }
}

#[derive(Serialize)]
struct JsonStep<'a> {
    case: &'static str,
    root: Option<JsonName<'a>>,
    vertices: Named<'a>,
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
        options = question::ask(options, most);
    }
    options.validate()?;
    let outputs = files_of(arguments)?.check(arguments.json)?;
    let mut how = arguments.source.read_options()?;
    (how.values, how.widths) = (arguments.explain, arguments.clusters.is_some());
    let input = files::graph_input(&arguments.source, arguments.quiet)?;
    let file = if many::suits(arguments) {
        let mut answers = many::Answers::new(arguments, &options);
        let read = GraphFile::read_each(input, &how, &mut |graph| answers.add(graph));
        let outcome = answers.finish();
        let Some(file) = read? else { return outcome };
        file
    } else {
        GraphFile::read(input, &how)?
    };
    solve_one(arguments, files::complete(file, &arguments.source)?, options, outputs, started)
}

fn solve_one(
    arguments: &Solve,
    mut file: GraphFile,
    mut options: Options,
    mut outputs: Outputs,
    started: Instant,
) -> Outcome {
    options.start =
        arguments.start.as_ref().map(|path| files::read_solution(path, &file)).transpose()?;
    read_fixings(&arguments.controls, &file, &mut options)?;
    doubt_cutoff(&arguments.controls, &file)?;
    let previous = previous::read(arguments, &mut file, &mut options)?;
    let read_seconds = started.elapsed().as_secs_f64();

    let most = arguments.at_most.as_ref();
    let solution = terminal::attended(options, arguments.quiet, |options| {
        question::solve(&file.graph, options, most)
    })
    .map_err(|error| in_file_terms(error, &file))?;
    let solve_seconds = started.elapsed().as_secs_f64() - read_seconds;

    if arguments.verbose {
        print_table(solution.statistics());
    }
    write_files(arguments, &mut file, &solution, previous.as_ref(), &mut outputs)?;
    outputs.finish(|summary| {
        if arguments.json {
            return print_json(
                &file,
                &Json::new(
                    arguments,
                    &file,
                    &solution,
                    previous.as_ref(),
                    [read_seconds, solve_seconds],
                )?,
            );
        }
        most.iter().try_for_each(|most| {
            writeln!(summary, "answer       {}", Reply::of(&solution, most).name())
        })?;
        print_summary(&file, &solution, solve_seconds, summary)?;
        findings::print(&file, &solution, previous.as_ref(), summary)
    })?;
    most.iter().try_for_each(|most| Reply::of(&solution, most).outcome(most, "this graph"))
}

fn write_step(file: &GraphFile, step: &Step, out: &mut dyn Write) -> io::Result<()> {
    let line = JsonStep {
        case: step.case.name(),
        root: file.names.get(step.root).map(JsonName),
        vertices: Named(file, &step.vertices),
        weights: &step.weights,
        bound: step.bound,
        multiplier: step.multiplier.to_string(),
    };
    serde_json::to_writer(&mut *out, &line)?;
    writeln!(out)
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
    let steps = solution.steps().unwrap_or_default();
    outputs.write(arguments.steps.as_deref(), |out| {
        steps.iter().try_for_each(|step| write_step(file, step, out))
    })?;
    if let Some(path) = &arguments.clusters {
        let replaced =
            arguments.previous.iter().position(|earlier| outputs::is_same_file(earlier, path));
        let (own, none) =
            (previous.zip(replaced).map(|(read, at)| &read.own_columns[at]), OwnColumns::default());
        outputs.write(Some(path), |out| {
            file.write_solution(solution, own.unwrap_or(&none), outputs::separator_for(path), out)
        })?;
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
        .writes("--steps", &arguments.steps)
        .writes("--dot", &arguments.dot)
        .writes("--proof", &arguments.proof)
        .writes("--veripb", &outputs::veripb_files(arguments.veripb.as_deref())?))
}
