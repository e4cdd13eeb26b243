//! The state of the local search, and its *basic move*: keep a deleted vertex, and *evict* (delete) the kept vertices that
//! conflict with it.
//!
//! The vertex either stands alone, and evicts all its kept neighbours. Or it joins a neighbouring cluster, and evicts its
//! non-neighbours in that cluster and its kept neighbours outside. The *price* of the vertex is the least weight that one of
//! these ways evicts. Its *loss* is the price less its own weight, which is the change in cost.
//!
//! Nearly all moves are refused. So a cheap *screen* first picks the promising vertices of a block, and only those are priced.
//! [`KeptTable`] screens by a table that it keeps up to date, and suits a dense graph with few clusters. [`KeptLists`] suits any
//! graph. It screens by *remembered prices*, which an eviction may lower, so it must be told of each eviction.
//!
//! A move starts with `price`, and is then made in one of two ways:
//! - For good: `insert`.
//! - In a *trial*, a series of moves that may be undone: `release` for each conflict, `keep`, and `note_trial_evictions`. At the
//!   end of the trial, each evicted vertex gets an `end_trial_eviction`. To undo the trial, the caller reverses each `keep` by a
//!   `release`, and each `release` by a `keep`.

mod lists;
mod table;

pub(crate) use lists::KeptLists;
pub(crate) use table::KeptTable;

use crate::base::graph::Vertex;

/// Vertices are screened in blocks of this many, which suits vector instructions. A *lane* is a position in a block.
pub(crate) const BLOCK: usize = 32;
pub(crate) type Block = [f32; BLOCK];

/// The bits of `row` for the vertices of `block`. A word holds two blocks.
#[inline(always)]
fn block_bits(row: &[u64], block: usize) -> u32 {
    (row[block / 2] >> (block % 2 * BLOCK)) as u32
}

/// A solution, held as the clusters of its kept vertices.
///
/// A move names the cluster that a vertex joins by a *mate*, which is any member of that cluster. A vertex without a mate
/// stands alone. The methods with an empty default serve only the remembered prices.
pub(crate) trait Kept {
    /// Makes the solution `deleted` the current state.
    fn load(&mut self, deleted: &[bool]);

    /// The deleted vertices, as a bit set.
    fn deleted(&self) -> &[u64];

    /// A mask of the lanes of `block` whose vertices are deleted, and may have a loss of at most their `thresholds`. A screen
    /// may err either way: that wastes a pricing or misses a move, but never makes a move wrong.
    fn screen(&mut self, block: usize, thresholds: &Block) -> u32;

    /// If the price of the deleted `vertex` is at most `max_price`, returns the price and the mate, and lists the
    /// [`conflicts`](Self::conflicts). The mate is never a conflict. The solution does not change.
    fn price(&mut self, vertex: Vertex, max_price: i64) -> Option<(i64, Option<Vertex>)>;

    /// The vertices that the move must evict, after a successful [`price`](Self::price). The list lasts until the next pricing.
    fn conflicts(&self) -> &[Vertex];

    /// Lets later screens rely on the price of `vertex`, which must be the last vertex that was priced, with success or not.
    fn remember_price(&mut self, _vertex: Vertex) {}

    /// Drops all remembered prices. Some may be too high by now, and so hide a move from the screen.
    fn forget_prices(&mut self) {}

    /// Keeps `vertex` in the cluster of `mate`. Its conflicts must have been released.
    fn keep(&mut self, vertex: Vertex, mate: Option<Vertex>);

    /// Deletes `vertex`, and returns a mate in what is left of its cluster, or `None` if it stood alone. The remembered
    /// prices stay as they are.
    fn release(&mut self, vertex: Vertex) -> Option<Vertex>;

    /// Lowers the remembered prices of the neighbours of `vertex`, which has been released for good.
    fn note_eviction(&mut self, _vertex: Vertex) {}

    /// Like [`note_eviction`](Self::note_eviction) for all of `evicted`, in a trial. Also reports the deleted vertices whose loss
    /// may now be negative, some perhaps more than once.
    fn note_trial_evictions(&mut self, evicted: &[Vertex], report: impl FnMut(Vertex));

    /// Makes the trial eviction of `vertex` final for the remembered prices, or takes it back. The solution does not change.
    fn end_trial_eviction(&mut self, _vertex: Vertex, _is_accepted: bool) {}

    /// An optimistic estimate of the gain, or negated loss, of `vertex`. Like the screen, it only guides the search.
    fn gain_estimate(&self, vertex: Vertex) -> f32;

    /// The work done since the last call.
    fn take_work(&mut self) -> usize;

    /// Makes the move that has just been priced.
    #[inline(always)]
    fn insert(&mut self, vertex: Vertex, mate: Option<Vertex>) {
        for index in 0..self.conflicts().len() {
            let evicted = self.conflicts()[index];
            self.release(evicted);
            self.note_eviction(evicted);
        }
        self.keep(vertex, mate);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::bits::Bits;
    use crate::testing::{Small, flags, members};

    /// Each move must be the cheapest way to keep its vertex, by brute force, and must be refused exactly if that way costs
    /// more than `max_price`. No price is remembered here, so the screen must miss no move. Each set is a bit mask.
    fn assert_moves_are_exact(small: &Small, mut kept: impl Kept, rng: &mut fastrand::Rng) {
        let weight = |set| small.cost_of(set).to_f64() as i64;
        kept.load(&flags(
            *rng.choice(&small.minimal_solutions(small.all())).unwrap(),
            small.order(),
        ));
        for _ in 0..12 {
            let before = kept.deleted()[0] as u32;
            let Some(vertex) = rng.choice(members(before)) else { return };
            // A way to keep `vertex` is a solution, without `vertex`, of the subgraph on `vertex` and the kept vertices.
            let within = (small.all() & !before) | 1 << vertex;
            let ways = small
                .minimal_solutions(within)
                .into_iter()
                .filter(|evicted| evicted >> vertex & 1 == 0);
            let price = ways.map(weight).min().unwrap();
            let max_price = price + rng.i64(-1..2);
            let max_loss = (max_price - weight(1 << vertex)) as f32;
            let screened = kept.screen(0, &[max_loss; BLOCK]) >> vertex & 1 == 1;
            assert!(screened || max_price < price);
            let priced = kept.price(vertex, max_price);
            assert_eq!(priced.map(|(price, _)| price), (price <= max_price).then_some(price));
            priced.inspect(|&(_, mate)| kept.insert(vertex, mate));
            let after = kept.deleted()[0] as u32;
            assert!(small.is_cluster(!after));
            if kept.deleted().has(vertex as usize) {
                assert_eq!(after, before);
            } else {
                assert_eq!(weight(after), weight(before) + price - weight(1 << vertex));
            }
        }
    }

    #[test]
    fn both_forms_price_moves_exactly() {
        let mut rng = fastrand::Rng::with_seed(16);
        for _ in 0..500 {
            let small = Small::random_positive(&mut rng, 11);
            let problem = small.weighted();
            assert_moves_are_exact(
                &small,
                KeptLists::new(&problem.graph, &problem.weights),
                &mut rng,
            );
            assert_moves_are_exact(
                &small,
                KeptTable::new(&problem, &problem.graph.bit_rows()),
                &mut rng,
            );
        }
    }
}
