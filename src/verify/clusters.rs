//! Priced cliques. Two clusters of a solution never touch the same clique. So if each possible cluster touches cliques
//! whose prices pay the *dues* of its members, then no solution keeps more dues than all the prices together.
//!
//! The possible clusters are the cliques of the sheet's graph. Each is met once, at its *root*: its first vertex by
//! degree and then by place. The rest of it lies in the root's *cone*, the later neighbours.

use super::goal::Goal;
use super::lines::Whole;
use super::places::Places;
use super::{Check, ensure};
use crate::base::graph::Jagged;
use crate::host::memory::List;

/// Vertices are places on the sheet. Within a cone, they are *seats*.
struct Cone<'c> {
    dues: &'c [i128],
    cliques_at: Jagged,
    /// What is left of each price, and what each payment took.
    prices: List<i128>,
    payments: List<(u32, i128)>,
    seats: List<u32>,
    /// A row of `words` words for each seat, with a bit for each neighbour.
    rows: List<u64>,
    words: usize,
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
    let (mut degrees, mut later) = (List::filled(dues.len(), 0u32), List::new());
    goal.spend(3 * members.for_each_edge(&goal.graph, |from, _| degrees[from] += 1))?;
    members.for_each_edge(&goal.graph, |from, to| {
        later
            .extend(((degrees[from], from) < (degrees[to], to)).then_some((from as u32, to as u32)))
    });
    let [mut cones, mut cliques_at] = [(); 2].map(|()| Jagged::default());
    cones.group(dues.len(), later.iter().copied());
    cliques_at.index(dues.len(), (0..).zip(cliques.iter()));
    let (payments, seats, rows) = Default::default();
    let mut cone =
        Cone { dues, cliques_at, prices: prices.into(), payments, seats, rows, words: 0, work: 0 };
    let mut seat_of = List::filled(dues.len(), None);
    for root in 0..dues.len() {
        cone.load(&cones, root, &mut seat_of);
        let mut all: List<usize> = (0..cone.seats.len()).collect();
        all.sort_unstable_by_key(|&seat| {
            std::cmp::Reverse(cone.row(seat).iter().map(|word| word.count_ones()).sum::<u32>())
        });
        let mut stack = List::from_iter([cone.join(root, 0, all)?]);
        while let Some(level) = stack.last_mut() {
            goal.meter.spend(std::mem::take(&mut cone.work))?;
            if level.candidates.len() > level.safe
                && let Some(seat) = level.candidates.pop()
            {
                let fitting = level
                    .candidates
                    .iter()
                    .copied()
                    .filter(|&other| has(cone.row(seat), other))
                    .collect();
                let next = cone.join(cone.seats[seat] as usize, level.slack, fitting)?;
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
    fn load(&mut self, cones: &Jagged, root: usize, seat_of: &mut [Option<usize>]) {
        self.seats.refill(cones.get(root).iter().copied());
        self.words = self.seats.len().div_ceil(64);
        self.rows.refill(std::iter::repeat_n(0, self.words * self.seats.len()));
        self.seats
            .iter()
            .enumerate()
            .for_each(|(seat, &vertex)| seat_of[vertex as usize] = Some(seat));
        for (seat, &vertex) in self.seats.iter().enumerate() {
            for other in
                cones.get(vertex as usize).iter().filter_map(|&other| seat_of[other as usize])
            {
                self.rows[seat * self.words + other / 64] |= 1 << (other % 64);
                self.rows[other * self.words + seat / 64] |= 1 << (seat % 64);
            }
            self.work += 10 + 2 * cones.len_of(vertex as usize);
        }
        self.seats.iter().for_each(|&vertex| seat_of[vertex as usize] = None);
    }

    fn row(&self, seat: usize) -> &[u64] {
        &self.rows[seat * self.words..][..self.words]
    }

    /// Takes up to `wanted` from the cliques at a vertex, and gives what it got.
    fn draw(&mut self, vertex: usize, wanted: i128) -> i128 {
        let mut got = 0;
        for &clique in self.cliques_at.get(vertex) {
            let price = &mut self.prices[clique as usize];
            self.work += 2;
            if *price != 0 {
                let amount = (wanted - got).min(*price);
                (*price, got) = (*price - amount, got + amount);
                self.payments.push((clique, amount));
                if got == wanted {
                    break;
                }
            }
        }
        got
    }

    fn refund(&mut self, count: usize) {
        self.payments[count..]
            .iter()
            .for_each(|&(clique, amount)| self.prices[clique as usize] += amount);
        self.work += 30 + 6 * (self.payments.len() - count);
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
        let (mut safe, mut others, mut values, mut neighbours) =
            (List::new(), List::new(), List::new(), List::new());
        for seat in candidates {
            let (own_payments, due) = (self.payments.len(), self.dues[self.seats[seat] as usize]);
            let mut unpaid = due - self.draw(self.seats[seat] as usize, due);
            let mut count = 0;
            while unpaid > 0 && count < values.len() {
                unpaid -=
                    if has(&neighbours[count * self.words..], seat) { 0 } else { values[count] };
                count += 1;
            }
            self.work += 10 + 4 * count;
            if unpaid > room {
                self.refund(own_payments);
                others.push(seat);
                continue;
            }
            if unpaid > 0 {
                (room, count) = (room - unpaid, count + 1);
                values.push(unpaid);
                neighbours.extend(std::iter::repeat_n(0, self.words));
            }
            for class in
                neighbours.chunks_mut(self.words).take(count).filter(|class| !has(class, seat))
            {
                class.iter_mut().zip(self.row(seat)).for_each(|(word, new)| *word |= new);
            }
            safe.push(seat);
        }
        self.refund(before_candidates);
        Ok(Level {
            slack,
            payments,
            safe: safe.len(),
            candidates: safe.into_iter().chain(others).collect(),
        })
    }
}

fn has(row: &[u64], seat: usize) -> bool {
    row[seat / 64] >> (seat % 64) & 1 == 1
}
