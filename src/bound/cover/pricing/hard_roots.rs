//! Pricing at a *hard root*. Pricing seeks the cluster of greatest *excess*: weight less the prices of the cliques touched. A
//! cluster has one vertex, the *root*, and some *candidates* from the root's *cone*, its neighbours that come later by degree.
//! A root is hard if the search, `extend`, gave up because of its work or its depth.
//!
//! A [flow](super::flow) of the prices to the candidates gives a *ceiling* on the excess, and rules some candidates out. A
//! greedy dive finds a good cluster. The search then runs again. Once it passes the work limit, it *concedes* at each node: it
//! raises `greatest_excess` toward the ceiling without having found such a cluster, and prunes against that value. The
//! cover raises a price by whatever is conceded, so the bound gets weaker but stays valid.

use std::cmp::Reverse;

use super::{Pricing, UNLIMITED_ROOM};
use crate::base::bits::{BitSet, Bits, count_where};
use crate::base::sort::SharedSort;
use crate::bound::cover::cones::Cone;
use crate::host::memory::List;

/// The concession covers this fraction of the way from the best cluster to the ceiling, times `overrun² − 1`, where `overrun`
/// is the work as a multiple of the limit. So the search ends by about 11 times the limit. A greater rate saves work, and
/// weakens the bound.
const CONCESSION_RATE: f64 = 0.008;

impl Pricing {
    /// On entry the cluster holds only the root, and has `excess`.
    pub(super) fn search_hard_root(&mut self, cone: &Cone, excess: i64) {
        self.ceiling = Some((excess + self.narrow_by_flow(cone)).max(0));
        // The order by weight has failed here, so try the order by degree, which suits the colouring.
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
        let step = (fraction * (ceiling - found) as f64).ceil() as i64;
        self.greatest_excess = self.greatest_excess.max(found.saturating_add(step).min(ceiling));
    }

    /// Drops the candidates that cannot add to the excess, and lists in `unpaid` those that the flow does not pay in full.
    /// Returns a bound on what the candidates can add to the excess. `colour` covers the unpaid weights with stable sets, and
    /// takes each set's value out of `room`. A cluster has at most one member of each set, so the room used is the bound.
    fn narrow_by_flow(&mut self, cone: &Cone) -> i64 {
        let vertices = self.candidates.iter().map(|&place| cone.members[place as usize]);
        let weights = vertices.map(|vertex| (vertex, self.weights[vertex as usize]));
        self.work += self.flow.pay(&mut self.residual, weights);
        self.class_values.clear();
        self.class_neighbours.clear();
        self.unpaid.clear();
        let (mut room, mut count) = (UNLIMITED_ROOM, 0);
        for index in 0..self.candidates.len() {
            let (place, unpaid) = (self.candidates[index], self.flow.unpaid(index));
            if unpaid > 0 {
                self.unpaid.push(place);
                assert!(
                    self.colour(cone, place, unpaid, &mut room),
                    "there is room for any weight"
                );
            }
            // A candidate that is not contending is paid in full by cliques that hold no contending one, so it is dropped.
            self.candidates[count] = place;
            count += usize::from(self.flow.is_contending(index));
        }
        self.candidates.truncate(count);
        UNLIMITED_ROOM - room
    }

    /// Grows one cluster greedily and records it. It tries the unpaid candidates first, and then any that add to the
    /// excess.
    fn dive(&mut self, cone: &Cone, mut excess: i64) {
        let checkpoint = self.residual.checkpoint();
        // The set holds the places that are adjacent to the whole cluster. `sort_by_degree` has sized it for this cone.
        self.place_set.insert_all(cone.members.len());
        for index in 0..self.unpaid.len() + self.candidates.len() {
            let candidate_index = index.checked_sub(self.unpaid.len());
            let place =
                candidate_index.map_or_else(|| self.unpaid[index], |index| self.candidates[index]);
            if self.place_set.has(place as usize)
                && (candidate_index.is_none() || self.would_gain(cone, place))
            {
                excess += self.add_member(cone.members[place as usize]);
                self.place_set.intersect(cone.row(place));
            }
        }
        self.record_cluster(excess);
        self.cluster.truncate(1);
        self.residual.undo(checkpoint);
    }

    /// Whether the member at `place` weighs more than the prices of its cliques that the cluster does not touch yet.
    fn would_gain(&mut self, cone: &Cone, place: u32) -> bool {
        let (checkpoint, vertex) = (self.residual.checkpoint(), cone.members[place as usize]);
        let unpaid = self.residual.pay(vertex, self.weights[vertex as usize]);
        self.residual.undo(checkpoint);
        unpaid > 0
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
