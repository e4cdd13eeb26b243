//! The graph, renumbered in the order of the dolls.

use super::conflicts::complement;
use super::word_set::WordSet;
use crate::base::cost::Weight;
use crate::base::graph::{Adjacency, Vertex, Weighted};
use crate::evidence::{Rule, Steps};
use crate::host::memory::List;

/// Past this density a graph's solutions are single large cliques.
const DENSE: f64 = 0.58;
/// An exact limit prunes later dolls. That repays its proof only for the inner quarter, and in a dense graph, where the
/// colouring does all the pruning, not at all.
const EXACT_DOLLS_DIVISOR: usize = 4;

pub(super) struct Nest<W, const N: usize> {
    /// The problem's name for each vertex.
    pub names: List<Vertex>,
    /// Closed neighbourhoods.
    pub rows: List<WordSet<N>>,
    pub weights: List<W>,
    pub total: W,
    pub is_uniform: bool,
    pub is_dense: bool,
    /// The first this many dolls are solved exactly. The others need only keep no more than the best solution.
    pub exact_count: usize,
    pub keeps_one_clique: bool,
    /// See [`checkable_doll_team`](super::checkable_doll_team).
    pub proof_shift: Option<u64>,
    /// The problem's vertices that are not in the nest are kept.
    problem_order: usize,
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
            is_dense,
            names,
            weights,
            total,
            exact_count: if is_dense { 0 } else { order / EXACT_DOLLS_DIVISOR },
            keeps_one_clique: false,
            proof_shift: None,
            problem_order: order,
        }
    }

    /// For a graph of conflicts with this `core`.
    pub fn of_conflicts(problem: &Weighted<W>, core: &[Vertex]) -> Self {
        let nest = Self::new(&complement(problem, core));
        Self {
            names: nest.names.iter().map(|&place| core[place as usize]).collect(),
            keeps_one_clique: true,
            problem_order: problem.order(),
            ..nest
        }
    }

    pub fn checkable(problem: &Weighted<W>, shift: u64) -> Self {
        Self { exact_count: 0, proof_shift: Some(shift), ..Self::new(problem) }
    }

    /// The same graph with its vertices in this `order`.
    pub fn reordered(&self, order: &[usize]) -> Self {
        let mut places = List::filled(order.len(), 0);
        order.iter().enumerate().for_each(|(place, &old)| places[old] = place);
        let row = |&old: &usize| self.rows[old].into_iter().map(|other| places[other]).collect();
        Self {
            names: order.iter().map(|&old| self.names[old]).collect(),
            rows: order.iter().map(row).collect(),
            weights: order.iter().map(|&old| self.weights[old].clone()).collect(),
            total: self.total.clone(),
            ..*self
        }
    }

    /// The verifier searches the row in the order of its terms.
    pub fn evidence(&self, bound: &W) -> Option<Steps> {
        let (shift, mut steps) = (self.proof_shift?, Steps::default());
        let terms = || self.names.iter().copied().zip(self.weights.iter().cloned());
        steps.line(Rule::Weigh).number(&1i64).terms(terms());
        steps.line(Rule::Row).number(&1i64).number(bound).terms(terms());
        steps.gain(shift, bound.coarse(0));
        Some(steps)
    }

    pub fn deleted_besides(&self, kept: WordSet<N>) -> List<bool> {
        let mut deleted = List::filled(self.problem_order, false);
        for (member, &name) in self.names.iter().enumerate() {
            deleted[name as usize] = !kept.has(member);
        }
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
