//! The prices of the cliques, as a search spends them and takes them back.
//!
//! A vertex of high degree is in many cliques, and soon most of those are spent. So they are held as bits, and the
//! spent ones are never looked at.

use crate::base::bits::{Bits, prefetch};
use crate::base::graph::{Jagged, Vertex};
use crate::host::memory::List;

#[derive(Default)]
pub(super) struct Purse {
    /// Each row's price. During a search, what is left of it unless it is spent.
    pub prices: List<i64>,
    /// A bit for each row.
    unspent: List<u64>,
    /// The cliques at each vertex, and where those of each start.
    words: List<Word>,
    starts: List<usize>,
    /// What the search has changed, with the old values.
    spent: List<Word>,
    lowered: List<(usize, i64)>,
    work: usize,
}

/// Some of 64 rows in a run.
#[derive(Clone, Copy)]
pub(super) struct Word {
    pub index: usize,
    pub bits: u64,
}

/// A state to return to.
#[derive(Clone, Copy)]
pub(super) struct Mark([usize; 2]);

impl Purse {
    /// After `prices` has been set. Each list of `cliques_at` ascends.
    pub fn fill(&mut self, cliques_at: &Jagged) {
        self.unspent.refill(std::iter::repeat_n(u64::MAX, self.prices.len().div_ceil(64)));
        self.words.clear();
        self.starts.refill([0]);
        for cliques in cliques_at.iter() {
            self.words.extend(cliques.chunk_by(|a, b| a / 64 == b / 64).map(|run| Word {
                index: run[0] as usize / 64,
                bits: run.iter().fold(0, |bits, clique| bits | 1 << (clique % 64)),
            }));
            self.starts.push(self.words.len());
        }
    }

    /// The cliques at `vertex`, spent or not.
    #[inline(always)]
    pub fn words_of(&self, vertex: Vertex) -> &[Word] {
        &self.words[self.starts[vertex as usize]..self.starts[vertex as usize + 1]]
    }

    /// Starts to load what payments for three coming groups of vertices will read. Each read leads to the next, so the
    /// furthest group gets the first.
    #[inline(always)]
    pub fn prefetch(&self, [near, middle, far]: [&[Vertex]; 3]) {
        far.iter().for_each(|&vertex| prefetch(&self.starts[vertex as usize]));
        middle.iter().for_each(|&vertex| prefetch(self.words_of(vertex).as_ptr()));
        for word in near.iter().flat_map(|&vertex| self.words_of(vertex).iter().take(3)) {
            prefetch(&self.prices[word.index * 64 + word.bits.trailing_zeros() as usize]);
        }
    }

    #[inline(always)]
    pub fn mark(&self) -> Mark {
        Mark([self.spent.len(), self.lowered.len()])
    }

    /// Pays what it can of `unpaid` from the cliques of `vertex`, and returns the rest.
    #[inline(always)]
    pub fn pay(&mut self, vertex: Vertex, unpaid: i64) -> i64 {
        self.pay_from(vertex, unpaid, |_| u64::MAX, |_, _| ())
    }

    /// The same, from the cliques that `allowed` gives for each word of rows. It tells `note` what each one pays.
    #[inline(always)]
    pub fn pay_from(
        &mut self,
        vertex: Vertex,
        mut unpaid: i64,
        allowed: impl Fn(usize) -> u64,
        mut note: impl FnMut(usize, i64),
    ) -> i64 {
        self.work += 12;
        for &Word { index, bits } in
            &self.words[self.starts[vertex as usize]..self.starts[vertex as usize + 1]]
        {
            let (before, bits) = (self.unspent[index], bits & allowed(index));
            let mut left = before & bits;
            self.work += 3;
            if left == 0 {
                continue;
            }
            self.spent.push(Word { index, bits: before });
            while left != 0 {
                let clique = index * 64 + left.trailing_zeros() as usize;
                let price = self.prices[clique];
                self.work += 4;
                note(clique, price.min(unpaid));
                if price >= unpaid {
                    self.lowered.push((clique, price));
                    self.prices[clique] = price - unpaid;
                    let left = if price == unpaid { left & (left - 1) } else { left };
                    self.unspent[index] = before & !bits | left;
                    return 0;
                }
                unpaid -= price;
                left &= left - 1;
            }
            self.unspent[index] = before & !bits;
        }
        unpaid
    }

    /// Gives back what `clique` has paid.
    #[inline]
    pub fn refund(&mut self, clique: usize, amount: i64) {
        let (index, price) = (clique / 64, self.prices[clique]);
        self.lowered.push((clique, price));
        self.spent.push(Word { index, bits: self.unspent[index] });
        self.prices[clique] = amount + if self.unspent.has(clique) { price } else { 0 };
        self.unspent.insert(clique);
        self.work += 6;
    }

    /// Spends all that the cliques of `vertex` have, and returns that.
    #[inline(always)]
    pub fn empty(&mut self, vertex: Vertex) -> i64 {
        let mut sum = 0;
        for &Word { index, bits } in
            &self.words[self.starts[vertex as usize]..self.starts[vertex as usize + 1]]
        {
            let before = self.unspent[index];
            self.spent.push(Word { index, bits: before });
            self.unspent[index] = before & !bits;
            self.work += 6;
            for bit in [before & bits].ones() {
                sum += self.prices[index * 64 + bit];
                self.work += 2;
            }
        }
        sum
    }

    #[inline(always)]
    pub fn undo(&mut self, Mark([spent, lowered]): Mark) {
        self.spent[spent..].iter().rev().for_each(|word| self.unspent[word.index] = word.bits);
        self.lowered[lowered..]
            .iter()
            .rev()
            .for_each(|&(clique, price)| self.prices[clique] = price);
        self.spent.truncate(spent);
        self.lowered.truncate(lowered);
    }

    /// The work done since the last call.
    #[inline(always)]
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }
}
