//! A part's *coarse weights*: the exact weights, divided by a power of two and rounded down, so that their sum fits an `i64`.
//!
//! The bounds and local search compute in these, whatever the type of the exact weights is. Rounding down keeps a lower bound
//! valid, and a solution is weighed exactly when it is posted. Small whole costs need no division, and are unchanged.

use crate::base::cost::{WORD_WEIGHT_BITS, Weight};
use crate::base::graph::Weighted;
use crate::host::memory::List;

pub(crate) struct CoarseWeights {
    /// A coarse weight of 1 stands for an exact weight of `2^shift`.
    pub(super) shift: u64,
    /// The weights rounded down. Stored only if one is zero: otherwise they equal the weights of `positive`.
    floors: Option<List<i64>>,
    /// The part's graph with the rounded weights, each raised to at least 1, as local search needs.
    pub(super) positive: Weighted<i64>,
    /// The mean of the weights of `positive`.
    pub(super) mean: f64,
}

impl CoarseWeights {
    /// The weights rounded down. A lower bound must use these, since a raised weight would make it invalid.
    pub(super) fn floors(&self) -> &[i64] {
        self.floors.as_deref().unwrap_or(&self.positive.weights)
    }

    /// Converts a lower bound for the `floors` to a lower bound for the exact weights.
    pub(super) fn exact_bound<W: Weight>(&self, bound: i64) -> W {
        W::from_coarse(bound, self.shift)
    }

    pub fn new<W: Weight>(problem: &Weighted<W>) -> Self {
        let shift = W::total(&problem.weights).bit_length().saturating_sub(WORD_WEIGHT_BITS.into());
        let floors = problem.coarse_weights(shift);
        let positive = problem.with_weights(&floors);
        let mean = positive.weights.iter().sum::<i64>() as f64 / floors.len() as f64;
        Self { shift, floors: floors.contains(&0).then_some(floors), positive, mean }
    }
}
