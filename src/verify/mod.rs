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

pub(crate) use header::fingerprint;

use crate::base::cost::Cost;
use crate::base::graph::{Graph, Vertex};
use crate::error::{Error, Result};
use crate::host::memory::guard;
use crate::work::control::{Canceller, Halt, Stopped};
use header::Header;
use lines::Lines;

/// The default limit on work, and what it grows by for each byte of the proof and each vertex and edge.
const BASE_WORK: u64 = 60_000_000_000;
const WORK_PER_ELEMENT: u64 = 2000;
/// With no more numbers than this, no sum in a sheet overflows.
const MOST_PROOF_BYTES: u64 = 1 << 34;

/// What [`verify`] takes besides the graph and the proof.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct VerifyOptions {
    /// The vertices that were fixed as kept. A proof under other fixings is invalid.
    pub keep: Vec<Vertex>,
    /// The same for those fixed as deleted.
    pub delete: Vec<Vertex>,
    /// Take the fixings that the proof states, in place of those two. The bound holds only under them.
    pub accepts_any_fixings: bool,
    /// In units of about a nanosecond. The default is a minute, and 2 µs more for each byte, vertex and edge.
    pub work_limit: Option<u64>,
    /// Ends the check, with an error.
    pub canceller: Option<Canceller>,
}

/// What a valid proof shows.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Certified {
    /// A solution.
    pub deleted: Vec<Vertex>,
    /// Its cost. It is optimal if this is the bound.
    pub cost: Cost,
    /// No solution that keeps `keep` and deletes `delete` costs less.
    pub lower_bound: Cost,
    /// The vertices that are fixed as kept.
    pub keep: Vec<Vertex>,
    /// The vertices that are fixed as deleted.
    pub delete: Vec<Vertex>,
}

/// What [`verify`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verification {
    /// Every step holds.
    Valid(Certified),
    /// The proof is false, cut short, or for another problem.
    Invalid {
        /// The line at fault, from 1.
        line: u64,
        /// What is wrong there.
        cause: String,
    },
}

/// Checks the text of a [`Proof`](crate::Proof) against a graph and its costs, in exact arithmetic. A proof that
/// passes a limit on work or memory is [`Error::TooLarge`].
///
/// ```
/// use cvd::{Cost, Graph, Options, Verification, VerifyOptions};
///
/// let square = Graph::from_edges(4, &[[0, 1], [1, 2], [2, 3], [3, 0]])?;
/// let solution = cvd::solve(&square, &Options::new().proof(true))?;
/// let text = solution.proof().unwrap().to_string();
/// let Verification::Valid(certified) = cvd::verify(&square, text.as_bytes(), &VerifyOptions::default())? else {
///     panic!("the proof is invalid");
/// };
/// assert_eq!(certified.lower_bound, Cost::from(2));
/// # Ok::<(), cvd::Error>(())
/// ```
pub fn verify(graph: &Graph, proof: &[u8], options: &VerifyOptions) -> Result<Verification> {
    graph.refuse_within("a proof")?;
    if proof.len() as u64 > MOST_PROOF_BYTES {
        return Err(Error::TooLarge("the proof is past the limit of 16 GiB".to_owned()));
    }
    guard(|| {
        let fixings = [graph.marks(&options.keep)?, graph.marks(&options.delete)?];
        let elements = proof.len() as u64 + graph.adjacency().size() as u64;
        let halt = Halt::new(None, options.canceller.clone());
        let meter =
            halt.meter(options.work_limit.unwrap_or(BASE_WORK + WORK_PER_ELEMENT * elements));
        let mut lines = Lines::new(proof);
        let outcome =
            Header::read(graph, &mut lines, (!options.accepts_any_fixings).then_some(&fixings))
                .and_then(|header| {
                    steps::check_bound(graph, &header, &mut lines, meter).map(|()| header)
                });
        let limit = match outcome {
            Ok(header) => return Ok(Verification::Valid(header.into_certified())),
            Err(Fault::Wrong(cause)) => {
                return Ok(Verification::Invalid { line: lines.number(), cause });
            }
            Err(Fault::Memory) => "needs more than the limit of 4 GiB",
            Err(Fault::Work) if halt.reason().is_some() => "was cancelled",
            Err(Fault::Work) => "has used up its work limit, which can be raised",
        };
        Err(Error::TooLarge(format!("line {}: the check of the proof {limit}", lines.number())))
    })
}

enum Fault {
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
