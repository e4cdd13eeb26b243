//! Dominance: a clique that outweighs its border is cut loose, and is a cluster.
//!
//! A kept border vertex sees all that is kept of the clique, or none of it. So it costs the clique
//! its *toll*: the lighter of its neighbours there and its non-neighbours. If no set of border
//! vertices weighs more than its greatest toll, deleting the border and keeping the clique is as
//! good as anything else. A component that is a clique has no border at all.

use super::reducer::{NONE, Reducer};
use crate::base::cost::Weight;
use crate::base::graph::Vertex;
use crate::base::sort::SharedSort;
use crate::evidence::Rule;
use crate::host::memory::List;

/// A member with this many times the clique's size in neighbours makes too wide a border to try.
const WIDEST_BORDER: usize = 8;

const MEMBER: u32 = NONE - 1;

impl<W: Weight> Reducer<'_, W> {
    /// Tries the closed neighbourhood of `vertex` as the clique. Returns the work done.
    pub fn isolate_clique(&mut self, vertex: Vertex) -> usize {
        let degree = self.degree(vertex);
        let may_be_member = |other: Vertex| {
            self.degree(other) >= degree
                && self.graph.degree(other) <= WIDEST_BORDER * (degree as usize + 1)
        };
        if !self.neighbours(vertex).all(may_be_member) {
            return 0;
        }
        let clique: List<Vertex> = self.neighbours(vertex).chain([vertex]).collect();
        let total = W::total(clique.iter().map(|&member| &self.weights[member as usize]));
        clique.iter().for_each(|&member| self.marks[member as usize] = MEMBER);
        let (mut border, mut border_weight, mut work) = (List::new(), W::zero(), 100);
        let is_promising = clique.iter().all(|&member| {
            let known = border.len();
            let inside = self.add_to_border(member, &mut border);
            border[known..]
                .iter()
                .for_each(|(outsider, _)| border_weight += &self.weights[*outsider as usize]);
            work += 5 * self.graph.degree(member);
            // No toll is more than half of the clique.
            inside == degree && border_weight.plus(&border_weight) <= total
        });
        for &marked in clique.iter().chain(border.iter().map(|(outsider, _)| outsider)) {
            self.marks[marked as usize] = NONE;
        }
        if is_promising && self.outweighs(&total, &mut border) {
            if !border.is_empty() {
                self.testify(Rule::Isolate, clique.iter().copied());
            }
            border.iter().for_each(|&(outsider, _)| self.delete(outsider));
            clique.iter().for_each(|&member| self.remove(member));
        }
        work
    }

    /// Adds the weight of `member` to each of its neighbours outside, and counts those inside.
    fn add_to_border(&mut self, member: Vertex, border: &mut List<(Vertex, W)>) -> u32 {
        let (mut inside, weight) = (0, &self.weights[member as usize]);
        for &other in self.graph.neighbours(member) {
            match self.marks[other as usize] {
                MEMBER => inside += 1,
                NONE if !self.contains(other) => {}
                NONE => {
                    self.marks[other as usize] = border.len() as u32;
                    border.push((other, weight.clone()));
                }
                place => border[place as usize].1 += weight,
            }
        }
        inside
    }

    fn outweighs(&self, total: &W, border: &mut [(Vertex, W)]) -> bool {
        for (_, toll) in border.iter_mut() {
            *toll = total.minus(toll).min(toll.clone());
        }
        border.shared_sort_by(|a, b| a.1.cmp(&b.1));
        let mut weight = W::zero();
        border.iter().all(|(outsider, toll)| {
            weight += &self.weights[*outsider as usize];
            weight <= *toll
        })
    }
}
