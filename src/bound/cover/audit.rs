//! The bound of a set of prices, in exact integer arithmetic.
//!
//! Any prices that are not negative will do. Whatever the clusters at a root are short of is added, and
//! then the prices together are at least what any solution keeps.

use super::cones::Cone;
use super::pool::Pool;
use super::pricing::Pricing;
use super::programme::Row;
use super::tuning::Pace;
use crate::base::graph::Vertex;
use crate::host::memory::List;

/// Weights are scaled up to sum to about two to this power, so that prices can be whole.
const TOTAL_BITS: u32 = 56;
/// Prices that pass the total weight prove nothing. Cutting them off here keeps every sum inside `i64`.
const MOST_PRICES: i64 = 1 << (TOTAL_BITS + 2);

pub(super) struct Audit {
    /// Scaled up by two to the power `fraction_bits`, as are all amounts here.
    weights: List<i64>,
    fraction_bits: u32,
    total_weight: i64,
    pricing: Pricing,
    /// What the prices allow to be kept, once every root has been visited.
    most_kept: i128,
}

impl Audit {
    pub fn new(weights: &[i64]) -> Self {
        let total = weights.iter().sum::<i64>();
        let fraction_bits = TOTAL_BITS - total.max(1).ilog2();
        Self {
            weights: weights.iter().map(|weight| weight << fraction_bits).collect(),
            fraction_bits,
            total_weight: total << fraction_bits,
            pricing: Pricing::default(),
            most_kept: 0,
        }
    }

    /// Takes the rows' `prices`, which are in units of the mean weight.
    pub fn begin(&mut self, rows: &Pool<Row>, prices: &[f32], pace: &Pace) {
        let (pricing, mut room) = (&mut self.pricing, MOST_PRICES);
        let mean_weight = self.total_weight as f64 / self.weights.len() as f64;
        (pricing.mean_weight, pricing.work_limit) = (mean_weight, pace.pricing_work);
        let whole = |&price: &f32| {
            let whole = ((f64::from(price) * mean_weight) as i64).clamp(0, room);
            room -= whole;
            whole
        };
        pricing.prices.refill(prices.iter().map(whole));
        pricing.weights.clone_from(&self.weights);
        self.most_kept = 0;
        for ((row, members), &price) in
            rows.entries.iter().zip(rows.members.iter()).zip(&pricing.prices)
        {
            self.most_kept += i128::from(price) * i128::from(row.kind.capacity());
            if row.kind != Row::Clique {
                for &member in members {
                    // A vertex that is paid too much counts as paid in full, which only weakens the bound.
                    let weight = &mut pricing.weights[member as usize];
                    *weight = (*weight - price).max(0);
                }
            }
        }
        let is_priced_clique =
            |row: usize| rows.entries[row].kind == Row::Clique && pricing.prices[row] > 0;
        rows.index(&mut pricing.cliques_at, is_priced_clique);
    }

    /// Pays for the clusters at `root`, and reports the worst paid of them. Returns the work done.
    pub fn visit(
        &mut self,
        rows: &Pool<Row>,
        (root, cone): (Vertex, &Cone),
        pace: &Pace,
        report: impl FnMut(&[Vertex]),
    ) -> usize {
        let floor = -((pace.column_margin * self.weights[root as usize] as f64) as i64);
        let (excess, work) = self.pricing.search(root, cone, floor, report);
        // A solution has one cluster with this root at most, so this alone would do. But all of them
        // touch the root's cliques, and the price of a large one helps the next roots too.
        self.most_kept += i128::from(excess);
        if excess > 0 && self.most_kept < i128::from(MOST_PRICES) {
            let cliques = self.pricing.cliques_at.get(root as usize);
            if let Some(&largest) =
                cliques.iter().max_by_key(|&&clique| rows.members.get(clique as usize).len())
            {
                self.pricing.prices[largest as usize] += excess;
            }
        }
        work
    }

    /// The rows' prices with what has been added, in units of the mean weight.
    pub fn prices(&self) -> impl Iterator<Item = f32> {
        self.pricing.prices.iter().map(|&price| (price as f64 / self.pricing.mean_weight) as f32)
    }

    /// After every root has been visited. Weights are whole, so what can be kept is rounded down.
    pub fn bound(&self) -> i64 {
        let most_kept = self.most_kept.min(self.total_weight.into()) as i64;
        (self.total_weight >> self.fraction_bits) - (most_kept >> self.fraction_bits)
    }
}
