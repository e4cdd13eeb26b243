//! The isolation rule, a dominance rule: a clique that outweighs its *border*, the neighbours outside it, is kept whole, and
//! the border is deleted.
//!
//! A kept border vertex must be adjacent to all kept members of the clique, or to none. So keeping that vertex forces a
//! solution to delete either its neighbours in the clique or its non-neighbours. The lighter of those two weights is the
//! vertex's *toll*.
//!
//! The rule fires if every set `B` of border vertices has `weight(B) ≤ the greatest toll in B`. A solution that keeps just `B` of
//! the border deletes at least that toll from the clique, so deleting `B` and keeping the whole clique instead is no dearer. A
//! component that is a clique is the special case without a border.

use super::reducer::{NONE, Reducer};
use crate::base::cost::Weight;
use crate::base::graph::Vertex;
use crate::base::sort::SharedSort;
use crate::evidence::Rule;
use crate::host::memory::List;

/// A clique is not tried if a member's degree is more than this many times the clique's size. So wide a border would take long
/// to list, and is unlikely to pass.
const MOST_DEGREE_PER_MEMBER: usize = 8;

/// In `marks`, a member of the clique. A border vertex is marked with its index in the list of the border.
const MEMBER: u32 = NONE - 1;

impl<W: Weight> Reducer<'_, W> {
    /// Applies the rule to the closed neighbourhood of `vertex`, if that is a clique. Returns the work done.
    pub fn isolate_clique(&mut self, vertex: Vertex) -> usize {
        let degree = self.degree(vertex);
        // In a clique, each member has at least the `degree` neighbours that `vertex` has. `self.degree` counts only the
        // neighbours that are left. `self.graph.degree` counts the removed ones too, which a scan must still pass over.
        let may_be_member = |other: Vertex| {
            self.degree(other) >= degree
                && self.graph.degree(other) <= MOST_DEGREE_PER_MEMBER * (degree as usize + 1)
        };
        if !self.neighbours(vertex).all(may_be_member) {
            return 0;
        }
        let clique: List<Vertex> = self.neighbours(vertex).chain([vertex]).collect();
        let clique_weight = W::total(clique.iter().map(|&member| &self.weights[member as usize]));
        clique.iter().for_each(|&member| self.marks[member as usize] = MEMBER);
        let (mut border, mut border_weight, mut work) = (List::new(), W::zero(), 100);
        let is_promising = clique.iter().all(|&member| {
            let old_length = border.len();
            let neighbours_inside = self.add_to_border(member, &mut border);
            border[old_length..]
                .iter()
                .for_each(|(outsider, _)| border_weight += &self.weights[*outsider as usize]);
            work += 5 * self.graph.degree(member);
            // Give up early if this is no clique, or if the border weighs more than half of the clique, which no toll does.
            neighbours_inside == degree && border_weight.plus(&border_weight) <= clique_weight
        });
        for &marked in clique.iter().chain(border.iter().map(|(outsider, _)| outsider)) {
            self.marks[marked as usize] = NONE;
        }
        if is_promising && self.tolls_outweigh_border(&clique_weight, &mut border) {
            // Without a border the clique is a component that costs nothing, so a proof's bound needs no step for it.
            if !border.is_empty() {
                self.log_proof_step(Rule::Isolate, clique.iter().copied());
            }
            border.iter().for_each(|&(outsider, _)| self.delete(outsider));
            clique.iter().for_each(|&member| self.remove(member));
        }
        work
    }

    /// Enters the outside neighbours of `member` in `border`, which pairs each border vertex with the weight of its neighbours
    /// in the clique. Returns how many neighbours `member` has inside the clique.
    fn add_to_border(&mut self, member: Vertex, border: &mut List<(Vertex, W)>) -> u32 {
        let (mut neighbours_inside, weight) = (0, &self.weights[member as usize]);
        for &other in self.graph.neighbours(member) {
            match self.marks[other as usize] {
                MEMBER => neighbours_inside += 1,
                NONE if !self.contains(other) => {}
                NONE => {
                    self.marks[other as usize] = border.len() as u32;
                    border.push((other, weight.clone()));
                }
                index => border[index as usize].1 += weight,
            }
        }
        neighbours_inside
    }

    /// The test of the rule. It overwrites the weights in `border` with the tolls. In the order of rising tolls, the heaviest
    /// set with a given greatest toll is a prefix, so only the prefixes are tested.
    fn tolls_outweigh_border(&self, clique_weight: &W, border: &mut [(Vertex, W)]) -> bool {
        for (_, weight) in border.iter_mut() {
            let non_neighbours = clique_weight.minus(weight);
            *weight = non_neighbours.min(weight.clone());
        }
        border.shared_sort_by(|(_, toll), (_, other_toll)| toll.cmp(other_toll));
        let mut prefix_weight = W::zero();
        border.iter().all(|(outsider, toll)| {
            prefix_weight += &self.weights[*outsider as usize];
            prefix_weight <= *toll
        })
    }
}
