//! Checks that priced cliques pay for every possible cluster.
//!
//! A cluster *touches* a clique if they share a vertex. Two clusters of a solution never touch the same clique, since they
//! would then be adjacent. So if every possible cluster touches cliques whose prices sum to the *dues* of its members or
//! more, then no solution keeps more dues than all the prices together.
//!
//! The possible clusters are the cliques of the certificate's graph. Each is met once, from its *root*: its first vertex by
//! degree and then by place. A depth-first search grows the root by its later neighbours, and skips the extensions that
//! a colouring shows to be paid for. If that search is long, it starts again with a [flow](super::flow) at each node.

use std::cmp::Reverse;

use super::flow::{Claim, Flow};
use super::goal::Goal;
use super::lines::Whole;
use super::places::Places;
use super::purse::Purse;
use super::{Check, ensure};
use crate::base::graph::Jagged;
use crate::host::memory::List;
use crate::work::control::Meter;

/// The search at a root goes without flows for this much work, and this much for each pair of its cone.
const PATIENCE: u64 = 500_000;
const PATIENCE_PER_PAIR: u64 = 40;

/// `dues` and the members of `cliques` go by places in the certificate, whose vertices are `certificate`.
pub(super) fn check<N: Whole>(
    goal: &mut Goal<N>,
    certificate: &Places,
    dues: &[i128],
    cliques: &Jagged,
    prices: &[i128],
) -> Check {
    let mut degrees = List::filled(dues.len(), 0u32);
    let work = certificate.for_each_edge(&goal.graph, |from, _| degrees[from] += 1);
    goal.meter.spend(6 * work)?;
    let (mut edges, mut later) = (List::new(), Jagged::default());
    certificate.for_each_edge(&goal.graph, |from, to| {
        edges.extend(
            ((degrees[from], from) < (degrees[to], to)).then_some((from as u32, to as u32)),
        );
    });
    later.group(dues.len(), edges.iter().copied());
    drop(edges);
    let (mut purse, mut cone) = (Purse::new(dues.len(), cliques, prices), Cone::default());
    for root in 0..dues.len() {
        goal.meter.spend(cone.load(&later, root))?;
        let patience = PATIENCE + PATIENCE_PER_PAIR * cone.places.len().pow(2) as u64;
        check_root(root, &cone, dues, &mut purse, patience, &mut goal.meter)?;
    }
    Ok(())
}

/// The purse is full before and after.
fn check_root(
    root: usize,
    cone: &Cone,
    dues: &[i128],
    purse: &mut Purse,
    patience: u64,
    meter: &mut Meter,
) -> Check {
    let surplus = purse.draw(root, i128::MAX, meter) - dues[root];
    let (mut seats, with_root) = (cone.seats_by_falling_degree(), purse.mark());
    let mut search = Search { dues, purse, cone, places: &cone.places, flow: None };
    // Light vertices draw first: they are in few cliques, and the heavy ones have others.
    let mut by_dues: List<_> =
        (0..).zip(&seats).map(|(rank, &seat)| (dues[cone.places[seat]], rank)).collect();
    by_dues.sort_unstable();
    let by_dues: List<usize> = by_dues.iter().map(|&(_, rank)| seats[rank]).collect();
    if !search.check_extensions(surplus, &by_dues, patience, meter)? {
        purse.refund_to(with_root);
        let (mut purse, private) = purse.among(&cone.places, meter);
        let dues: List<i128> =
            cone.places.iter().zip(private).map(|(&it, own)| dues[it] - own).collect();
        seats.retain(|&seat| dues[seat] > 0);
        let places: List<usize> = (0..dues.len()).collect();
        let mut search = Search {
            dues: &dues,
            purse: &mut purse,
            cone,
            places: &places,
            flow: Some(Flow::default()),
        };
        let has_ended = search.check_extensions(surplus, &seats, u64::MAX, meter)?;
        assert!(has_ended, "the second search does not give up");
    }
    purse.refund_to(0);
    Ok(())
}

/// The later neighbours of a root. Their numbers here are called *seats*.
#[derive(Default)]
struct Cone {
    /// The place in the certificate of each seat.
    places: List<usize>,
    /// The seat of each place that has one.
    seats: List<Option<u32>>,
    /// A square matrix over the seats.
    is_adjacent: List<bool>,
}

impl Cone {
    /// `later` has the later neighbours of each place. Returns the work done.
    fn load(&mut self, later: &Jagged, root: usize) -> usize {
        self.places.iter().for_each(|&place| self.seats[place] = None);
        self.seats.resize(later.len(), None);
        self.places.refill(later.get(root).iter().map(|&place| place as usize));
        (0..).zip(&self.places).for_each(|(seat, &place)| self.seats[place] = Some(seat));
        let count = self.places.len();
        self.is_adjacent.refill(std::iter::repeat_n(false, count * count));
        // Of two adjacent seats, one is a later neighbour of the other.
        for (seat, &place) in self.places.iter().enumerate() {
            for other in later.get(place).iter().filter_map(|&other| self.seats[other as usize]) {
                self.is_adjacent[seat * count + other as usize] = true;
                self.is_adjacent[other as usize * count + seat] = true;
            }
        }
        20 + count * count / 8
            + self.places.iter().map(|&place| 10 + 2 * later.len_of(place)).sum::<usize>()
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
    purse: &'s mut Purse,
    cone: &'s Cone,
    /// The place of each seat in `dues` and in the purse.
    places: &'s [usize],
    flow: Option<Flow>,
}

impl Search<'_> {
    /// Checks a cluster that has `surplus`, and its extensions by `candidates`. Gives false if that takes more work than
    /// `patience`.
    fn check_extensions(
        &mut self,
        surplus: i128,
        candidates: &[usize],
        patience: u64,
        meter: &mut Meter,
    ) -> Check<bool> {
        let deadline = meter.spent().saturating_add(patience);
        let mut stack =
            List::from_iter([self.node(self.purse.mark(), surplus, candidates, meter)?]);
        while let Some(cluster) = stack.last_mut() {
            let Some(seat) = cluster.branches.pop() else {
                self.purse.refund_to(cluster.purse_mark);
                stack.pop();
                continue;
            };
            if meter.spent() > deadline {
                return Ok(false);
            }
            // The extensions with this seat are checked now, and the later branches go without it.
            let others = cluster.safe.iter().chain(&cluster.branches).copied();
            let candidates: List<_> = others.filter(|&other| self.cone.row(seat)[other]).collect();
            let (place, purse_mark) = (self.places[seat], self.purse.mark());
            let surplus =
                cluster.surplus + self.purse.draw(place, i128::MAX, meter) - self.dues[place];
            stack.push(self.node(purse_mark, surplus, &candidates, meter)?);
        }
        Ok(true)
    }

    /// `candidates` are adjacent to all of the cluster.
    fn node(
        &mut self,
        purse_mark: usize,
        surplus: i128,
        candidates: &[usize],
        meter: &mut Meter,
    ) -> Check<Cluster> {
        ensure(surplus >= 0, "the cliques do not pay for some cluster")?;
        let (mut safe, mut branches) = self.split(candidates, surplus, meter)?;
        if !branches.is_empty()
            && let Some(flow) = &mut self.flow
        {
            let claims = flow.claims(self.purse, self.dues, candidates, meter)?;
            let contending = |(&seat, claim): (&usize, Claim)| match claim {
                Claim::Harmless => None,
                Claim::Contending { unpaid } => Some((seat, unpaid)),
            };
            let contenders: List<_> =
                candidates.iter().zip(claims).filter_map(contending).collect();
            let by_flow = self.split_by_flow(&contenders, surplus, meter);
            let seats: List<usize> = contenders.iter().map(|it| it.0).collect();
            let greedy = self.split(&seats, surplus, meter)?;
            (safe, branches) = if by_flow.1.len() < greedy.1.len() { by_flow } else { greedy };
        }
        Ok(Cluster { surplus, purse_mark, safe, branches })
    }

    /// As [`split`](Self::split), for seats with what a flow has left unpaid of each.
    fn split_by_flow(
        &self,
        claims: &[(usize, i128)],
        surplus: i128,
        meter: &mut Meter,
    ) -> (List<usize>, List<usize>) {
        let (mut safe, mut others) = (List::new(), List::new());
        let mut colouring = Colouring { classes: List::new(), unspent: surplus };
        for &(seat, unpaid) in claims {
            let is_safe = colouring.try_to_pay(seat, unpaid, self.cone.row(seat), meter);
            if is_safe { &mut safe } else { &mut others }.push(seat);
        }
        (safe, others)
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
            let (place, before_own) = (self.places[seat], self.purse.mark());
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Small, members};
    use crate::work::control::Halt;

    /// Without patience, every root that needs a branch is checked with flows.
    #[test]
    fn with_flows_and_without_a_root_passes_exactly_if_all_its_clusters_are_paid_for() {
        let (mut rng, halt) = (fastrand::Rng::with_seed(353), Halt::default());
        let mut verdicts = [0; 2];
        for _ in 0..3000 {
            let (order, density) = (rng.u32(3..12), 0.5 + 0.5 * rng.f64());
            let pairs = (0..order).flat_map(|v| (0..v).map(move |u| [u, v]));
            let edges = pairs.filter(|pair| pair[0] == 0 || rng.f64() < density).collect();
            let small = Small::new(edges, vec![1u64.into(); order as usize]);
            let rows: Vec<u32> =
                (0..rng.u8(1..20)).map(|_| rng.u32(..) & rng.u32(..) & small.all()).collect();
            let prices: Vec<i128> = rows.iter().map(|_| rng.i128(0..30)).collect();
            let mut dues: Vec<i128> = (0..order).map(|_| rng.i128(0..50)).collect();
            let is_clique = |set: &u32| {
                let all = members(*set);
                all.iter().all(|&u| all.iter().all(|&v| u == v || small.adjacent(u, v)))
            };
            let surplus = |set: u32| {
                let touched = rows.iter().zip(&prices).filter(|(row, _)| *row & set != 0);
                touched.map(|it| it.1).sum::<i128>()
                    - members(set).iter().map(|&it| dues[it as usize]).sum::<i128>()
            };
            // The root's dues put the worst cluster just within its pay, or just past it.
            let (least, is_paid) =
                ((1..=small.all()).step_by(2).filter(is_clique).map(surplus).min(), rng.bool());
            dues[0] += least.unwrap() + i128::from(!is_paid);

            let (mut cliques, mut later, mut cone) =
                (Jagged::default(), Jagged::default(), Cone::default());
            rows.iter().for_each(|&row| cliques.push(members(row)));
            (0..order).for_each(|u| later.push((u + 1..order).filter(|&v| small.adjacent(u, v))));
            cone.load(&later, 0);
            for patience in [0, u64::MAX] {
                let mut purse = Purse::new(order as usize, &cliques, &prices);
                let checked =
                    check_root(0, &cone, &dues, &mut purse, patience, &mut halt.meter(u64::MAX));
                assert_eq!(checked.is_ok(), is_paid, "{small:?} {rows:?} {prices:?} {dues:?}");
                assert!(!is_paid || purse.balances() == prices);
            }
            verdicts[usize::from(is_paid)] += 1;
        }
        assert!(verdicts.iter().all(|&count| count > 1000));
    }
}
