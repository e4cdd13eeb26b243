//! The graph, renumbered in the order of the dolls.

use super::word_set::WordSet;
use crate::base::cost::Weight;
use crate::base::graph::{Adjacency, Vertex, Weighted};
use crate::host::memory::List;

/// Past this density a graph's solutions are single large cliques.
const DENSE: f64 = 0.58;

pub(super) struct Nest<W, const N: usize> {
    /// The problem's name for each vertex.
    pub names: List<Vertex>,
    /// Closed neighbourhoods.
    pub rows: List<WordSet<N>>,
    pub weights: List<W>,
    pub total: W,
    pub is_uniform: bool,
    /// In a dense graph the colouring does all the pruning, and exact limits for the dolls do not pay.
    pub is_dense: bool,
}

impl<W: Weight, const N: usize> Nest<W, N> {
    pub fn new(problem: &Weighted<W>) -> Self {
        let order = problem.order();
        let is_dense = problem.graph.density() > DENSE;
        let total = W::total(&problem.weights);
        let names = doll_order(
            &problem.graph,
            &problem.coarse_weights(total.bit_length().saturating_sub(i32::BITS.into())),
            is_dense,
        );
        let mut places = List::filled(order, 0);
        names.iter().enumerate().for_each(|(place, &name)| places[name as usize] = place);
        let row = |&name: &Vertex| {
            problem
                .graph
                .neighbours(name)
                .iter()
                .chain([&name])
                .map(|&other| places[other as usize])
                .collect()
        };
        let weights: List<W> =
            names.iter().map(|&name| problem.weights[name as usize].clone()).collect();
        Self {
            rows: names.iter().map(row).collect(),
            is_uniform: weights.iter().all(|weight| *weight == weights[0]),
            names,
            weights,
            total,
            is_dense,
        }
    }

    pub fn deleted_besides(&self, kept: WordSet<N>) -> List<bool> {
        let mut deleted = List::filled(self.names.len(), true);
        kept.into_iter().for_each(|member| deleted[self.names[member] as usize] = false);
        deleted
    }
}

/// Peels off, for the outermost doll, the vertex that rules out most when it is kept: the one with
/// most neighbours, with some regard to weight, or in a dense graph the one with fewest.
fn doll_order(graph: &Adjacency, weights: &[i64], is_dense: bool) -> List<Vertex> {
    let heft: List<f64> =
        weights.iter().map(|&weight| (weight as f64 + 0.5).sqrt().sqrt()).collect();
    let mut degrees: List<usize> = graph.vertices().map(|vertex| graph.degree(vertex)).collect();
    let mut order: List<Vertex> = graph.vertices().collect();
    for count in (1..=order.len()).rev() {
        let score = |place: usize| {
            let vertex = order[place] as usize;
            if is_dense {
                (count - degrees[vertex]) as f64
            } else {
                (degrees[vertex] + 1) as f64 * heft[vertex]
            }
        };
        let outermost = (0..count).max_by(|&a, &b| score(a).total_cmp(&score(b))).unwrap_or(0);
        order.swap(outermost, count - 1);
        graph.neighbours(order[count - 1]).iter().for_each(|&other| degrees[other as usize] -= 1);
    }
    order
}
