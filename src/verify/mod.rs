//! The verifier of proofs. `docs/proof-format.md` specifies what it reads, and `proof::verify` is its only caller.
//!
//! A proof gives a solution, which is checked directly, and claims a lower bound. To check the bound, the verifier holds a
//! *goal*: a graph with integer weights, and the *need*, which is the weight that every solution of that graph must still
//! be shown to have. Each step of the proof replaces the goal by a goal that implies it. The proof is valid if the need
//! ends at 0.
//!
//! Read `header`, `goal` and `steps` first. `reductions`, `near_cliques` and `certificate` check the kinds of step, and the
//! other files serve those three.
//!
//! The verifier calls no algorithm of the solver, so that a bug in the solver's code cannot hide itself. But the searches
//! in `rows` and `clusters` prune by the same colouring and flow arguments as the solver's, so the tests check each against
//! brute force.

mod certificate;
mod clusters;
mod flow;
mod goal;
mod header;
mod lines;
mod near_cliques;
mod places;
mod reductions;
mod residual_prices;
mod rows;
mod small_solver;
mod steps;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod tests_of_requirements;

use header::Fixings;
pub(crate) use header::Header;
pub(crate) use lines::Lines;

use crate::base::graph::Graph;
use crate::work::control::{Meter, Stopped};

/// Returns the header of a valid proof, and the work that the check took. After a fault, `lines` stands at the faulty line.
///
/// `most_bytes` limits three stores separately: the weights, the numbers saved for open subgoals, and the edges that the
/// steps for near-cliques make.
pub(crate) fn check(
    graph: &Graph,
    fixings: Fixings,
    lines: &mut Lines,
    mut meter: Meter,
    most_bytes: u64,
) -> Check<(Header, u64)> {
    meter.spend(lines.work_of_long_numbers())?;
    let header = Header::read(graph, lines, fixings, &mut meter)?;
    steps::check(graph, &header, lines, meter, most_bytes).map(|work| (header, work))
}

/// Why a check ended without accepting the proof.
pub(crate) enum Fault {
    /// The proof is invalid, for this cause.
    Wrong(String),
    /// The work limit was reached, or the check was cancelled. There is no verdict.
    Work,
    /// The memory limit was reached. There is no verdict.
    Memory,
}

impl From<Stopped> for Fault {
    fn from(_: Stopped) -> Self {
        Self::Work
    }
}

type Check<T = ()> = std::result::Result<T, Fault>;

/// The work charged for multiplying or dividing two big integers of these lengths, by the schoolbook method.
fn work_of_product(bits: u64, other_bits: u64) -> usize {
    usize::try_from(2 * (1 + bits / 64) * (1 + other_bits / 64)).unwrap_or(usize::MAX)
}

fn wrong(cause: &str) -> Fault {
    Fault::Wrong(cause.to_owned())
}

fn ensure(holds: bool, otherwise: &str) -> Check {
    if holds { Ok(()) } else { Err(wrong(otherwise)) }
}
