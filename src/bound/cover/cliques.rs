//! Cliques that too many of the fractional clusters touch.

use fastrand::Rng;

use super::cones::Cone;
use super::pool::Pool;
use super::tuning::{FIRST_CLIQUE_MEMBERS, LARGE_CLIQUE_MEMBERS};
use crate::base::bits::{BitSet, Bits, prefetch};
use crate::base::graph::{Adjacency, Jagged, Vertex};
use crate::host::memory::List;

#[derive(Default)]
pub(super) struct CliqueFinder {
    /// The columns with a share, at each vertex.
    columns_at: Jagged,
    /// Each column's share. During a search, zero for those that the clique touches.
    shares: List<f32>,
    touched: List<(u32, f32)>,
    /// How many of the reported cliques hold each vertex.
    clique_counts: List<u32>,
    /// Places in the cone.
    candidates: BitSet,
    is_used: List<bool>,
    found: List<Vertex>,
    work: usize,
}

impl CliqueFinder {
    pub fn new(order: usize) -> Self {
        Self { clique_counts: List::filled(order, 0), ..Self::default() }
    }

    pub fn load(&mut self, columns: &Pool<()>) {
        self.shares.refill(columns.entries.iter().map(|column| column.value));
        columns.index(&mut self.columns_at, |column| columns.entries[column].value > 0.0);
    }

    /// Starts to load what the searches of three coming cones will read, given from the nearest to the furthest.
    #[inline(always)]
    pub fn prefetch(&self, cones: [&[Vertex]; 3]) {
        self.columns_at.prefetch_lists(cones, |column| prefetch(&self.shares[column]));
        cones[1].iter().for_each(|&member| prefetch(&self.clique_counts[member as usize]));
    }

    /// Grows cliques at `root` until each of its cone is in one, and reports those that more than
    /// `least_load` clusters touch, made maximal. Returns the work done.
    pub fn separate(
        &mut self,
        graph: &Adjacency,
        (root, cone): (Vertex, &Cone),
        least_load: f32,
        rng: &mut Rng,
        mut report: impl FnMut(&[Vertex]),
    ) -> usize {
        let size = cone.members.len() as u32;
        self.work = 20;
        if cone.may_extend && graph.outgrows_cache() {
            graph.neighbours(root).iter().take(32).for_each(|&other| graph.prefetch_row(other));
        }
        self.is_used.refill(cone.members.iter().map(|_| false));
        let count_at = |&place: &u32| self.clique_counts[cone.members[place as usize] as usize];
        let (offset, mut members_left) = if self.shares.is_empty() {
            ((0..size).min_by_key(count_at).unwrap_or(0), FIRST_CLIQUE_MEMBERS)
        } else {
            (rng.u32(..=size), LARGE_CLIQUE_MEMBERS)
        };
        for start in (offset..size).chain(0..offset) {
            if self.is_used[start as usize] || members_left == 0 {
                continue;
            }
            if self.grow(root, cone, start) > least_load {
                if cone.may_extend {
                    self.make_maximal(graph);
                }
                report(&self.found);
                self.found.iter().for_each(|&member| self.clique_counts[member as usize] += 1);
            }
            if self.found.len() > 3 {
                members_left = members_left.saturating_sub(self.found.len());
            }
        }
        self.work
    }

    /// Greedily, and returns the share of the clusters that touch the clique.
    fn grow(&mut self, root: Vertex, cone: &Cone, start: u32) -> f32 {
        self.found.clear();
        self.candidates.reset(cone.members.len());
        self.candidates.insert_all(cone.members.len());
        let (mut load, mut next) = (self.take(root), Some(start));
        while let Some(place) = next {
            load += self.take(cone.members[place as usize]);
            self.is_used[place as usize] = true;
            self.work += 30;
            self.candidates.intersect(cone.row(place));
            next = self.best_candidate(cone);
        }
        while let Some((column, share)) = self.touched.pop() {
            self.shares[column as usize] = share;
        }
        load
    }

    #[inline]
    fn take(&mut self, vertex: Vertex) -> f32 {
        self.found.push(vertex);
        let mut gain = 0.0;
        for &column in self.columns_at.get(vertex as usize) {
            let share = std::mem::take(&mut self.shares[column as usize]);
            self.touched.push((column, share));
            gain += share;
            self.work += 4;
        }
        gain
    }

    /// Among equals, one that no clique at this root has yet, and then one that is in few cliques. So the first cliques
    /// spread over all hubs, and not only over the greatest.
    #[inline]
    fn best_candidate(&mut self, cone: &Cone) -> Option<u32> {
        const BONUS: f32 = 0.01;
        if self.candidates.ones().nth(1).is_none() {
            return self.candidates.least().map(|place| place as u32);
        }
        let mut best = (-1.0, None);
        for place in self.candidates.ones() {
            let vertex = cone.members[place] as usize;
            let columns = self.columns_at.get(vertex);
            let gain: f32 = columns.iter().map(|&column| self.shares[column as usize]).sum();
            let rarity = 1.0 / (2 + self.clique_counts[vertex]) as f32;
            let score = gain + BONUS * (f32::from(!self.is_used[place]) + rarity);
            if score > best.0 {
                best = (score, Some(place as u32));
            }
            self.work += 8 + columns.len();
        }
        best.1
    }

    /// The clique is maximal in the cone already.
    fn make_maximal(&mut self, graph: &Adjacency) {
        let root = self.found[0];
        for &other in graph.neighbours(root).iter().filter(|&&other| graph.precedes(other, root)) {
            self.work += 30;
            if self.found[1..].iter().all(|&member| graph.adjacent(member, other)) {
                self.found.push(other);
            }
        }
        self.work += 30;
    }
}
