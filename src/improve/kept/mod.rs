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

pub(crate) trait Kept {
    /// Keeps all but the marked vertices, which are a solution.
    fn load(&mut self, deleted: &[bool]);

    /// The deleted vertices, as a row.
    fn deleted(&self) -> &[u64];

    /// The deleted vertices of `block` that may get in for a net loss of at most their `leeways`.
    #[inline(always)]
    fn screen(&mut self, block: usize, _leeways: &Block) -> u32 {
        block_bits(self.deleted(), block)
    }

    /// Keeps `vertex`, alone or in a neighbouring cluster, if it finds a way that evicts a weight of
    /// at most `allowance`. Returns that weight.
    fn try_insert(&mut self, vertex: Vertex, allowance: i64) -> Option<i64>;

    /// The work done since the last call.
    fn take_work(&mut self) -> usize;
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
            assert_eq!(kept.try_insert(vertex, allowance), (price <= allowance).then_some(price));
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
