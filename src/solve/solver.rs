//! [`Solver`], the public handle for a series of related solves with warm starts. What it remembers is in
//! [`reuse`](super::reuse).

use std::fmt;

use super::reuse::History;
use super::{Listener, Options, Solution, run};
use crate::base::graph::Graph;
use crate::error::Result;

/// In bytes. A larger history gives better warm starts on large graphs, and holds on to more of the caller's memory.
const DEFAULT_MEMORY_LIMIT: usize = 512 << 20;

/// Solves one graph after another, and reuses what still holds: components that have not changed, the
/// last solution, earlier bounds, and the inequalities behind them.
///
/// While the edges stay the same, a bound carries over to each problem that retains its fixings and lowers no cost.
/// So in a branch and bound, a node's bound is never below that of an ancestor, in any order of visits.
///
/// Its answers carry the same promises as those of [`solve`](crate::solve()). The same series of calls
/// gives the same answers, which may differ from those of fresh solves.
///
/// ```
/// let mut graph = cvd::Graph::from_edges(4, &[[0, 1], [1, 2], [2, 3], [3, 0]])?;
/// let (mut solver, options) = (cvd::Solver::new(), cvd::Options::default());
/// assert_eq!(solver.solve(&graph, &options)?.deleted().len(), 2);
/// graph.remove_edges(&[[0, 1]])?;
/// assert_eq!(solver.solve(&graph, &options)?.deleted().len(), 1);
/// # Ok::<(), cvd::Error>(())
/// ```
pub struct Solver {
    history: History,
    memory_limit: usize,
}

impl Solver {
    /// A solver that remembers nothing yet.
    pub fn new() -> Self {
        Self { history: History::default(), memory_limit: DEFAULT_MEMORY_LIMIT }
    }

    /// Solves `graph`, which may be the last graph after edits or any other graph. The solver finds out what has changed.
    pub fn solve(&mut self, graph: &Graph, options: &Options) -> Result<Solution> {
        self.solve_with(graph, options, Listener::new())
    }

    /// As [`solve`](Self::solve), with callbacks that may borrow.
    pub fn solve_with(
        &mut self,
        graph: &Graph,
        options: &Options,
        listener: Listener,
    ) -> Result<Solution> {
        let solution = run(graph, options, listener, Some(&mut self.history));
        self.history.shrink_to(self.memory_limit);
        solution
    }

    /// Caps the memory that the solver holds between two solves. The default is 512 MiB. What does not fit is forgotten:
    /// answers stay valid, but take longer, and earlier bounds may be lost.
    pub fn set_memory_limit(&mut self, bytes: usize) {
        self.memory_limit = bytes;
        self.history.shrink_to(bytes);
    }

    /// About how many bytes the solver holds.
    pub fn memory_used(&self) -> usize {
        self.history.bytes()
    }
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Solver").field("memory_used", &self.memory_used()).finish()
    }
}
