//! Pays for a set of vertices from their cliques, by a flow that is nearly maximum.
//!
//! Greedy payment can spend a clique on a vertex that had others to draw on, and leave a later vertex short. In a
//! near-clique that may look like an excess of half the weight. So payments are moved along augmenting paths, all of
//! one breadth-first search at once.

use std::ops::Range;

use crate::base::bits::Bits;
use crate::base::graph::Vertex;
use crate::bound::cover::purse::{Purse, Word};
use crate::host::memory::List;

/// Another phase needs the last one to have paid one part in this many of what was unpaid.
const LEAST_PROGRESS: i64 = 16;

struct Claim {
    vertex: Vertex,
    unpaid: i64,
    /// Its part of [`Flow::payments`].
    payments: Range<usize>,
    is_contending: bool,
}

#[derive(Default)]
pub(super) struct Flow {
    claims: List<Claim>,
    /// Cliques, each with an amount.
    payments: List<(usize, i64)>,
    /// The contending claims, level by level. The first level is the unpaid ones, and each later one is paid by cliques
    /// of the level before it.
    contenders: List<usize>,
    /// The cliques that those levels are in, as a bit row and in the order of the search.
    is_contested: List<u64>,
    contested: List<Word>,
    /// Where each level starts in `contenders` and in `contested`.
    levels: List<(usize, usize)>,
    work: usize,
}

impl Flow {
    /// Earlier vertices are paid first. Returns the work done, and leaves the purse as it was.
    pub fn pay(
        &mut self,
        purse: &mut Purse,
        weights: impl Iterator<Item = (Vertex, i64)>,
    ) -> usize {
        let mark = purse.mark();
        self.is_contested.resize(purse.prices.len().div_ceil(64), 0);
        self.payments.clear();
        let claim =
            |(vertex, unpaid)| Claim { vertex, unpaid, payments: 0..0, is_contending: false };
        self.claims.refill(weights.map(claim));
        (0..self.claims.len()).for_each(|claim| self.pay_again(purse, claim));
        let mut before = i64::MAX;
        loop {
            self.find_contenders(purse);
            let unpaid: i64 = self.claims.iter().map(|claim| claim.unpaid).sum();
            if before - unpaid <= before / LEAST_PROGRESS {
                break;
            }
            before = unpaid;
            self.give_way(purse);
        }
        self.release(0);
        purse.undo(mark);
        std::mem::take(&mut self.work) + purse.take_work()
    }

    /// What is left of the weight of the vertex that came at `index`.
    pub fn unpaid(&self, index: usize) -> i64 {
        self.claims[index].unpaid
    }

    /// If not, the vertex is paid in full, and by cliques that hold no contender. So it adds nothing to the excess of
    /// a cluster.
    pub fn is_contending(&self, index: usize) -> bool {
        self.claims[index].is_contending
    }

    fn find_contenders(&mut self, purse: &Purse) {
        self.contenders.clear();
        self.levels.clear();
        self.claims.iter_mut().for_each(|claim| claim.is_contending = false);
        loop {
            let first = self.contenders.len();
            for (index, claim) in self.claims.iter_mut().enumerate() {
                let mut payments = self.payments[claim.payments.clone()].iter();
                let is_in_the_way = |&(clique, _): &(usize, i64)| {
                    self.work += 2;
                    self.is_contested.has(clique)
                };
                if !claim.is_contending
                    && (claim.unpaid > 0 || first > 0 && payments.any(is_in_the_way))
                {
                    claim.is_contending = true;
                    self.contenders.push(index);
                }
            }
            self.work += 4 * self.claims.len();
            if self.contenders.len() == first {
                return;
            }
            self.levels.push((first, self.contested.len()));
            for &claim in &self.contenders[first..] {
                for &Word { index, bits } in purse.words_of(self.claims[claim].vertex) {
                    let fresh = bits & !self.is_contested[index];
                    if fresh != 0 {
                        self.is_contested[index] |= fresh;
                        self.contested.push(Word { index, bits: fresh });
                    }
                    self.work += 3;
                }
            }
        }
    }

    /// From the last level to the first, each contender moves its payments away from the cliques of earlier levels.
    fn give_way(&mut self, purse: &mut Purse) {
        while let Some((first_contender, first_word)) = self.levels.pop() {
            self.release(first_word);
            for index in first_contender..self.contenders.len() {
                self.pay_again(purse, self.contenders[index]);
            }
            self.contenders.truncate(first_contender);
        }
    }

    /// Gives back what the claim was paid, and pays it anew, from contested cliques last. It gets no less than it had.
    fn pay_again(&mut self, purse: &mut Purse, index: usize) {
        let (claim, first) = (&mut self.claims[index], self.payments.len());
        for &(clique, amount) in &self.payments[claim.payments.clone()] {
            purse.refund(clique, amount);
            claim.unpaid += amount;
        }
        let mut note = |clique, amount| self.payments.push((clique, amount));
        let is_free = |word: usize| !self.is_contested[word];
        claim.unpaid = purse.pay_from(claim.vertex, claim.unpaid, is_free, &mut note);
        if claim.unpaid > 0 && !self.contested.is_empty() {
            claim.unpaid = purse.pay_from(claim.vertex, claim.unpaid, |_| u64::MAX, note);
        }
        claim.payments = first..self.payments.len();
    }

    /// The cliques from this word of `contested` on are contested no longer.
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

    /// By Hall's theorem, a maximum flow leaves unpaid the greatest excess of any set of vertices.
    #[test]
    fn no_set_has_more_excess_than_is_unpaid_or_than_its_contenders_have() {
        let mut rng = fastrand::Rng::with_seed(45);
        let (mut flow, mut maximum, mut beats_greedy, mut dropped) = (Flow::default(), 0, 0, 0);
        for _ in 0..2000 {
            let order = rng.usize(1..9);
            let mut draw_row = |_| rng.u32(..1 << order) & rng.u32(..) & rng.u32(..);
            // Rows without members put the others in several words.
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
            let (mut purse, mut cliques_at) = (Purse::default(), Jagged::default());
            cliques_at.index(order, (0..).zip(lists.iter().map(Vec::as_slice)));
            purse.prices = prices[..].into();
            purse.fill(&cliques_at);

            flow.pay(&mut purse, (0..).zip(weights.iter().copied()));
            assert_eq!(*purse.prices, prices);
            let contenders: u32 =
                (0..order).map(|it| u32::from(flow.is_contending(it)) << it).sum();
            for set in 0..1u32 << order {
                let unpaid: i64 = members(set).iter().map(|&it| flow.unpaid(it as usize)).sum();
                assert!(excess(set) <= unpaid && excess(set) <= excess(set & contenders));
            }
            let unpaid: i64 = (0..order).map(|index| flow.unpaid(index)).sum();
            let greedy: i64 = (0..).zip(&weights).map(|(it, &weight)| purse.pay(it, weight)).sum();
            assert!(unpaid <= greedy);
            maximum += usize::from(Some(unpaid) == (0..1 << order).map(excess).max());
            beats_greedy += usize::from(unpaid < greedy);
            dropped += order - contenders.count_ones() as usize;
        }
        assert!(
            maximum > 1900 && beats_greedy > 100 && dropped > 1000,
            "{maximum} {beats_greedy} {dropped}"
        );
    }
}
