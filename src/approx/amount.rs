//! The two arithmetics of the local-ratio loop.

use num_bigint::BigInt;
use num_traits::Zero;

use crate::base::cost::Ratio;

/// What is left of a cost.
pub(crate) trait Amount: Clone + Ord + Zero {
    /// `self / weight`, rounded down.
    fn share(&self, weight: u64) -> Self;

    fn add_multiple(&mut self, share: &Self, weight: u64);

    /// Subtracts `share × weight`, and tells whether too little is left to share out again.
    fn spend(&mut self, share: &Self, weight: u64) -> bool;
}

/// Fixed point. Rounding down keeps the bound valid, but may lose a little of the factor of 2.
impl Amount for u128 {
    #[inline]
    fn share(&self, weight: u64) -> Self {
        if weight == 1 { *self } else { self / u128::from(weight) }
    }

    #[inline]
    fn add_multiple(&mut self, share: &Self, weight: u64) {
        *self += share * u128::from(weight);
    }

    #[inline]
    fn spend(&mut self, share: &Self, weight: u64) -> bool {
        *self -= share * u128::from(weight);
        *self < u128::from(weight)
    }
}

impl Amount for Ratio {
    fn share(&self, weight: u64) -> Self {
        self / BigInt::from(weight)
    }

    fn add_multiple(&mut self, share: &Self, weight: u64) {
        *self = &*self + &(share * BigInt::from(weight));
    }

    fn spend(&mut self, share: &Self, weight: u64) -> bool {
        *self = &*self - &(share * BigInt::from(weight));
        self.is_zero()
    }
}
