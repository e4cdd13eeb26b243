//! The `cvd` command. It converts flags, files and results, and leaves all logic to the library.
//!
//! `arguments` and `source` define the flags, and `main` calls a function for each subcommand. A subcommand checks its
//! output files (`outputs`), reads its input (`inputs`), calls the library, and prints the result as text (`report`) or
//! as JSON (`json_output`).

mod arguments;
mod at_most;
mod check;
mod controls;
mod findings;
mod graph_stream;
mod inputs;
mod inspect;
mod json_input;
mod json_output;
mod limits;
mod naming;
mod outputs;
mod polyhedral;
mod previous;
mod report;
mod signals;
mod solve;
mod solve_json;
mod source;
mod statistics;
mod streams;
mod sweep;
mod terminal;
mod verify;

use std::io::Write;
use std::process::ExitCode;

use arguments::Command;
use clap::Parser;

/// Why a command ends with an exit status other than 0. `report_failure` has the statuses.
#[derive(Debug, thiserror::Error)]
enum Failure {
    /// The input is well formed, and the answer is no.
    #[error("{0}")]
    Rejected(String),
    /// A limit ended the solve before `--at-most` was answered.
    #[error("{0}")]
    Undecided(String),
    #[error("{0}")]
    BadInput(String),
    #[error(transparent)]
    Library(#[from] cvd::Error),
    #[error("cannot write the output: {0}")]
    Output(#[from] std::io::Error),
}

type Outcome<T = ()> = Result<T, Failure>;

/// The licences are compiled in, since `cargo install` copies no file but the command.
fn print_licences() -> Outcome {
    let texts = [
        include_str!("../../../LICENSE-MIT"),
        include_str!("../../../LICENSE-APACHE"),
        include_str!("../../../THIRD-PARTY-NOTICES"),
    ];
    Ok(std::io::stdout().write_all(texts.join("\n").as_bytes())?)
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Solve(arguments) => solve::run(&arguments),
        Command::Sweep(arguments) => sweep::run(&arguments),
        Command::Inspect(arguments) => inspect::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Verify(arguments) => verify::run(&arguments),
        Command::Bound(arguments) => polyhedral::bound(&arguments),
        Command::Cuts(arguments) => polyhedral::cuts(&arguments),
        Command::Export(arguments) => polyhedral::export(&arguments),
        Command::Licences => print_licences(),
    };
    let status =
        outputs::ignore_broken_pipe(outcome).map_or_else(report_failure, |()| ExitCode::SUCCESS);
    signals::end_if_signalled();
    status
}

/// Prints the failure on standard error, and returns the exit status.
fn report_failure(failure: Failure) -> ExitCode {
    match &failure {
        Failure::Library(cvd::Error::Refused(refusal)) => streams::tell(streams::worded(refusal)),
        other => streams::tell(other),
    }
    ExitCode::from(match failure {
        Failure::Rejected(_) => 1,
        Failure::Undecided(_) => 3,
        _ => 2,
    })
}
