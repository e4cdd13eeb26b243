//! Pricing: a branch and bound, in exact integers, for the clusters at one root that have the greatest *excess*. That
//! is a cluster's weight less the prices of the cliques that it touches.
//!
//! It is both the source of new columns and the proof of the bound.

mod flow;
mod hard_roots;
mod survivors;

use std::cmp::Reverse;

use super::cones::Cone;
use super::purse::Purse;
use crate::base::bits::{BitSet, Bits};
use crate::base::graph::Vertex;
use crate::host::memory::List;
use flow::Flow;

/// How many of the best clusters at a root are reported.
const MOST_FINDS: usize = 5;
/// The search stops branching at this size of a cluster, which bounds its recursion.
const DEEPEST: usize = 200;
/// A smaller cone is not worth sorting.
const LEAST_SORTED_CONE: usize = 13;
/// More than all weights together.
const ANY_ROOM: i64 = i64::MAX / 2;

#[derive(Default)]
pub(super) struct Pricing {
    /// What each vertex weighs, less what the rank rows pay for it. None is negative.
    pub weights: List<i64>,
    pub purse: Purse,
    /// For one root. See [`hard_roots`] for what happens past it.
    pub work_limit: usize,
    /// For sorting: how many neighbours each place in the cone has.
    degrees: List<u32>,
    /// The candidates of each level of the search, as places in the cone.
    candidates: List<u32>,
    postponed: List<u32>,
    /// Classes of candidates that are pairwise not adjacent, so that a cluster holds one at most: what
    /// each pays for a member, and as a bit row the neighbours of its members.
    class_values: List<i64>,
    class_neighbours: List<u64>,
    cluster: List<Vertex>,
    finds: [(i64, List<Vertex>); MOST_FINDS],
    /// No cluster so far has a greater excess, even of those that were skipped.
    greatest_excess: i64,
    work: usize,
    /// The work at which the search gives up, or starts to concede if it has a ceiling.
    deadline: usize,
    /// At a hard root: a bound on the excess of all its clusters, the candidates that the flow leaves unpaid, and those
    /// that may still join the dive.
    ceiling: Option<i64>,
    flow: Flow,
    unpaid: List<u32>,
    open: BitSet,
}

impl Pricing {
    /// Bounds the excess of every cluster rooted at `root`, and reports the best of those above `floor`,
    /// which is at most zero. Returns the bound, or zero if that is more, and the work done.
    pub fn search(
        &mut self,
        root: Vertex,
        cone: &Cone,
        floor: i64,
        mut report: impl FnMut(&[Vertex]),
    ) -> (i64, usize) {
        assert!(floor <= 0, "a cluster below the floor is taken to have no excess");
        self.finds.iter_mut().for_each(|find| find.0 = floor);
        (self.greatest_excess, self.work, self.ceiling) = (0, 90, None);
        self.candidates.refill(0..cone.members.len() as u32);
        if cone.members.len() >= LEAST_SORTED_CONE {
            self.sort_by_weight(cone);
        }
        let mark = self.purse.mark();
        let excess = self.take(root);
        self.note(excess);
        self.deadline = self.work + self.work_limit;
        if !self.extend(cone, excess, 0) {
            self.search_hard_root(cone, excess);
        }
        self.cluster.pop();
        self.purse.undo(mark);
        self.finds.iter().filter(|find| find.0 > floor).for_each(|find| report(&find.1));
        (self.greatest_excess, self.work)
    }

    /// Branches are taken from the end. So the heaviest go there, and among equals those with the fewest neighbours.
    fn sort_by_weight(&mut self, cone: &Cone) {
        self.degrees.refill(self.candidates.iter().map(|&place| cone.row(place).size() as u32));
        self.candidates.sort_unstable_by_key(|&place| {
            let vertex = cone.members[place as usize];
            (self.weights[vertex as usize], Reverse(self.degrees[place as usize]))
        });
        self.work += 20 * self.candidates.len();
    }

    /// Tries the candidates from `first` on with the cluster, which has `excess`. Returns false if it gives up.
    fn extend(&mut self, cone: &Cone, excess: i64, first: usize) -> bool {
        let end = self.candidates.len();
        if first == end {
            return true;
        }
        if self.cluster.len() > DEEPEST {
            let Some(ceiling) = self.ceiling else { return false };
            let most = excess + (ANY_ROOM - self.set_aside(cone, first, ANY_ROOM).1);
            self.greatest_excess = self.greatest_excess.max(most.min(ceiling));
            return true;
        }
        // Without room the cluster has just been noted, and no more than its excess is skipped.
        let room = (self.excess_to_beat() - excess).max(0);
        let (first_branch, _) = self.set_aside(cone, first, room);
        for index in (first_branch..end).rev() {
            match self.ceiling {
                None if self.work > self.deadline => return false,
                Some(ceiling) if self.greatest_excess >= ceiling => break,
                _ => (),
            }
            let (mark, branch) = (self.purse.mark(), self.branch(cone, first, index));
            let excess = excess + self.take(branch);
            self.note(excess);
            let has_ended = self.extend(cone, excess, end);
            self.cluster.pop();
            self.purse.undo(mark);
            self.candidates.truncate(end);
            if !has_ended {
                return false;
            }
        }
        true
    }

    /// Adds `vertex` to the cluster, and returns what that adds to the excess.
    #[inline(always)]
    fn take(&mut self, vertex: Vertex) -> i64 {
        let gain = self.weights[vertex as usize] - self.purse.empty(vertex);
        self.work += 30 + self.purse.take_work();
        self.cluster.push(vertex);
        gain
    }

    /// Gives the candidate at `index`, and lists its neighbours among the earlier ones as the next level.
    #[inline(always)]
    fn branch(&mut self, cone: &Cone, first: usize, index: usize) -> Vertex {
        let branch = self.candidates[index];
        // Without a branch, since adjacency in a cone is hard to predict.
        let (row, mut end) = (cone.row(branch), self.candidates.len());
        self.candidates.resize(end + index - first, 0);
        for earlier in first..index {
            let other = self.candidates[earlier];
            self.candidates[end] = other;
            end += usize::from(row.has(other as usize));
        }
        self.candidates.truncate(end);
        self.work += 3 * (index - first);
        cone.members[branch as usize]
    }

    /// Never more than `greatest_excess`, so that it covers whatever is skipped.
    #[inline]
    fn excess_to_beat(&mut self) -> i64 {
        match self.ceiling {
            Some(ceiling) if self.work > self.deadline => {
                self.concede(ceiling);
                self.greatest_excess
            }
            _ => self.finds[0].0,
        }
    }

    /// Keeps the best finds, the least of them first.
    #[inline]
    fn note(&mut self, excess: i64) {
        if excess > self.finds[0].0 {
            self.greatest_excess = self.greatest_excess.max(excess);
            self.finds[0].0 = excess;
            self.finds[0].1.clone_from(&self.cluster);
            let lesser = self.finds[1..].iter().take_while(|find| find.0 < excess).count();
            (0..lesser).for_each(|place| self.finds.swap(place, place + 1));
        }
    }

    /// Moves to the front candidates that can add `room` at most to the excess, whichever of them join.
    /// Each is paid for by its untouched cliques, by classes, and by a new class that takes from the room.
    /// Returns where the other candidates begin, and the room that is left.
    #[inline]
    fn set_aside(&mut self, cone: &Cone, first: usize, mut room: i64) -> (usize, i64) {
        let (mark, mut first_branch) = (self.purse.mark(), first);
        self.class_values.clear();
        self.class_neighbours.clear();
        self.postponed.clear();
        for index in first..self.candidates.len() {
            let (place, own_mark) = (self.candidates[index], self.purse.mark());
            let vertex = cone.members[place as usize];
            let unpaid = self.purse.pay(vertex, self.weights[vertex as usize]);
            if unpaid == 0 || self.colour(cone, place, unpaid, &mut room) {
                self.candidates[first_branch] = place;
                first_branch += 1;
            } else {
                self.postponed.push(place);
                self.purse.undo(own_mark);
            }
        }
        self.candidates[first_branch..].copy_from_slice(&self.postponed);
        self.purse.undo(mark);
        self.work += self.purse.take_work();
        (first_branch, room)
    }

    /// Puts a candidate in classes that are worth `unpaid` together, if the room allows.
    #[inline]
    fn colour(&mut self, cone: &Cone, place: u32, mut unpaid: i64, room: &mut i64) -> bool {
        let admits = |neighbours: &[u64]| !neighbours.has(place as usize);
        let mut class_count = 0;
        for (neighbours, value) in
            self.class_neighbours.chunks_exact(cone.row_words).zip(&self.class_values)
        {
            class_count += 1;
            unpaid -= value * i64::from(admits(neighbours));
            if unpaid <= 0 {
                break;
            }
        }
        self.work += 10 + 3 * class_count;
        if unpaid > *room {
            return false;
        }
        for neighbours in self.class_neighbours.chunks_exact_mut(cone.row_words).take(class_count) {
            if admits(neighbours) {
                neighbours.unite(cone.row(place));
            }
        }
        if unpaid > 0 {
            *room -= unpaid;
            self.class_values.push(unpaid);
            self.class_neighbours.extend_from_slice(cone.row(place));
        }
        true
    }
}
