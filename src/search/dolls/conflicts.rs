//! Recognises the instances of vertex cover that the near-clique reduction leaves, which we call *graphs of conflicts*.
//!
//! In such a graph each vertex of the *core*, the vertices of degree 2 or more, has exactly one leaf, which is at least as
//! heavy. If adjacent core vertices `u` and `v` are both kept, the leaf of `u` is deleted, since `leaf – u – v` is a P3.
//! Keeping that leaf in place of `u` is as good. So some optimal solution keeps all leaves and a stable set of the core. The
//! doll search seeks that set as a clique of the core's complement.

use crate::base::cost::Weight;
use crate::base::graph::{Adjacency, Jagged, Vertex, Weighted};
use crate::host::memory::List;

/// The core, if `problem` is a graph of conflicts.
pub(super) fn core_of<W: Weight>(problem: &Weighted<W>) -> Option<List<Vertex>> {
    let (graph, weights) = (&problem.graph, &problem.weights);
    let with_heavy_leaf = |vertex: Vertex| {
        let mut leaves = graph.neighbours(vertex).iter().filter(|&&other| graph.degree(other) == 1);
        let is_as_heavy = weights[*leaves.next()? as usize] >= weights[vertex as usize];
        (is_as_heavy && weights[vertex as usize].is_positive() && leaves.next().is_none())
            .then_some(vertex)
    };
    let core: Option<List<Vertex>> =
        graph.vertices().filter(|&vertex| graph.degree(vertex) > 1).map(with_heavy_leaf).collect();
    core.filter(|core| !core.is_empty())
}

/// The complement of the subgraph on `core`. Its vertex `i` is `core[i]`.
pub(super) fn complement<W: Weight>(problem: &Weighted<W>, core: &[Vertex]) -> Weighted<W> {
    let mut rows = Jagged::default();
    for &vertex in core {
        let apart = (0..)
            .zip(core)
            .filter(|&(_, &other)| other != vertex && !problem.adjacent(vertex, other));
        rows.push(apart.map(|(place, _)| place));
    }
    let weights = core.iter().map(|&vertex| problem.weights[vertex as usize].clone());
    Weighted::new(Adjacency::from_sorted_rows(rows), weights.collect())
}
