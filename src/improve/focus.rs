//! Chooses the deleted vertex that a compound move starts by keeping, once the bound of `bound/cover` is close to the best
//! cost. Any choice is valid, so the cliques affect only how fast the search gains.
//!
//! That bound puts prices on cliques. By complementary slackness, a solution that meets the bound keeps a vertex of every
//! priced clique. So the few priced cliques that are wholly deleted show where the solution can still gain, as unsatisfied
//! clauses do in focused Metropolis search.

use fastrand::Rng;

use crate::base::bits::Bits;
use crate::base::graph::{Jagged, Vertex};
use crate::host::memory::List;

pub(super) struct Focus {
    cliques: Jagged,
    /// For each vertex, the indices of the cliques that hold it.
    cliques_at: Jagged,
    /// The indices of all cliques that are wholly deleted, and of some that are not. `draw` drops the latter as it meets them.
    suspects: List<u32>,
    /// For each clique, whether it is in `suspects`.
    is_suspect: List<bool>,
}

impl Focus {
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

    /// Lists the suspects anew, and returns the work done. It must follow any *evictions* (deletions of kept vertices)
    /// that were not passed to [`note_evictions`](Self::note_evictions), or `draw` misses the cliques that those have emptied.
    pub fn scan(&mut self, deleted: &[u64]) -> usize {
        self.is_suspect.refill(self.cliques.iter().map(|clique| is_deleted(clique, deleted)));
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
            if !std::mem::replace(&mut self.is_suspect[clique as usize], true) {
                self.suspects.push(clique);
            }
        }
        work
    }

    /// A random member of a random clique that is wholly deleted, or `None` if there is no such clique.
    #[inline(always)]
    pub fn draw(&mut self, deleted: &[u64], rng: &mut Rng) -> Option<Vertex> {
        while !self.suspects.is_empty() {
            let place = rng.usize(..self.suspects.len());
            let clique = self.cliques.get(self.suspects[place] as usize);
            if is_deleted(clique, deleted) {
                return Some(clique[rng.usize(..clique.len())]);
            }
            self.is_suspect[self.suspects.swap_remove(place) as usize] = false;
        }
        None
    }
}

#[inline(always)]
fn is_deleted(clique: &[Vertex], deleted: &[u64]) -> bool {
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
        let mut drawn = |focus: &mut Focus, deleted: u64| {
            (0..200)
                .filter_map(|_| focus.draw(&[deleted], &mut rng))
                .fold(0, |set, vertex| set | 1 << vertex)
        };
        // Bit `v` is vertex `v`. The wholly deleted cliques are {0, 1} and {4}, then {5, 6}, and then none.
        focus.scan(&[0b0110011]);
        assert_eq!(drawn(&mut focus, 0b0110011), 0b0010011);
        focus.note_evictions(&[2, 6]);
        assert_eq!(drawn(&mut focus, 0b1100110), 0b1100000);
        assert_eq!(drawn(&mut focus, 0b0100110), 0);
    }
}
