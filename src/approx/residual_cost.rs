//! The two number types in which the local-ratio loop can run: 128-bit fixed point, and exact rationals.
//!
//! A step takes the least `cost / weight` over the terms of an inequality as its *multiplier*, and subtracts `multiplier ×
//! weight` from the cost of each term's vertex. So no cost goes below zero.

use num_bigint::BigInt;
use num_traits::Zero;

use crate::base::cost::Ratio;

/// What is left of a vertex's cost after the steps so far. A step's multiplier and the lower bound have the same type.
pub(crate) trait ResidualCost: Clone + Ord + Zero {
    /// `self / weight`. Fixed point rounds down.
    fn divided_by(&self, weight: u64) -> Self;

    /// Adds `multiplier × weight`.
    fn add_multiple(&mut self, multiplier: &Self, weight: u64);

    /// Subtracts `multiplier × weight`, and tells whether the rest counts as zero. In fixed point, a rest below `weight` does:
    /// each step must bring a cost to zero, but the term that set the multiplier keeps the remainder of its division.
    fn subtract_multiple(&mut self, multiplier: &Self, weight: u64) -> bool;
}

/// Fixed point. Rounding down keeps the bound valid, but may lose a little of the factor of 2.
impl ResidualCost for u128 {
    #[inline]
    fn divided_by(&self, weight: u64) -> Self {
        if weight == 1 { *self } else { self / u128::from(weight) }
    }

    #[inline]
    fn add_multiple(&mut self, multiplier: &Self, weight: u64) {
        *self += multiplier * u128::from(weight);
    }

    #[inline]
    fn subtract_multiple(&mut self, multiplier: &Self, weight: u64) -> bool {
        *self -= multiplier * u128::from(weight);
        *self < u128::from(weight)
    }
}

impl ResidualCost for Ratio {
    fn divided_by(&self, weight: u64) -> Self {
        self / BigInt::from(weight)
    }

    fn add_multiple(&mut self, multiplier: &Self, weight: u64) {
        *self = &*self + &(multiplier * BigInt::from(weight));
    }

    fn subtract_multiple(&mut self, multiplier: &Self, weight: u64) -> bool {
        *self = &*self - &(multiplier * BigInt::from(weight));
        self.is_zero()
    }
}
