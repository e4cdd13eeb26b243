//! The best solution that a search knows.

use crate::base::cost::Weight;
use crate::base::graph::Weighted;
use crate::host::memory::List;

/// Only solutions below `cutoff` are sought. It is the cost of `deleted`, where there is one.
pub(crate) struct Incumbent<W> {
    pub cutoff: W,
    pub deleted: Option<List<bool>>,
}

impl<W: Weight> Incumbent<W> {
    pub fn of(problem: &Weighted<W>, deleted: List<bool>) -> Self {
        Self { cutoff: problem.weight_of(&deleted), deleted: Some(deleted) }
    }

    pub fn below(cutoff: W) -> Self {
        Self { cutoff, deleted: None }
    }

    pub fn offer(&mut self, cost: W, deleted: impl FnOnce() -> List<bool>) {
        if cost < self.cutoff {
            *self = Self { cutoff: cost, deleted: Some(deleted()) };
        }
    }
}
