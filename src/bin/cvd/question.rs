//! `--at-most`: is there a solution of at most this cost?

use cvd::{Cost, Graph, Mode, Options, Solution, StopReason};

use crate::{Failure, Outcome};

/// In the order in which they decide the exit status of many graphs.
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

    /// `subject` is the graph or the graphs that have this reply.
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

/// Makes a solve stop as soon as the answer is known.
pub fn ask(options: Options, most: &Cost) -> Options {
    options.mode(Mode::Exact).target(most.to_f64()).cutoff(most.to_f64().next_up())
}

/// The target is a float, and so also stops at a cost that is above `most` by less than its precision. The search then goes on.
pub fn solve(graph: &Graph, options: &Options, most: Option<&Cost>) -> cvd::Result<Solution> {
    let solution = cvd::solve(graph, options)?;
    if solution.stop_reason() != StopReason::Target
        || most.is_none_or(|most| solution.cost() <= most)
    {
        return Ok(solution);
    }
    let mut without_target = options.clone();
    without_target.target = None;
    cvd::solve(graph, &without_target)
}
