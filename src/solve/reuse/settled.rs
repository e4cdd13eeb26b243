//! Finds the *settled* components: those of the new problem that need no solve, because the last solve's answer still stands.
//!
//! If no vertex of a component has changed its neighbours or its weight, the component is also a component of the old graph.
//! Components are independent, so its old solution and bound are still valid. The reductions and the scheduler then leave it
//! out. The reductions lose nothing, so the old solution is above the optimum by at most the gaps of the component's parts.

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

    /// Compares the new `graph` and `weights` with `last`, whose weights must have the same unit. An unchanged component with
    /// an unproved part is settled only if `continues_last_solve`, which says that the last solve used its whole budget and
    /// that this solve has only the default budget.
    pub fn new(
        last: &SolveRecord,
        graph: &Adjacency,
        weights: &[i128],
        continues_last_solve: bool,
    ) -> Self {
        let is_changed =
            |&vertex: &Vertex| !last.is_unchanged(graph, weights[vertex as usize], vertex);
        let mut unsettled: List<Vertex> = graph.vertices().filter(is_changed).collect();
        if !continues_last_solve {
            let unproved = last
                .parts
                .iter()
                .filter(|part| part.bound < part.cost)
                .map(PartRecord::any_original);
            // The new graph may have fewer vertices.
            unsettled.extend(unproved.filter(|&vertex| (vertex as usize) < graph.order()));
        }
        let is_settled = out_of_reach(graph, unsettled);

        let is_deleted =
            |&vertex: &Vertex| is_settled[vertex as usize] && last.solution[vertex as usize];
        let deleted: List<Vertex> = graph.vertices().filter(is_deleted).collect();
        let cost: i128 = deleted.iter().map(|&vertex| weights[vertex as usize]).sum();
        let mut bound = cost;
        for part in
            last.parts.iter().filter(|part| holds(&is_settled, part) && part.bound < part.cost)
        {
            bound -= part.cost - part.bound;
        }
        // Neither amount exceeds the problem's total weight, which `W` holds.
        let narrow = |amount| W::from_i128(amount).expect("it is within the total weight");
        Self { is_settled, deleted, cost: narrow(cost), bound: narrow(bound.max(0)) }
    }

    /// Whether the old `part` lies in a settled component.
    pub fn holds(&self, part: &PartRecord) -> bool {
        holds(&self.is_settled, part)
    }
}

/// A settled component is a component of the old graph too, so an old part lies wholly inside it or wholly outside.
fn holds(is_settled: &[bool], part: &PartRecord) -> bool {
    is_settled.get(part.any_original() as usize) == Some(&true)
}

/// Marks the vertices of the components that have no vertex in `stack`.
fn out_of_reach(graph: &Adjacency, mut stack: List<Vertex>) -> List<bool> {
    let mut is_unreached = List::filled(graph.order(), true);
    stack.iter().for_each(|&seed| is_unreached[seed as usize] = false);
    while let Some(vertex) = stack.pop() {
        let neighbours = graph.neighbours(vertex).iter().copied();
        stack.extend(neighbours.filter(|&other| std::mem::take(&mut is_unreached[other as usize])));
    }
    is_unreached
}
