//! The graph that the doll search works on: bit rows, renumbered so that doll `i` holds the vertices `0..=i`.
//! The search finds the heaviest set to keep in each doll in turn. Any numbering gives the right optimum.
//!
//! A graph of [conflicts](super::conflicts) is a *core* with a leaf at each vertex. Some optimal solution keeps all leaves and a
//! stable set of the core. So the search keeps one clique of the core's complement.

use super::conflicts::complement;
use super::word_set::WordSet;
use crate::base::cost::Weight;
use crate::base::graph::{Adjacency, Vertex, Weighted};
use crate::evidence::{Rule, Steps};
use crate::host::memory::List;

/// Past this density a graph counts as dense: its best kept sets are single large cliques.
const LEAST_DENSE: f64 = 0.58;
/// One part in this many of the dolls, the innermost, is solved exactly. An exact optimum prunes more in later dolls, but
/// takes longer to prove. In a dense graph the colouring does all the pruning, so no doll is solved exactly.
const EXACT_DOLLS_DIVISOR: usize = 4;

pub(super) struct DollGraph<W, const N: usize> {
    /// The problem's number for each vertex.
    pub originals: List<Vertex>,
    /// Closed neighbourhoods.
    pub rows: List<WordSet<N>>,
    pub weights: List<W>,
    /// The sum of `weights`.
    pub total: W,
    /// Whether all weights are equal.
    pub is_uniform: bool,
    pub is_dense: bool,
    /// The first this many dolls are solved exactly. For a later doll it is enough to show that it keeps no more than the
    /// incumbent does.
    pub exact_count: usize,
    /// Whether the kept set must be a single clique, as for a graph of conflicts.
    pub keeps_one_clique: bool,
    /// `Some` if a proof is asked for. The true weights are then `weights` times two to this power.
    pub proof_shift: Option<u64>,
    /// The number of the problem's vertices, which includes the leaves of a graph of conflicts.
    problem_order: usize,
}

impl<W: Weight, const N: usize> DollGraph<W, N> {
    pub fn new(problem: &Weighted<W>) -> Self {
        let order = problem.order();
        let is_dense = problem.graph.density() > LEAST_DENSE;
        let total = W::total(&problem.weights);
        // The order needs only rough weights, so they are scaled down to a total of 32 bits.
        let originals = doll_order(
            &problem.graph,
            &problem.coarse_weights(total.bit_length().saturating_sub(i32::BITS.into())),
            is_dense,
        );
        let mut places = List::filled(order, 0);
        originals
            .iter()
            .enumerate()
            .for_each(|(place, &original)| places[original as usize] = place);
        let row = |&original: &Vertex| {
            problem
                .graph
                .neighbours(original)
                .iter()
                .chain([&original])
                .map(|&other| places[other as usize])
                .collect()
        };
        let weights: List<W> =
            originals.iter().map(|&original| problem.weights[original as usize].clone()).collect();
        Self {
            rows: originals.iter().map(row).collect(),
            is_uniform: weights.iter().all(|weight| *weight == weights[0]),
            is_dense,
            originals,
            weights,
            total,
            exact_count: if is_dense { 0 } else { order / EXACT_DOLLS_DIVISOR },
            keeps_one_clique: false,
            proof_shift: None,
            problem_order: order,
        }
    }

    /// The complement of the `core` of a graph of conflicts.
    pub fn of_conflicts(problem: &Weighted<W>, core: &[Vertex]) -> Self {
        let graph = Self::new(&complement(problem, core));
        Self {
            originals: graph.originals.iter().map(|&place| core[place as usize]).collect(),
            keeps_one_clique: true,
            problem_order: problem.order(),
            ..graph
        }
    }

    /// For a proof. The verifier repeats the search and solves no doll exactly, so this search does not either.
    pub fn checkable(problem: &Weighted<W>, shift: u64) -> Self {
        Self { exact_count: 0, proof_shift: Some(shift), ..Self::new(problem) }
    }

    /// The same graph, whose new vertex `i` is the old vertex `order[i]`.
    pub fn reordered(&self, order: &[usize]) -> Self {
        let mut places = List::filled(order.len(), 0);
        order.iter().enumerate().for_each(|(place, &old)| places[old] = place);
        let row = |&old: &usize| self.rows[old].into_iter().map(|other| places[other]).collect();
        Self {
            originals: order.iter().map(|&old| self.originals[old]).collect(),
            rows: order.iter().map(row).collect(),
            weights: order.iter().map(|&old| self.weights[old].clone()).collect(),
            total: self.total.clone(),
            ..*self
        }
    }

    /// If a proof is asked for: a dual certificate whose only row says that every solution costs `bound` or more. The
    /// verifier searches a row in the order of its terms, so they are written in the order of the dolls.
    pub fn evidence(&self, bound: &W) -> Option<Steps> {
        let (shift, mut steps) = (self.proof_shift?, Steps::default());
        let terms = || self.originals.iter().copied().zip(self.weights.iter().cloned());
        // `weigh` gives the weights, with 1 as the multipliers' unit. `row` adds `Σ weight × x ≥ bound` with the multiplier 1.
        steps.line(Rule::Weigh).number(&1i64).terms(terms());
        steps.line(Rule::Row).number(&1i64).number(bound).terms(terms());
        steps.gain(shift, bound.coarse(0));
        Some(steps)
    }

    /// The solution that keeps `kept`, as a flag for each vertex of the problem.
    pub fn deleted_besides(&self, kept: WordSet<N>) -> List<bool> {
        let mut deleted = List::filled(self.problem_order, false);
        for (member, &original) in self.originals.iter().enumerate() {
            deleted[original as usize] = !kept.has(member);
        }
        deleted
    }
}

/// The vertices from the innermost doll to the outermost. The order is built from the outside in. Each step takes the
/// vertex that rules out most of the remaining ones when it is kept: the vertex with most neighbours, scaled by the fourth
/// root of its weight, or in a dense graph the vertex with most non-neighbours.
fn doll_order(graph: &Adjacency, weights: &[i64], is_dense: bool) -> List<Vertex> {
    let weight_factors: List<f64> =
        weights.iter().map(|&weight| (weight as f64 + 0.5).sqrt().sqrt()).collect();
    let mut degrees: List<usize> = graph.vertices().map(|vertex| graph.degree(vertex)).collect();
    let mut order: List<Vertex> = graph.vertices().collect();
    for count in (1..=order.len()).rev() {
        let score = |place: usize| {
            let vertex = order[place] as usize;
            if is_dense {
                (count - degrees[vertex]) as f64
            } else {
                (degrees[vertex] + 1) as f64 * weight_factors[vertex]
            }
        };
        let outermost = (0..count).max_by(|&a, &b| score(a).total_cmp(&score(b))).unwrap_or(0);
        order.swap(outermost, count - 1);
        graph.neighbours(order[count - 1]).iter().for_each(|&other| degrees[other as usize] -= 1);
    }
    order
}
