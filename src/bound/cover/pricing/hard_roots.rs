//! Pricing at a *hard root*, where the branch and bound, `extend`, has given up because of its work or its depth.
//!
//! Pricing seeks the cluster of greatest *excess*: its weight less the prices of the cliques that it touches. A cluster is the
//! *root* and a clique of *candidates* from the root's *cone*, its neighbours that come later by degree. The answer is
//! `greatest_excess`. The cover raises a price by that much, so too high an answer weakens the bound but leaves it valid.
//!
//! 1. A [flow](super::flow) pays the candidates' weights out of the prices. What stays *unpaid* gives a *ceiling* on the excess.
//! 2. A greedy dive finds a good cluster to prune against.
//! 3. `extend` runs again. When it has used up `work_limit` once more, it *concedes* at each node: it raises `greatest_excess`
//!    toward the ceiling without having found such a cluster, and prunes against that value. At the ceiling it ends.

use std::cmp::Reverse;

use super::{Pricing, UNLIMITED_ROOM};
use crate::base::bits::{BitSet, Bits, count_where};
use crate::base::sort::SharedSort;
use crate::bound::cover::cones::Cone;
use crate::host::memory::List;

/// The concession covers this fraction of the way from the best cluster to the ceiling, times `overrun² − 1`, where `overrun`
/// is the second search's work divided by `work_limit`. It covers the whole way at an overrun of about 11. A greater rate saves
/// work, and weakens the bound.
const CONCESSION_RATE: f64 = 0.008;

impl Pricing {
    /// On entry the cluster holds only the root, and has `excess`.
    pub(super) fn search_hard_root(&mut self, cone: &Cone, excess: i64) {
        self.pay_by_flow(cone);
        let most_gain = self.colour_unpaid(cone);
        // Like `greatest_excess`, the ceiling is never negative.
        self.ceiling = Some((excess + most_gain).max(0));
        self.drop_needless_candidates();
        // The first search has failed, so the second takes another order: by degree, which suits its colouring. The dive takes
        // `unpaid` in that order too.
        self.work +=
            sort_by_degree(&mut self.candidates, cone, &mut self.place_set, &mut self.degrees);
        self.work += sort_by_degree(&mut self.unpaid, cone, &mut self.place_set, &mut self.degrees);
        self.dive(cone, excess);
        self.deadline = self.work + self.work_limit;
        let has_ended = self.extend(cone, excess, 0);
        assert!(has_ended, "a search with a ceiling does not give up");
    }

    /// Raises `greatest_excess` toward `ceiling`, by more the further `work` is past `deadline`.
    pub(super) fn concede(&mut self, ceiling: i64) {
        let overrun = 1.0 + (self.work - self.deadline) as f64 / self.work_limit as f64;
        let fraction = CONCESSION_RATE * (overrun * overrun - 1.0);
        let found = self.best_clusters.iter().fold(0, |best, cluster| cluster.excess.max(best));
        let conceded = (fraction * (ceiling - found) as f64).ceil() as i64;
        let claimed = found.saturating_add(conceded).min(ceiling);
        self.greatest_excess = self.greatest_excess.max(claimed);
    }

    /// Computes the flow. It knows each candidate by its index in `candidates`, so that list must not change until the flow
    /// has been read.
    fn pay_by_flow(&mut self, cone: &Cone) {
        let vertices = self.candidates.iter().map(|&place| cone.members[place as usize]);
        let weights = vertices.map(|vertex| (vertex, self.weights[vertex as usize]));
        self.work += self.flow.pay(&mut self.residual, weights);
    }

    /// Lists in `unpaid` the candidates that the flow does not pay in full, and returns a bound on what all candidates can add
    /// to the excess.
    ///
    /// A cluster is charged for every clique that pays a member, so the members add at most their unpaid weights. `colour` covers
    /// those weights by stable sets with values, and takes each value out of `room`. A cluster has at most one member of each
    /// set, so the room used is the bound.
    fn colour_unpaid(&mut self, cone: &Cone) -> i64 {
        self.class_values.clear();
        self.class_neighbours.clear();
        self.unpaid.clear();
        let mut room = UNLIMITED_ROOM;
        for index in 0..self.candidates.len() {
            let (place, unpaid) = (self.candidates[index], self.flow.unpaid(index));
            if unpaid > 0 {
                self.unpaid.push(place);
                let is_coloured = self.colour(cone, place, unpaid, &mut room);
                assert!(is_coloured, "there is room for any weight");
            }
        }
        UNLIMITED_ROOM - room
    }

    /// Keeps only the flow's *contenders*, which include all of `unpaid`. The other candidates are paid in full by cliques that
    /// hold no contender. A cluster that drops them all saves at least their weight in prices, so its excess does not fall.
    fn drop_needless_candidates(&mut self) {
        let mut count = 0;
        for index in 0..self.candidates.len() {
            self.candidates[count] = self.candidates[index];
            count += usize::from(self.flow.is_contending(index));
        }
        self.candidates.truncate(count);
    }

    /// Grows one cluster greedily from the root, records it, and goes back to the root alone.
    fn dive(&mut self, cone: &Cone, mut excess: i64) {
        let checkpoint = self.residual.checkpoint();
        // `place_set` holds the places that can join: those adjacent to every member, which leaves out the members themselves.
        // `sort_by_degree` has sized it for this cone.
        self.place_set.insert_all(cone.members.len());
        // The unpaid candidates are the source of any gain. They join even at a loss, since later members may share their cliques.
        for index in 0..self.unpaid.len() {
            let place = self.unpaid[index];
            if self.place_set.has(place as usize) {
                excess += self.add_member(cone.members[place as usize]);
                self.place_set.intersect(cone.row(place));
            }
        }
        for index in 0..self.candidates.len() {
            let place = self.candidates[index];
            if self.place_set.has(place as usize) && self.would_gain(cone, place) {
                excess += self.add_member(cone.members[place as usize]);
                self.place_set.intersect(cone.row(place));
            }
        }
        self.record_cluster(excess);
        self.cluster.truncate(1);
        self.residual.undo(checkpoint);
    }

    /// Whether the candidate at `place` weighs more than the prices of its cliques that the cluster does not touch yet.
    fn would_gain(&mut self, cone: &Cone, place: u32) -> bool {
        let (checkpoint, vertex) = (self.residual.checkpoint(), cone.members[place as usize]);
        let gain = self.residual.pay(vertex, self.weights[vertex as usize]);
        self.residual.undo(checkpoint);
        gain > 0
    }
}

/// Sorts `places` by falling number of neighbours among them. `set` and `degrees` are scratch. Returns the work done.
fn sort_by_degree(
    places: &mut [u32],
    cone: &Cone,
    set: &mut BitSet,
    degrees: &mut List<u32>,
) -> usize {
    set.reset(cone.members.len());
    degrees.resize(cone.members.len(), 0);
    places.iter().for_each(|&place| set.insert(place as usize));
    for &place in &*places {
        degrees[place as usize] = count_where([cone.row(place), set], |[a, b]| a & b) as u32;
    }
    places.shared_sort_by_key(|&place| Reverse(degrees[place as usize]));
    30 * places.len()
}
