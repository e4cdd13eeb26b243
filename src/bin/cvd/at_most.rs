//! `--at-most`: is there a solution of at most this cost?
//!
//! An exact solve answers the question. It stops at a solution that is cheap enough (yes), or at a lower bound that is
//! too high (no). `most` is always the cost that was asked about.

use std::time::Instant;

use cvd::{Cost, Graph, Mode, Options, Solution, StopReason};

use crate::{Failure, Outcome};

/// The answer to the question. `Unknown` means that a limit ended the solve first. For a stream of graphs, the greatest
/// reply in this order decides the exit status.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reply {
    Yes,
    Unknown,
    No,
}

impl Reply {
    pub fn of(solution: &Solution, most: &Cost) -> Self {
        match (solution.cost() <= most, solution.lower_bound() > most) {
            (true, _) => Self::Yes,
            (_, true) => Self::No,
            _ => Self::Unknown,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Yes => "yes",
            Self::Unknown => "unknown",
            Self::No => "no",
        }
    }

    /// The outcome that gives this reply its exit status. `subject` names the graph or the graphs that have the reply,
    /// for the message.
    pub fn outcome(self, most: &Cost, subject: &str) -> Outcome {
        match self {
            Self::Yes => Ok(()),
            Self::Unknown => {
                Err(Failure::Undecided(format!("a limit came before the answer for {subject}")))
            }
            Self::No => {
                Err(Failure::Rejected(format!("no solution costs {most} or less in {subject}")))
            }
        }
    }
}

/// Makes a solve stop as soon as the answer is known. A solve stops when cost <= target, or when bound >= cutoff. A no
/// needs bound > `most`, so the cutoff is one float above the float nearest to `most`, which puts it above `most` itself.
pub fn stop_once_decided(options: Options, most: &Cost) -> Options {
    options.mode(Mode::Exact).target(most.to_f64()).cutoff(most.to_f64().next_up())
}

/// Solves the graph. With `most`, the `options` must come from `stop_once_decided`. Without it, this is a plain solve.
///
/// Costs are exact, but the target is a float. So a solve can stop at a cost that is just above `most` and rounds to
/// the same float. That answers nothing, and the graph is then solved again without the target.
pub fn solve(graph: &Graph, options: &Options, most: Option<&Cost>) -> cvd::Result<Solution> {
    let started = Instant::now();
    let solution = cvd::solve(graph, options)?;
    if solution.stop_reason() != StopReason::Target
        || most.is_none_or(|most| solution.cost() <= most)
    {
        return Ok(solution);
    }
    let mut without_target = options.clone();
    without_target.target = None;
    without_target.time_limit =
        options.time_limit.map(|limit| limit.saturating_sub(started.elapsed()));
    without_target.work_limit =
        options.work_limit.map(|limit| limit.saturating_sub(solution.work()));
    cvd::solve(graph, &without_target)
}
