//! Derives from the model the three kinds of row that the odd-cycle bound writes into a dual certificate. `x` is 1 for a deleted
//! vertex. Each edge of such a row gets a variable `y`, which is defined to be 1 exactly if both ends are kept.
//!
//! | line | its vertices, in `line.terms` | row |
//! | --- | --- | --- |
//! | `edge` | the ends `u` and `v` | `x(u) + x(v) + y(uv) ≥ 1` |
//! | `cycle` | an odd number, in the order of the cycle | `Σ x + Σ y ≥ (length + 1) / 2` |
//! | `star` | the centre, then leaves of which no two are adjacent | `x(centre) + Σ y(centre, leaf) ≤ 1` |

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

/// The edges of an `edge`, `star` or `cycle` line, each with its lesser end first. Edge `i` of a star goes to leaf `i`.
pub(super) fn edges_of(line: &Line) -> impl Iterator<Item = [Vertex; 2]> {
    let vertex_count = line.terms.len();
    let edge_count = if line.rule == Rule::Cycle { vertex_count } else { vertex_count - 1 };
    (0..edge_count).map(move |index| {
        let from = if line.rule == Rule::Star { 0 } else { index };
        let [u, v] = [from, (index + 1) % vertex_count].map(|place| line.terms[place].0);
        [u.min(v), u.max(v)]
    })
}

impl EdgeVariables {
    /// Derives the row of an `edge`, a `star` or a `cycle`.
    pub fn derive(&mut self, line: &Line, writer: &mut ProofWriter) -> io::Result<Id> {
        for edge in edges_of(line) {
            if !self.0.contains_key(&edge) {
                reserve_for_insert(&self.0);
                let ends_kept = edge.map(|end| !deleted(end));
                self.0.insert(edge, writer.define(kept_edge(edge), &ends_kept)?);
            }
        }
        let mut edge_rows = edges_of(line).map(|edge| self.0[&edge].implied_by);
        match line.rule {
            Rule::Star => self.derive_star(line, writer),
            // The edges' rows sum to `2 Σ x + Σ y ≥ length`. VeriPB's division rounds up, so `y` keeps the coefficient 1.
            Rule::Cycle => writer.derive_scaled_sum(&edge_rows.collect(), &[Scaling::Divide(&2)]),
            _ => Ok(edge_rows.next().expect("an `edge` line has one edge")),
        }
    }

    /// Derives `x(centre) + Σ y ≤ 1` by refuting its *negation*, that the sum is 2 or more.
    ///
    /// 1. Suppose that one `y` is 1. The centre and that leaf are then kept, and form an induced path with each other leaf. So
    ///    the other leaves are deleted, and the sum is only 1. Hence the negation implies `¬y` for every edge.
    /// 2. The sum is then `x(centre)` alone, which is less than 2.
    fn derive_star(&self, line: &Line, writer: &mut ProofWriter) -> io::Result<Id> {
        let (centre, edges) = (line.terms[0].0, List::from_iter(edges_of(line)));
        // Over negated literals, the row is `Σ ¬y + ¬x(centre) ≥` the number of edges.
        let literals = edges.iter().map(|&edge| !kept_edge(edge)).chain([!deleted(centre)]);
        let negation = writer.assume_negation(literals.map(|literal| (1, literal)), edges.len())?;
        let leaf = |index: usize| line.terms[index + 1].0;
        // Step 1. The `hints` are the constraints by which VeriPB propagates from `y = 1` to a conflict. An earlier edge is
        // already ruled out by its clause in `not_kept`, so only the later edges need an induced path.
        let mut not_kept = List::new();
        for (index, &edge) in edges.iter().enumerate() {
            let mut hints = not_kept.clone();
            hints.push(self.0[&edge].implies);
            for (later, other) in edges.iter().enumerate().skip(index + 1) {
                hints.extend([
                    writer.path_row([leaf(index), centre, leaf(later)]),
                    self.0[other].implies,
                ]);
            }
            hints.push(negation);
            not_kept.push(writer.derive_clause(&[!kept_edge(edge)], &hints)?);
        }
        // Step 2. The empty clause is the contradiction.
        not_kept.push(negation);
        writer.derive_clause(&[], &not_kept)?;
        writer.end_subproof()
    }
}
