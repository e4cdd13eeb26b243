//! The graph that is left as vertices are removed, on bit rows or on sorted arrays.

mod lists;
mod row_cache;
mod rows;

pub(crate) use lists::Lists;
pub(crate) use rows::Rows;

use crate::base::bits::BitMatrix;
use crate::base::graph::Vertex;

/// A shrinking graph, seen from one root at a time. Removed vertices appear in no answer.
pub(crate) trait Remaining {
    fn contains(&self, vertex: Vertex) -> bool;

    fn remove(&mut self, vertex: Vertex);

    /// `anchor` is the one that is likely to be asked about again. `other` is the root or one of its neighbours.
    fn adjacent(&mut self, anchor: Vertex, other: Vertex) -> bool;

    /// Makes `root` the vertex that the methods below look from.
    fn focus(&mut self, root: Vertex);

    /// Starts to load what the next of these roots will need, with their neighbours' `costs`.
    fn prefetch<A>(&self, _roots: &[Vertex], _costs: &[A]) {}

    /// An induced 4-cycle through the root, if a short search meets one.
    fn square(&mut self) -> Option<[Vertex; 4]>;

    /// The root's neighbours, and whether there is an edge among them. If there is, `links`
    /// becomes their subgraph, numbered in the same order.
    fn neighbourhood(&mut self, links: &mut BitMatrix) -> (&[Vertex], bool);

    /// A vertex adjacent to just one of `u` and `v`, which are twins inside the root's closed
    /// neighbourhood. `None` means that they are true twins.
    fn distinguisher(&mut self, u: Vertex, v: Vertex) -> Option<Vertex>;
}
