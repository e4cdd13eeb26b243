//! Derives a dual certificate's rows on kept edges. `x` is 1 for a deleted vertex, and each edge of such a row gets a variable
//! `y`, defined to be 1 exactly if both ends are kept.
//!
//! | line | row |
//! | --- | --- |
//! | `edge` | `x(u) + x(v) + y(uv) ≥ 1` |
//! | `cycle`, of odd length | `Σ x + Σ y ≥ (length + 1) / 2` |
//! | `star`, with no two leaves adjacent | `x(centre) + Σ y(centre, leaf) ≤ 1` |

use std::collections::HashMap;
use std::io;

use super::writer::{
    Definition, Id, Literal, ProofWriter, Scaling, Variable, deleted, reserve_for_insert,
};
use crate::base::graph::Vertex;
use crate::evidence::{Line, Rule};
use crate::host::memory::List;

/// The definition of each `y` so far, as two constraints. `implies` says that `y` keeps both ends. `implied_by` says the
/// converse, and is the row of an `edge` line.
#[derive(Default)]
pub(super) struct EdgeVariables(HashMap<[Vertex; 2], Definition>);

pub(super) fn kept_edge([u, v]: [Vertex; 2]) -> Literal {
    Variable::KeptEdge(u, v).literal()
}

/// The edges of an `edge`, `star` or `cycle` line, each with its lesser end first.
pub(super) fn edges_of(line: &Line) -> impl Iterator<Item = [Vertex; 2]> {
    let count = line.terms.len();
    // A star joins each vertex to the first, and a cycle joins each to the next. Index 0 is skipped for a star, where
    // it is the centre, and for an `edge`, where index 1 gives the same pair.
    let pair = move |index: usize| {
        let other = if line.rule == Rule::Star { 0 } else { (index + 1) % count };
        let [u, v] = [index, other].map(|place| line.terms[place].0);
        [u.min(v), u.max(v)]
    };
    (usize::from(line.rule != Rule::Cycle)..count).map(pair)
}

impl EdgeVariables {
    /// Derives the row of an `edge`, a `star` or a `cycle`.
    pub fn derive(&mut self, line: &Line, writer: &mut ProofWriter) -> io::Result<Id> {
        for edge in edges_of(line) {
            if !self.0.contains_key(&edge) {
                reserve_for_insert(&self.0);
                self.0
                    .insert(edge, writer.define(kept_edge(edge), &edge.map(|end| !deleted(end)))?);
            }
        }
        let mut edge_rows = edges_of(line).map(|edge| self.0[&edge].implied_by);
        match line.rule {
            Rule::Star => self.derive_star(line, writer),
            // The edges' rows sum to `2 Σ x + Σ y ≥ length`. Halving rounds up the coefficient of `y`, and the odd length.
            Rule::Cycle => writer.derive_scaled_sum(&edge_rows.collect(), &[Scaling::Divide(&2)]),
            _ => Ok(edge_rows.next().expect("an edge has two ends")),
        }
    }

    /// Derives `x(centre) + Σ y ≤ 1` by contradiction. A kept edge keeps the centre and its leaf, so the induced paths
    /// delete the other leaves, and the sum is only 1. Under the negation no edge can therefore be kept, and then the sum
    /// is at most 1 too.
    fn derive_star(&self, line: &Line, writer: &mut ProofWriter) -> io::Result<Id> {
        let (centre, edges) = (line.terms[0].0, List::from_iter(edges_of(line)));
        // Over negated literals, the row is `Σ ¬y + ¬x(centre) ≥` the number of edges.
        let literals = edges.iter().map(|&edge| !kept_edge(edge)).chain([!deleted(centre)]);
        let negation = writer.assume_negation(literals.map(|literal| (1, literal)), edges.len())?;
        let leaf = |place: usize| line.terms[place + 1].0;
        // Derive `¬y` for each edge in turn. If its `y` were 1, every other `y` would be 0: an earlier one by its clause in
        // `not_kept`, and a later one since an induced path deletes its leaf. That contradicts `negation`.
        let mut not_kept = List::new();
        for (place, &edge) in edges.iter().enumerate() {
            let mut hints = not_kept.clone();
            hints.push(self.0[&edge].implies);
            for (later, other) in edges.iter().enumerate().skip(place + 1) {
                hints.extend([
                    writer.path_row([leaf(place), centre, leaf(later)]),
                    self.0[other].implies,
                ]);
            }
            hints.push(negation);
            not_kept.push(writer.derive_clause(&[!kept_edge(edge)], &hints)?);
        }
        not_kept.push(negation);
        writer.derive_clause(&[], &not_kept)?;
        writer.end_subproof()
    }
}
