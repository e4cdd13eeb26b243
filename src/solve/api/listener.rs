//! [`Listener`]: callbacks that last for one solve, and so may borrow. The callbacks in `Options` must own their data
//! instead.

use std::fmt;

use super::options::Progress;
use crate::base::cost::Cost;
use crate::base::graph::Vertex;

type ProgressFn<'a> = dyn FnMut(&Progress) -> bool + 'a;
type SolutionFn<'a> = dyn FnMut(&[Vertex], &Cost) -> bool + 'a;

/// The callbacks of one call of [`solve_with`](crate::solve_with). They run on the calling thread, so they
/// may borrow and change what they like. Each returns `true` to end the solve with its best answer so far.
///
/// ```
/// use cvd::{Graph, Listener, Options};
///
/// let ring: Vec<_> = (0..50).map(|vertex| [vertex, (vertex + 1) % 50]).collect();
/// let mut sizes = Vec::new();
/// let listener = Listener::new().on_solution(|deleted, _cost| {
///     sizes.push(deleted.len());
///     false
/// });
/// cvd::solve_with(&Graph::from_edges(50, &ring)?, &Options::new(), listener)?;
/// assert_eq!(sizes.last(), Some(&17));
/// # Ok::<(), cvd::Error>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct Listener<'a> {
    progress: Option<Box<ProgressFn<'a>>>,
    solution: Option<Box<SolutionFn<'a>>>,
}

impl<'a> Listener<'a> {
    /// A listener without callbacks.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets a callback for progress, which is called whenever a [`Callback`](crate::Callback) would be.
    pub fn on_progress(self, should_stop: impl FnMut(&Progress) -> bool + 'a) -> Self {
        Self { progress: Some(Box::new(should_stop)), ..self }
    }

    /// Sets a callback for solutions, which is called whenever a [`SolutionCallback`](crate::SolutionCallback) would be.
    pub fn on_solution(self, should_stop: impl FnMut(&[Vertex], &Cost) -> bool + 'a) -> Self {
        Self { solution: Some(Box::new(should_stop)), ..self }
    }
}

/// What the pipeline reports to: the caller's [`Listener`], or a relay from an inner solve to the outer one. As a trait
/// object, it also keeps the listener's lifetime out of the pipeline's types.
pub(crate) trait Observer {
    /// Whether `observe_progress` does anything. If not, the solve does not prepare its argument.
    fn wants_progress(&self) -> bool;

    /// Returns `true` to stop the solve.
    fn observe_progress(&mut self, progress: &Progress) -> bool;

    /// Whether `observe_solution` does anything. If not, the solve does not lift intermediate solutions to the caller's graph.
    fn wants_solutions(&self) -> bool {
        false
    }

    /// Returns `true` to stop the solve.
    fn observe_solution(&mut self, _deleted: &[Vertex], _cost: &Cost) -> bool {
        false
    }
}

impl Observer for Listener<'_> {
    fn wants_progress(&self) -> bool {
        self.progress.is_some()
    }

    fn observe_progress(&mut self, progress: &Progress) -> bool {
        self.progress.as_mut().is_some_and(|should_stop| should_stop(progress))
    }

    fn wants_solutions(&self) -> bool {
        self.solution.is_some()
    }

    fn observe_solution(&mut self, deleted: &[Vertex], cost: &Cost) -> bool {
        self.solution.as_mut().is_some_and(|should_stop| should_stop(deleted, cost))
    }
}

impl fmt::Debug for Listener<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Listener")
    }
}
