//! A part's weights in words, for the techniques that only steer or only bound.

use crate::base::cost::{WORD_WEIGHT_BITS, Weight};
use crate::base::graph::Weighted;
use crate::host::memory::List;

pub(crate) struct Coarse {
    /// A coarse weight stands for two to this power.
    pub(super) shift: u64,
    /// Rounded down, for the bounds.
    pub(super) floors: List<i64>,
    /// None is zero, for the local search.
    pub(super) positive: Weighted<i64>,
    /// Whether the mean is several times the least.
    pub(super) is_varied: bool,
}

impl Coarse {
    /// A bound on the floors as one on the part's own weights.
    pub(super) fn exact<W: Weight>(&self, bound: i64) -> W {
        W::from_coarse(bound, self.shift)
    }

    pub fn new<W: Weight>(problem: &Weighted<W>) -> Self {
        let shift = W::total(&problem.weights).bit_length().saturating_sub(WORD_WEIGHT_BITS.into());
        let floors = problem.coarse_weights(shift);
        let (least, total) =
            (floors.iter().copied().min().unwrap_or(0), floors.iter().sum::<i64>());
        Self {
            shift,
            is_varied: total / floors.len() as i64 > 3 * least,
            positive: problem.with_weights(&floors),
            floors,
        }
    }
}
