//! Checks that priced cliques pay for every possible cluster.
//!
//! A cluster *touches* a clique if they share a vertex. Two clusters of a solution never touch the same clique, since they
//! would then be adjacent. So if every possible cluster touches cliques whose prices sum to the *dues* of its members or
//! more, then no solution keeps more dues than all the prices together.
//!
//! The possible clusters are the cliques of the sheet's graph. Each is met once, from its *root*: its first vertex by
//! degree and then by place. A depth-first search grows the root by its later neighbours, and skips the extensions that
//! a colouring shows to be paid for.

use std::cmp::Reverse;

use super::goal::Goal;
use super::lines::Whole;
use super::places::Places;
use super::purse::Purse;
use super::{Check, ensure};
use crate::base::graph::Jagged;
use crate::host::memory::List;
use crate::work::control::Meter;

/// `dues` and the members of `cliques` go by places on the sheet, whose vertices are `sheet`.
pub(super) fn check<N: Whole>(
    goal: &mut Goal<N>,
    sheet: &Places,
    dues: &[i128],
    cliques: &Jagged,
    prices: &[i128],
) -> Check {
    let mut degrees = List::filled(dues.len(), 0u32);
    let work = sheet.for_each_edge(&goal.graph, |from, _| degrees[from] += 1);
    goal.meter.spend(3 * work)?;
    let purse = Purse::new(dues.len(), cliques, prices);
    let mut search = Search { dues, purse, cone: Cone::default() };
    for root in 0..dues.len() {
        let is_later = |other: usize| (degrees[root], root) < (degrees[other], other);
        search.cone.load(goal, sheet, root, is_later)?;
        search.check_clusters_of(root, &mut goal.meter)?;
    }
    Ok(())
}

/// The later neighbours of a root. Their numbers here are called *seats*.
#[derive(Default)]
struct Cone {
    /// The place on the sheet of each seat.
    places: List<usize>,
    /// A square matrix over the seats.
    is_adjacent: List<bool>,
}

impl Cone {
    fn load<N: Whole>(
        &mut self,
        goal: &mut Goal<N>,
        sheet: &Places,
        root: usize,
        is_later: impl Fn(usize) -> bool,
    ) -> Check {
        let neighbours = goal.graph.neighbours(sheet.vertices[root]);
        let on_sheet = neighbours.iter().filter_map(|&vertex| sheet.of(vertex));
        self.places.refill(on_sheet.filter(|&place| is_later(place)));
        goal.places.assign(&goal.graph, self.places.iter().map(|&place| sheet.vertices[place]))?;
        let count = self.places.len();
        self.is_adjacent.refill(std::iter::repeat_n(false, count * count));
        let link = |from, to| self.is_adjacent[from * count + to] = true;
        let work = goal.places.for_each_edge(&goal.graph, link);
        Ok(goal.meter.spend(neighbours.len() + work)?)
    }

    /// For each seat, whether it is adjacent to `seat`.
    fn row(&self, seat: usize) -> &[bool] {
        let count = self.places.len();
        &self.is_adjacent[seat * count..][..count]
    }

    /// Any order is sound. This one makes the search branch on seats with few neighbours.
    fn seats_by_falling_degree(&self) -> List<usize> {
        let degree = |seat| self.row(seat).iter().filter(|&&is_adjacent| is_adjacent).count();
        let mut ranked: List<_> =
            (0..self.places.len()).map(|seat| (Reverse(degree(seat)), seat)).collect();
        ranked.sort_unstable();
        ranked.iter().map(|&(_, seat)| seat).collect()
    }
}

/// A node of the search: a cluster that is paid for.
struct Cluster {
    /// The prices of the cliques that it touches, less its dues.
    surplus: i128,
    /// The state of the purse before its last vertex joined.
    purse_mark: usize,
    /// The seats that could join and are *safe*: the cluster stays paid for with any clique of them.
    safe: List<usize>,
    /// The other seats that could join, as far as they have not been branched on.
    branches: List<usize>,
}

struct Search<'s> {
    dues: &'s [i128],
    /// It holds the prices of the cliques that the cluster in hand does not touch.
    purse: Purse,
    cone: Cone,
}

impl Search<'_> {
    fn check_clusters_of(&mut self, root: usize, meter: &mut Meter) -> Check {
        let mut stack = List::new();
        stack.push(self.join(root, 0, &self.cone.seats_by_falling_degree(), meter)?);
        while let Some(cluster) = stack.last_mut() {
            let Some(seat) = cluster.branches.pop() else {
                self.purse.refund_to(cluster.purse_mark);
                stack.pop();
                continue;
            };
            // The extensions with this seat are checked now, and the later branches go without it.
            let others = cluster.safe.iter().chain(&cluster.branches).copied();
            let candidates: List<_> = others.filter(|&other| self.cone.row(seat)[other]).collect();
            let larger = self.join(self.cone.places[seat], cluster.surplus, &candidates, meter)?;
            stack.push(larger);
        }
        Ok(())
    }

    /// Adds the vertex at `place` to a cluster with this surplus. `candidates` are adjacent to all of the result.
    fn join(
        &mut self,
        place: usize,
        surplus: i128,
        candidates: &[usize],
        meter: &mut Meter,
    ) -> Check<Cluster> {
        let purse_mark = self.purse.mark();
        let surplus = surplus + self.purse.draw(place, i128::MAX, meter) - self.dues[place];
        ensure(surplus >= 0, "the cliques do not pay for some cluster")?;
        let (safe, branches) = self.split(candidates, surplus, meter)?;
        Ok(Cluster { surplus, purse_mark, safe, branches })
    }

    /// Gives the safe candidates, and the others. The purse ends as it began.
    ///
    /// A safe candidate pays its dues with what it draws from its own cliques, which no other can then draw, and for the
    /// rest from the surplus, by way of the colouring.
    fn split(
        &mut self,
        candidates: &[usize],
        surplus: i128,
        meter: &mut Meter,
    ) -> Check<(List<usize>, List<usize>)> {
        let (mut safe, mut others) = (List::new(), List::new());
        let mut colouring = Colouring { classes: List::new(), unspent: surplus };
        let before_all = self.purse.mark();
        for &seat in candidates {
            let (place, before_own) = (self.cone.places[seat], self.purse.mark());
            let unpaid = self.dues[place] - self.purse.draw(place, self.dues[place], meter);
            if colouring.try_to_pay(seat, unpaid, self.cone.row(seat), meter) {
                safe.push(seat);
            } else {
                self.purse.refund_to(before_own);
                others.push(seat);
            }
            meter.spend(50 + self.cone.places.len() / 4)?;
        }
        self.purse.refund_to(before_all);
        Ok((safe, others))
    }
}

/// A weighted colouring of seats, which shares a surplus out among stable sets.
///
/// A clique has at most one member of each class. So a class can pay its value to each of its members, and yet takes that
/// from the surplus only once.
struct Colouring {
    classes: List<Class>,
    /// The surplus, less the values of the classes. It is never negative.
    unspent: i128,
}

struct Class {
    value: i128,
    /// For each seat, whether it is adjacent to a member.
    is_barred: List<bool>,
}

impl Colouring {
    /// Puts `seat` into classes whose values sum to `amount` or more, of which one may be new. If the surplus does not
    /// allow that, it changes nothing and returns false. `row` marks the seat's neighbours.
    fn try_to_pay(&mut self, seat: usize, amount: i128, row: &[bool], meter: &mut Meter) -> bool {
        let (mut lacking, mut looked_at) = (amount, 0);
        while lacking > 0 && looked_at < self.classes.len() {
            let class = &self.classes[looked_at];
            if !class.is_barred[seat] {
                lacking -= class.value;
            }
            looked_at += 1;
        }
        meter.charge(5 * looked_at);
        if lacking > self.unspent {
            return false;
        }
        for class in self.classes[..looked_at].iter_mut().filter(|class| !class.is_barred[seat]) {
            for (is_barred, &is_neighbour) in class.is_barred.iter_mut().zip(row) {
                *is_barred |= is_neighbour;
            }
        }
        if lacking > 0 {
            self.unspent -= lacking;
            self.classes.push(Class { value: lacking, is_barred: row.into() });
        }
        true
    }
}
