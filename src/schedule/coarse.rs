//! A part's weights in words, for the techniques that only steer or only bound.

use crate::base::cost::{WORD_WEIGHT_BITS, Weight};
use crate::base::graph::Weighted;
use crate::host::memory::List;

pub(crate) struct Coarse {
    /// A coarse weight stands for two to this power.
    pub(super) shift: u64,
    /// `None` if they are the positive weights.
    floors: Option<List<i64>>,
    /// None is zero, for the local search.
    pub(super) positive: Weighted<i64>,
    /// Of the positive weights.
    pub(super) mean: f64,
}

impl Coarse {
    /// Rounded down, for the bounds.
    pub(super) fn floors(&self) -> &[i64] {
        self.floors.as_deref().unwrap_or(&self.positive.weights)
    }

    /// A bound on the floors as one on the part's own weights.
    pub(super) fn exact<W: Weight>(&self, bound: i64) -> W {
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
