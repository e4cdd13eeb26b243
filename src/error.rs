//! The library's one error type.

use crate::diagnostic::Diagnostic;

/// The result of a call that can fail. A call that fails changes nothing.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a call failed. The message names the value at fault.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A vertex id is not below the graph's vertex count.
    #[error("vertex {vertex} is out of range: the graph has {vertex_count} vertices")]
    VertexOutOfRange {
        /// The id that was given.
        vertex: u32,
        /// The graph's vertex count.
        vertex_count: u32,
    },
    /// A cost is not a non-negative rational number.
    #[error("cost {value} {fault}")]
    InvalidCost {
        /// The cost as it was given.
        value: String,
        /// What is wrong with the cost.
        fault: &'static str,
    },
    /// The vertices fixed as kept hold an induced P3, so there is no solution.
    #[error("no solution keeps all of {path:?}: they form an induced path")]
    Infeasible {
        /// The P3: an end, the middle, and the other end.
        path: [u32; 3],
    },
    /// The given start is not a solution: it leaves an induced P3.
    #[error("the starting solution leaves the induced path {path:?}")]
    InvalidStart {
        /// The P3: an end, the middle, and the other end.
        path: [u32; 3],
    },
    /// Any other argument that makes no sense.
    #[error("{0}")]
    InvalidArgument(String),
    /// The input is past one of the stated limits.
    #[error("{0}")]
    TooLarge(String),
    /// A file cannot be opened, read or written.
    #[error("{file}: {cause}")]
    Io {
        /// The file's name. For an output, "cannot write" stands before it.
        file: String,
        /// What the system said.
        cause: std::io::Error,
    },
    /// The input is broken, ambiguous, or may not mean what it would be read as.
    #[error("{0}")]
    Refused(Box<Diagnostic>),
    /// Memory ran out.
    #[error("out of memory")]
    OutOfMemory,
    /// An answer failed its final check, which is a bug in the library.
    #[error("internal error: {0}")]
    Internal(&'static str),
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Refused(Box::new(diagnostic))
    }
}
