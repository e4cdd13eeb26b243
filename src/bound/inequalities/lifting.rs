//! Inequalities of small subgraphs that are solved exactly: holes, wheels, complete multipartite
//! graphs, cliques with their distinguishers, and others that have no name.
//!
//! A subgraph grows one vertex at a time, with a list of *all* its cluster subgraphs. The size of the
//! largest is the *rank*, and no solution keeps more. A vertex that fits none of the largest is *free*:
//! it joins without raising the rank. Validity never rests on the choices, only on the list.

use fastrand::Rng;

use super::window::Window;
use crate::base::bits::Bits;
use crate::base::graph::Inequality;
use crate::host::memory::List;

/// Growth stops once the list is this long.
const MOST_SUBSETS: usize = 800;
/// In the score of a vertex that raises the rank: the worth of leaving many free, and the noise.
const WEIGHT_OF_CHOICE: f32 = 0.2;
const NOISE: f32 = 0.2;

/// A cluster subgraph of the vertices chosen so far.
#[derive(Clone, Copy, Default)]
struct Subset {
    members: u64,
    /// The members and their neighbours.
    reach: u64,
    /// The vertices that would make a P3 with two members.
    blocked: u64,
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

    #[inline(always)]
    fn blocked_with(&self, window: &Window, vertex: usize) -> u64 {
        let row = window.rows[vertex];
        let hosts = row & self.members;
        let host_row = window.rows[hosts.trailing_zeros() as usize % 64];
        self.blocked | if hosts == 0 { row & self.reach } else { row ^ host_row }
    }
}

#[derive(Default)]
pub(crate) struct Lifting {
    subsets: List<Subset>,
    /// Those whose size is the rank.
    largest: List<Subset>,
    chosen: List<usize>,
    /// Scratch: the places of the subsets that a vertex fits.
    fitting: List<u32>,
}

impl Lifting {
    /// Grows a subgraph from `seed`, and builds the most violated inequality on the way. Returns by
    /// how much the window's point violates it, and the work done.
    #[inline(always)]
    pub fn separate(
        &mut self,
        window: &Window,
        seed: usize,
        rng: &mut Rng,
        cut: &mut Inequality,
    ) -> (f64, usize) {
        // The fixed vertices are in every subset, and do not count.
        let fixed = (0..window.fixed_count)
            .fold(Subset::default(), |subset, vertex| subset.with(window, vertex));
        self.subsets.refill([Subset { size: 0, ..fixed }]);
        self.largest.refill([self.subsets[0]]);
        self.chosen.clear();
        let mut unchosen = u64::MAX >> (64 - window.vertices.len()) & !fixed.members;
        let (mut rank, mut kept, mut work) = (0, 0.0, 0);
        let mut best = (0.0, 0, 0);
        let (mut vertex, mut reach) = (seed, fixed.reach);
        loop {
            rank = self.choose(window, vertex, rank);
            unchosen &= !(1 << vertex);
            reach |= window.rows[vertex];
            kept += window.kept[vertex];
            let violation = kept - rank as f32;
            if violation > best.0 {
                best = (violation, self.chosen.len(), rank);
            }
            work += 60 + 5 * self.subsets.len();
            if self.subsets.len() > MOST_SUBSETS {
                break;
            }
            let free = self.largest.iter().fold(unchosen, |free, subset| free & subset.blocked);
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

    /// Adds the subsets that hold `vertex`, and returns the new rank.
    #[inline(always)]
    fn choose(&mut self, window: &Window, vertex: usize, old_rank: u32) -> u32 {
        self.chosen.push(vertex);
        let raises = self.largest.iter().any(|subset| subset.admits(vertex));
        if raises {
            self.largest.clear();
        }
        let rank = old_rank + u32::from(raises);
        // Whether a subset admits it is hard to predict, so that is not branched on.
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

    /// The vertex that raises the rank with the best promise of free vertices after it.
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
                let promise = window.kept[free.trailing_zeros() as usize]
                    + WEIGHT_OF_CHOICE * (free.count_ones() as f32).sqrt();
                let score = window.kept[vertex] + promise + NOISE * rng.f32();
                if score > best.0 {
                    best = (score, Some(vertex));
                }
            }
        }
        best.1
    }
}
