//! The pricing problem of column generation: a branch and bound, in exact integers, for the clusters of greatest *excess*.
//! A cluster's excess is its weight less the prices of the *clique rows* that it touches. Such a row lets at most one cluster
//! touch a given clique. The cover's other rows, the *rank rows*, pay for each vertex, and so only lower the weights here.
//!
//! One search covers the clusters whose member of least degree is a given *root*. Their other members lie in the root's
//! [cone](super::cones), the neighbours that come later by degree. The cover uses the best clusters as new columns, and raises
//! a price by the greatest excess to make its bound valid. So the search may overestimate that excess, but must never
//! underestimate it.
//!
//! The search is that of a maximum-weight clique solver. A node has a cluster, and *candidates* that are adjacent to all of it.
//! The node's *room* is how much an extension may add to the excess and still be pruned. [`Pricing::set_aside`] finds
//! candidates that together fit the room, and the search branches only on the others.
//!
//! A root has up to two attempts. The first gives up if it takes too much work or goes too deep, and the root is then *hard*.
//! [`hard_roots`] finds a *ceiling* on the root's excess, and starts the second attempt, which never gives up. If that takes too
//! much work as well, it *concedes*: it raises its answer toward the ceiling, and so has more room.

mod flow;
mod hard_roots;
mod survivors;

use std::cmp::Reverse;

use super::cones::Cone;
use super::residual_prices::ResidualPrices;
use crate::base::bits::{BitSet, Bits};
use crate::base::graph::Vertex;
use crate::host::memory::List;
use flow::Flow;

/// How many of the best clusters at a root become columns. More columns save iterations, and make each iteration dearer.
const MOST_REPORTED: usize = 5;
/// The search does not branch on a cluster of more members than this, which bounds its recursion.
const MOST_DEPTH: usize = 200;
/// A smaller cone is not worth sorting.
const LEAST_SORTED_CONE: usize = 13;
/// What a search is charged for starting.
const WORK_PER_ROOT: usize = 90;
/// More than all weights together. Given this `room`, [`Pricing::set_aside`] takes every candidate, and the room that it uses
/// is a bound on what they add.
const UNLIMITED_ROOM: i64 = i64::MAX / 2;

#[derive(Default)]
struct FoundCluster {
    excess: i64,
    members: List<Vertex>,
}

#[derive(Default)]
pub(super) struct Pricing {
    /// Each vertex's weight, less what the rank rows pay for it. None is negative.
    pub weights: List<i64>,
    /// The prices of the cliques that the cluster does not touch yet.
    pub residual: ResidualPrices,
    /// The work after which the first attempt at a root gives up, and the second starts to concede.
    pub work_limit: usize,
    /// Scratch for sorting: a degree for each place in the cone.
    degrees: List<u32>,
    /// A stack with the candidates of each level of the search, as places in the cone. The current level runs from an index
    /// `first` to the end.
    candidates: List<u32>,
    /// Scratch: the candidates that [`Self::set_aside`] leaves to branch on.
    postponed: List<u32>,
    /// The value of each colour class. A class's members are pairwise not adjacent, so a cluster holds at most one of them,
    /// and the class can pay its value to every member.
    class_values: List<i64>,
    /// A bit row for each colour class: the places that are adjacent to a member, and so cannot join.
    class_neighbours: List<u64>,
    /// The cluster at the current node. Its first member is the root.
    cluster: List<Vertex>,
    /// By rising excess, so entry 0 is the worst. An entry whose excess is still the search's `floor` holds no cluster.
    best_clusters: [FoundCluster; MOST_REPORTED],
    /// The answer: an upper bound on the excess of every cluster that was visited or pruned so far. It is not negative, and
    /// so at least every excess in `best_clusters`, even the `floor`.
    greatest_excess: i64,
    /// The work at the current root.
    work: usize,
    /// The value of `work` at which the current attempt has used up `work_limit`.
    deadline: usize,
    /// At a hard root, an upper bound on the excess of all its clusters. `None` during the first attempt.
    ceiling: Option<i64>,
    /// At a hard root, pays the candidates' weights from the prices, to find the ceiling.
    flow: Flow,
    /// At a hard root, the places of the candidates that the flow does not pay in full.
    unpaid: List<u32>,
    /// Scratch for [`hard_roots`]: a set of places in the cone.
    place_set: BitSet,
}

impl Pricing {
    /// Searches the clusters at `root`, and reports the best of those whose excess is above `floor`. A negative `floor` lets
    /// slightly overpaid clusters become columns too. A positive one would prune clusters that the answer must cover.
    /// Returns an upper bound on the excess of all clusters at `root`, which is not negative, and the work done.
    pub fn search(
        &mut self,
        root: Vertex,
        cone: &Cone,
        floor: i64,
        mut report: impl FnMut(&[Vertex]),
    ) -> (i64, usize) {
        assert!(floor <= 0, "a cluster below the floor is taken to have no excess");
        self.best_clusters.iter_mut().for_each(|found| found.excess = floor);
        (self.greatest_excess, self.ceiling) = (0, None);
        self.work = WORK_PER_ROOT;
        self.candidates.refill(0..cone.members.len() as u32);
        if cone.members.len() >= LEAST_SORTED_CONE {
            self.sort_by_weight(cone);
        }
        let checkpoint = self.residual.checkpoint();
        let excess = self.add_member(root);
        self.record_cluster(excess);
        self.deadline = self.work + self.work_limit;
        // If the first attempt gives up, the second starts from all the root's candidates again, and keeps the clusters found.
        if !self.extend(cone, excess, 0) {
            self.search_hard_root(cone, excess);
        }
        self.cluster.pop();
        self.residual.undo(checkpoint);
        self.best_clusters
            .iter()
            .filter(|found| found.excess > floor)
            .for_each(|found| report(&found.members));
        (self.greatest_excess, self.work)
    }

    /// Branches are taken from the end of the candidates. So the heaviest go there, and among equals those with the fewest
    /// neighbours.
    fn sort_by_weight(&mut self, cone: &Cone) {
        self.degrees.refill(self.candidates.iter().map(|&place| cone.row(place).size() as u32));
        self.candidates.sort_unstable_by_key(|&place| {
            let vertex = cone.members[place as usize];
            (self.weights[vertex as usize], Reverse(self.degrees[place as usize]))
        });
        self.work += 20 * self.candidates.len();
    }

    /// Searches the extensions of the cluster, which has `excess`, by `candidates[first..]`. Returns false if it gives up,
    /// which happens only without a ceiling.
    fn extend(&mut self, cone: &Cone, excess: i64, first: usize) -> bool {
        let end = self.candidates.len();
        if first == end {
            return true;
        }
        if self.cluster.len() > MOST_DEPTH {
            let Some(ceiling) = self.ceiling else { return false };
            // The second attempt may not give up, so it counts a bound on the extensions as if some cluster reached it.
            let (_, room_left) = self.set_aside(cone, first, UNLIMITED_ROOM);
            let most = excess + (UNLIMITED_ROOM - room_left);
            self.greatest_excess = self.greatest_excess.max(most.min(ceiling));
            return true;
        }
        // Pruning is valid up to `greatest_excess`. Until it concedes, the search prunes less, to fill `best_clusters`.
        let excess_to_beat = match self.ceiling {
            Some(ceiling) if self.work > self.deadline => {
                self.concede(ceiling);
                self.greatest_excess
            }
            _ => self.best_clusters[0].excess,
        };
        // A room of zero is always valid: it prunes only extensions that are no better than the cluster, which is recorded.
        let room = (excess_to_beat - excess).max(0);
        let (first_branch, _) = self.set_aside(cone, first, room);
        // Each branch covers the extensions whose last candidate is the one at `index`.
        for index in (first_branch..end).rev() {
            match self.ceiling {
                None if self.work > self.deadline => return false,
                // No cluster can raise the answer any more.
                Some(ceiling) if self.greatest_excess >= ceiling => break,
                _ => (),
            }
            let (checkpoint, branch) =
                (self.residual.checkpoint(), self.branch(cone, first, index));
            let excess = excess + self.add_member(branch);
            self.record_cluster(excess);
            let gave_up = !self.extend(cone, excess, end);
            self.cluster.pop();
            self.residual.undo(checkpoint);
            self.candidates.truncate(end);
            if gave_up {
                return false;
            }
        }
        true
    }

    /// Adds `vertex` to the cluster and spends the prices of its cliques. Returns what that adds to the excess.
    #[inline(always)]
    fn add_member(&mut self, vertex: Vertex) -> i64 {
        let gain = self.weights[vertex as usize] - self.residual.spend_all(vertex);
        self.work += 30 + self.residual.take_work();
        self.cluster.push(vertex);
        gain
    }

    /// Pushes the next level: the candidates in `first..index` that are adjacent to the candidate at `index`. Returns that
    /// candidate's vertex.
    #[inline(always)]
    fn branch(&mut self, cone: &Cone, first: usize, index: usize) -> Vertex {
        let branch = self.candidates[index];
        // The loop has no conditional jump, since adjacency in a cone is hard to predict.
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

    /// Enters the current cluster in `best_clusters`, if its `excess` beats the worst there.
    #[inline]
    fn record_cluster(&mut self, excess: i64) {
        if excess > self.best_clusters[0].excess {
            self.greatest_excess = self.greatest_excess.max(excess);
            self.best_clusters[0].excess = excess;
            self.best_clusters[0].members.clone_from(&self.cluster);
            // Moves the new entry up past the worse entries.
            let lesser =
                self.best_clusters[1..].iter().take_while(|found| found.excess < excess).count();
            (0..lesser).for_each(|place| self.best_clusters.swap(place, place + 1));
        }
    }

    /// Moves to the front of `candidates[first..]` a set of candidates that can add at most `room` to the excess, whichever
    /// of them join. Returns the index at which the other candidates begin, and the room that is left.
    ///
    /// A candidate's weight is paid first from the residual prices of its cliques, then by colour classes that it can join,
    /// and last by a new class, whose value comes out of the room. A cluster is charged for every clique that paid one of its
    /// members, and holds at most one member of each class. So the set adds at most the sum of the classes' values. The
    /// payments are only for this argument, and are undone at the end.
    #[inline]
    fn set_aside(&mut self, cone: &Cone, first: usize, mut room: i64) -> (usize, i64) {
        let (checkpoint, mut first_branch) = (self.residual.checkpoint(), first);
        self.class_values.clear();
        self.class_neighbours.clear();
        self.postponed.clear();
        for index in first..self.candidates.len() {
            let (place, own_checkpoint) = (self.candidates[index], self.residual.checkpoint());
            let vertex = cone.members[place as usize];
            let unpaid = self.residual.pay(vertex, self.weights[vertex as usize]);
            if unpaid == 0 || self.colour(cone, place, unpaid, &mut room) {
                self.candidates[first_branch] = place;
                first_branch += 1;
            } else {
                self.postponed.push(place);
                self.residual.undo(own_checkpoint);
            }
        }
        self.candidates[first_branch..].copy_from_slice(&self.postponed);
        self.residual.undo(checkpoint);
        self.work += self.residual.take_work();
        (first_branch, room)
    }

    /// Puts the candidate at `place` in colour classes whose values sum to `unpaid` or more, and opens a new class for any
    /// rest. Returns false, and changes no class, if that rest is more than `room`.
    #[inline]
    fn colour(&mut self, cone: &Cone, place: u32, mut unpaid: i64, room: &mut i64) -> bool {
        let admits = |neighbours: &[u64]| !neighbours.has(place as usize);
        // The first loop only finds how many classes are needed. The second joins those of them that admit the candidate.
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
