//! The incumbent of a solve, together with its best lower bound.

use crate::base::cost::{Cost, Costs};
use crate::host::memory::List;

/// A solution and a lower bound on the optimum, in exact costs and not in scaled weights.
#[derive(Clone, Debug)]
pub(crate) struct Answer {
    /// Indexed by vertex.
    pub deleted: List<bool>,
    /// The total cost of the deleted vertices.
    pub cost: Cost,
    pub bound: Cost,
}

impl Answer {
    pub fn new(costs: &Costs, deleted: List<bool>, bound: Cost) -> Self {
        Self { cost: costs.total(&deleted), deleted, bound }
    }

    /// Replaces the solution by `deleted` if that is strictly cheaper. The caller vouches that `deleted` is a solution.
    pub fn offer(&mut self, costs: &Costs, deleted: List<bool>) {
        let cost = costs.total(&deleted);
        if cost < self.cost {
            (self.cost, self.deleted) = (cost, deleted);
        }
    }

    /// Keeps the greater of the two bounds.
    pub fn raise_bound(&mut self, bound: Cost) {
        if bound > self.bound {
            self.bound = bound;
        }
    }
}
