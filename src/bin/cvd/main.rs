//! The `cvd` command.

mod arguments;
mod check;
mod controls;
mod files;
mod findings;
mod inspect;
mod json_solution;
mod limits;
mod many;
mod outputs;
mod polyhedral;
mod previous;
mod question;
mod report;
mod signals;
mod solve;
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

/// Why a command gave no answer.
#[derive(Debug, thiserror::Error)]
enum Failure {
    /// The input is well formed, and the answer is no.
    #[error("{0}")]
    Rejected(String),
    /// A limit came before the answer to a question.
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

/// `cargo install` copies no other file, so the command carries them.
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
    let status = outputs::unless_closed(outcome).map_or_else(report, |()| ExitCode::SUCCESS);
    signals::end_if_signalled();
    status
}

fn report(failure: Failure) -> ExitCode {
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
