//! Aims the annealer's *compound moves* at the places where a nearly optimal solution can still gain. Such a move keeps one
//! deleted vertex, *evicts* (deletes) the kept vertices in its way, and repairs the surroundings. This file draws that first
//! vertex. Any deleted vertex is a valid choice, so a poor or missed draw only slows the search.
//!
//! The cover bound puts prices on cliques, and hands over those with a high price once it is close to the best cost. By
//! complementary slackness, a solution that meets the bound keeps a vertex of every priced clique. So the draws come from the few
//! cliques that are wholly deleted, as they come from the unsatisfied clauses in focused Metropolis search.
//!
//! A *suspect* is a clique that may be wholly deleted, and `draw` tests only those. Only an eviction can make a clique wholly
//! deleted, so the caller calls `note_evictions` after each compound move. Other moves do not list their evictions, and those are
//! missed until the `scan` that follows each sweep. Keeping a vertex needs no report, since its cliques then fail the test.
//!
//! Each argument `deleted` is the current solution, as a bit set.

use fastrand::Rng;

use crate::base::bits::Bits;
use crate::base::graph::{Jagged, Vertex};
use crate::host::memory::List;

pub(super) struct Focus {
    cliques: Jagged,
    /// For each vertex, the indices of the cliques that hold it.
    cliques_at: Jagged,
    /// Indices of cliques, without repeats.
    suspects: List<u32>,
    /// For each clique, whether it is in `suspects`.
    is_suspect: List<bool>,
}

impl Focus {
    /// No clique may be empty. There are no suspects until evictions are reported.
    pub fn new(cliques: &Jagged, order: usize) -> Self {
        let mut cliques_at = Jagged::default();
        cliques_at.invert(order, (0..).zip(cliques.iter()));
        Self {
            cliques: cliques.clone(),
            cliques_at,
            suspects: List::new(),
            is_suspect: List::filled(cliques.len(), false),
        }
    }

    /// Makes the suspects exactly the cliques that are wholly deleted. Returns the work done.
    pub fn scan(&mut self, deleted: &[u64]) -> usize {
        self.is_suspect
            .refill(self.cliques.iter().map(|clique| is_wholly_deleted(clique, deleted)));
        self.suspects.refill(
            (0..)
                .zip(&self.is_suspect)
                .filter(|(_, is_suspect)| **is_suspect)
                .map(|(clique, _)| clique),
        );
        4 * self.cliques.len() + self.cliques.items().len()
    }

    /// Makes a suspect of each clique that holds an `evicted` vertex. Returns the work done.
    #[inline(always)]
    pub fn note_evictions(&mut self, evicted: &[Vertex]) -> usize {
        let mut work = 15;
        for &clique in evicted.iter().flat_map(|&vertex| self.cliques_at.get(vertex as usize)) {
            work += 4;
            let was_suspect = std::mem::replace(&mut self.is_suspect[clique as usize], true);
            if !was_suspect {
                self.suspects.push(clique);
            }
        }
        work
    }

    /// A random member of a random suspect that is wholly deleted, or `None` if there is no such suspect. A suspect that turns
    /// out to have a kept member leaves the list, so the loop ends.
    #[inline(always)]
    pub fn draw(&mut self, deleted: &[u64], rng: &mut Rng) -> Option<Vertex> {
        while !self.suspects.is_empty() {
            let place = rng.usize(..self.suspects.len());
            let clique = self.cliques.get(self.suspects[place] as usize);
            if is_wholly_deleted(clique, deleted) {
                return Some(clique[rng.usize(..clique.len())]);
            }
            let cleared = self.suspects.swap_remove(place);
            self.is_suspect[cleared as usize] = false;
        }
        None
    }
}

#[inline(always)]
fn is_wholly_deleted(clique: &[Vertex], deleted: &[u64]) -> bool {
    clique.iter().fold(true, |all, &member| all & deleted.has(member as usize))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn draws_come_from_exactly_the_cliques_that_are_wholly_deleted() {
        let (mut cliques, mut rng) = (Jagged::default(), Rng::with_seed(363));
        [&[0, 1][..], &[1, 2, 3], &[4], &[5, 6]]
            .iter()
            .for_each(|clique| cliques.push(clique.iter().copied()));
        let mut focus = Focus::new(&cliques, 7);
        let set =
            |vertices: &[Vertex]| vertices.iter().fold(0u64, |set, &vertex| set | 1 << vertex);
        // The set of the vertices that 200 draws give.
        let mut drawn = |focus: &mut Focus, deleted: &[Vertex]| {
            let draws: Vec<Vertex> =
                (0..200).filter_map(|_| focus.draw(&[set(deleted)], &mut rng)).collect();
            set(&draws)
        };
        focus.scan(&[set(&[0, 1, 4, 5])]);
        assert_eq!(drawn(&mut focus, &[0, 1, 4, 5]), set(&[0, 1, 4]));
        // A move keeps 0 and 4, and evicts 2 and 6.
        focus.note_evictions(&[2, 6]);
        assert_eq!(drawn(&mut focus, &[1, 2, 5, 6]), set(&[5, 6]));
        // Then 6 is kept, which needs no report.
        assert_eq!(drawn(&mut focus, &[1, 2, 5]), set(&[]));
    }
}
