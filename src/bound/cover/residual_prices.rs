//! What is left of the clique rows' prices during a pricing search, with trails to undo changes.
//!
//! Pricing seeks the cluster whose weight most exceeds the prices (dual values) of the clique rows that it touches. Each price
//! counts only once for a cluster. So the search *spends* a price when the cluster touches the clique, or when a
//! bound uses the price to pay for a candidate's weight, and restores it on backtracking.
//!
//! A vertex of high degree is in many cliques, and soon most of those are spent. So a bit for each row says whether any of
//! its price is left, and spent cliques are skipped 64 at a time. A clique's number is that of its row.

use crate::base::bits::{Bits, prefetch};
use crate::base::graph::{Jagged, Vertex};
use crate::host::memory::List;

#[derive(Default)]
pub(super) struct ResidualPrices {
    /// What is left of each row's price, if its bit in `unspent` is set. Otherwise nothing is left, and the entry is stale:
    /// clearing the bit is enough to spend a row. The caller changes the entries only between searches.
    pub prices: List<i64>,
    /// A bit for each row. All are set between searches.
    unspent: List<u64>,
    /// The cliques that hold vertex `v` are `words[starts[v]..starts[v + 1]]`.
    words: List<RowWord>,
    starts: List<usize>,
    /// The old value of each word of `unspent` that was changed.
    bit_trail: List<RowWord>,
    /// Each row whose entry in `prices` was changed, with the old value.
    price_trail: List<(usize, i64)>,
    /// Each method adds its rough nanoseconds.
    work: usize,
}

/// One word of a sparse bit set of rows: bit `b` stands for row `64 × index + b`.
#[derive(Clone, Copy)]
pub(super) struct RowWord {
    pub index: usize,
    pub bits: u64,
}

/// The lengths of the trails, to which [`ResidualPrices::undo`] returns.
#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    bit_trail: usize,
    price_trail: usize,
}

impl ResidualPrices {
    /// Marks every row as unspent, and takes each vertex's cliques, which must ascend. `prices` must be set first.
    pub fn index_cliques(&mut self, cliques_at: &Jagged) {
        self.unspent.refill(std::iter::repeat_n(u64::MAX, self.prices.len().div_ceil(64)));
        self.words.clear();
        self.starts.refill([0]);
        for cliques in cliques_at.iter() {
            self.words.extend(cliques.chunk_by(|a, b| a / 64 == b / 64).map(|run| RowWord {
                index: run[0] as usize / 64,
                bits: run.iter().fold(0, |bits, clique| bits | 1 << (clique % 64)),
            }));
            self.starts.push(self.words.len());
        }
    }

    /// The cliques at `vertex`, spent or not.
    #[inline(always)]
    pub fn words_of(&self, vertex: Vertex) -> &[RowWord] {
        &self.words[self.starts[vertex as usize]..self.starts[vertex as usize + 1]]
    }

    /// Starts to load what the payments for three upcoming groups of vertices will read. A payment reads `starts`, `words`
    /// and `prices`, each to find the next, so the nearer a group is, the later the stage that is loaded for it.
    #[inline(always)]
    pub fn prefetch(&self, [near, middle, far]: [&[Vertex]; 3]) {
        far.iter().for_each(|&vertex| prefetch(&self.starts[vertex as usize]));
        middle.iter().for_each(|&vertex| prefetch(self.words_of(vertex).as_ptr()));
        // A payment often ends early, so only the first price of each of a vertex's first three words is loaded.
        for word in near.iter().flat_map(|&vertex| self.words_of(vertex).iter().take(3)) {
            prefetch(&self.prices[word.index * 64 + word.bits.trailing_zeros() as usize]);
        }
    }

    #[inline(always)]
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { bit_trail: self.bit_trail.len(), price_trail: self.price_trail.len() }
    }

    /// Pays as much of `unpaid` as the cliques at `vertex` have left, in the order of the rows. Returns what remains
    /// unpaid.
    #[inline(always)]
    pub fn pay(&mut self, vertex: Vertex, unpaid: i64) -> i64 {
        self.pay_from(vertex, unpaid, |_| u64::MAX, |_, _| ())
    }

    /// Like [`Self::pay`], from some cliques only: `allowed` gives their mask for the index of a word. Calls
    /// `record_payment` with each clique and the amount that it pays.
    #[inline(always)]
    pub fn pay_from(
        &mut self,
        vertex: Vertex,
        mut unpaid: i64,
        allowed: impl Fn(usize) -> u64,
        mut record_payment: impl FnMut(usize, i64),
    ) -> i64 {
        self.work += 12;
        for &RowWord { index, bits } in
            &self.words[self.starts[vertex as usize]..self.starts[vertex as usize + 1]]
        {
            let (before, usable) = (self.unspent[index], bits & allowed(index));
            // The cliques of this word that can still pay. Each leaves the set when it is spent.
            let mut payers = before & usable;
            self.work += 3;
            if payers == 0 {
                continue;
            }
            self.bit_trail.push(RowWord { index, bits: before });
            while payers != 0 {
                let clique = index * 64 + payers.trailing_zeros() as usize;
                let price = self.prices[clique];
                self.work += 4;
                record_payment(clique, price.min(unpaid));
                if price >= unpaid {
                    // Only the last payer's entry changes. It stays unspent if some of its price is left.
                    self.price_trail.push((clique, price));
                    self.prices[clique] = price - unpaid;
                    let payers = if price == unpaid { payers & (payers - 1) } else { payers };
                    self.unspent[index] = (before & !usable) | payers;
                    return 0;
                }
                unpaid -= price;
                payers &= payers - 1;
            }
            self.unspent[index] = before & !usable;
        }
        unpaid
    }

    /// Gives `amount` back to `clique`, whichever payments have followed. `undo` reverts this too.
    #[inline]
    pub fn refund(&mut self, clique: usize, amount: i64) {
        let (index, price) = (clique / 64, self.prices[clique]);
        self.price_trail.push((clique, price));
        self.bit_trail.push(RowWord { index, bits: self.unspent[index] });
        self.prices[clique] = amount + if self.unspent.has(clique) { price } else { 0 };
        self.unspent.insert(clique);
        self.work += 6;
    }

    /// Spends all that the cliques at `vertex` have left, and returns the sum.
    #[inline(always)]
    pub fn spend_all(&mut self, vertex: Vertex) -> i64 {
        let mut sum = 0;
        for &RowWord { index, bits } in
            &self.words[self.starts[vertex as usize]..self.starts[vertex as usize + 1]]
        {
            let before = self.unspent[index];
            self.bit_trail.push(RowWord { index, bits: before });
            self.unspent[index] = before & !bits;
            self.work += 6;
            for bit in [before & bits].ones() {
                sum += self.prices[index * 64 + bit];
                self.work += 2;
            }
        }
        sum
    }

    /// Goes backwards, so an entry that changed twice ends with its oldest value.
    #[inline(always)]
    pub fn undo(&mut self, Checkpoint { bit_trail, price_trail }: Checkpoint) {
        self.bit_trail[bit_trail..]
            .iter()
            .rev()
            .for_each(|word| self.unspent[word.index] = word.bits);
        self.price_trail[price_trail..]
            .iter()
            .rev()
            .for_each(|&(clique, price)| self.prices[clique] = price);
        self.bit_trail.truncate(bit_trail);
        self.price_trail.truncate(price_trail);
    }

    /// The work done since the last call.
    #[inline(always)]
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }
}
