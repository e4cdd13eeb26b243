//! The graph that is left as the 2-approximation removes vertices. It has a form for dense graphs, on bit rows, and a form for
//! sparse graphs, on sorted arrays. The algorithm is written once, against the trait [`Remaining`].

mod dense;
mod row_cache;
mod sparse;

pub(crate) use dense::DenseRemaining;
pub(crate) use sparse::SparseRemaining;

use crate::base::bits::BitMatrix;
use crate::base::graph::Vertex;

/// A shrinking graph, seen from one *root* at a time: the vertex around which the next inequality is built. No method
/// returns a removed vertex.
pub(crate) trait Remaining {
    fn contains(&self, vertex: Vertex) -> bool;

    fn remove(&mut self, vertex: Vertex);

    /// Whether two distinct vertices are adjacent. Their order affects only the speed: `u` should be the vertex that later calls
    /// will ask about again, and `v` the root or a neighbour of the root.
    fn adjacent(&mut self, u: Vertex, v: Vertex) -> bool;

    /// Makes `root` the root for the methods below.
    fn set_root(&mut self, root: Vertex);

    /// A hint to the processor's cache: `roots` are the current root and the coming roots, and `costs` is indexed by vertex.
    fn prefetch<C>(&self, _roots: &[Vertex], _costs: &[C]) {}

    /// An induced 4-cycle through the root, in the order of the cycle. The search is short, and may miss a cycle. That
    /// is safe, since the paper's cases give an inequality at any root.
    fn find_square(&mut self) -> Option<[Vertex; 4]>;

    /// The root's neighbours, and whether there is an edge among them. If there is, `subgraph` becomes the subgraph on the
    /// neighbours, each numbered by its index in the returned list.
    fn neighbourhood(&mut self, subgraph: &mut BitMatrix) -> (&[Vertex], bool);

    /// A vertex that is adjacent to just one of `u` and `v`, or `None` if they are true twins. The two must be twins inside the
    /// root's closed neighbourhood, and only `u` may be the root. `neighbourhood` must have been called for this root.
    /// That call stays good after `remove`: the result here is always exact for the vertices that are left.
    fn distinguisher(&mut self, u: Vertex, v: Vertex) -> Option<Vertex>;
}
