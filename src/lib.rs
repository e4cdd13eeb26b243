//! Cluster vertex deletion: remove the cheapest set of vertices so that disjoint cliques are left.
//! Every solution comes with a lower bound that proves how good it is.
//!
//! ```
//! // Two triangles, joined through vertex 3.
//! let edges = [[0, 1], [0, 2], [1, 2], [2, 3], [3, 4], [4, 5], [4, 6], [5, 6]];
//! let graph = cvd::Graph::from_edges(7, &edges)?;
//! let solution = cvd::solve(&graph, &cvd::Options::default())?;
//! assert!(solution.cost().to_f64() <= 2.0 * solution.lower_bound().to_f64());
//! # Ok::<(), cvd::Error>(())
//! ```

mod answer;
mod approx;
mod bits;
mod bound;
mod check;
mod control;
mod cost;
mod cover;
mod cuts;
mod error;
mod exact;
mod ffi;
mod float_state;
pub mod formats;
mod graph;
mod improve;
mod memory;
mod parts;
mod reduce;
mod regions;
mod relax;
mod round;
mod silence;
mod solve;
mod statistics;
#[cfg(test)]
mod testing;
mod threads;
mod tiny;

pub use bits::Kernels;
pub use check::{Verdict, check};
pub use control::{Canceller, StopReason};
pub use cost::Cost;
pub use cuts::{Cut, Family, separate};
pub use error::{Error, Result};
pub use graph::{DELETED, Graph, MAX_VERTICES, Vertex};
pub use relax::MAX_RELAXATION_VARIABLES;
pub use solve::{
    Callback, MAX_THREADS, Mode, Options, Progress, Relaxation, Separation, Solution,
    SolutionCallback, Solver, relax, separate_with, solve,
};
pub use statistics::{Statistic, Technique};
