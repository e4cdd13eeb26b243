//! The public entry to the verifier. It unpacks the proof, sets the limits on work and memory, and turns the outcome of
//! `crate::verify` into a verdict or an error.
//!
//! A proof may come from anyone, so the limits grow only in proportion to the *elements* of the input: the bytes of the
//! proof, and the vertices and edges of the graph.

use std::io::ErrorKind;

use crate::base::cost::Cost;
use crate::base::graph::{Graph, Vertex};
use crate::base::gzip;
use crate::error::{Error, Result};
use crate::host::memory::{List, guard};
use crate::verify::{Fault, Header, Lines, check};
use crate::work::control::{Canceller, Halt};

/// The default limit on work is about a minute, plus `WORK_PER_ELEMENT` for each element.
const BASE_WORK: u64 = 60_000_000_000;
const WORK_PER_ELEMENT: u64 = 2000;
/// The limit on memory is this, plus `BYTES_PER_ELEMENT` for each element.
const BASE_BYTES: u64 = 64 << 20;
const BYTES_PER_ELEMENT: u64 = 128;
/// An explicit work limit adds a byte to the limit on memory for each this many units.
const WORK_PER_BYTE: u64 = 64;
/// The limit on memory never exceeds this.
const MOST_BYTES: u64 = 4 << 30;
/// The limit on memory also has room for this many weights for each vertex, since the graph's costs may need long numbers.
const NUMBERS_PER_VERTEX: u64 = 16;

/// What [`verify`] takes besides the graph and the proof.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct VerifyOptions {
    /// The vertices that were fixed as kept. A proof under other fixings is invalid.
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
    /// The vertices that are fixed as kept.
    pub keep: Vec<Vertex>,
    /// The vertices that are fixed as deleted.
    pub delete: Vec<Vertex>,
    /// The work that the check took. It suffices as the [`work_limit`](VerifyOptions::work_limit) of the same check, unless
    /// the check needs the extra memory that a greater limit allows.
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
/// be gzipped. A check that exceeds a limit on work or memory, or is cancelled, gives [`Error::TooLarge`].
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
            Err(cause) if cause.kind() == ErrorKind::FileTooLarge => {
                return Err(Error::TooLarge(format!("the proof: {cause}")));
            }
            Err(cause) => return Ok(Verification::Invalid { line: 1, cause: cause.to_string() }),
        };
        let proof = unpacked.as_deref().unwrap_or(proof);
        let elements = proof.len() as u64 + graph.adjacency().size() as u64;
        let halt = Halt::new(None, options.canceller.clone());
        let most_work = options.work_limit.unwrap_or(BASE_WORK + WORK_PER_ELEMENT * elements);
        // A meter stops on reaching its allowance, and a check may use all of its limit.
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
            Err(Fault::Work) if halt.reason().is_some() => "was cancelled",
            Err(Fault::Work) => "has used up its work limit, which can be raised",
        };
        Err(Error::TooLarge(format!(
            "line {}: the check of the proof {cause}",
            lines.line_number()
        )))
    })
}

fn most_bytes(graph: &Graph, elements: u64, options: &VerifyOptions) -> u64 {
    let order = graph.vertex_count();
    let bytes_of_a_weight = graph.costs().most_weight_bits(order as usize) / 8;
    let for_weights = (NUMBERS_PER_VERTEX * u64::from(order)).saturating_mul(bytes_of_a_weight);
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
