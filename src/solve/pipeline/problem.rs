//! Fixed vertices, turned into a problem that has none.
//!
//! A vertex fixed as deleted loses its edges. One fixed as kept costs more than twice all the free
//! ones together, so no answer within a factor of 2 deletes it.

use std::borrow::Cow;
use std::time::Duration;

use crate::base::answer::Answer;
use crate::base::cost::{Cost, Costs};
use crate::base::graph::{Adjacency, Clusters, Components, Graph, Vertex};
use crate::check::far_pair;
use crate::error::{Error, Result};
use crate::host::memory::List;
use crate::solve::api::options::Options;
use crate::within::{Narrow, PairGraphs};

/// The most that `attach` has been seen to take for each vertex and edge.
const ATTACHING_TIME: Duration = Duration::from_nanos(200);

pub(crate) struct Problem<'a> {
    pub graph: Cow<'a, Adjacency>,
    /// With two limits, the pairs that may share a cluster.
    pub near: Option<Adjacency>,
    pub costs: Cow<'a, Costs>,
    /// The cost of the vertices fixed as deleted.
    pub fixed_cost: Cost,
    /// The caller's starting solution, minimal and true to the fixings.
    pub start: Option<List<bool>>,
    /// If [isolated vertices](super::isolated) are left out, the caller's number for each of the others.
    pub originals: Option<List<Vertex>>,
    /// How much of a time limit is held back for what follows the solve.
    pub closing_time: Duration,
}

impl<'a> Problem<'a> {
    /// A problem of one limit, without fixings or a start.
    pub fn plain(graph: Cow<'a, Adjacency>, costs: Cow<'a, Costs>) -> Self {
        let (near, start, originals, closing_time) = Default::default();
        Self { graph, near, costs, fixed_cost: Cost::ZERO, start, originals, closing_time }
    }

    /// The caller's problem without the fixings and the start.
    pub fn unfixed(graph: &'a Graph, options: &Options) -> Self {
        let size = u32::try_from(graph.adjacency().size()).unwrap_or(u32::MAX);
        Self {
            near: graph.near_pairs(),
            closing_time: if options.attach { ATTACHING_TIME * size } else { Duration::ZERO },
            ..Self::plain(Cow::Borrowed(graph.adjacency()), Cow::Borrowed(graph.costs()))
        }
    }

    pub fn new(graph: &'a Graph, options: &Options) -> Result<Self> {
        let mut problem = Self::unfixed(graph, options);
        if options.keep.is_empty() && options.delete.is_empty() && options.start.is_none() {
            return Ok(problem);
        }
        let (must_keep, must_delete) = (graph.marks(&options.keep)?, graph.marks(&options.delete)?);
        if let Some(vertex) = options.keep.iter().find(|&&vertex| must_delete[vertex as usize]) {
            return Err(Error::InvalidArgument(format!(
                "vertex {vertex} is fixed as both kept and deleted"
            )));
        }
        if !options.delete.is_empty() {
            problem.graph = Cow::Owned(problem.graph.without_edges_of(&must_delete));
            problem.fixed_cost = graph.costs().total(&must_delete);
        }
        if !options.keep.is_empty() {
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
            let first = problem.graph.vertices().filter(|&vertex| must_keep[vertex as usize]);
            problem.start = Some(problem.maximal(first, &deleted));
        }
        Ok(problem)
    }

    /// One of the `components` as a problem of its own.
    pub fn component(&self, components: &Components, members: &[Vertex]) -> Problem<'static> {
        let (graph, costs) = (components.subgraph(&self.graph, members), self.costs.of(members));
        Problem {
            near: self.near.as_ref().map(|near| components.restriction(near, members)),
            ..Problem::plain(Cow::Owned(graph), Cow::Owned(costs))
        }
    }

    /// The minimal solution that keeps `first`, then what fits of the vertices that are not `deleted`, then what
    /// fits of the others.
    pub fn maximal(&self, first: impl Iterator<Item = Vertex>, deleted: &[bool]) -> List<bool> {
        let Some(near) = &self.near else { return Clusters::maximal(&self.graph, first, deleted) };
        Narrow::maximal(
            PairGraphs { close: (&*self.graph).into(), near: near.into() },
            first,
            deleted,
        )
    }

    fn conflict(&self, deleted: &[bool]) -> Option<[Vertex; 3]> {
        match &self.near {
            Some(near) => far_pair(&self.graph, near, deleted),
            None => surviving_path(&self.graph, deleted),
        }
    }

    /// The answer to the caller's problem.
    pub fn restore(&self, mut answer: Answer, options: &Options) -> Answer {
        options.delete.iter().for_each(|&vertex| answer.deleted[vertex as usize] = true);
        Answer {
            cost: &answer.cost + &self.fixed_cost,
            bound: &answer.bound + &self.fixed_cost,
            deleted: answer.deleted,
        }
    }
}

/// Three times the total is a multiple of every unit that the costs share.
fn prohibitive_price(costs: &Costs, is_free: &[bool]) -> Cost {
    let total =
        Some(costs.total(is_free)).filter(|total| *total != Cost::ZERO).unwrap_or(Cost::ONE);
    [&total; 3].into_iter().sum()
}

fn surviving_path(graph: &Adjacency, deleted: &[bool]) -> Option<[Vertex; 3]> {
    let mut clusters = Clusters::new(graph);
    let misfit =
        graph.vertices().find(|&vertex| !deleted[vertex as usize] && !clusters.try_keep(vertex))?;
    clusters.path_through(misfit)
}
