//! Whole-number costs, for algorithms that only add, subtract and compare.

use std::fmt::Debug;
use std::hash::Hash;
use std::ops::{AddAssign, SubAssign};

use num_bigint::BigInt;
use num_traits::{FromPrimitive, Signed, ToPrimitive};

/// The weights of a graph in `i64` sum to less than two to this power. That leaves room for sums
/// of sums, and makes each weight an exact `f64`.
pub(crate) const WORD_WEIGHT_BITS: u32 = 50;

/// The same for `i128`, with room for an exact search on any graph.
pub(crate) const WIDE_WEIGHT_BITS: u32 = 92;

/// The same limit for an exact search, which may raise each of `order` weights to their total.
pub(crate) fn search_weight_bits(order: usize) -> u32 {
    WORD_WEIGHT_BITS.min(60 - order.max(1).ilog2())
}

/// `i64` serves whole costs and decimals, `i128` serves doubles, and `BigInt` takes the rest.
pub(crate) trait Weight:
    Clone
    + Debug
    + Hash
    + Ord
    + Signed
    + ToPrimitive
    + From<i64>
    + Into<BigInt>
    + TryFrom<BigInt>
    + FromPrimitive
    + Send
    + Sync
    + 'static
    + for<'a> AddAssign<&'a Self>
    + for<'a> SubAssign<&'a Self>
{
    /// Whether arithmetic is a few instructions. If not, it outweighs all else, and nothing is compiled
    /// more than once for the sake of speed.
    const IS_FIXED_WIDTH: bool = true;

    /// The length of a non-negative weight in bits.
    fn bit_length(&self) -> u64;

    /// `self / 2^shift` rounded down, which must fit.
    fn coarse(&self, shift: u64) -> i64;

    /// `coarse × 2^shift`.
    fn from_coarse(coarse: i64, shift: u64) -> Self;

    /// For statistics.
    fn approximate(&self) -> f64 {
        self.to_f64().unwrap_or(f64::INFINITY)
    }

    /// Goes before making `count` weights of about this size.
    fn require_room_for(&self, _count: usize) {}

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        sum += other;
        sum
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        let mut difference = self.clone();
        difference -= other;
        difference
    }

    #[inline(always)]
    fn total<'a>(weights: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut total = Self::zero();
        for weight in weights {
            total += weight;
        }
        total
    }
}

macro_rules! impl_weight {
    ($integer:ty) => {
        impl Weight for $integer {
            fn bit_length(&self) -> u64 {
                u64::from(Self::BITS - self.leading_zeros())
            }

            fn coarse(&self, shift: u64) -> i64 {
                (self >> shift) as i64
            }

            fn from_coarse(coarse: i64, shift: u64) -> Self {
                Self::from(coarse) << shift
            }
        }
    };
}

impl_weight!(i64);
impl_weight!(i128);

impl Weight for BigInt {
    const IS_FIXED_WIDTH: bool = false;

    fn require_room_for(&self, count: usize) {
        crate::host::memory::require(count.saturating_mul(32 + self.bits() as usize / 8));
    }

    fn bit_length(&self) -> u64 {
        self.bits()
    }

    fn coarse(&self, shift: u64) -> i64 {
        (self >> shift).to_i64().expect("the shift was chosen to fit")
    }

    fn from_coarse(coarse: i64, shift: u64) -> Self {
        Self::from(coarse) << shift
    }
}
