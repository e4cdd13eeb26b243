//! A finished proof of a lower bound. A solve assembles it from the steps that its techniques logged in `evidence`.
//!
//! `text` writes a proof in our own format, and `veripb` translates it for the checker VeriPB. `verification` is the public
//! entry to our verifier.

#[cfg(test)]
mod tests;
mod text;
mod verification;
mod veripb;

use std::fmt;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use num_bigint::BigInt;
pub use verification::{Certified, Verification, VerifyOptions, verify};

use crate::base::cost::Cost;
use crate::base::graph::{Graph, Vertex};
use crate::error::{Error, Result};
use crate::evidence::{Checker, Steps};
use crate::host::draft::Draft;
use crate::host::memory::{List, guard};

/// The part of a proof that the solver supplies: the steps, and how costs were turned into the steps' integer weights.
pub(crate) struct Derivation {
    /// The bound that the steps prove. It leaves out the cost of the vertices that are fixed as deleted.
    pub bound: Cost,
    /// The cost that a weight of 1 stands for.
    pub unit: Cost,
    /// The cap on a weight: a vertex weighs `min(most_weight, floor(cost / unit))`, or `most_weight` if it is fixed as kept.
    pub most_weight: BigInt,
    /// In the numbering of the caller's graph.
    pub steps: Steps,
    /// See [`Proof::is_weakened`].
    pub is_weakened: bool,
}

/// The derivation without steps, which proves a bound of zero.
impl Default for Derivation {
    fn default() -> Self {
        Self {
            bound: Cost::ZERO,
            unit: Cost::ONE,
            most_weight: BigInt::ZERO,
            steps: Steps::default(),
            is_weakened: false,
        }
    }
}

/// A solution, and a proof of its lower bound. It displays as the text that [`verify`](crate::verify()) reads.
///
/// ```
/// let square = cvd::Graph::from_edges(4, &[[0, 1], [1, 2], [2, 3], [3, 0]])?;
/// let solution = cvd::solve(&square, &cvd::Options::new().veripb(true))?;
/// let (mut model, mut steps) = (Vec::new(), Vec::new());
/// solution.proof().unwrap().write_veripb(&square, &mut model, &mut steps)?;
/// assert!(String::from_utf8_lossy(&steps).contains("conclusion BOUNDS 2 "));
/// # Ok::<(), cvd::Error>(())
/// ```
pub struct Proof {
    /// The graph's numbers of vertices and edges, and its fingerprint.
    identity: [u64; 3],
    /// The vertices that are fixed as kept and as deleted, ascending.
    keep: List<Vertex>,
    delete: List<Vertex>,
    /// The vertices that the solution deletes.
    solution: List<Vertex>,
    /// The whole bound, with the cost of `delete`.
    bound: Cost,
    derivation: Derivation,
    checker: Checker,
}

impl Proof {
    /// `fixings` has the vertices that are fixed as kept, and then those fixed as deleted. They may repeat.
    pub(crate) fn new(
        graph: &Graph,
        fixings: [&[Vertex]; 2],
        solution: &[Vertex],
        bound: &Cost,
        derivation: Derivation,
        checker: Checker,
    ) -> Self {
        let [keep, delete] = fixings.map(|vertices| {
            let mut sorted = List::from(vertices);
            sorted.sort_unstable();
            sorted.chunk_by(Vertex::eq).map(|run| run[0]).collect()
        });
        Self {
            identity: graph.identity(),
            keep,
            delete,
            solution: solution.into(),
            bound: bound.clone(),
            derivation,
            checker,
        }
    }

    /// Whether the bound might have been better, but for a limit on the size of the proof.
    pub fn is_weakened(&self) -> bool {
        self.derivation.is_weakened
    }

    /// Writes the text that [`verify`](crate::verify()) reads.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        text::write(self, &mut |piece| out.write_all(piece))
    }

    /// Writes a `model` in the OPB format, and the `steps` that prove its bound to VeriPB 3. The solve must have had
    /// [`veripb`](field@crate::Options::veripb), and `graph` must be as it was then.
    ///
    /// Variable `x1` is 1 if vertex 0 is deleted. Costs are multiplied by the least number that makes them all whole.
    pub fn write_veripb(
        &self,
        graph: &Graph,
        model: &mut dyn Write,
        steps: &mut dyn Write,
    ) -> Result<()> {
        guard(|| {
            if self.checker != Checker::Veripb {
                return Err(Error::InvalidArgument(
                    "the solve was not asked for a proof for VeriPB".to_owned(),
                ));
            }
            if graph.identity() != self.identity {
                return Err(Error::InvalidArgument(
                    "the proof is for another graph, or other costs".to_owned(),
                ));
            }
            veripb::write(self, graph, model, steps)
                .map_err(|cause| Error::Io { file: "cannot write for VeriPB".to_owned(), cause })
        })
    }

    /// The names of the files for the model and the steps: `PREFIX.opb` and `PREFIX.pbp`.
    pub fn veripb_paths(prefix: &Path) -> [PathBuf; 2] {
        [".opb", ".pbp"].map(|ending| {
            let mut name = prefix.as_os_str().to_owned();
            name.push(ending);
            PathBuf::from(name)
        })
    }

    /// As [`write_veripb`](Self::write_veripb), into drafts of the files that [`veripb_paths`](Self::veripb_paths) names.
    /// Both drafts are flushed to the disk.
    pub fn draft_veripb(&self, graph: &Graph, [model, steps]: &mut [Draft; 2]) -> Result<()> {
        self.write_veripb(graph, model.out(), steps.out())?;
        model.fill(|_| Ok(())).and(steps.fill(|_| Ok(())))
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut put =
            |piece: &[u8]| formatter.write_str(str::from_utf8(piece).map_err(|_| fmt::Error)?);
        text::write(self, &mut put)
    }
}

impl fmt::Debug for Proof {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Proof").field("bound", &self.bound).finish_non_exhaustive()
    }
}
