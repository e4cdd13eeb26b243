//! The search, in exact integers, for clusters that weigh more than the cliques that they touch pay.
//!
//! It is both the source of new columns and the proof of the bound.

mod survivors;

use super::cones::Cone;
use super::purse::Purse;
use crate::base::bits::Bits;
use crate::base::graph::Vertex;
use crate::host::memory::List;

/// How many of the best clusters at a root are reported.
const MOST_FINDS: usize = 3;
/// Past its work limit, the search concedes an excess that grows with the square of the overrun, from
/// this share of the mean weight. That prunes ever more, and so finds about the least that it can prove.
const CONCESSION_STEP: f64 = 0.06;
/// That keeps the sums inside `i64`.
const MOST_CONCESSION: f64 = 1e16;
/// At this many times the limit, or this size of a cluster, it stops branching.
const MOST_OVERRUN: usize = 100;
const DEEPEST: usize = 200;
/// A smaller cone is not worth sorting.
const LEAST_SORTED_CONE: usize = 13;

#[derive(Default)]
pub(super) struct Pricing {
    /// What each vertex weighs, less what the rank rows pay for it. None is negative.
    pub weights: List<i64>,
    pub purse: Purse,
    pub mean_weight: f64,
    /// For one root.
    pub work_limit: usize,
    /// The candidates of each level of the search, as places in the cone.
    candidates: List<u32>,
    postponed: List<u32>,
    /// Within the cone.
    degrees: List<u32>,
    /// Classes of candidates that are pairwise not adjacent, so that a cluster holds one at most: what
    /// each pays for a member, and as a bit row the neighbours of its members.
    class_values: List<i64>,
    class_neighbours: List<u64>,
    cluster: List<Vertex>,
    finds: [(i64, List<Vertex>); MOST_FINDS],
    /// No cluster so far has a greater excess, even of those that were skipped.
    greatest_excess: i64,
    work: usize,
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
        debug_assert!(floor <= 0, "a cluster below the floor is taken to have no excess");
        self.finds.iter_mut().for_each(|find| find.0 = floor);
        (self.greatest_excess, self.work) = (0, 90);
        self.candidates.refill(0..cone.members.len() as u32);
        if cone.members.len() >= LEAST_SORTED_CONE {
            // Branches are taken from the end, where the candidates with few neighbours are.
            self.degrees.refill(self.candidates.iter().map(|&place| cone.row(place).size() as u32));
            self.candidates
                .sort_unstable_by_key(|&place| std::cmp::Reverse(self.degrees[place as usize]));
            self.work += 20 * cone.members.len();
        }
        self.extend(cone, root, 0, 0);
        self.finds.iter().filter(|find| find.0 > floor).for_each(|find| report(&find.1));
        (self.greatest_excess, self.work)
    }

    /// Adds `vertex` to the cluster, whose excess so far is `excess`, and tries the candidates from
    /// `first` on.
    fn extend(&mut self, cone: &Cone, vertex: Vertex, mut excess: i64, first: usize) {
        let mark = self.purse.mark();
        excess += self.take(vertex);
        self.note(excess);

        let end = self.candidates.len();
        if self.work > MOST_OVERRUN * self.work_limit || self.cluster.len() > DEEPEST {
            const ANY_ROOM: i64 = i64::MAX / 2;
            let room_used = ANY_ROOM - self.set_aside(cone, first, ANY_ROOM).1;
            self.greatest_excess = self.greatest_excess.max(excess + room_used);
        } else if first < end {
            // Without room the cluster has just been noted, and no more than its excess is skipped.
            let room = (self.excess_to_beat() - excess).max(0);
            let (first_branch, _) = self.set_aside(cone, first, room);
            for index in (first_branch..end).rev() {
                let branch = self.branch(cone, first, index);
                self.extend(cone, branch, excess, end);
                self.candidates.truncate(end);
            }
        }
        self.cluster.pop();
        self.purse.undo(mark);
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
        for earlier in first..index {
            let other = self.candidates[earlier];
            if cone.row(branch).has(other as usize) {
                self.candidates.push(other);
            }
        }
        self.work += 3 * (index - first);
        cone.members[branch as usize]
    }

    /// Never more than `greatest_excess`, so that it covers whatever is skipped.
    #[inline]
    fn excess_to_beat(&mut self) -> i64 {
        if self.work <= self.work_limit {
            return self.finds[0].0;
        }
        let steps = num_traits::pow(self.work as f64 / self.work_limit as f64, 2) - 1.0;
        let concession = (CONCESSION_STEP * steps * self.mean_weight).min(MOST_CONCESSION);
        self.greatest_excess = self.greatest_excess.max(concession as i64);
        self.greatest_excess
    }

    /// Keeps the best finds, the least of them first.
    #[inline]
    fn note(&mut self, excess: i64) {
        if excess > self.finds[0].0 {
            self.greatest_excess = self.greatest_excess.max(excess);
            self.finds[0].0 = excess;
            self.finds[0].1.clone_from(&self.cluster);
            self.finds.sort_unstable_by_key(|find| find.0);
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
