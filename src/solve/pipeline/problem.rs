//! [`Problem`]: the caller's graph and costs, with the fixed vertices encoded in them, so that no algorithm needs to know of
//! fixings.
//!
//! A vertex that is fixed as deleted loses its edges. Every minimal solution then keeps it, and so does not pay for it, until
//! [`Problem::restore`] deletes it at the end. Its near pairs can stay, since only edges join vertices into a cluster.
//!
//! A vertex that is fixed as kept gets the cost `3T`, where `T` is the total cost of all other vertices. If the fixings are
//! feasible, deleting those others is a solution, so the optimum is at most `T`. No solve returns a cost as high as `3T`:
//!
//! - With one limit, every mode starts from an answer within 2 times the optimum, or 5/2 times in the mode `lp`.
//! - With two limits there is no such factor, but the first answer is built by keeping the fixed vertices first.
//! - Either way, later answers are only cheaper.

use std::borrow::Cow;
use std::time::Duration;

use crate::base::answer::Answer;
use crate::base::cost::{Cost, Costs};
use crate::base::graph::{Adjacency, Clusters, Components, Graph, Vertex};
use crate::check::far_pair;
use crate::error::{Error, Result};
use crate::host::memory::List;
use crate::solve::api::Options;
use crate::within::{NarrowClusters, PairGraphs};

/// The most time that the option `attach` has been seen to take for each vertex and edge.
const ATTACHING_TIME: Duration = Duration::from_nanos(200);

pub(crate) struct Problem<'a> {
    pub graph: Cow<'a, Adjacency>,
    /// With two limits, the pairs that may share a cluster. `None` with one limit.
    pub near: Option<Adjacency>,
    pub costs: Cow<'a, Costs>,
    /// The cost of the vertices that are fixed as deleted. The pipeline's costs and bounds leave it out.
    pub fixed_cost: Cost,
    /// A solution to start from: for each vertex, whether it is deleted. [`Problem::new`] makes the caller's start minimal, and
    /// makes it keep the vertices that are fixed as kept.
    pub start: Option<List<bool>>,
    /// If [isolated vertices](super::isolated) are left out, the caller's number for each remaining vertex, ascending.
    pub originals: Option<List<Vertex>>,
    /// How much of the caller's time is held back for the option `attach`, which runs after the solve.
    pub reserved_time: Duration,
}

impl<'a> Problem<'a> {
    /// A problem of one limit, without fixings or a start.
    pub fn plain(graph: Cow<'a, Adjacency>, costs: Cow<'a, Costs>) -> Self {
        let (near, start, originals, reserved_time) = Default::default();
        Self { graph, near, costs, fixed_cost: Cost::ZERO, start, originals, reserved_time }
    }

    /// The caller's problem without the fixings and the start. It serves an answer whose cost includes the fixed vertices already.
    pub fn unfixed(graph: &'a Graph, options: &Options) -> Self {
        let size = u32::try_from(graph.adjacency().size()).unwrap_or(u32::MAX);
        Self {
            near: graph.near_pairs(),
            reserved_time: if options.attach { ATTACHING_TIME * size } else { Duration::ZERO },
            ..Self::plain(Cow::Borrowed(graph.adjacency()), Cow::Borrowed(graph.costs()))
        }
    }

    /// The caller's problem with the fixings and the start of `options`. Fails if the fixings conflict, or the start is no
    /// solution.
    pub fn new(graph: &'a Graph, options: &Options) -> Result<Self> {
        let mut problem = Self::unfixed(graph, options);
        // Only for speed: the marks below have an entry for each vertex.
        if options.keep.is_empty() && options.delete.is_empty() && options.start.is_none() {
            return Ok(problem);
        }
        let (must_keep, must_delete) = (graph.marks(&options.keep)?, graph.marks(&options.delete)?);
        if let Some(vertex) = options.keep.iter().find(|&&vertex| must_delete[vertex as usize]) {
            return Err(Error::InvalidArgument(format!(
                "vertex {vertex} is fixed as both kept and deleted"
            )));
        }
        // The edges go first, so that the caller's start need not list these vertices.
        if !options.delete.is_empty() {
            problem.graph = Cow::Owned(problem.graph.without_edges_of(&must_delete));
            problem.fixed_cost = graph.costs().total(&must_delete);
        }
        if !options.keep.is_empty() {
            // The fixings are feasible exactly if deleting all other vertices is a solution, since deleting more never spoils one.
            let others: List<bool> = must_keep.iter().map(|is_kept| !is_kept).collect();
            if let Some(path) = problem.conflict(&others) {
                return Err(Error::Infeasible { path });
            }
            let price = prohibitive_price(graph.costs(), &others);
            problem.costs = Cow::Owned(graph.costs().with_price(&must_keep, &price));
        }
        if let Some(start) = &options.start {
            let deleted = graph.marks(start)?;
            if let Some(path) = problem.conflict(&deleted) {
                return Err(Error::InvalidStart { path });
            }
            // The start may delete a vertex that is fixed as kept. Those vertices are kept first, and others give way.
            let first = problem.graph.vertices().filter(|&vertex| must_keep[vertex as usize]);
            problem.start = Some(problem.minimal_solution(first, &deleted));
        }
        Ok(problem)
    }

    /// The component with these `members` as a problem of its own, in which vertex `i` is `members[i]`. The fixings stay
    /// encoded in its edges and costs. It has no start, fixed cost or reserved time, which belong to the whole solve.
    pub fn component(&self, components: &Components, members: &[Vertex]) -> Problem<'static> {
        let (graph, costs) = (components.subgraph(&self.graph, members), self.costs.of(members));
        Problem {
            near: self.near.as_ref().map(|near| components.restriction(near, members)),
            ..Problem::plain(Cow::Owned(graph), Cow::Owned(costs))
        }
    }

    /// Builds a minimal solution greedily, and returns which vertices it deletes. It keeps each vertex that still fits, in
    /// this order: `first`, the vertices that are not `deleted`, and the others. `deleted` need not be a solution.
    pub fn minimal_solution(
        &self,
        first: impl Iterator<Item = Vertex>,
        deleted: &[bool],
    ) -> List<bool> {
        let Some(near) = &self.near else {
            return Clusters::minimal_solution(&self.graph, first, deleted);
        };
        NarrowClusters::minimal_solution(
            PairGraphs { close: (&*self.graph).into(), near: near.into() },
            first,
            deleted,
        )
    }

    /// Three vertices that show `deleted` to be no solution, or `None` if it is one. With one limit they are a P3. With two, the
    /// outer ones are in one cluster but not near, and the middle one lies on a path between them.
    fn conflict(&self, deleted: &[bool]) -> Option<[Vertex; 3]> {
        match &self.near {
            Some(near) => far_pair(&self.graph, near, deleted),
            None => surviving_path(&self.graph, deleted),
        }
    }

    /// Turns an answer to this problem into an answer to the caller's, by adding the vertices that are fixed as deleted.
    pub fn restore(&self, mut answer: Answer, options: &Options) -> Answer {
        options.delete.iter().for_each(|&vertex| answer.deleted[vertex as usize] = true);
        Answer {
            cost: &answer.cost + &self.fixed_cost,
            bound: &answer.bound + &self.fixed_cost,
            deleted: answer.deleted,
        }
    }
}

/// The cost `3T` for a vertex that is fixed as kept. A whole multiple leaves the costs' common unit as it is, so the weights stay
/// small. If `T` is zero, so is the optimum, and any positive cost serves.
fn prohibitive_price(costs: &Costs, others: &[bool]) -> Cost {
    let total = costs.total(others);
    let total = if total == Cost::ZERO { Cost::ONE } else { total };
    [&total; 3].into_iter().sum()
}

/// An induced P3 among the vertices that are not `deleted`, if there is one.
fn surviving_path(graph: &Adjacency, deleted: &[bool]) -> Option<[Vertex; 3]> {
    let mut clusters = Clusters::new(graph);
    for vertex in graph.vertices().filter(|&vertex| !deleted[vertex as usize]) {
        if !clusters.try_keep(vertex) {
            return clusters.path_through(vertex);
        }
    }
    None
}
