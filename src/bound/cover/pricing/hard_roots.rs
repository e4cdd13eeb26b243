//! The roots whose search does not end within its work limit.
//!
//! A flow gives a *ceiling* on the excess, and rules some candidates out. A dive gives a column. The search then runs
//! again, and past its limit it *concedes* a growing excess: it skips all clusters up to that, and the audit pays it.

use std::cmp::Reverse;

use super::{ANY_ROOM, Pricing};
use crate::base::bits::{BitSet, Bits, count_where};
use crate::base::sort::SharedSort;
use crate::bound::cover::cones::Cone;
use crate::host::memory::List;

/// The concession covers this share of the way from the best find to the ceiling, times the square of the overrun.
/// It reaches the ceiling, which ends the search, at about 11 times the limit.
const CONCESSION_RATE: f64 = 0.008;

impl Pricing {
    /// The cluster holds the root alone, and has `excess`.
    pub(super) fn search_hard_root(&mut self, cone: &Cone, excess: i64) {
        self.ceiling = Some((excess + self.narrow_by_flow(cone)).max(0));
        // The order by weight has failed here, so try the one that suits the colouring.
        self.work += sort_by_degree(&mut self.candidates, cone, &mut self.open, &mut self.degrees);
        self.work += sort_by_degree(&mut self.unpaid, cone, &mut self.open, &mut self.degrees);
        self.dive(cone, excess);
        self.deadline = self.work + self.work_limit;
        let has_ended = self.extend(cone, excess, 0);
        assert!(has_ended, "a search with a ceiling does not give up");
    }

    /// Past the deadline, raises `greatest_excess` toward `ceiling`.
    pub(super) fn concede(&mut self, ceiling: i64) {
        let overrun = 1.0 + (self.work - self.deadline) as f64 / self.work_limit as f64;
        let share = CONCESSION_RATE * (overrun * overrun - 1.0);
        let found = self.finds.iter().fold(0, |best, find| find.0.max(best));
        let step = (share * (ceiling - found) as f64).ceil() as i64;
        self.greatest_excess = self.greatest_excess.max(found.saturating_add(step).min(ceiling));
    }

    /// Drops the candidates that cannot add to the excess, and lists those that the flow leaves unpaid. Returns a
    /// bound on what any of them add together.
    fn narrow_by_flow(&mut self, cone: &Cone) -> i64 {
        let vertices = self.candidates.iter().map(|&place| cone.members[place as usize]);
        let weights = vertices.map(|vertex| (vertex, self.weights[vertex as usize]));
        self.work += self.flow.pay(&mut self.purse, weights);
        self.class_values.clear();
        self.class_neighbours.clear();
        self.unpaid.clear();
        let (mut room, mut count) = (ANY_ROOM, 0);
        for index in 0..self.candidates.len() {
            let (place, unpaid) = (self.candidates[index], self.flow.unpaid(index));
            if unpaid > 0 {
                self.unpaid.push(place);
                assert!(
                    self.colour(cone, place, unpaid, &mut room),
                    "there is room for any weight"
                );
            }
            self.candidates[count] = place;
            count += usize::from(self.flow.is_contending(index));
        }
        self.candidates.truncate(count);
        ANY_ROOM - room
    }

    /// Grows one cluster greedily: from the unpaid candidates, and then from any that add to the excess.
    fn dive(&mut self, cone: &Cone, mut excess: i64) {
        let mark = self.purse.mark();
        self.open.insert_all(cone.members.len());
        for index in 0..self.unpaid.len() + self.candidates.len() {
            let later = index.checked_sub(self.unpaid.len());
            let place = later.map_or_else(|| self.unpaid[index], |index| self.candidates[index]);
            if self.open.has(place as usize) && (later.is_none() || self.would_gain(cone, place)) {
                excess += self.take(cone.members[place as usize]);
                self.open.intersect(cone.row(place));
            }
        }
        self.note(excess);
        self.cluster.truncate(1);
        self.purse.undo(mark);
    }

    fn would_gain(&mut self, cone: &Cone, place: u32) -> bool {
        let (mark, vertex) = (self.purse.mark(), cone.members[place as usize]);
        let unpaid = self.purse.pay(vertex, self.weights[vertex as usize]);
        self.purse.undo(mark);
        unpaid > 0
    }
}

/// Puts those of `places` first that have the most neighbours among them. Returns the work done.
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
