//! The `cvd` command.

mod arguments;
mod check;
mod controls;
mod files;
mod findings;
mod inspect;
mod limits;
mod outputs;
mod polyhedral;
mod previous;
mod report;
mod solve;
mod source;
mod statistics;
mod sweep;
mod terminal;
mod verify;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use arguments::Command;
use clap::Parser;

/// Why a command gave no answer.
#[derive(Debug, thiserror::Error)]
enum Failure {
    /// The input is well formed, and the answer is no.
    #[error("{0}")]
    Rejected(String),
    #[error("{0}")]
    BadInput(String),
    #[error(transparent)]
    Library(#[from] cvd::Error),
    #[error("cannot write the output: {0}")]
    Output(#[from] std::io::Error),
}

type Outcome<T = ()> = Result<T, Failure>;

/// Writes a line on standard error, which may be closed.
fn tell(message: impl std::fmt::Display) {
    _ = writeln!(std::io::stderr(), "cvd: {message}");
}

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
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure::Output(error)) if error.kind() == ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(failure) => {
            tell(&failure);
            ExitCode::from(if matches!(failure, Failure::Rejected(_)) { 1 } else { 2 })
        }
    }
}
