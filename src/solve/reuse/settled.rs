//! Finds the *settled* components: those of the new problem that need no solve, because the last solve's answer still stands.
//!
//! If no vertex of a component has changed its neighbours or its weight, the component is also a component of the old graph.
//! Fixings are encoded in the edges and the weights, so that test covers them too. Components are independent, so the old
//! solution and bound of such a component are still valid, and the reductions and the scheduler can leave it out.
//!
//! The record has no bound for a component, but it has a cost and a bound for each part that the reductions left of it. The
//! reductions lose nothing, so the old solution is above the optimum by at most the *gaps* of those parts: their costs less their
//! bounds. A part with a positive gap is *unproved*.

use super::history::SolveRecord;
use crate::base::cost::Weight;
use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::List;
use crate::schedule::PartRecord;

/// All settled components together.
pub(in crate::solve) struct Settled<W> {
    /// Indexed by the problem's vertices.
    pub is_settled: List<bool>,
    /// The vertices that the last solution deletes in the settled components.
    pub deleted: List<Vertex>,
    /// The weight of `deleted`.
    pub cost: W,
    /// A lower bound for the settled components: `cost`, less the gaps of their unproved parts.
    pub bound: W,
}

impl<W: Weight> Settled<W> {
    pub fn nothing(order: usize) -> Self {
        Self {
            is_settled: List::filled(order, false),
            deleted: List::new(),
            cost: W::zero(),
            bound: W::zero(),
        }
    }

    /// Compares the new `graph` and `weights` with `last`, whose weights must have the same unit.
    ///
    /// `continues_last_solve` says that the last solve used its whole budget, and that this solve has only the default budget.
    /// An unproved part has then had its due, and may be settled. Otherwise more work is owed to it, and its component is not.
    pub fn new(
        last: &SolveRecord,
        graph: &Adjacency,
        weights: &[i128],
        continues_last_solve: bool,
    ) -> Self {
        let is_changed =
            |&vertex: &Vertex| !last.is_unchanged(graph, weights[vertex as usize], vertex);
        let unproved_parts = || last.parts.iter().filter(|part| part.bound < part.cost);
        // One vertex in this list is enough to unsettle its component.
        let mut unsettled: List<Vertex> = graph.vertices().filter(is_changed).collect();
        if !continues_last_solve {
            // If a part's vertex is gone from the graph, its old neighbours have changed, and unsettle the rest of the component.
            let exists = |&vertex: &Vertex| (vertex as usize) < graph.order();
            unsettled.extend(unproved_parts().map(PartRecord::any_original).filter(exists));
        }
        let is_settled = out_of_reach(graph, unsettled);

        // A new vertex counts as changed, so each settled vertex has an entry in `last.solution`.
        let is_deleted =
            |&vertex: &Vertex| is_settled[vertex as usize] && last.solution[vertex as usize];
        let deleted: List<Vertex> = graph.vertices().filter(is_deleted).collect();
        let cost: i128 = deleted.iter().map(|&vertex| weights[vertex as usize]).sum();
        let gaps: i128 = unproved_parts()
            .filter(|part| holds(&is_settled, part))
            .map(|part| part.cost - part.bound)
            .sum();
        // The lifted solution may weigh less than the parts' costs add up to, so the gaps may exceed `cost`.
        let bound = (cost - gaps).max(0);
        // Neither amount exceeds the problem's total weight, which `W` holds.
        let narrow = |amount| W::from_i128(amount).expect("it is within the total weight");
        Self { is_settled, deleted, cost: narrow(cost), bound: narrow(bound) }
    }

    /// Whether the old `part` lies in a settled component.
    pub fn holds(&self, part: &PartRecord) -> bool {
        holds(&self.is_settled, part)
    }
}

/// A settled component is a component of the old graph too, so an old part lies wholly inside it or wholly outside, and any
/// one of its vertices tells which. That vertex may be gone from the new graph.
fn holds(is_settled: &[bool], part: &PartRecord) -> bool {
    is_settled.get(part.any_original() as usize) == Some(&true)
}

/// Marks the vertices of the components that have no vertex in `stack`, by a search from those vertices.
fn out_of_reach(graph: &Adjacency, mut stack: List<Vertex>) -> List<bool> {
    let mut is_unreached = List::filled(graph.order(), true);
    stack.iter().for_each(|&seed| is_unreached[seed as usize] = false);
    while let Some(vertex) = stack.pop() {
        let neighbours = graph.neighbours(vertex).iter().copied();
        // `take` tests a neighbour and marks it as reached.
        stack.extend(neighbours.filter(|&other| std::mem::take(&mut is_unreached[other as usize])));
    }
    is_unreached
}
