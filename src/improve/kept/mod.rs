//! A cluster subgraph under one move: force a deleted vertex in, and evict what conflicts.

mod lists;
mod table;

pub(crate) use lists::KeptLists;
pub(crate) use table::KeptTable;

use crate::base::graph::Vertex;

/// Vertices are screened in blocks of this many.
pub(crate) const BLOCK: usize = 32;
pub(crate) type Block = [f32; BLOCK];

#[inline(always)]
fn block_bits(row: &[u64], block: usize) -> u32 {
    (row[block / 2] >> (block % 2 * BLOCK)) as u32
}

/// The *price* of a deleted vertex is the least weight that must be evicted to keep it, alone or in a neighbouring
/// cluster. Its *loss* is the price less its own weight.
///
/// A cluster is named by one of its members, its *host*. A vertex without a host stands alone.
pub(crate) trait Kept {
    /// Keeps all but the marked vertices, which are a solution.
    fn load(&mut self, deleted: &[bool]);

    /// The deleted vertices, as a row.
    fn deleted(&self) -> &[u64];

    /// The deleted vertices of `block` whose losses may be at most their `leeways`.
    fn screen(&mut self, block: usize, leeways: &Block) -> u32;

    /// If the price of `vertex` is at most `allowance`, gives the price and the host, and lists the
    /// [`conflicts`](Self::conflicts).
    fn price(&mut self, vertex: Vertex, allowance: i64) -> Option<(i64, Option<Vertex>)>;

    /// What the last vertex that could be afforded must evict.
    fn conflicts(&self) -> &[Vertex];

    /// The last vertex that was priced stays deleted, and later screens may rely on its price.
    fn remember_price(&mut self, _vertex: Vertex) {}

    /// Screens rely on no earlier price.
    fn forget_prices(&mut self) {}

    /// Keeps `vertex`, which has no conflict.
    fn keep(&mut self, vertex: Vertex, host: Option<Vertex>);

    /// Deletes `vertex`, and gives a host for what is left of its cluster.
    fn release(&mut self, vertex: Vertex) -> Option<Vertex>;

    /// Tells the screens that `vertex` has been evicted, and no longer stands in the way of its neighbours.
    fn note_eviction(&mut self, _vertex: Vertex) {}

    /// The same for all of `evicted`, as part of a move that may be undone. It reports the deleted vertices that may now
    /// gain by being kept, perhaps more than once.
    fn note_trial_evictions(&mut self, evicted: &[Vertex], report: impl FnMut(Vertex));

    /// Ends the trial of an eviction, which either stands or has been undone.
    fn end_trial_eviction(&mut self, _vertex: Vertex, _stands: bool) {}

    /// About the most that keeping `vertex` could gain.
    fn hope(&self, vertex: Vertex) -> f32;

    /// The work done since the last call.
    fn take_work(&mut self) -> usize;

    /// Makes the move that has just been priced.
    #[inline(always)]
    fn insert(&mut self, vertex: Vertex, host: Option<Vertex>) {
        for index in 0..self.conflicts().len() {
            let evicted = self.conflicts()[index];
            self.release(evicted);
            self.note_eviction(evicted);
        }
        self.keep(vertex, host);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::bits::Bits;
    use crate::testing::{Small, flags, members};

    /// Every move must be the cheapest way in, by brute force, and be refused only past its allowance.
    fn assert_moves_are_exact(small: &Small, mut kept: impl Kept, rng: &mut fastrand::Rng) {
        let weight = |set| small.cost_of(set).to_f64() as i64;
        kept.load(&flags(
            *rng.choice(&small.minimal_solutions(small.all())).unwrap(),
            small.order(),
        ));
        for _ in 0..12 {
            let before = kept.deleted()[0] as u32;
            let Some(vertex) = rng.choice(members(before)) else { return };
            let within = small.all() & !before | 1 << vertex;
            let ways = small
                .minimal_solutions(within)
                .into_iter()
                .filter(|evicted| evicted >> vertex & 1 == 0);
            let price = ways.map(weight).min().unwrap();
            let allowance = price + rng.i64(-1..2);
            let screened =
                kept.screen(0, &[(allowance - weight(1 << vertex)) as f32; BLOCK]) >> vertex & 1
                    == 1;
            assert!(screened || allowance < price);
            let priced = kept.price(vertex, allowance);
            assert_eq!(priced.map(|it| it.0), (price <= allowance).then_some(price));
            priced.inspect(|&(_, host)| kept.insert(vertex, host));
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
