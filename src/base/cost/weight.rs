//! The integer types that a weight can have, and how large the weights of each type may be.
//!
//! A weight is a cost as a whole multiple of the costs' common unit. Where that needs too many bits, `scale.rs` may round down to
//! a multiple of a power of two. The reductions and the searches only add, subtract and compare weights, and are generic over
//! [`Weight`]. Code that needs an `i64` works on *coarse* weights, from which the low bits are dropped.

use std::fmt::Debug;
use std::hash::Hash;
use std::ops::{AddAssign, SubAssign};

use num_bigint::BigInt;
use num_traits::{FromPrimitive, Signed, ToPrimitive};

/// If a graph's weights are `i64`, they sum to less than two to this power. That leaves room to add many such sums, and
/// makes each weight an exact `f64`.
pub(crate) const WORD_WEIGHT_BITS: u32 = 50;

/// If a graph's weights are `i128`, they sum to less than two to this power. That leaves room to multiply the total by any
/// number of vertices, as an exact search may: a graph has fewer than `2^31` vertices, and `92 + 31 < 127`.
pub(crate) const WIDE_WEIGHT_BITS: u32 = 92;

/// The most bits in the total of the `i64` weights for an exact search of `order` vertices. The search fixes a vertex
/// as kept by raising its weight as far as the total, so `order` times the total must still fit. Since
/// `order < 2^(ilog2 + 1)`, that product stays below `2^61`, which leaves two bits for adding such products.
pub(crate) fn search_weight_bits(order: usize) -> u32 {
    WORD_WEIGHT_BITS.min(60 - order.max(1).ilog2())
}

/// An integer type for weights. `i64` serves whole costs and short decimals, `i128` serves doubles, and `BigInt` takes the
/// rest.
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
    /// False for `BigInt`. Its arithmetic takes most of the time anyway, so callers do not compile specialised copies of
    /// their loops for it.
    const IS_FIXED_WIDTH: bool = true;

    /// The length of a non-negative weight in bits.
    fn bit_length(&self) -> u64;

    /// `self / 2^shift`, rounded down. The result must fit an `i64`.
    fn coarse(&self, shift: u64) -> i64;

    /// `coarse × 2^shift`.
    fn from_coarse(coarse: i64, shift: u64) -> Self;

    /// The weight as a float, for statistics and estimates.
    fn approximate(&self) -> f64 {
        self.to_f64().unwrap_or(f64::INFINITY)
    }

    /// Call this before making `count` weights of about this size. A `BigInt` aborts if memory runs out, so for that type
    /// this checks that the memory is there, and otherwise unwinds with the library's error.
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
        // A big integer takes about 32 bytes besides its digits.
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
