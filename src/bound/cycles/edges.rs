//! Numbers the edge variables `y(uv)` of the odd-cycle bound. With `n` vertices, vertex `v` has variable `v`, and edge `i`
//! has variable `n + i`.

use crate::base::graph::{Adjacency, Jagged, Vertex};
use crate::host::memory::List;

pub(super) struct EdgeVariables {
    /// For each vertex, the variables of its edges, in the order of its neighbours.
    variables: Jagged,
}

impl EdgeVariables {
    /// Edges are numbered by their lesser ends, and then by their greater ones.
    pub fn new(graph: &Adjacency) -> Self {
        let mut variables = Jagged::default();
        let numbered = edges_of(graph).zip(graph.order() as u32..);
        variables.group(graph.order(), numbered.flat_map(|([u, v], edge)| [(u, edge), (v, edge)]));
        Self { variables }
    }

    /// The variables of the edges at `vertex`, in the order of its neighbours.
    #[inline]
    pub fn of(&self, vertex: Vertex) -> &[u32] {
        self.variables.get(vertex as usize)
    }

    /// The neighbours of `vertex`, each with the variable of its edge.
    #[inline]
    pub fn at(&self, graph: &Adjacency, vertex: Vertex) -> impl Iterator<Item = (Vertex, u32)> {
        graph.neighbours(vertex).iter().copied().zip(self.of(vertex).iter().copied())
    }

    /// The ends of each edge, indexed by its variable less the order of the graph.
    pub fn ends(graph: &Adjacency) -> List<[Vertex; 2]> {
        edges_of(graph).collect()
    }
}

fn edges_of(graph: &Adjacency) -> impl Iterator<Item = [Vertex; 2]> + Clone {
    graph
        .vertices()
        .flat_map(|u| graph.neighbours(u).iter().filter(move |&&v| u < v).map(move |&v| [u, v]))
}
