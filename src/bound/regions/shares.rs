//! Each vertex's weight, split among the regions that hold it.
//!
//! A solution restricts to a solution of each region. So as long as no vertex gives out more than its
//! weight, the regions' optima add up to a bound.

use crate::base::graph::Vertex;
use crate::bound::packing::Packing;
use crate::host::memory::List;

#[derive(Clone, Copy)]
pub(super) struct Share {
    pub vertex: Vertex,
    pub region: u32,
    pub weight: i64,
    /// Whether the region's last optimum deleted the vertex.
    pub is_deleted: bool,
}

pub(super) struct Shares {
    /// By region, and then by vertex.
    shares: List<Share>,
    /// The places in `shares`, by vertex.
    by_vertex: List<usize>,
}

impl Shares {
    /// Each row of `packing`, whose multipliers are `scale` times too small, goes to the core that holds
    /// most of it, and takes its part of the weights along. The region's optimum is then at least what
    /// its rows gave. Without rows, the regions are the cores.
    pub fn new(weights: &[i64], cores: &[u32], packing: &Packing, scale: f64) -> Self {
        let (mut left, mut shares) = (List::from(weights), List::new());
        let mut row_cores = List::new();
        for (row, terms) in packing.rows().filter(|(row, _)| row.multiplier > 0.0) {
            row_cores.refill(terms.iter().map(|term| cores[term.vertex as usize]));
            row_cores.sort_unstable();
            let region =
                row_cores.chunk_by(u32::eq).max_by_key(|run| run.len()).map_or(0, |run| run[0]);
            for term in terms.iter().filter(|term| cores[term.vertex as usize] != region) {
                let wanted = (row.multiplier * scale * f64::from(term.weight)) as i64;
                let weight = wanted.clamp(0, left[term.vertex as usize]);
                left[term.vertex as usize] -= weight;
                shares.push(Share { vertex: term.vertex, region, weight, is_deleted: false });
            }
        }
        let own =
            |(vertex, (&region, &weight))| Share { vertex, region, weight, is_deleted: false };
        shares.extend((0..).zip(cores.iter().zip(&left)).map(own));

        let key = |share: &Share| (share.region, share.vertex);
        shares.sort_unstable_by_key(key);
        let merge =
            |run: &[Share]| Share { weight: run.iter().map(|share| share.weight).sum(), ..run[0] };
        let shares: List<Share> = shares.chunk_by(|a, b| key(a) == key(b)).map(merge).collect();
        let mut by_vertex: List<usize> = (0..shares.len()).collect();
        by_vertex.sort_unstable_by_key(|&place| shares[place].vertex);
        Self { shares, by_vertex }
    }

    pub fn share_count(&self) -> usize {
        self.shares.len()
    }

    pub fn of_region(&mut self, region: u32) -> &mut [Share] {
        let [start, end] = [region, region + 1]
            .map(|region| self.shares.partition_point(|share| share.region < region));
        &mut self.shares[start..end]
    }

    /// Where regions disagree on a vertex, moves up to `step` of its weight from each that kept it to one
    /// that paid for it. This is a subgradient step, and keeps each vertex's total.
    pub fn shift(&mut self, weights: &[i64], step: f64) {
        let shares = &mut self.shares;
        let mut start = 0;
        while let Some(&first) = self.by_vertex.get(start) {
            let vertex = shares[first].vertex;
            let count = self.by_vertex[start..]
                .iter()
                .take_while(|&&place| shares[place].vertex == vertex)
                .count();
            let places = &self.by_vertex[start..start + count];
            start += count;
            let Some(&payer) = places
                .iter()
                .filter(|&&place| shares[place].is_deleted)
                .max_by_key(|&&place| shares[place].weight)
            else {
                continue;
            };
            for &place in places {
                if !shares[place].is_deleted {
                    let moved =
                        shares[place].weight.min((step * weights[vertex as usize] as f64) as i64);
                    shares[place].weight -= moved;
                    shares[payer].weight += moved;
                }
            }
            debug_assert_eq!(
                places.iter().map(|&place| shares[place].weight).sum::<i64>(),
                weights[vertex as usize]
            );
        }
    }
}
