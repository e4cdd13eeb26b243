//! What every algorithm returns.

use crate::base::cost::{Cost, Costs};
use crate::host::memory::List;

/// A solution with a lower bound on the optimum, both exact.
#[derive(Clone, Debug)]
pub(crate) struct Answer {
    pub deleted: List<bool>,
    pub cost: Cost,
    pub bound: Cost,
}

impl Answer {
    pub fn new(costs: &Costs, deleted: List<bool>, bound: Cost) -> Self {
        Self { cost: costs.total(&deleted), deleted, bound }
    }

    /// Takes this solution if it is cheaper.
    pub fn offer(&mut self, costs: &Costs, deleted: List<bool>) {
        let cost = costs.total(&deleted);
        if cost < self.cost {
            (self.cost, self.deleted) = (cost, deleted);
        }
    }

    pub fn raise_bound(&mut self, bound: Cost) {
        if bound > self.bound {
            self.bound = bound;
        }
    }
}
