//! The Lagrangian bound of a set of multipliers, in exact integer arithmetic.
//!
//! For multipliers `y ≥ 0` on valid rows `a·x ≥ b`, every solution costs `Σ y·b + Σ r·x` or more, where `r = c − Σ y·a` are
//! the reduced costs. Each `x` is between 0 and 1, so `Σ y·b` plus the negative `r` is a lower bound. That holds for any
//! multipliers, so skipping, capping or rounding them leaves the bound valid.
//!
//! The variables are usually a graph's vertices, and their costs `c` are its weights. The odd cycles add variables for edges.

use super::programme::Packing;
use crate::base::cost::WORD_WEIGHT_BITS;
use crate::base::graph::Vertex;
use crate::host::memory::List;

/// Multipliers are rounded down to fixed point with this many bits after the point.
pub(crate) const FRACTION_BITS: u32 = 30;
const ONE: i128 = 1 << FRACTION_BITS;

/// All amounts are in fixed point. The exception is a bound straight from [`Self::of_rows`]: it is in the caller's own scale,
/// so only [`Self::total`] may read it.
#[derive(Default)]
pub(crate) struct DualBound {
    /// What each variable adds to the bound: its reduced cost if that is negative, and `y·b` for each row whose last term it
    /// is. Any of its terms would do: a row lies in one component, so the contributions of a component sum to its bound.
    contributions: List<i128>,
    reduced_costs: List<i128>,
}

/// A row times a multiplier that is not negative.
pub(crate) struct Multiple<T> {
    pub multiplier: i128,
    /// The right-hand side of the row `Σ coefficient × variable ≥ bound`.
    pub bound: i64,
    /// Variables with their coefficients.
    pub terms: T,
}

impl DualBound {
    /// The bound of the packing's rows under their own multipliers.
    pub fn new(packing: &Packing, weights: &[i64]) -> Self {
        Self::with_multipliers(packing, packing.rows().map(|(row, _)| row.multiplier), weights)
    }

    /// The bound of the packing's rows under other multipliers, one for each row.
    #[inline]
    pub fn with_multipliers(
        packing: &Packing,
        multipliers: impl Iterator<Item = f64>,
        weights: &[i64],
    ) -> Self {
        let used = packing.rows().zip(multipliers).filter(|&(_, multiplier)| multiplier > 0.0);
        let multiples = used.map(|((row, terms), multiplier)| {
            // −1 turns a row `a·x ≤ b` into `−a·x ≥ −b`. Other rows have the sign 1.
            let sign = row.sense as i64;
            Multiple {
                multiplier: fixed_point(multiplier),
                bound: sign * i64::from(row.bound),
                terms: terms
                    .iter()
                    .map(move |term| (term.vertex as usize, sign * i64::from(term.coefficient))),
            }
        });
        let costs = weights.iter().map(|&weight| i128::from(weight) * ONE).collect();
        // A multiplier is at most 2⁸⁰ in fixed point, so a sum overflows only if its coefficients and bounds total about 2⁴⁷.
        Self::of_rows(costs, multiples).expect("the multipliers are capped")
    }

    /// The bound for any variables between 0 and 1, with `costs` and multipliers in one scale. `None` if a sum overflows.
    #[inline]
    pub fn of_rows<T: Iterator<Item = (usize, i64)>>(
        costs: List<i128>,
        multiples: impl Iterator<Item = Multiple<T>>,
    ) -> Option<Self> {
        let mut contributions = List::filled(costs.len(), 0i128);
        let mut reduced_costs = costs;
        for Multiple { multiplier, bound, terms } in multiples {
            debug_assert!(multiplier >= 0);
            let mut last = 0;
            for (variable, coefficient) in terms {
                let charge = multiplier.checked_mul(coefficient.into())?;
                reduced_costs[variable] = reduced_costs[variable].checked_sub(charge)?;
                last = variable;
            }
            contributions[last] =
                contributions[last].checked_add(multiplier.checked_mul(bound.into())?)?;
        }
        for (contribution, &reduced_cost) in contributions.iter_mut().zip(&reduced_costs) {
            *contribution = contribution.checked_add(reduced_cost.min(0))?;
        }
        Some(Self { contributions, reduced_costs })
    }

    /// The whole bound, in the scale of the costs and the multipliers. `None` if the sum overflows.
    pub fn total(&self) -> Option<i128> {
        self.contributions
            .iter()
            .try_fold(0i128, |sum, &contribution| sum.checked_add(contribution))
    }

    fn sum_over(&self, component: &[Vertex]) -> i128 {
        component.iter().map(|&vertex| self.contributions[vertex as usize]).sum()
    }

    /// A lower bound for one component. Weights are whole, so it is rounded up.
    pub fn bound(&self, component: &[Vertex]) -> i64 {
        round_up(self.sum_over(component))
    }

    /// A lower bound for the whole graph, rounded up.
    pub fn rounded_bound(&self) -> i64 {
        round_up(self.contributions.iter().sum())
    }

    /// For each vertex of `component`, the component's bound `[if the vertex is kept, if it is deleted]`. The bound counts
    /// `min(r, 0)` for the vertex. Keeping the vertex replaces that by 0, and deleting it by `r`.
    pub fn conditional_bounds(
        &self,
        component: &[Vertex],
    ) -> impl Iterator<Item = (Vertex, [i64; 2])> {
        let sum = self.sum_over(component);
        component.iter().map(move |&vertex| {
            let reduced_cost = self.reduced_costs[vertex as usize];
            let if_kept = sum - reduced_cost.min(0);
            (vertex, [if_kept, if_kept + reduced_cost].map(round_up))
        })
    }

    /// The bound of the whole graph before rounding, which shows progress of less than a unit.
    pub fn value(&self) -> f64 {
        self.contributions.iter().sum::<i128>() as f64 / ONE as f64
    }
}

/// Rounds a multiplier, which is not negative, down to fixed point. It is first capped, to keep the sums inside `i128`. The cap
/// is above the total weight of a graph, and a greater multiplier would give no better bound.
pub(crate) fn fixed_point(multiplier: f64) -> i128 {
    let capped = multiplier.min((1u64 << WORD_WEIGHT_BITS) as f64);
    let whole = capped as i64;
    let fraction = ((capped - whole as f64) * ONE as f64) as i64;
    i128::from(whole) * ONE + i128::from(fraction)
}

/// Rounds a bound in fixed point up to a whole weight. That is valid, since every solution has a whole weight of 0 or more.
/// The cap can only weaken the bound, and lets callers add to it without overflow.
fn round_up(amount: i128) -> i64 {
    ((amount + ONE - 1) >> FRACTION_BITS).clamp(0, i128::from(i64::MAX / 2)) as i64
}
