//! An instance of the problem as the reductions, the bounds and the searches see it: a graph with an integer weight on each
//! vertex.

use super::{Adjacency, Components, Vertex};
use crate::base::bits::{BitMatrix, Bits};
use crate::base::cost::Weight;
use crate::host::memory::{List, Shared, shared};

/// A graph with positive weights. Clones share the edges, and copy only the weights.
#[derive(Clone, Debug)]
pub(crate) struct Weighted<W> {
    pub graph: Shared<Adjacency>,
    /// The same graph as bit rows, if it is dense or small.
    pub rows: Option<Shared<BitMatrix>>,
    /// Indexed by vertex: what it costs to delete the vertex.
    pub weights: List<W>,
}

/// A view of a [`Weighted`] graph without its weights. Code that needs no weights takes this, and so is compiled once and
/// not for each type of weight.
#[derive(Clone, Copy)]
pub(crate) struct Topology<'g> {
    pub graph: &'g Adjacency,
    pub rows: Option<&'g BitMatrix>,
}

impl Topology<'_> {
    /// Whether two distinct vertices are adjacent.
    #[inline]
    pub fn adjacent(self, u: Vertex, v: Vertex) -> bool {
        match self.rows {
            Some(rows) => rows.row(u as usize).has(v as usize),
            None => self.graph.adjacent(u, v),
        }
    }
}

impl<'g> From<&'g Adjacency> for Topology<'g> {
    fn from(graph: &'g Adjacency) -> Self {
        Self { graph, rows: None }
    }
}

impl<W> Weighted<W> {
    #[inline]
    pub fn topology(&self) -> Topology<'_> {
        Topology { graph: &self.graph, rows: self.rows.as_deref() }
    }
}

impl<W: Weight> Weighted<W> {
    pub fn new(graph: Adjacency, weights: List<W>) -> Self {
        Self {
            rows: graph.suits_bit_rows().then(|| shared(graph.bit_rows())),
            graph: shared(graph),
            weights,
        }
    }

    #[inline]
    pub fn order(&self) -> usize {
        self.weights.len()
    }

    /// The number of vertices plus the number of edges.
    pub fn size(&self) -> usize {
        self.graph.size()
    }

    #[inline]
    pub fn adjacent(&self, u: Vertex, v: Vertex) -> bool {
        self.topology().adjacent(u, v)
    }

    /// The instance on `members`, which must be one of this graph's `components`. Its vertex `i` is `members[i]`.
    pub fn component(&self, components: &Components, members: &[Vertex]) -> Self {
        let weights = members.iter().map(|&member| self.weights[member as usize].clone());
        Self::new(components.subgraph(&self.graph, members), weights.collect())
    }

    /// Each weight divided by `2^shift`, rounded down. Some may become zero.
    pub fn coarse_weights(&self, shift: u64) -> List<i64> {
        self.weights.iter().map(|weight| weight.coarse(shift)).collect()
    }

    /// The same graph with other weights. A weight of zero is raised to one, since weights must be positive.
    pub fn with_weights(&self, weights: &[i64]) -> Weighted<i64> {
        let weights = weights.iter().map(|&weight| weight.max(1)).collect();
        Weighted { graph: self.graph.clone(), rows: self.rows.clone(), weights }
    }

    pub fn weight_of(&self, marked: &[bool]) -> W {
        W::total(
            self.weights.iter().zip(marked).filter(|(_, mark)| **mark).map(|(weight, _)| weight),
        )
    }
}
