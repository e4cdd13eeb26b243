//! The bound of a packing, in exact integer arithmetic.
//!
//! For multipliers `y ≥ 0` on valid rows `a·x ≥ b`, every solution costs `Σ y·b + Σ r·x` or more,
//! where `r = c − Σ y·a` are the reduced costs. So `Σ y·b` plus the negative `r` is a lower bound.

use super::packing::Packing;
use crate::cost::WORD_WEIGHT_BITS;
use crate::graph::Vertex;
use crate::memory::List;

/// Multipliers are rounded down to fixed point with this many bits after the point.
const FRACTION_BITS: u32 = 30;
const ONE: i128 = 1 << FRACTION_BITS;

#[derive(Default)]
pub(crate) struct Certificate {
    /// Each vertex's share of the bound. A row lies in one component, and its value goes to its
    /// first vertex.
    shares: List<i128>,
    reduced_costs: List<i128>,
}

impl Certificate {
    pub fn new(packing: &Packing, weights: &[i64]) -> Self {
        let mut reduced_costs: List<i128> =
            weights.iter().map(|&weight| i128::from(weight) * ONE).collect();
        let mut shares = List::filled(weights.len(), 0);
        for (row, terms) in packing.rows().filter(|(row, _)| row.multiplier > 0.0) {
            let multiplier = fixed_point(row.multiplier);
            shares[terms[0].vertex as usize] += multiplier * i128::from(row.bound);
            for term in terms {
                reduced_costs[term.vertex as usize] -= multiplier * i128::from(term.weight);
            }
        }
        for (share, &reduced_cost) in shares.iter_mut().zip(&reduced_costs) {
            *share += reduced_cost.min(0);
        }
        Self { shares, reduced_costs }
    }

    fn share_of(&self, component: &[Vertex]) -> i128 {
        component.iter().map(|&vertex| self.shares[vertex as usize]).sum()
    }

    /// A lower bound for one component. Weights are whole, so it is rounded up.
    pub fn bound(&self, component: &[Vertex]) -> i64 {
        round_up(self.share_of(component))
    }

    /// The same if a vertex is kept, and if it is deleted: one of the two adds its reduced cost.
    pub fn conditional_bounds(
        &self,
        component: &[Vertex],
    ) -> impl Iterator<Item = (Vertex, [i64; 2])> {
        let share = self.share_of(component);
        component.iter().map(move |&vertex| {
            let reduced_cost = self.reduced_costs[vertex as usize];
            (vertex, [share - reduced_cost.min(0), share + reduced_cost.max(0)].map(round_up))
        })
    }

    /// The whole bound before rounding, to follow its progress.
    pub fn value(&self) -> f64 {
        self.shares.iter().sum::<i128>() as f64 / ONE as f64
    }
}

/// No multiplier gains from passing the total weight, and the cap keeps the sums inside `i128`.
fn fixed_point(multiplier: f64) -> i128 {
    let capped = multiplier.min((1u64 << WORD_WEIGHT_BITS) as f64);
    let whole = capped as i64;
    i128::from(whole) * ONE + i128::from(((capped - whole as f64) * ONE as f64) as i64)
}

fn round_up(amount: i128) -> i64 {
    ((amount + ONE - 1) >> FRACTION_BITS).clamp(0, i128::from(i64::MAX / 2)) as i64
}
