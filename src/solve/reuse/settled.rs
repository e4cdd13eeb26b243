//! The components that stand as they were in the last solve.

use super::history::SolveRecord;
use crate::base::cost::Weight;
use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::List;
use crate::schedule::PartRecord;

/// The components that are not solved again, because nothing in them has changed.
pub(in crate::solve) struct Settled<W> {
    pub is_settled: List<bool>,
    /// What the last solution deletes from them.
    pub deleted: List<Vertex>,
    pub cost: W,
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

    /// A component with an open part is settled only if `may_rest`.
    pub fn new(last: &SolveRecord, graph: &Adjacency, weights: &[i128], may_rest: bool) -> Self {
        let is_changed =
            |&vertex: &Vertex| !last.is_unchanged(graph, weights[vertex as usize], vertex);
        let mut seeds: List<Vertex> = graph.vertices().filter(is_changed).collect();
        if !may_rest {
            let open = last
                .parts
                .iter()
                .filter(|part| part.bound < part.cost)
                .map(PartRecord::any_original);
            seeds.extend(open.filter(|&vertex| (vertex as usize) < graph.order()));
        }
        let is_settled = out_of_reach(graph, seeds);

        let is_paid =
            |&vertex: &Vertex| is_settled[vertex as usize] && last.solution[vertex as usize];
        let deleted: List<Vertex> = graph.vertices().filter(is_paid).collect();
        let cost: i128 = deleted.iter().map(|&vertex| weights[vertex as usize]).sum();
        let mut bound = cost;
        for part in
            last.parts.iter().filter(|part| holds(&is_settled, part) && part.bound < part.cost)
        {
            bound -= part.cost - part.bound;
        }
        let narrow = |amount| W::from_i128(amount).expect("it is within the total weight");
        Self { is_settled, deleted, cost: narrow(cost), bound: narrow(bound.max(0)) }
    }

    pub fn holds(&self, part: &PartRecord) -> bool {
        holds(&self.is_settled, part)
    }
}

/// A settled component is one of the old graph too, so a part lies in it or outside.
fn holds(is_settled: &[bool], part: &PartRecord) -> bool {
    is_settled.get(part.any_original() as usize) == Some(&true)
}

/// Marks the components without a seed.
fn out_of_reach(graph: &Adjacency, mut stack: List<Vertex>) -> List<bool> {
    let mut is_unreached = List::filled(graph.order(), true);
    stack.iter().for_each(|&seed| is_unreached[seed as usize] = false);
    while let Some(vertex) = stack.pop() {
        let neighbours = graph.neighbours(vertex).iter().copied();
        stack.extend(neighbours.filter(|&other| std::mem::take(&mut is_unreached[other as usize])));
    }
    is_unreached
}
