//! The graph that the doll search works on: bit rows, renumbered so that doll `i` holds the vertices `0..=i`.
//! The search finds the heaviest set to keep in each doll in turn, from the innermost, doll 0. Any numbering gives the right
//! optimum, so the numbering and the constants here affect only the speed.
//!
//! There are three variants. `new` takes the problem as it is, and `checkable` does so for a proof. `of_conflicts` is for a graph
//! of [conflicts](super::conflicts), which is a *core* with a heavy leaf at each vertex. Some optimal solution of that keeps all
//! leaves and a stable set of the core. So the search works on the core's complement, and keeps a single clique of it.

use super::conflicts::complement;
use super::word_set::WordSet;
use crate::base::cost::Weight;
use crate::base::graph::{Adjacency, Vertex, Weighted};
use crate::evidence::{Rule, Steps};
use crate::host::memory::List;

/// Past this density a graph counts as dense: its best kept sets are single large cliques.
const LEAST_DENSE: f64 = 0.58;
/// The innermost `order / EXACT_DOLLS_DIVISOR` dolls are solved exactly. An exact optimum prunes more in later dolls, but takes
/// longer to prove. In a dense graph the search's other bound, a colouring, does all the pruning, so no doll is solved exactly.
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
    /// Whether the graph of `rows` is denser than [`LEAST_DENSE`].
    pub is_dense: bool,
    /// The first this many dolls are solved exactly. For a later doll it is enough to show that it keeps no more than the
    /// incumbent does.
    pub exact_count: usize,
    /// Whether the kept set must be a single clique, as for a graph of conflicts.
    pub keeps_one_clique: bool,
    /// `Some` if a proof is asked for. One unit of `weights` stands for two to this power in the proof's weights.
    pub proof_shift: Option<u64>,
    /// The number of the problem's vertices, which includes the leaves of a graph of conflicts.
    problem_order: usize,
}

impl<W: Weight, const N: usize> DollGraph<W, N> {
    pub fn new(problem: &Weighted<W>) -> Self {
        let order = problem.order();
        let is_dense = problem.graph.density() > LEAST_DENSE;
        let total = W::total(&problem.weights);
        // The numbering needs only coarse weights, so they are scaled down to a total of at most 32 bits.
        let shift = total.bit_length().saturating_sub(i32::BITS.into());
        let originals = inside_out(&problem.graph, &problem.coarse_weights(shift), is_dense);
        // `places` is the inverse of `originals`.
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

    /// The complement of the `core` of a graph of conflicts. The complement's vertex `i` is `core[i]`, so `originals` is
    /// translated back to the problem's numbers.
    pub fn of_conflicts(problem: &Weighted<W>, core: &[Vertex]) -> Self {
        let graph = Self::new(&complement(problem, core));
        Self {
            originals: graph.originals.iter().map(|&place| core[place as usize]).collect(),
            keeps_one_clique: true,
            problem_order: problem.order(),
            ..graph
        }
    }

    /// For a proof. The verifier repeats the search and solves no doll exactly, so this search does not either, and its
    /// work predicts the verifier's. The total weight must fit `i64`. `shift` becomes `proof_shift`.
    pub fn checkable(problem: &Weighted<W>, shift: u64) -> Self {
        Self { exact_count: 0, proof_shift: Some(shift), ..Self::new(problem) }
    }

    /// The same graph, whose new vertex `i` is the old vertex `old_vertices[i]`.
    pub fn reordered(&self, old_vertices: &[usize]) -> Self {
        let mut places = List::filled(old_vertices.len(), 0);
        old_vertices.iter().enumerate().for_each(|(place, &old)| places[old] = place);
        let row = |&old: &usize| self.rows[old].into_iter().map(|other| places[other]).collect();
        Self {
            originals: old_vertices.iter().map(|&old| self.originals[old]).collect(),
            rows: old_vertices.iter().map(row).collect(),
            weights: old_vertices.iter().map(|&old| self.weights[old].clone()).collect(),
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
        // `gain` claims the bound. `coarse(0)` only converts it to `i64`.
        steps.gain(shift, bound.coarse(0));
        Some(steps)
    }

    /// The solution that keeps `kept`, as a flag for each vertex of the problem. It also keeps the leaves of a graph of
    /// conflicts, which are in no doll.
    pub fn deleted_besides(&self, kept: WordSet<N>) -> List<bool> {
        let mut deleted = List::filled(self.problem_order, false);
        for (member, &original) in self.originals.iter().enumerate() {
            deleted[original as usize] = !kept.has(member);
        }
        deleted
    }
}

/// The vertices from the innermost doll to the outermost. The list is filled from its end.
///
/// The search of a doll keeps that doll's outermost vertex. So each turn takes the vertex that, when kept, rules out most of the
/// remaining vertices. In a dense graph a single clique is kept, which rules out the vertex's non-neighbours. In other graphs it
/// rules out all of its neighbours but one clique, and heavy vertices are favoured a little, by the fourth root of their weights.
fn inside_out(graph: &Adjacency, weights: &[i64], is_dense: bool) -> List<Vertex> {
    // A coarse weight may be zero, and the 0.5 lets the degree of such a vertex still count.
    let weight_factors: List<f64> =
        weights.iter().map(|&weight| (weight as f64 + 0.5).sqrt().sqrt()).collect();
    // The remaining vertices are `vertices[..remaining]`, and `degrees` counts the neighbours among them.
    let mut degrees: List<usize> = graph.vertices().map(|vertex| graph.degree(vertex)).collect();
    let mut vertices: List<Vertex> = graph.vertices().collect();
    for remaining in (1..=vertices.len()).rev() {
        let score = |place: usize| {
            let vertex = vertices[place] as usize;
            if is_dense {
                (remaining - degrees[vertex]) as f64
            } else {
                (degrees[vertex] + 1) as f64 * weight_factors[vertex]
            }
        };
        let best = (0..remaining).max_by(|&a, &b| score(a).total_cmp(&score(b))).unwrap_or(0);
        let outermost = vertices[best];
        vertices.swap(best, remaining - 1);
        graph.neighbours(outermost).iter().for_each(|&other| degrees[other as usize] -= 1);
    }
    vertices
}
