//! The prices of a sheet's cliques, as money that their vertices can draw. Each unit can be drawn only once, until it is
//! refunded.

use crate::base::graph::Jagged;
use crate::host::memory::List;
use crate::work::control::Meter;

pub(super) struct Purse {
    /// For each place on the sheet, the cliques that hold it.
    cliques_at: Jagged,
    /// What is left of each clique's price.
    balances: List<i128>,
    /// The latest last.
    withdrawals: List<Withdrawal>,
}

struct Withdrawal {
    clique: usize,
    amount: i128,
}

impl Purse {
    pub fn new(place_count: usize, cliques: &Jagged, prices: &[i128]) -> Self {
        let mut cliques_at = Jagged::default();
        cliques_at.index(place_count, (0..).zip(cliques.iter()));
        Self { cliques_at, balances: prices.into(), withdrawals: List::new() }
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
