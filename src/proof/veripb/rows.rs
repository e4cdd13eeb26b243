//! A row from the paths of the model: by assuming that more is kept than it allows, and ruling out each such set.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::io;

use super::script::{Id, Literal, Script, deleted, make_room};
use crate::base::graph::Vertex;
use crate::base::sort::SharedSort;
use crate::evidence::Line;
use crate::host::memory::List;

type Term = (Vertex, i128);

/// Those that have been derived, by their bounds and terms.
#[derive(Default)]
pub(super) struct Rows(HashMap<(i128, List<Term>), Id>);

impl Rows {
    pub fn derive(&mut self, line: &Line, script: &mut Script) -> io::Result<()> {
        let key = key(line);
        if self.0.contains_key(&key) {
            return Ok(());
        }
        let (bound, terms) = &key;
        let opposite =
            script.assume_opposite(terms.iter().map(|term| (term.1, deleted(term.0))), bound)?;
        // What rules out most comes first.
        let degree =
            |vertex| terms.iter().filter(|other| script.graph.adjacent(vertex, other.0)).count();
        let mut ranked: List<_> =
            terms.iter().map(|&term| (Reverse((term.1, degree(term.0))), term)).collect();
        ranked.shared_sort();
        let candidates: List<Term> = ranked.iter().map(|ranked| ranked.1).collect();
        let limit = terms.iter().map(|term| term.1).sum::<i128>() - bound;
        Listing { script, opposite, kept: List::new(), hints: List::new() }
            .rule_out(limit, &candidates)?;
        make_room(&self.0);
        self.0.insert(key, script.end_subproof()?);
        Ok(())
    }

    pub fn id(&self, line: &Line) -> Id {
        self.0[&key(line)]
    }
}

fn key(line: &Line) -> (i128, List<Term>) {
    let mut terms: List<Term> = line.terms.iter().map(|term| (term.0, term.1.small())).collect();
    terms.shared_sort();
    (line.numbers[1].small(), terms)
}

struct Listing<'s, 'a> {
    script: &'s mut Script<'a>,
    opposite: Id,
    kept: List<Vertex>,
    /// Given the kept vertices, these delete all that are no candidates.
    hints: List<Id>,
}

impl Listing<'_, '_> {
    /// Derives that one of the kept vertices is deleted, since the candidates cannot add more than `room`.
    fn rule_out(&mut self, room: i128, mut candidates: &[Term]) -> io::Result<Id> {
        assert!(room >= 0, "a row does not hold");
        while let [(vertex, coefficient), ref later @ ..] = *candidates
            && candidates.iter().map(|term| term.1).sum::<i128>() > room
        {
            let hint_count = self.hints.len();
            let fitting: List<Term> =
                later.iter().copied().filter(|other| self.fits(vertex, other.0)).collect();
            self.kept.push(vertex);
            let clause = self.rule_out(room - coefficient, &fitting)?;
            self.kept.pop();
            self.hints.truncate(hint_count);
            self.hints.push(clause);
            candidates = later;
        }
        self.hints.push(self.opposite);
        let literals: List<Literal> = self.kept.iter().copied().map(deleted).collect();
        self.script.clause(&literals, &self.hints)
    }

    /// Whether both can be kept as well. If not, it leaves the path as a hint.
    fn fits(&mut self, u: Vertex, v: Vertex) -> bool {
        let graph = self.script.graph;
        let edges = |kept| {
            [[u, v], [u, kept], [v, kept]]
                .into_iter()
                .filter(|&[a, b]| graph.adjacent(a, b))
                .count()
        };
        let third = self.kept.iter().copied().find(|&kept| edges(kept) == 2);
        self.hints.extend(third.map(|third| self.script.path([u, v, third])));
        third.is_none()
    }
}
