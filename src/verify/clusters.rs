//! Priced cliques. Two clusters of a solution never touch the same clique. So if each possible cluster touches cliques
//! whose prices pay the *dues* of its members, then no solution keeps more dues than all the prices together.
//!
//! The possible clusters are the cliques of the sheet's graph. Each is met once, at its *root*: its first vertex by
//! degree and then by place. The rest of it lies in the root's *cone*, the later neighbours.

use std::cmp::Reverse;

use super::goal::Goal;
use super::lines::Whole;
use super::places::Places;
use super::{Check, ensure};
use crate::base::graph::Jagged;
use crate::host::memory::List;

/// Vertices are places on the sheet. Within a cone, they are *seats*.
#[derive(Default)]
struct Cone<'c> {
    dues: &'c [i128],
    cliques_at: Jagged,
    /// What is left of each price, and what each payment took.
    prices: List<i128>,
    payments: List<(u32, i128)>,
    seats: List<usize>,
    /// For each pair of seats.
    is_adjacent: List<bool>,
    work: usize,
}

/// A cluster that is paid for.
struct Level {
    /// By how much it is overpaid, and the number of payments before its last vertex.
    slack: i128,
    payments: usize,
    /// The seats that could join. The first `safe` cannot use up the slack without one of the others.
    candidates: List<usize>,
    safe: usize,
}

pub(super) fn check<N: Whole>(
    goal: &mut Goal<N>,
    members: &Places,
    dues: &[i128],
    cliques: &Jagged,
    prices: &[i128],
) -> Check {
    let mut degrees = List::filled(dues.len(), 0u32);
    let mut cone = Cone { dues, prices: prices.into(), ..Cone::default() };
    cone.work = 3 * members.for_each_edge(&goal.graph, |from, _| degrees[from] += 1);
    cone.cliques_at.index(dues.len(), (0..).zip(cliques.iter()));
    for (root, &vertex) in members.vertices.iter().enumerate() {
        let around = goal.graph.neighbours(vertex).iter().filter_map(|&other| members.of(other));
        cone.seats.refill(around.filter(|&other| (degrees[root], root) < (degrees[other], other)));
        goal.places.assign(&goal.graph, cone.seats.iter().map(|&place| members.vertices[place]))?;
        let count = cone.seats.len();
        cone.is_adjacent.refill(std::iter::repeat_n(false, count * count));
        let link = |from, to| cone.is_adjacent[from * count + to] = true;
        cone.work += goal.graph.degree(vertex) + goal.places.for_each_edge(&goal.graph, link);

        // Branches are taken from the end, so those with few neighbours go there.
        let degree = |seat| Reverse(cone.row(seat).iter().filter(|&&it| it).count());
        let mut ranked: List<_> = (0..count).map(|seat| (degree(seat), seat)).collect();
        ranked.sort_unstable();
        let first = cone.join(root, 0, ranked.iter().map(|it| it.1).collect())?;
        let mut stack = List::from_iter([first]);
        while let Some(level) = stack.last_mut() {
            goal.meter.spend(std::mem::take(&mut cone.work))?;
            if level.candidates.len() > level.safe
                && let Some(seat) = level.candidates.pop()
            {
                let fitting = level.candidates.iter().copied().filter(|&it| cone.row(seat)[it]);
                let next = cone.join(cone.seats[seat], level.slack, fitting.collect())?;
                stack.push(next);
            } else {
                cone.refund(level.payments);
                stack.pop();
            }
        }
    }
    Ok(())
}

impl Cone<'_> {
    fn row(&self, seat: usize) -> &[bool] {
        &self.is_adjacent[seat * self.seats.len()..][..self.seats.len()]
    }

    /// Takes up to `wanted` from the cliques at a vertex, and gives what it got.
    fn draw(&mut self, vertex: usize, wanted: i128) -> i128 {
        let mut got = 0;
        for &clique in self.cliques_at.get(vertex) {
            let price = &mut self.prices[clique as usize];
            self.work += 4;
            if got == wanted {
                break;
            } else if *price != 0 {
                let amount = (wanted - got).min(*price);
                (*price, got) = (*price - amount, got + amount);
                self.payments.push((clique, amount));
            }
        }
        got
    }

    fn refund(&mut self, count: usize) {
        self.payments[count..].iter().for_each(|it| self.prices[it.0 as usize] += it.1);
        self.payments.truncate(count);
    }

    /// Adds a vertex to a cluster, which gets all that is left at its cliques.
    ///
    /// A candidate is safe if its dues can be met from cliques of its own, and from *classes*. No two of a class are
    /// adjacent, so a cluster has one at most, and the class takes its value off the slack just once.
    fn join(&mut self, vertex: usize, slack: i128, candidates: List<usize>) -> Check<Level> {
        let payments = self.payments.len();
        let slack = slack + self.draw(vertex, i128::MAX) - self.dues[vertex];
        ensure(slack >= 0, "the cliques do not pay for some cluster")?;
        let (before_candidates, mut room) = (self.payments.len(), slack);
        // Each class has its value, and marks the neighbours of its members.
        let (mut safe, mut others, mut classes) =
            <(List<_>, List<_>, List<(i128, List<bool>)>)>::default();
        for seat in candidates {
            let (own_payments, due) = (self.payments.len(), self.dues[self.seats[seat]]);
            let (mut unpaid, mut count) = (due - self.draw(self.seats[seat], due), 0);
            while unpaid > 0
                && let Some((value, is_barred)) = classes.get(count)
            {
                (unpaid, count) = (unpaid - if is_barred[seat] { 0 } else { *value }, count + 1);
            }
            self.work += 50 + 5 * count + self.seats.len() / 4;
            if unpaid > room {
                self.refund(own_payments);
                others.push(seat);
                continue;
            }
            for (_, is_barred) in classes[..count].iter_mut().filter(|class| !class.1[seat]) {
                is_barred.iter_mut().zip(self.row(seat)).for_each(|(old, new)| *old |= new);
            }
            if unpaid > 0 {
                room -= unpaid;
                classes.push((unpaid, self.row(seat).into()));
            }
            safe.push(seat);
        }
        self.refund(before_candidates);
        let (safe, candidates) = (safe.len(), safe.into_iter().chain(others).collect());
        Ok(Level { slack, payments, candidates, safe })
    }
}
