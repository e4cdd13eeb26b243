//! Leaves the isolated vertices out of a [`Problem`], and puts them back into the outcome.
//!
//! This step only saves memory: the algorithms would spend up to a hundred bytes on each isolated vertex.
//!
//! An isolated vertex is a cluster by itself, so every minimal solution keeps it. That holds with two limits too: only edges join
//! vertices into a cluster, so the vertex's near pairs never matter.
//!
//! A vertex that is fixed as deleted has lost its edges in a `Problem`. So it is left out too, and comes back as kept, until
//! [`Problem::restore`] deletes it at the end of the solve.

use std::borrow::Cow;

use super::monitor::Outcome;
use super::problem::Problem;
use crate::base::graph::{Adjacency, Vertex};
use crate::evidence::Steps;
use crate::host::memory::List;

impl Problem<'_> {
    /// A copy of the problem on the vertices that have an edge. `None` unless more than half are isolated, since otherwise the
    /// copy would save too little. A copy has no isolated vertex and is never copied again, so `self.originals` is `None`.
    pub fn without_isolated(&self) -> Option<Problem<'static>> {
        let linked = || self.graph.vertices().filter(|&vertex| self.graph.degree(vertex) > 0);
        if 2 * linked().count() >= self.graph.order() {
            return None;
        }
        let originals: List<Vertex> = linked().collect();
        let restricted = |graph: &Adjacency| graph.subgraph(&originals);
        let fates =
            |all: &List<bool>| originals.iter().map(|&vertex| all[vertex as usize]).collect();
        let (graph, costs) = (restricted(&self.graph), self.costs.of(&originals));
        Some(Problem {
            graph: Cow::Owned(graph),
            near: self.near.as_ref().map(restricted),
            costs: Cow::Owned(costs),
            fixed_cost: self.fixed_cost.clone(),
            start: self.start.as_ref().map(fates),
            reserved_time: self.reserved_time,
            originals: Some(originals),
        })
    }

    /// The caller's number for `vertex`.
    pub fn original(&self, vertex: Vertex) -> Vertex {
        self.originals.as_ref().map_or(vertex, |originals| originals[vertex as usize])
    }

    /// This problem's number for the caller's vertex `original`, or `None` if that vertex has been left out.
    pub fn image(&self, original: Vertex) -> Option<Vertex> {
        let Some(originals) = &self.originals else { return Some(original) };
        originals.binary_search(&original).ok().map(|place| place as Vertex)
    }

    /// Turns an outcome of this problem into an outcome of the caller's problem, which has `order` vertices. The vertices that
    /// were left out are kept, so the cost and the bound stay as they are.
    pub fn with_isolated(&self, mut outcome: Outcome, order: usize) -> Outcome {
        let originals = self.graph.vertices().map(|vertex| self.original(vertex));
        let mut deleted = List::filled(order, false);
        for (original, &is_deleted) in originals.clone().zip(&outcome.answer.deleted) {
            deleted[original as usize] = is_deleted;
        }
        outcome.answer.deleted = deleted;
        // The proof steps are renumbered too. A proof for `n` vertices also has the numbers from `n` on: `n + v` is the leaf that
        // the near-clique reduction may hang on vertex `v`. So `names` maps this problem's vertices and then their leaves.
        let leaves = originals.clone().map(|original| original + order as Vertex);
        let (names, mut steps): (List<_>, _) =
            (originals.chain(leaves).collect(), Steps::default());
        steps.append_renamed(&outcome.derivation.steps, &names);
        outcome.derivation.steps = steps;
        outcome
    }
}
