//! The public entry to the verifier. It unpacks the proof, sets the caps on work and memory, and runs `crate::verify`. A wrong
//! proof gets the verdict `Invalid`. A check that cannot finish says nothing about the proof, and so gives an error.
//!
//! A proof may come from anyone, so no number that it states can raise a cap. The default caps grow linearly with the
//! *elements* of the input: the bytes of the unpacked proof, and the vertices and edges of the graph.

use std::io::ErrorKind;

use crate::base::cost::Cost;
use crate::base::graph::{Graph, Vertex};
use crate::base::gzip;
use crate::error::{Error, Result};
use crate::host::memory::{List, guard};
use crate::verify::{Fault, Header, Lines, check};
use crate::work::control::{Canceller, Halt};

/// The default cap on work is this, about a minute, plus `WORK_PER_ELEMENT` for each element.
const BASE_WORK: u64 = 60_000_000_000;
const WORK_PER_ELEMENT: u64 = 2000;
// The terms of the cap on memory, in `most_bytes`.
const BASE_BYTES: u64 = 64 << 20;
const BYTES_PER_ELEMENT: u64 = 128;
const NUMBERS_PER_VERTEX: u64 = 16;
const WORK_PER_BYTE: u64 = 64;
const MOST_BYTES: u64 = 4 << 30;

/// What [`verify`] takes besides the graph and the proof.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct VerifyOptions {
    /// The vertices that were fixed as kept. A proof states its fixings, and is invalid unless they are `keep` and `delete`.
    pub keep: Vec<Vertex>,
    /// The vertices that were fixed as deleted.
    pub delete: Vec<Vertex>,
    /// In units of about a nanosecond. The default is a minute, and 2 µs more for each byte, vertex and edge. An explicit
    /// limit also raises the limit on memory, by a byte for each 64 units.
    pub work_limit: Option<u64>,
    /// Ends the check, with an error.
    pub canceller: Option<Canceller>,
}

/// What a valid proof shows.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Certified {
    /// The vertices that the proof's solution deletes.
    pub deleted: Vec<Vertex>,
    /// The cost of that solution. The solution is optimal if this equals `lower_bound`.
    pub cost: Cost,
    /// No solution that keeps `keep` and deletes `delete` costs less.
    pub lower_bound: Cost,
    /// The vertices that are fixed as kept: those of the options, ascending and without repeats.
    pub keep: Vec<Vertex>,
    /// The same for the vertices that are fixed as deleted.
    pub delete: Vec<Vertex>,
    /// The work that the check took. The same check passes again with this as its [`work_limit`](VerifyOptions::work_limit),
    /// unless it needed the memory that a greater `work_limit` granted.
    pub work: u64,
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

/// Checks the text of a [`Proof`](crate::Proof) against a graph and its costs, in exact arithmetic. The text may
/// be gzipped. A check that exceeds a limit on work or memory, or is cancelled, gives [`Error::TooLarge`]. A graph with
/// [two limits](Graph::set_limit) has no proofs, and is refused.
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
    guard(|| {
        let fixings = [graph.marks(&options.keep)?, graph.marks(&options.delete)?];
        let unpacked = match gzip::is_packed(proof).then(|| gzip::unpack(proof)).transpose() {
            Ok(unpacked) => unpacked,
            // Data that expands too far may still be a valid proof. Any other fault means that the data is damaged.
            Err(cause) if cause.kind() == ErrorKind::FileTooLarge => {
                return Err(Error::TooLarge(format!("the proof: {cause}")));
            }
            Err(cause) => return Ok(Verification::Invalid { line: 1, cause: cause.to_string() }),
        };
        let proof = unpacked.as_deref().unwrap_or(proof);
        let elements = proof.len() as u64 + graph.adjacency().size() as u64;
        let halt = Halt::new(None, options.canceller.clone());
        let most_work = options.work_limit.unwrap_or(BASE_WORK + WORK_PER_ELEMENT * elements);
        // A meter stops as soon as it reaches its allowance, but a check of exactly `most_work` must pass.
        let meter = halt.meter(most_work.saturating_add(1));
        let mut lines = Lines::new(proof);
        let most_bytes = most_bytes(graph, elements, options);
        let outcome = check(graph, &fixings, &mut lines, meter, most_bytes);
        let cause = match outcome {
            Ok((header, work)) => return Ok(Verification::Valid(certified(header, work))),
            Err(Fault::Wrong(cause)) => {
                return Ok(Verification::Invalid { line: lines.line_number(), cause });
            }
            Err(Fault::Memory) if most_bytes == MOST_BYTES => "needs more than the limit of 4 GiB",
            Err(Fault::Memory) => {
                "needs memory out of proportion to the proof and the graph: a great work limit allows up to 4 GiB"
            }
            // A cancellation stops the meter too. `halt` has no time limit, so it can have no other reason.
            Err(Fault::Work) if halt.reason().is_some() => "was cancelled",
            Err(Fault::Work) => "has used up its work limit, which can be raised",
        };
        Err(Error::TooLarge(format!(
            "line {}: the check of the proof {cause}",
            lines.line_number()
        )))
    })
}

/// The cap on memory. The verifier applies it to each of its three large stores separately, and not to their sum.
fn most_bytes(graph: &Graph, elements: u64, options: &VerifyOptions) -> u64 {
    // Costs with many different denominators make long weights. They come from the caller's graph, so they get room of their own.
    let order = graph.vertex_count();
    let bytes_of_a_weight = graph.costs().most_weight_bits(order as usize) / 8;
    let for_weights = (NUMBERS_PER_VERTEX * u64::from(order)).saturating_mul(bytes_of_a_weight);
    // There is no option for memory, so the caller asks for more through the work limit.
    let asked_for = options.work_limit.unwrap_or(0) / WORK_PER_BYTE;
    (BASE_BYTES + BYTES_PER_ELEMENT * elements + asked_for)
        .saturating_add(for_weights)
        .min(MOST_BYTES)
}

fn certified(header: Header, work: u64) -> Certified {
    let [deleted, keep, delete] = [header.deleted, header.keep, header.delete].map(|marks| {
        let marked = (0..).zip(&marks).filter_map(|(vertex, &mark)| mark.then_some(vertex));
        marked.collect::<List<_>>().into_vec()
    });
    Certified { deleted, cost: header.cost, lower_bound: header.bound, keep, delete, work }
}
