//! The best solution that a search knows.

use crate::base::cost::Weight;
use crate::base::graph::Weighted;
use crate::host::memory::List;

pub(crate) struct Incumbent<W> {
    /// Only solutions that cost less are sought. If there is a solution in `deleted`, this is its cost.
    pub cutoff: W,
    /// A flag for each vertex. `None` while the search has only been given a cutoff.
    pub deleted: Option<List<bool>>,
}

impl<W: Weight> Incumbent<W> {
    pub fn of(problem: &Weighted<W>, deleted: List<bool>) -> Self {
        Self { cutoff: problem.weight_of(&deleted), deleted: Some(deleted) }
    }

    /// A cutoff without a solution.
    pub fn below(cutoff: W) -> Self {
        Self { cutoff, deleted: None }
    }

    /// Takes a solution if `cost` is below the cutoff. Only then is `deleted` called to build it.
    pub fn offer(&mut self, cost: W, deleted: impl FnOnce() -> List<bool>) {
        if cost < self.cutoff {
            *self = Self { cutoff: cost, deleted: Some(deleted()) };
        }
    }
}
