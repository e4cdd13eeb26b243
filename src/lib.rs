//! Cluster vertex deletion: remove the cheapest set of vertices so that disjoint cliques are left.
//! Every solution comes with a lower bound that proves how good it is.
//!
//! ```
//! use cvd::{Graph, Mode, Options};
//!
//! // Two triangles, joined through vertex 3.
//! let edges = [[0, 1], [0, 2], [1, 2], [2, 3], [3, 4], [4, 5], [4, 6], [5, 6]];
//! let solution = cvd::solve(&Graph::from_edges(7, &edges)?, &Options::new().mode(Mode::Exact))?;
//! assert_eq!(solution.clusters()?, [[0, 1, 2], [4, 5, 6]]);
//! # Ok::<(), cvd::Error>(())
//! ```
//!
//! [`Graph`], [`Options`] and [`Solution`] are the types to start with, and [`formats`] reads files.

// Outside the tests, warns of the platform's logarithms and powers, whose last digits vary: see `clippy.toml`. CI denies warnings.
#![cfg_attr(not(test), warn(clippy::disallowed_methods))]

mod approx;
mod base;
mod bound;
mod check;
mod clusters;
pub mod diagnostic;
mod error;
mod evidence;
mod ffi;
pub mod formats;
// The graph generators that the unit tests share with the integration tests and the benchmarks.
#[cfg(test)]
#[path = "../tests/support/graphs/mod.rs"]
mod generated;
mod host;
mod improve;
mod polyhedral;
mod proof;
mod reduce;
mod schedule;
mod search;
mod solve;
#[cfg(test)]
mod testing;
mod verify;
#[cfg(test)]
#[path = "../tests/support/watchdog.rs"]
mod watchdog;
mod within;
mod work;

pub use approx::{Case, Step};
pub use base::bits::Kernels;
pub use base::cost::{Cost, IntoCost};
pub use base::graph::{DELETED, Graph, MAX_VERTICES, Measure, Vertex};
pub use check::{Verdict, check};
pub use clusters::{Changes, NEW, Numbering, Previous, Reason, Role, Table};
pub use diagnostic::Diagnostic;
pub use error::{Error, Result};
pub use polyhedral::cuts::{Cut, Family, separate};
pub use polyhedral::relax::MAX_RELAXATION_VARIABLES;
pub use proof::{Certified, Proof, Verification, VerifyOptions, verify};
pub use solve::{
    Callback, Groups, Listener, MAX_THREADS, Mode, Options, Progress, Relaxation, Separation,
    Solution, SolutionCallback, Solver, Sweep, SweepRow, Tie, islands, relax, separate_with, solve,
    solve_with, sweep,
};
pub use work::control::{Canceller, StopReason};
pub use work::statistics::{Statistic, Technique};

// Runs the Rust examples of the manual as doctests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/rust.md")]
#[doc = concat!("```\n", include_str!("../examples/solve.rs"), "```")]
struct Manual;
