//! A finished proof, the two forms in which it is written, and the way to the verifier.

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

/// Steps that prove a bound, apart from the vertices that are fixed as deleted.
pub(crate) struct Argument {
    pub bound: Cost,
    /// What a weight of 1 costs, and the greatest weight.
    pub unit: Cost,
    pub most_weight: BigInt,
    pub steps: Steps,
    pub is_weakened: bool,
}

/// No steps prove a bound of zero.
impl Default for Argument {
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

/// The certificate of a solution and its bound. It displays as the text that [`verify`](crate::verify) reads.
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
    identity: [u64; 3],
    keep: List<Vertex>,
    delete: List<Vertex>,
    solution: List<Vertex>,
    bound: Cost,
    argument: Argument,
    checker: Checker,
}

impl Proof {
    pub(crate) fn new(
        graph: &Graph,
        fixings: [&[Vertex]; 2],
        solution: &[Vertex],
        bound: &Cost,
        argument: Argument,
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
            argument,
            checker,
        }
    }

    /// Whether the bound might have been better, but for a limit on the size of the proof.
    pub fn is_weakened(&self) -> bool {
        self.argument.is_weakened
    }

    /// Writes its text.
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

    /// The names of those two files: `PREFIX.opb` and `PREFIX.pbp`.
    pub fn veripb_paths(prefix: &Path) -> [PathBuf; 2] {
        [".opb", ".pbp"].map(|ending| {
            let mut name = prefix.as_os_str().to_owned();
            name.push(ending);
            PathBuf::from(name)
        })
    }

    /// As [`write_veripb`](Self::write_veripb), into the drafts for those names.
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
