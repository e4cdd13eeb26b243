//! Separation of rank inequalities on small subgraphs, by sequential lifting. They include holes, wheels, complete
//! multipartite graphs, and others that have no name.
//!
//! A subgraph grows one vertex at a time inside a [`Window`], with a list of *all* its subsets that induce disjoint cliques. The
//! *rank* is the most vertices in any of them. No solution keeps more, so `Σ x ≥ order − rank` holds on the subgraph, where `x` is
//! a vertex's deleted share. The violation is `Σ (1 − x) − rank`.
//!
//! A vertex that fits none of the largest subsets is *free*: it joins without raising the rank, and so can only add to the
//! violation. Free vertices join first, and when there is none, a vertex that raises the rank. Validity rests only on the list
//! being complete, and never on these choices. It stays complete, since each subset with the new vertex extends one without it.
//!
//! The caller may have *fixed* some vertices as kept. They are in every subset, but count in neither the rank nor the inequality.
//! That can lower the rank, and the inequality then holds only for the solutions that keep them.
//!
//! Vertices are numbered by their places in the window, and a set of them is one word. The first places hold the fixed vertices,
//! and the others follow from the most kept to the least. A row of the window is a closed neighbourhood.

use fastrand::Rng;

use super::window::Window;
use crate::base::bits::Bits;
use crate::base::graph::Inequality;
use crate::host::memory::List;

/// Growth stops once the list is longer than this. A longer list allows larger subgraphs, and each new vertex costs a pass
/// over it.
const MOST_SUBSETS: usize = 800;
/// In the score of a vertex that raises the rank: the factor on the square root of how many vertices it makes free.
const FREE_COUNT_FACTOR: f32 = 0.2;
/// The random part of that score, which varies the subgraphs.
const NOISE: f32 = 0.2;

/// All fixed vertices and some of the subgraph's, which together induce disjoint cliques.
#[derive(Clone, Copy, Default)]
struct Subset {
    members: u64,
    /// The members and their neighbours.
    reach: u64,
    /// The vertices that would make a P3 with two members. The bits of the members themselves are never read.
    blocked: u64,
    /// The number of members that are not fixed.
    count: u32,
}

/// The inequality on the first `order` chosen vertices.
#[derive(Default)]
struct Prefix {
    order: usize,
    rank: u32,
    violation: f32,
}

impl Subset {
    #[inline(always)]
    fn admits(&self, vertex: usize) -> bool {
        self.blocked >> vertex & 1 == 0
    }

    #[inline(always)]
    fn with(&self, window: &Window, vertex: usize) -> Self {
        Self {
            members: self.members | 1 << vertex,
            reach: self.reach | window.rows[vertex],
            blocked: self.blocked_with(window, vertex),
            count: self.count + 1,
        }
    }

    /// The blocked vertices once `vertex`, which the subset admits, has joined.
    #[inline(always)]
    fn blocked_with(&self, window: &Window, vertex: usize) -> u64 {
        let row = window.rows[vertex];
        let adjacent_members = row & self.members;
        // The adjacent members are one cluster, so any of them stands for it. Without one this reads row 0, which is not used. That
        // saves a conditional jump.
        let member_row = window.rows[adjacent_members.trailing_zeros() as usize % 64];
        // A vertex that starts a cluster blocks its neighbours that also touch another cluster. A vertex that joins a cluster
        // blocks whatever is adjacent to exactly one of the vertex and an old member. What touches both and a second cluster is
        // blocked already.
        self.blocked | if adjacent_members == 0 { row & self.reach } else { row ^ member_row }
    }
}

#[derive(Default)]
pub(crate) struct Lifting {
    subsets: List<Subset>,
    /// The subsets whose `count` is the rank.
    largest: List<Subset>,
    /// The subgraph's vertices, in the order in which they joined.
    chosen: List<usize>,
    /// Scratch: the indices of the subsets that admit a vertex.
    fitting: List<u32>,
}

impl Lifting {
    /// Grows a subgraph from the place `seed`, which is not fixed, and makes `cut` the most violated inequality met on the way.
    /// Returns its violation and the work done. If none was violated, `cut` is empty and the violation is zero.
    #[inline(always)]
    pub fn separate(
        &mut self,
        window: &Window,
        seed: usize,
        rng: &mut Rng,
        cut: &mut Inequality,
    ) -> (f64, usize) {
        // The caller guarantees that the fixed vertices hold no P3, so the subset admits each of them in turn.
        let fixed = (0..window.fixed_count)
            .fold(Subset::default(), |subset, vertex| subset.with(window, vertex));
        self.subsets.refill([Subset { count: 0, ..fixed }]);
        self.largest.refill([self.subsets[0]]);
        self.chosen.clear();
        // The window holds `seed` and at most 64 vertices, so the shift is in range.
        let mut unchosen = u64::MAX >> (64 - window.vertices.len()) & !fixed.members;
        let (mut rank, mut kept_sum, mut work) = (0, 0.0, 0);
        let mut best = Prefix::default();
        // `reach` has the fixed and the chosen vertices, and their neighbours.
        let (mut vertex, mut reach) = (seed, fixed.reach);
        loop {
            rank = self.choose(window, vertex, rank);
            unchosen &= !(1 << vertex);
            reach |= window.rows[vertex];
            kept_sum += window.kept_shares[vertex];
            let violation = kept_sum - rank as f32;
            if violation > best.violation {
                best = Prefix { order: self.chosen.len(), rank, violation };
            }
            // The work of `choose`, which passes over the list.
            work += 60 + 5 * self.subsets.len();
            if self.subsets.len() > MOST_SUBSETS {
                break;
            }
            let free = self.largest.iter().fold(unchosen, |free, subset| free & subset.blocked);
            // The first free vertex is the most kept.
            let next = if free != 0 {
                Some(free.trailing_zeros() as usize)
            } else {
                // `best_raise` passes over the largest subsets for each candidate.
                work += (10 + 2 * self.largest.len()) * (unchosen & reach).count_ones() as usize;
                self.best_raise(window, unchosen, reach, rng)
            };
            let Some(next) = next else { break };
            vertex = next;
        }
        let Prefix { order, rank, violation } = best;
        cut.terms.refill(self.chosen[..order].iter().map(|&place| (window.vertices[place], 1)));
        cut.bound = order as u64 - u64::from(rank);
        (violation.into(), work)
    }

    /// Adds `vertex` to the subgraph, and to a copy of each subset that admits it. Returns the new rank.
    #[inline(always)]
    fn choose(&mut self, window: &Window, vertex: usize, old_rank: u32) -> u32 {
        self.chosen.push(vertex);
        let raises = self.largest.iter().any(|subset| subset.admits(vertex));
        if raises {
            self.largest.clear();
        }
        let rank = old_rank + u32::from(raises);
        // The loop writes every index, and moves on only past those that fit. A conditional jump would be hard to predict.
        self.fitting.resize(self.fitting.len().max(self.subsets.len()), 0);
        let mut count = 0;
        for (index, subset) in (0..).zip(&self.subsets) {
            self.fitting[count] = index;
            count += usize::from(subset.admits(vertex));
        }
        let start = self.subsets.len();
        self.subsets.resize(start + count, Subset::default());
        let (old, new) = self.subsets.split_at_mut(start);
        for (subset, &index) in new.iter_mut().zip(&self.fitting) {
            *subset = old[index as usize].with(window, vertex);
        }
        self.largest.extend(new.iter().copied().filter(|subset| subset.count == rank));
        rank
    }

    /// When no vertex is free, any vertex raises the rank. This is the unchosen vertex in `reach` that best repays that, by its own
    /// kept share and by the vertices that it makes free. A vertex that makes none free is not taken, since it adds 1 to the rank
    /// and at most 1 to the kept shares. `None` if all are like that.
    #[inline(always)]
    fn best_raise(
        &self,
        window: &Window,
        unchosen: u64,
        reach: u64,
        rng: &mut Rng,
    ) -> Option<usize> {
        let mut best = (f32::MIN, None);
        for vertex in [unchosen & reach].ones() {
            // These subsets, with the vertex, would be the new largest ones.
            let fitting = self.largest.iter().filter(|subset| subset.admits(vertex));
            let free = fitting.fold(unchosen & !(1 << vertex), |free, subset| {
                free & subset.blocked_with(window, vertex)
            });
            if free != 0 {
                // The kept share of the free vertex that would join next, and a bonus for the others.
                let promise = window.kept_shares[free.trailing_zeros() as usize]
                    + FREE_COUNT_FACTOR * (free.count_ones() as f32).sqrt();
                let score = window.kept_shares[vertex] + promise + NOISE * rng.f32();
                if score > best.0 {
                    best = (score, Some(vertex));
                }
            }
        }
        best.1
    }
}
