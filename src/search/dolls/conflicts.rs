//! A graph of conflicts, as the near-cliques leave it: each vertex that is no leaf has one leaf, which is as heavy.
//!
//! Where such vertices share a cluster, their leaves are deleted, and keeping the leaves in their place is as good. So
//! some optimal solution keeps all leaves and a stable set of the *core*, which is a clique of its complement.

use crate::base::cost::Weight;
use crate::base::graph::{Adjacency, Jagged, Vertex, Weighted};
use crate::host::memory::List;

/// The vertices that are no leaves, if `problem` is such a graph.
pub(super) fn core_of<W: Weight>(problem: &Weighted<W>) -> Option<List<Vertex>> {
    let (graph, weights) = (&problem.graph, &problem.weights);
    let has_leaf = |vertex: Vertex| {
        let mut leaves = graph.neighbours(vertex).iter().filter(|&&other| graph.degree(other) == 1);
        let is_as_heavy = weights[*leaves.next()? as usize] >= weights[vertex as usize];
        (is_as_heavy && weights[vertex as usize].is_positive() && leaves.next().is_none())
            .then_some(vertex)
    };
    let core: Option<List<Vertex>> =
        graph.vertices().filter(|&vertex| graph.degree(vertex) > 1).map(has_leaf).collect();
    core.filter(|core| !core.is_empty())
}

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
