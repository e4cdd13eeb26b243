//! Bounds what some *candidate* vertices can add to the excess of a cluster, by a bipartite flow that is nearly maximum. A
//! cluster's *excess* is its weight less the prices of the cliques that it touches. [`super::hard_roots`] is the caller.
//!
//! Each clique is a row of the cover, and supplies its *residual* price, which is zero if the cluster touches it already. Each
//! candidate demands its weight from the cliques that hold it. Candidates that join the cluster make it touch every clique that
//! pays them, so they add at most their unpaid weight. That holds for any flow, and a greater flow only makes the bound tighter.
//!
//! The first flow is greedy. It may spend a clique on a vertex that had others to draw on, and leave a later vertex short. So
//! payments are then moved along augmenting paths, in phases. Each phase is a breadth-first search, followed by `augment`. The
//! vertices that the search reaches are *contenders*, and a clique that holds a contender is *contested*:
//!
//! - The first level has the vertices that are not paid in full.
//! - Each later level has the other vertices that are paid by a clique that holds a vertex of the level before.

use std::ops::Range;

use crate::base::bits::Bits;
use crate::base::graph::Vertex;
use crate::bound::cover::residual_prices::{ResidualPrices, RowWord};
use crate::host::memory::List;

/// The flow stops once a phase pays no more than one part in this many of what was unpaid. A greater value gives a tighter
/// bound for more phases.
const LEAST_PROGRESS: i64 = 16;

/// A candidate vertex, and how it is being paid.
struct Demand {
    vertex: Vertex,
    unpaid: i64,
    /// The range of [`Flow::payments`] that pays this vertex.
    payments: Range<usize>,
    is_contending: bool,
}

#[derive(Default)]
pub(super) struct Flow {
    demands: List<Demand>,
    /// Pairs of a clique and the amount that it pays. A demand that is paid anew appends its payments, and its old ones go stale.
    payments: List<(usize, i64)>,
    /// Indices into `demands`, level by level.
    contenders: List<usize>,
    /// A bit for each clique. All are clear before each search: `augment` clears them level by level, and `pay` at its end.
    is_contested: List<u64>,
    /// The set bits of `is_contested`, as masks for its words. Each clique is listed under the first level that reaches it.
    contested: List<RowWord>,
    /// Where each level starts in `contenders` and in `contested`.
    levels: List<(usize, usize)>,
    work: usize,
}

impl Flow {
    /// Computes a flow to the candidates in `weights`, of which the earlier are paid first. Leaves `residual` as it was, and
    /// returns the work done.
    pub fn pay(
        &mut self,
        residual: &mut ResidualPrices,
        weights: impl Iterator<Item = (Vertex, i64)>,
    ) -> usize {
        let checkpoint = residual.checkpoint();
        self.is_contested.resize(residual.prices.len().div_ceil(64), 0);
        self.payments.clear();
        let demand =
            |(vertex, unpaid)| Demand { vertex, unpaid, payments: 0..0, is_contending: false };
        self.demands.refill(weights.map(demand));
        // The greedy flow: there is nothing to refund yet, and no clique is contested.
        (0..self.demands.len()).for_each(|demand| self.pay_anew(residual, demand));
        // The loop ends just after a search, so that `is_contending` describes the final flow. `i64::MAX` forces a first phase.
        let mut unpaid_before = i64::MAX;
        loop {
            self.find_contenders(residual);
            let unpaid: i64 = self.demands.iter().map(|demand| demand.unpaid).sum();
            let progress = unpaid_before - unpaid;
            if progress <= unpaid_before / LEAST_PROGRESS {
                break;
            }
            unpaid_before = unpaid;
            self.augment(residual);
        }
        self.release(0);
        residual.undo(checkpoint);
        std::mem::take(&mut self.work) + residual.take_work()
    }

    /// The weight that the flow leaves unpaid, for the vertex at `index` in the last call's `weights`.
    pub fn unpaid(&self, index: usize) -> i64 {
        self.demands[index].unpaid
    }

    /// Whether the vertex at `index` is a contender. The other candidates are paid in full by cliques that hold no contender. A
    /// cluster that drops them all no longer touches those cliques, and so saves at least the weight that it loses.
    pub fn is_contending(&self, index: usize) -> bool {
        self.demands[index].is_contending
    }

    /// The breadth-first search, which fills `contenders`, `contested` and `levels`.
    fn find_contenders(&mut self, residual: &ResidualPrices) {
        self.contenders.clear();
        self.levels.clear();
        self.demands.iter_mut().for_each(|demand| demand.is_contending = false);
        loop {
            let level_start = self.contenders.len();
            let is_first_level = level_start == 0;
            for (index, demand) in self.demands.iter_mut().enumerate() {
                if demand.is_contending {
                    continue;
                }
                let is_reached = if is_first_level {
                    demand.unpaid > 0
                } else {
                    self.payments[demand.payments.clone()].iter().any(|&(clique, _)| {
                        self.work += 2;
                        self.is_contested.has(clique)
                    })
                };
                if is_reached {
                    demand.is_contending = true;
                    self.contenders.push(index);
                }
            }
            self.work += 4 * self.demands.len();
            if self.contenders.len() == level_start {
                return;
            }
            self.levels.push((level_start, self.contested.len()));
            // Mark the cliques that hold a vertex of the new level.
            for &demand in &self.contenders[level_start..] {
                for &RowWord { index, bits } in residual.words_of(self.demands[demand].vertex) {
                    let fresh = bits & !self.is_contested[index];
                    if fresh != 0 {
                        self.is_contested[index] |= fresh;
                        self.contested.push(RowWord { index, bits: fresh });
                    }
                    self.work += 3;
                }
            }
        }
    }

    /// From the last level to the first, each contender moves what payments it can away from the cliques of earlier levels.
    /// That frees those cliques for the level before, and in the end for the unpaid vertices.
    fn augment(&mut self, residual: &mut ResidualPrices) {
        while let Some((first_contender, first_word)) = self.levels.pop() {
            // Only the cliques of earlier levels stay marked, so this level draws on those last.
            self.release(first_word);
            for index in first_contender..self.contenders.len() {
                self.pay_anew(residual, self.contenders[index]);
            }
            self.contenders.truncate(first_contender);
        }
    }

    /// Refunds the payments of the demand at `index` and pays it anew, from the cliques in `is_contested` last. It can take
    /// the refunds back, so it gets no less than it had.
    fn pay_anew(&mut self, residual: &mut ResidualPrices, index: usize) {
        let (demand, first) = (&mut self.demands[index], self.payments.len());
        for &(clique, amount) in &self.payments[demand.payments.clone()] {
            residual.refund(clique, amount);
            demand.unpaid += amount;
        }
        let mut record_payment = |clique, amount| self.payments.push((clique, amount));
        // `pay_from` draws only on the cliques in the mask for each word of rows, and returns what is still unpaid.
        let uncontested = |word: usize| !self.is_contested[word];
        demand.unpaid =
            residual.pay_from(demand.vertex, demand.unpaid, uncontested, &mut record_payment);
        // If no clique is contested, the first call has tried them all, and a second would only waste work.
        if demand.unpaid > 0 && !self.contested.is_empty() {
            demand.unpaid =
                residual.pay_from(demand.vertex, demand.unpaid, |_| u64::MAX, record_payment);
        }
        demand.payments = first..self.payments.len();
    }

    /// Unmarks the cliques in `contested[first_word..]`.
    fn release(&mut self, first_word: usize) {
        for word in &self.contested[first_word..] {
            self.is_contested[word.index] &= !word.bits;
        }
        self.contested.truncate(first_word);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::graph::Jagged;
    use crate::testing::members;

    /// Each `u32` is a set of vertices. By Hall's theorem, a flow is maximum if it leaves unpaid just the greatest excess of any
    /// set.
    #[test]
    fn no_set_has_more_excess_than_is_unpaid_or_than_its_contenders_have() {
        let mut rng = fastrand::Rng::with_seed(45);
        let (mut flow, mut maximum, mut beats_greedy, mut dropped) = (Flow::default(), 0, 0, 0);
        for _ in 0..2000 {
            let order = rng.usize(1..9);
            let mut draw_row = |_| rng.u32(..1 << order) & rng.u32(..) & rng.u32(..);
            // Only every tenth row has members, which spreads 15 cliques over three words of bits.
            let rows: Vec<u32> =
                (0..150).map(|row| if row % 10 == 0 { draw_row(()) } else { 0 }).collect();
            let prices: Vec<i64> = rows.iter().map(|_| rng.i64(1..60)).collect();
            let weights: Vec<i64> = (0..order).map(|_| rng.i64(0..80)).collect();
            let excess = |set: u32| {
                let touched = rows.iter().zip(&prices).filter(|(row, _)| *row & set != 0);
                members(set).iter().map(|&vertex| weights[vertex as usize]).sum::<i64>()
                    - touched.map(|(_, price)| price).sum::<i64>()
            };
            let lists: Vec<_> = rows.iter().map(|&row| members(row)).collect();
            let (mut residual, mut cliques_at) = (ResidualPrices::default(), Jagged::default());
            cliques_at.invert(order, (0..).zip(lists.iter().map(Vec::as_slice)));
            residual.prices = prices[..].into();
            residual.index_cliques(&cliques_at);

            flow.pay(&mut residual, (0..).zip(weights.iter().copied()));
            assert_eq!(*residual.prices, prices);
            let contenders: u32 =
                (0..order).map(|vertex| u32::from(flow.is_contending(vertex)) << vertex).sum();
            for set in 0..1u32 << order {
                let unpaid: i64 =
                    members(set).iter().map(|&vertex| flow.unpaid(vertex as usize)).sum();
                assert!(excess(set) <= unpaid && excess(set) <= excess(set & contenders));
            }
            let unpaid: i64 = (0..order).map(|index| flow.unpaid(index)).sum();
            let greedy: i64 =
                (0..).zip(&weights).map(|(vertex, &weight)| residual.pay(vertex, weight)).sum();
            assert!(unpaid <= greedy);
            maximum += usize::from(Some(unpaid) == (0..1 << order).map(excess).max());
            beats_greedy += usize::from(unpaid < greedy);
            dropped += order - contenders.count_ones() as usize;
        }
        // These loose counts show that the flow is nearly always maximum, and that augmenting and dropping are both exercised.
        assert!(
            maximum > 1900 && beats_greedy > 100 && dropped > 1000,
            "{maximum} {beats_greedy} {dropped}"
        );
    }
}
