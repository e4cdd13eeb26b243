//! Separation of clique rows, by a greedy heuristic.
//!
//! The cover's LP has a column for each candidate cluster, and a row for each clique. A cluster *touches* a clique if the two
//! share a vertex. At most one cluster of a solution touches any clique, so every clique gives a valid row. A clique's *load* is
//! the sum of the shares (the values in the fractional solution) of the columns that touch it, and its row is violated if the
//! load is above 1.
//!
//! Cliques are grown from a *root* vertex inside its [cone](super::cones), the neighbours that come later by degree, each time by
//! the vertex that adds most load. The same search finds the *first rows*, before the LP has any columns: all loads are then
//! zero, and the caller takes every clique. The budgets and bonuses are heuristics: a missed clique only weakens the bound.

use fastrand::Rng;

use super::cones::Cone;
use super::pool::Pool;
use super::tuning::{FIRST_CLIQUE_MEMBERS, LATER_CLIQUE_MEMBERS, LEAST_LARGE_CLIQUE};
use crate::base::bits::{BitSet, Bits, prefetch};
use crate::base::graph::{Adjacency, Jagged, Vertex};
use crate::host::memory::List;

/// The adjacency lists of at most this many neighbours of a root are prefetched for [`CliqueFinder::make_maximal`].
const MOST_PREFETCHED: usize = 32;
/// Scales the bonuses of [`CliqueFinder::best_candidate`] down, so that they decide only between nearly equal gains in load.
const BONUS: f32 = 0.01;

#[derive(Default)]
pub(super) struct CliqueFinder {
    /// For each vertex, the columns that hold it and have a positive share.
    columns_at: Jagged,
    /// Each column's share. While a clique grows, the columns that it touches are set to zero, so that none counts twice.
    shares: List<f32>,
    /// The columns that were set to zero, with the shares to restore.
    touched: List<(u32, f32)>,
    /// How many of the reported cliques hold each vertex, over all roots and passes.
    clique_counts: List<u32>,
    /// The places in the cone of the vertices that are adjacent to the whole clique.
    candidates: BitSet,
    /// For each place in the cone, whether a clique grown at this root has held the vertex.
    is_used: List<bool>,
    /// The clique being grown. Its first member is the root.
    clique: List<Vertex>,
    /// The work of the current call of `separate`.
    work: usize,
}

impl CliqueFinder {
    pub fn new(order: usize) -> Self {
        Self { clique_counts: List::filled(order, 0), ..Self::default() }
    }

    /// Takes the columns' current shares, before a pass of separation.
    pub fn load(&mut self, columns: &Pool<()>) {
        self.shares.refill(columns.entries.iter().map(|column| column.value));
        columns.index(&mut self.columns_at, |column| columns.entries[column].value > 0.0);
    }

    /// Prefetches for the members of three upcoming cones, from the nearest to the furthest. This affects only speed.
    #[inline(always)]
    pub fn prefetch(&self, cones: [&[Vertex]; 3]) {
        self.columns_at.prefetch_lists(cones, |column| prefetch(&self.shares[column]));
        cones[1].iter().for_each(|&member| prefetch(&self.clique_counts[member as usize]));
    }

    /// Grows a clique from `root` and each member of its cone that no earlier clique of this call holds. Each clique whose load
    /// is above `least_load` is made maximal and reported. Returns the work done.
    ///
    /// Long rows make the LP's pricing slow, so the search ends once its large cliques, reported or not, have spent a *budget* of
    /// members. Cliques with fewer than `LEAST_LARGE_CLIQUE` members are not counted.
    pub fn separate(
        &mut self,
        graph: &Adjacency,
        (root, cone): (Vertex, &Cone),
        least_load: f32,
        rng: &mut Rng,
        mut report: impl FnMut(&[Vertex]),
    ) -> usize {
        let place_count = cone.members.len() as u32;
        self.work = 20;
        // `may_extend` is false if no vertex outside the cone can extend a clique. `make_maximal` is then not needed.
        if cone.may_extend && graph.outgrows_cache() {
            graph
                .neighbours(root)
                .iter()
                .take(MOST_PREFETCHED)
                .for_each(|&other| graph.prefetch_row(other));
        }
        self.is_used.refill(cone.members.iter().map(|_| false));
        let count_at = |&place: &u32| self.clique_counts[cone.members[place as usize] as usize];
        // The budget may run out before all places have had their turn, so the first place matters. For the first rows it is the
        // member that the fewest cliques hold, and otherwise it is random. A warm start has columns from the beginning.
        let seeks_first_rows = self.shares.is_empty();
        let (first_start, mut budget) = if seeks_first_rows {
            ((0..place_count).min_by_key(count_at).unwrap_or(0), FIRST_CLIQUE_MEMBERS)
        } else {
            // The range is inclusive so that it is not empty for an empty cone. In the loop, `place_count` acts like 0.
            (rng.u32(..=place_count), LATER_CLIQUE_MEMBERS)
        };
        for start in (first_start..place_count).chain(0..first_start) {
            if self.is_used[start as usize] || budget == 0 {
                continue;
            }
            if self.grow(root, cone, start) > least_load {
                if cone.may_extend {
                    self.make_maximal(graph);
                }
                report(&self.clique);
                self.clique.iter().for_each(|&member| self.clique_counts[member as usize] += 1);
            }
            if self.clique.len() >= LEAST_LARGE_CLIQUE {
                budget = budget.saturating_sub(self.clique.len());
            }
        }
        self.work
    }

    /// Grows a clique from `root` and the member at place `start`, until it is maximal in the cone. Returns its load.
    fn grow(&mut self, root: Vertex, cone: &Cone, start: u32) -> f32 {
        self.clique.clear();
        self.candidates.reset(cone.members.len());
        self.candidates.insert_all(cone.members.len());
        let (mut load, mut next) = (self.add_member(root), Some(start));
        while let Some(place) = next {
            load += self.add_member(cone.members[place as usize]);
            self.is_used[place as usize] = true;
            self.work += 30;
            // Unlike a row of a `BitMatrix`, a cone's row is an open neighbourhood. So this removes `place` too.
            self.candidates.intersect(cone.row(place));
            next = self.best_candidate(cone);
        }
        while let Some((column, share)) = self.touched.pop() {
            self.shares[column as usize] = share;
        }
        load
    }

    /// Adds `vertex` to the clique, and sets the shares of its columns to zero. Returns the load that it adds.
    #[inline]
    fn add_member(&mut self, vertex: Vertex) -> f32 {
        self.clique.push(vertex);
        let mut gain = 0.0;
        for &column in self.columns_at.get(vertex as usize) {
            let share = std::mem::take(&mut self.shares[column as usize]);
            self.touched.push((column, share));
            gain += share;
            self.work += 4;
        }
        gain
    }

    /// The place of the candidate that adds most load, or `None` if there is no candidate. A bonus favours a vertex that is still
    /// unused at this root, and a smaller one a vertex that is in few cliques. So the first rows spread over all vertices.
    #[inline]
    fn best_candidate(&mut self, cone: &Cone) -> Option<u32> {
        // With at most one candidate there is nothing to score.
        if self.candidates.ones().nth(1).is_none() {
            return self.candidates.least().map(|place| place as u32);
        }
        let mut best = (-1.0, None);
        for place in self.candidates.ones() {
            let vertex = cone.members[place] as usize;
            let columns = self.columns_at.get(vertex);
            let gain: f32 = columns.iter().map(|&column| self.shares[column as usize]).sum();
            // At most 1/2, so it counts for less than being unused.
            let rarity = 1.0 / (2 + self.clique_counts[vertex]) as f32;
            let score = gain + BONUS * (f32::from(!self.is_used[place]) + rarity);
            if score > best.0 {
                best = (score, Some(place as u32));
            }
            self.work += 8 + columns.len();
        }
        best.1
    }

    /// Extends a clique that is maximal in its cone by the root's other neighbours, those that precede it. More members can only
    /// raise the load, so a violated row stays violated.
    fn make_maximal(&mut self, graph: &Adjacency) {
        let root = self.clique[0];
        for &other in graph.neighbours(root).iter().filter(|&&other| graph.precedes(other, root)) {
            self.work += 30;
            if self.clique[1..].iter().all(|&member| graph.adjacent(member, other)) {
                self.clique.push(other);
            }
        }
        self.work += 30;
    }
}
