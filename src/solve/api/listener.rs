//! Callbacks that last for one solve, and so may borrow.

use std::fmt;

use super::options::Progress;
use crate::base::cost::Cost;
use crate::base::graph::Vertex;

type HearProgress<'a> = dyn FnMut(&Progress) -> bool + 'a;
type HearSolution<'a> = dyn FnMut(&[Vertex], &Cost) -> bool + 'a;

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
    progress: Option<Box<HearProgress<'a>>>,
    solution: Option<Box<HearSolution<'a>>>,
}

impl<'a> Listener<'a> {
    /// One that hears nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Hears what a [`Callback`](crate::Callback) hears.
    pub fn on_progress(self, should_stop: impl FnMut(&Progress) -> bool + 'a) -> Self {
        Self { progress: Some(Box::new(should_stop)), ..self }
    }

    /// Hears what a [`SolutionCallback`](crate::SolutionCallback) hears.
    pub fn on_solution(self, should_stop: impl FnMut(&[Vertex], &Cost) -> bool + 'a) -> Self {
        Self { solution: Some(Box::new(should_stop)), ..self }
    }
}

/// A listener, whatever it borrows.
pub(crate) trait Hear {
    fn wants_progress(&self) -> bool;

    /// Tells whether to stop.
    fn progress(&mut self, progress: &Progress) -> bool;

    fn wants_solutions(&self) -> bool {
        false
    }

    fn solution(&mut self, _deleted: &[Vertex], _cost: &Cost) -> bool {
        false
    }
}

impl Hear for Listener<'_> {
    fn wants_progress(&self) -> bool {
        self.progress.is_some()
    }

    fn progress(&mut self, progress: &Progress) -> bool {
        self.progress.as_mut().is_some_and(|hear| hear(progress))
    }

    fn wants_solutions(&self) -> bool {
        self.solution.is_some()
    }

    fn solution(&mut self, deleted: &[Vertex], cost: &Cost) -> bool {
        self.solution.as_mut().is_some_and(|hear| hear(deleted, cost))
    }
}

impl fmt::Debug for Listener<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Listener")
    }
}
