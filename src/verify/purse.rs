//! The prices of a certificate's cliques, as money that their vertices can draw. Each unit can be drawn only once, until it is
//! refunded.

use crate::base::graph::Jagged;
use crate::host::memory::List;
use crate::work::control::Meter;

pub(super) struct Purse {
    /// For each place in the certificate, the cliques that hold it.
    cliques_at: Jagged,
    /// What is left of each clique's price.
    balances: List<i128>,
    /// The latest last.
    withdrawals: List<Withdrawal>,
    /// Scratch for [`among`](Self::among): the trace of each clique. All are empty between calls.
    traces_of: List<u32>,
}

/// The places that a clique holds, of those seen so far: the `last` one, and the trace of the `earlier` ones.
struct Trace {
    last: u32,
    earlier: u32,
    /// The newest trace that has this one as its earlier part.
    latest_extension: u32,
}

/// The number of the trace without a place.
const EMPTY: u32 = 0;

struct Withdrawal {
    clique: usize,
    amount: i128,
}

impl Purse {
    pub fn new(place_count: usize, cliques: &Jagged, prices: &[i128]) -> Self {
        let mut cliques_at = Jagged::default();
        cliques_at.index(place_count, (0..).zip(cliques.iter()));
        Self {
            cliques_at,
            balances: prices.into(),
            withdrawals: List::new(),
            traces_of: List::new(),
        }
    }

    pub fn balances(&self) -> &[i128] {
        &self.balances
    }

    /// The cliques that hold `place`, and have something left.
    pub fn unspent_cliques(&self, place: usize) -> impl Iterator<Item = usize> {
        let cliques = self.cliques_at.get(place).iter().map(|&clique| clique as usize);
        cliques.filter(|&clique| self.balances[clique] > 0)
    }

    /// What is left of the purse as `places` alone see it, numbered from 0. Cliques that hold the same ones of them become
    /// one clique. Those that hold a single place are left out, and the second result has their balance for each place.
    pub fn among(&mut self, places: &[usize], meter: &mut Meter) -> (Self, List<i128>) {
        let mut traces_of = std::mem::take(&mut self.traces_of);
        traces_of.resize(self.balances.len(), EMPTY);
        let empty = Trace { last: u32::MAX, earlier: EMPTY, latest_extension: EMPTY };
        let (mut traces, mut met) = (List::from_iter([empty]), List::new());
        for (last, &place) in (0..).zip(places) {
            let first_new = traces.len() as u32;
            for clique in self.unspent_cliques(place) {
                let earlier = traces_of[clique];
                met.extend((earlier == EMPTY).then_some(clique));
                if traces[earlier as usize].latest_extension < first_new {
                    traces[earlier as usize].latest_extension = traces.len() as u32;
                    traces.push(Trace { last, earlier, latest_extension: EMPTY });
                }
                traces_of[clique] = traces[earlier as usize].latest_extension;
            }
            meter.charge(10 + 6 * self.cliques_at.len_of(place));
        }
        let mut sums = List::filled(traces.len(), 0);
        for &clique in &met {
            sums[std::mem::replace(&mut traces_of[clique], EMPTY) as usize] +=
                self.balances[clique];
        }
        self.traces_of = traces_of;

        let (mut cliques, mut prices, mut private) =
            (Jagged::default(), List::new(), List::filled(places.len(), 0));
        for (trace, &sum) in traces.iter().zip(&sums).filter(|(_, sum)| **sum > 0) {
            if trace.earlier == EMPTY {
                private[trace.last as usize] = sum;
            } else {
                let earlier =
                    |it: &&Trace| (it.earlier != EMPTY).then(|| &traces[it.earlier as usize]);
                cliques.push(std::iter::successors(Some(trace), earlier).map(|it| it.last));
                prices.push(sum);
            }
        }
        meter.charge(10 * cliques.items().len());
        (Self::new(places.len(), &cliques, &prices), private)
    }

    /// Takes up to `wanted` from the cliques that hold `place`, and returns what it got.
    pub fn draw(&mut self, place: usize, wanted: i128, meter: &mut Meter) -> i128 {
        let mut got = 0;
        for clique in self.cliques_at.get(place).iter().map(|&clique| clique as usize) {
            if got == wanted {
                break;
            }
            meter.charge(4);
            if self.balances[clique] > 0 {
                let amount = self.balances[clique].min(wanted - got);
                self.balances[clique] -= amount;
                got += amount;
                self.withdrawals.push(Withdrawal { clique, amount });
            }
        }
        got
    }

    /// The present state, for [`refund_to`](Self::refund_to).
    pub fn mark(&self) -> usize {
        self.withdrawals.len()
    }

    /// Puts back all that was drawn since `mark`.
    pub fn refund_to(&mut self, mark: usize) {
        for &Withdrawal { clique, amount } in &self.withdrawals[mark..] {
            self.balances[clique] += amount;
        }
        self.withdrawals.truncate(mark);
    }
}
