//! The rows on kept edges. An edge gets a variable that is 1 if both of its ends are kept.

use std::collections::HashMap;
use std::io;

use super::script::{Id, Literal, Script, Variable, deleted, make_room};
use crate::base::graph::Vertex;
use crate::evidence::{Line, Rule};
use crate::host::memory::List;

/// For each edge that has its variable: the constraints that the variable implies both ends kept, and the converse.
#[derive(Default)]
pub(super) struct Edges(HashMap<[Vertex; 2], [Id; 2]>);

pub(super) fn kept_edge([u, v]: [Vertex; 2]) -> Literal {
    Literal(Variable::KeptEdge(u, v), true)
}

/// Those of an `edge`, a `star` or a `cycle`, each with its lesser end first.
pub(super) fn edges_of(line: &Line) -> impl Iterator<Item = [Vertex; 2]> {
    let count = line.terms.len();
    let pair = move |index: usize| {
        let other = if line.rule == Rule::Star { 0 } else { (index + 1) % count };
        let [u, v] = [index, other].map(|place| line.terms[place].0);
        [u.min(v), u.max(v)]
    };
    (usize::from(line.rule != Rule::Cycle)..count).map(pair)
}

impl Edges {
    /// Derives the row of an `edge`, a `star` or a `cycle`.
    pub fn derive(&mut self, line: &Line, script: &mut Script) -> io::Result<Id> {
        for edge in edges_of(line) {
            if !self.0.contains_key(&edge) {
                make_room(&self.0);
                self.0
                    .insert(edge, script.define(kept_edge(edge), &edge.map(|end| !deleted(end)))?);
            }
        }
        let mut edge_rows = edges_of(line).map(|edge| self.0[&edge][1]);
        match line.rule {
            Rule::Star => self.derive_star(line, script),
            // Division rounds each coefficient up, and the right side too.
            Rule::Cycle => script.sum(&edge_rows.collect(), " 2 d"),
            _ => Ok(edge_rows.next().expect("an edge has two ends")),
        }
    }

    /// Against the opposite, no edge can be kept: the centre and its leaf would be, and so no other leaf.
    fn derive_star(&self, line: &Line, script: &mut Script) -> io::Result<Id> {
        let (centre, edges) = (line.terms[0].0, List::from_iter(edges_of(line)));
        let literals = edges.iter().map(|&edge| !kept_edge(edge)).chain([!deleted(centre)]);
        let opposite = script.assume_opposite(literals.map(|literal| (1, literal)), edges.len())?;
        let leaf = |place: usize| line.terms[place + 1].0;
        let mut not_kept = List::new();
        for (place, &edge) in edges.iter().enumerate() {
            let mut hints = not_kept.clone();
            hints.push(self.0[&edge][0]);
            for (later, other) in edges.iter().enumerate().skip(place + 1) {
                hints.extend([script.path([leaf(place), centre, leaf(later)]), self.0[other][0]]);
            }
            hints.push(opposite);
            not_kept.push(script.clause(&[!kept_edge(edge)], &hints)?);
        }
        not_kept.push(opposite);
        script.clause(&[], &not_kept)?;
        script.end_subproof()
    }
}
