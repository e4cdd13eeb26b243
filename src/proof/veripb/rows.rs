//! Derives each `row` of a dual certificate, `Σ coefficient × x ≥ bound`, from the model's rows for induced paths. `x` is 1 for
//! a deleted vertex.
//!
//! The derivation assumes the opposite: that the kept vertices' coefficients exceed the *limit*, `Σ coefficient − bound`. It
//! then enumerates the sets that can be kept, depth first, and derives a clause against each. A clause's *hints* are the
//! constraints on which VeriPB checks it by unit propagation.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::io;

use super::writer::{Id, Literal, ProofWriter, deleted, reserve_for_insert};
use crate::base::graph::Vertex;
use crate::base::sort::SharedSort;
use crate::evidence::Line;
use crate::host::memory::List;

/// A vertex and its coefficient.
type Term = (Vertex, i128);

/// The constraint of each row that has been derived, by its bound and sorted terms. A row that recurs is derived once.
#[derive(Default)]
pub(super) struct DerivedRows(HashMap<(i128, List<Term>), Id>);

impl DerivedRows {
    pub fn derive(&mut self, line: &Line, writer: &mut ProofWriter) -> io::Result<()> {
        let key = key(line);
        if self.0.contains_key(&key) {
            return Ok(());
        }
        let (bound, terms) = &key;
        let negation = writer.assume_negation(
            terms.iter().map(|&(vertex, coefficient)| (coefficient, deleted(vertex))),
            bound,
        )?;
        // Vertices with a great coefficient, and then with a great degree, come first, since they prune the most.
        let degree = |vertex| {
            terms.iter().filter(|&&(other, _)| writer.graph.adjacent(vertex, other)).count()
        };
        let mut ranked: List<_> =
            terms.iter().map(|&term| (Reverse((term.1, degree(term.0))), term)).collect();
        ranked.shared_sort();
        let candidates: List<Term> = ranked.iter().map(|&(_, term)| term).collect();
        let limit = terms.iter().map(|&(_, coefficient)| coefficient).sum::<i128>() - bound;
        RowRefutation { writer, negation, kept: List::new(), hints: List::new() }
            .rule_out(limit, &candidates)?;
        reserve_for_insert(&self.0);
        self.0.insert(key, writer.end_subproof()?);
        Ok(())
    }

    /// The constraint of a row that has been derived.
    pub fn id(&self, line: &Line) -> Id {
        self.0[&key(line)]
    }
}

fn key(line: &Line) -> (i128, List<Term>) {
    let mut terms: List<Term> = line
        .terms
        .iter()
        .map(|&(vertex, coefficient)| (vertex, coefficient.expect_i128()))
        .collect();
    terms.shared_sort();
    let [_multiplier, bound] = line.numbers();
    (bound.expect_i128(), terms)
}

/// The enumeration inside the subproof of one row.
struct RowRefutation<'s, 'a> {
    writer: &'s mut ProofWriter<'a>,
    /// The assumption that the row is violated.
    negation: Id,
    /// The vertices that the current node keeps.
    kept: List<Vertex>,
    /// Given that `kept` is kept, these constraints propagate the deletion of every vertex that is no longer a candidate.
    hints: List<Id>,
}

impl RowRefutation<'_, '_> {
    /// Derives the clause that some vertex of `kept` is deleted. `slack` is the limit less the coefficients of `kept`.
    /// Candidates are branched on and ruled out until the remaining candidates together cannot exceed the slack.
    fn rule_out(&mut self, slack: i128, mut candidates: &[Term]) -> io::Result<Id> {
        // `kept` has no induced path, so a valid row leaves it within the limit.
        assert!(slack >= 0, "a row does not hold");
        while let [(vertex, coefficient), ref later @ ..] = *candidates
            && candidates.iter().map(|&(_, coefficient)| coefficient).sum::<i128>() > slack
        {
            let hint_count = self.hints.len();
            let compatible: List<Term> = later
                .iter()
                .copied()
                .filter(|&(other, _)| !self.hint_if_in_conflict(vertex, other))
                .collect();
            self.kept.push(vertex);
            let clause = self.rule_out(slack - coefficient, &compatible)?;
            self.kept.pop();
            // The hints that relied on keeping `vertex` go, and the clause that now deletes it takes their place.
            self.hints.truncate(hint_count);
            self.hints.push(clause);
            candidates = later;
        }
        self.hints.push(self.negation);
        let literals: List<Literal> = self.kept.iter().copied().map(deleted).collect();
        self.writer.derive_clause(&literals, &self.hints)
    }

    /// Whether `u` and `v` form an induced path with a vertex of `kept`. If so, that path's row is added to the hints.
    fn hint_if_in_conflict(&mut self, u: Vertex, v: Vertex) -> bool {
        let graph = self.writer.graph;
        let edges = |kept| {
            [[u, v], [u, kept], [v, kept]]
                .into_iter()
                .filter(|&[a, b]| graph.adjacent(a, b))
                .count()
        };
        let third = self.kept.iter().copied().find(|&kept| edges(kept) == 2);
        self.hints.extend(third.map(|third| self.writer.path_row([u, v, third])));
        third.is_some()
    }
}
