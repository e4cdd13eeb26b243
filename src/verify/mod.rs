//! The verifier of proofs. `docs/proof-format.md` specifies what it reads.
//!
//! It calls no algorithm of the solver. Its two searches, in `rows` and `clusters`, prune by the same colouring and flow
//! arguments as the solver's, so the tests check each against brute force.
//!
//! A proof gives a solution, which is checked directly, and claims a bound. For that it holds a *goal*: the graph under
//! whole weights, and the *need*, which every solution of it must be shown to weigh. Each step leaves a goal that
//! implies the one before. The proof stands if nothing is needed at its end.
//!
//! Read `header`, `goal` and `steps` first. The other files each check one kind of step.

mod certificate;
mod clusters;
mod flow;
mod goal;
mod header;
mod lines;
mod near_cliques;
mod places;
mod purse;
mod reductions;
mod rows;
mod small;
mod steps;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod tests_of_checks;

use header::Fixings;
pub(crate) use header::Header;
pub(crate) use lines::Lines;

use crate::base::graph::Graph;
use crate::work::control::{Meter, Stopped};

/// Gives the header of a valid proof, and the work that its check took. Each kind of thing that the check stores may take
/// `most_bytes`.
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

pub(crate) enum Fault {
    Wrong(String),
    Work,
    Memory,
}

impl From<Stopped> for Fault {
    fn from(_: Stopped) -> Self {
        Self::Work
    }
}

type Check<T = ()> = std::result::Result<T, Fault>;

/// What a product or a quotient of numbers of these lengths takes at most.
fn work_of_product(bits: u64, other_bits: u64) -> usize {
    usize::try_from(2 * (1 + bits / 64) * (1 + other_bits / 64)).unwrap_or(usize::MAX)
}

fn wrong(cause: &str) -> Fault {
    Fault::Wrong(cause.to_owned())
}

fn ensure(holds: bool, otherwise: &str) -> Check {
    if holds { Ok(()) } else { Err(wrong(otherwise)) }
}
