//! Separation of rank inequalities on small subgraphs, by sequential lifting. They include holes, wheels, complete
//! multipartite graphs, and others that have no name.
//!
//! A subgraph grows one vertex at a time inside a [`Window`], with a list of *all* its subsets that induce disjoint
//! cliques. The size of the largest is the *rank*. No solution keeps more, so `Σ x ≥ order − rank` holds on the subgraph, where
//! `x` is a vertex's deleted share. The violation is `Σ (1 − x) − rank`. A vertex that fits none of the largest subsets is *free*:
//! it joins without raising the rank, and so can only add to the violation. Validity rests only on the list being complete, and
//! never on which vertices are chosen. The list stays complete, since a subset with the new vertex is still disjoint cliques
//! without it.
//!
//! Vertices are numbered by their places in the window, and a set of them is one word. The first places hold the *fixed*
//! vertices, which every solution keeps. The others follow from the most kept to the least.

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
    /// The vertices that would make a P3 with two members.
    blocked: u64,
    /// The number of members that are not fixed.
    size: u32,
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
            size: self.size + 1,
        }
    }

    /// The blocked vertices once `vertex`, which the subset admits, has joined.
    #[inline(always)]
    fn blocked_with(&self, window: &Window, vertex: usize) -> u64 {
        let row = window.rows[vertex];
        let adjacent_members = row & self.members;
        // Without an adjacent member this reads row 0, which is not used. That saves a conditional jump.
        let member_row = window.rows[adjacent_members.trailing_zeros() as usize % 64];
        // A new cluster blocks its neighbours that also touch another cluster. A vertex that joins a cluster blocks
        // whatever is adjacent to exactly one of the vertex and an old member.
        self.blocked | if adjacent_members == 0 { row & self.reach } else { row ^ member_row }
    }
}

#[derive(Default)]
pub(crate) struct Lifting {
    subsets: List<Subset>,
    /// The subsets whose size is the rank.
    largest: List<Subset>,
    /// The subgraph's vertices, in the order in which they joined.
    chosen: List<usize>,
    /// Scratch: the indices of the subsets that admit a vertex.
    fitting: List<u32>,
}

impl Lifting {
    /// Grows a subgraph from `seed`, and makes `cut` the most violated inequality met on the way. Returns its violation,
    /// which is zero if none was violated, and the work done.
    #[inline(always)]
    pub fn separate(
        &mut self,
        window: &Window,
        seed: usize,
        rng: &mut Rng,
        cut: &mut Inequality,
    ) -> (f64, usize) {
        // The fixed vertices count neither in the rank nor in the inequality.
        let fixed = (0..window.fixed_count)
            .fold(Subset::default(), |subset, vertex| subset.with(window, vertex));
        self.subsets.refill([Subset { size: 0, ..fixed }]);
        self.largest.refill([self.subsets[0]]);
        self.chosen.clear();
        let mut unchosen = u64::MAX >> (64 - window.vertices.len()) & !fixed.members;
        let (mut rank, mut kept_sum, mut work) = (0, 0.0, 0);
        // The greatest violation, with the number of chosen vertices and the rank at that time.
        let mut best = (0.0, 0, 0);
        let (mut vertex, mut reach) = (seed, fixed.reach);
        loop {
            rank = self.choose(window, vertex, rank);
            unchosen &= !(1 << vertex);
            reach |= window.rows[vertex];
            kept_sum += window.kept_shares[vertex];
            let violation = kept_sum - rank as f32;
            if violation > best.0 {
                best = (violation, self.chosen.len(), rank);
            }
            work += 60 + 5 * self.subsets.len();
            if self.subsets.len() > MOST_SUBSETS {
                break;
            }
            let free = self.largest.iter().fold(unchosen, |free, subset| free & subset.blocked);
            // The first free vertex is the most kept.
            let next = if free != 0 {
                Some(free.trailing_zeros() as usize)
            } else {
                work += (10 + 2 * self.largest.len()) * (unchosen & reach).count_ones() as usize;
                self.best_raise(window, unchosen, reach, rng)
            };
            let Some(next) = next else { break };
            vertex = next;
        }
        let (violation, count, rank) = best;
        cut.terms.refill(self.chosen[..count].iter().map(|&place| (window.vertices[place], 1)));
        cut.bound = count as u64 - u64::from(rank);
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
        // The loop has no conditional jump, since whether a subset admits the vertex is hard to predict.
        self.fitting.resize(self.fitting.len().max(self.subsets.len()), 0);
        let mut count = 0;
        for (place, subset) in (0..).zip(&self.subsets) {
            self.fitting[count] = place;
            count += usize::from(subset.admits(vertex));
        }
        let start = self.subsets.len();
        self.subsets.resize(start + count, Subset::default());
        let (old, new) = self.subsets.split_at_mut(start);
        for (subset, &place) in new.iter_mut().zip(&self.fitting) {
            *subset = old[place as usize].with(window, vertex);
        }
        self.largest.extend(new.iter().copied().filter(|subset| subset.size == rank));
        rank
    }

    /// When no vertex is free: the neighbour of the subgraph that best repays raising the rank, by its own kept share and
    /// by the vertices that it makes free. `None` if no neighbour makes any vertex free.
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
