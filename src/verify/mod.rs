//! The verifier of proofs. It shares no logic with the solver, and `docs/proof-format.md` describes what it reads.
//!
//! A proof gives a solution, which is checked directly, and claims a bound. For that it holds a *goal*: the graph under
//! whole weights, and the *need*, which every solution of it must be shown to weigh. Each step leaves a goal that
//! implies the one before. The proof stands if nothing is needed at its end.
//!
//! Read `header`, `goal` and `steps` first. The other files each check one kind of step.

mod clusters;
mod goal;
mod groups;
mod header;
mod lines;
mod places;
mod reductions;
mod rows;
mod sheet;
mod small;
mod steps;
#[cfg(test)]
mod tests;

use header::Fixings;
pub(crate) use header::Header;
pub(crate) use lines::Lines;

use crate::base::graph::Graph;
use crate::work::control::{Meter, Stopped};

/// Gives the header if all that it claims holds.
pub(crate) fn check(
    graph: &Graph,
    fixings: Fixings,
    lines: &mut Lines,
    meter: Meter,
) -> Check<Header> {
    let header = Header::read(graph, lines, fixings)?;
    steps::check(graph, &header, lines, meter).map(|()| header)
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

fn wrong(cause: &str) -> Fault {
    Fault::Wrong(cause.to_owned())
}

fn ensure(holds: bool, otherwise: &str) -> Check {
    if holds { Ok(()) } else { Err(wrong(otherwise)) }
}
