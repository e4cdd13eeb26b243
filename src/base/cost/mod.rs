//! Exact costs, and the integer weights that the algorithms use in their place.
//!
//! A *cost* is an exact rational number, as the caller gave it. Before the algorithms run, all costs are divided by one
//! common step, which gives whole *weights*. The step is the costs' common unit if the weights then fit their type, and
//! otherwise the weights are rounded down. A bound in weights, times the step, is a bound in costs.
//!
//! | file | job |
//! | --- | --- |
//! | `mod.rs`, `sum.rs` | `Cost` and its arithmetic. |
//! | `parse.rs`, `convert.rs` | Costs from text, and from Rust's number types. |
//! | `vertex_costs.rs` | `Costs`, the cost of each vertex of a graph. |
//! | `scale.rs`, `weight.rs` | From costs to weights, and the integer types that a weight can have. |
//! | `ratio.rs`, `short_ratio.rs` | Fractions of big integers, and a fast form for the fractions that fit machine words. |

mod convert;
mod parse;
mod ratio;
mod scale;
mod short_ratio;
mod sum;
mod vertex_costs;
mod weight;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::num::NonZeroU64;
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::error::{Error, Result};
use crate::host::memory;

pub use convert::IntoCost;
pub(crate) use ratio::Ratio;
use ratio::{magnitude, nearest_float};
pub(crate) use scale::Scaled;
pub(crate) use vertex_costs::Costs;
pub(crate) use weight::{WIDE_WEIGHT_BITS, WORD_WEIGHT_BITS, Weight, search_weight_bits};

/// An exact, non-negative rational number: a vertex's cost, a solution's, or a bound.
///
/// ```
/// use cvd::Cost;
///
/// let sum = &"0.25".parse::<Cost>()? + &Cost::fraction(1, 3)?;
/// assert_eq!(sum.to_string(), "7/12");
/// # Ok::<(), cvd::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Cost(Form);

/// The value is always in lowest terms, and is `Small` whenever it fits. So equal values have equal forms, and equality and
/// hashing can be derived.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Form {
    /// The numerator and the denominator.
    Small(u64, NonZeroU64),
    Big(Arc<Ratio>),
}

impl Cost {
    /// No cost.
    pub const ZERO: Self = Self(Form::Small(0, NonZeroU64::MIN));
    /// The cost of a vertex that was given no other.
    pub const ONE: Self = Self(Form::Small(1, NonZeroU64::MIN));

    /// `numerator / denominator`. Fails if the denominator is zero.
    pub fn fraction(numerator: u64, denominator: u64) -> Result<Self> {
        let divisor = numerator.gcd(&denominator).max(1);
        match NonZeroU64::new(denominator / divisor) {
            Some(reduced) => Ok(Self(Form::Small(numerator / divisor, reduced))),
            None => Err(invalid(format_args!("{numerator}/0"), ZERO_DENOMINATOR)),
        }
    }

    /// The exact value of a float. Fails if it is negative or not finite.
    pub fn from_f64(value: f64) -> Result<Self> {
        if !value.is_finite() {
            return Err(invalid(value, "is not finite"));
        }
        if value < 0.0 {
            return Err(invalid(format_args!("{value:?}"), NEGATIVE));
        }
        if value == 0.0 {
            return Ok(Self::ZERO);
        }
        let (mantissa, exponent, _) = num_traits::Float::integer_decode(value);
        let zeros = mantissa.trailing_zeros();
        Ok(Self::dyadic(mantissa >> zeros, i64::from(exponent) + i64::from(zeros)))
    }

    /// The nearest float.
    pub fn to_f64(&self) -> f64 {
        match self.small() {
            // Both convert exactly, so the quotient is rounded once.
            Some((numerator, denominator))
                if (numerator | denominator) >> f64::MANTISSA_DIGITS == 0 =>
            {
                numerator as f64 / denominator as f64
            }
            _ => {
                let ratio = self.ratio();
                nearest_float(ratio.numer(), ratio.denom())
            }
        }
    }

    /// The greatest float that is not above this value, so that a lower bound stays one.
    pub fn to_f64_down(&self) -> f64 {
        let nearest = self.to_f64();
        match Self::from_f64(nearest) {
            Ok(exact) if exact <= *self => nearest,
            _ => nearest.next_down(),
        }
    }

    pub(crate) fn power_of_two(exponent: i64) -> Self {
        Self::dyadic(1, exponent)
    }

    /// A cheap estimate of the binary logarithm: an `e` with `2^(e − 2) < self < 2^e`, or `None` for zero.
    #[inline]
    pub(crate) fn magnitude(&self) -> Option<i64> {
        match &self.0 {
            Form::Small(numerator, denominator) => {
                Some(i64::from(numerator.checked_ilog2()?) - i64::from(denominator.ilog2()) + 1)
            }
            Form::Big(ratio) => Some(magnitude(ratio.numer(), ratio.denom())),
        }
    }

    /// The cost `odd × 2^exponent`. An odd factor keeps the fraction in lowest terms.
    fn dyadic(odd: u64, exponent: i64) -> Self {
        let shift = exponent.unsigned_abs();
        if exponent >= 0 && shift <= u64::from(odd.leading_zeros()) {
            Self::from(odd << shift)
        } else if exponent >= 0 {
            Self::from_ratio(Ratio::from_integer(BigInt::from(odd) << shift))
        } else if let Some(power) = 1u64.checked_shl(shift as u32).and_then(NonZeroU64::new) {
            Self(Form::Small(odd, power))
        } else {
            Self::from_ratio(Ratio::from_coprime(odd.into(), BigInt::from(1) << shift))
        }
    }

    /// `ratio` must be non-negative and in lowest terms.
    pub(crate) fn from_ratio(ratio: Ratio) -> Self {
        let denominator = ratio.denom().to_u64().and_then(NonZeroU64::new);
        match (ratio.numer().to_u64(), denominator) {
            (Some(numerator), Some(denominator)) => Self(Form::Small(numerator, denominator)),
            _ => Self(Form::Big(Arc::new(ratio))),
        }
    }

    /// The value as a fraction of big integers. For a small cost, this allocates.
    pub(crate) fn ratio(&self) -> Cow<'_, Ratio> {
        match &self.0 {
            Form::Small(numerator, denominator) => {
                Cow::Owned(Ratio::from_coprime((*numerator).into(), denominator.get().into()))
            }
            Form::Big(ratio) => Cow::Borrowed(ratio),
        }
    }

    /// Call this before storing a cost. Big integers abort if memory runs out, so this counts a big cost against the memory
    /// that the library keeps free, and unwinds in good time if that runs low.
    pub(crate) fn require_memory(&self) {
        if let Form::Big(ratio) = &self.0 {
            memory::require(memory::SMALL_BYTES + ratio.bytes());
        }
    }

    /// The numerator and the denominator, if each fits a word.
    #[inline]
    fn small(&self) -> Option<(u64, u64)> {
        match self.0 {
            Form::Small(numerator, denominator) => Some((numerator, denominator.get())),
            Form::Big(_) => None,
        }
    }

    /// Whether `self ≤ other × numerator / denominator`.
    pub(crate) fn is_within(&self, numerator: u32, denominator: u32, other: &Self) -> bool {
        let (left, right) = self.ratio().cross_multiplied(&other.ratio());
        left * denominator <= right * numerator
    }

    /// `self − other`, or zero if `other` is the greater.
    pub(crate) fn saturating_minus(&self, other: &Self) -> Self {
        if self <= other { Self::ZERO } else { Self::from_ratio(&*self.ratio() - &*other.ratio()) }
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        let other = other.ratio();
        Self::from_ratio(&(&*self.ratio() * other.numer().clone()) / other.denom().clone())
    }

    /// `self / step`, rounded up.
    pub(crate) fn div_ceil(&self, step: &Ratio) -> BigInt {
        let (dividend, divisor) = self.ratio().cross_multiplied(step);
        dividend.div_ceil(&divisor)
    }

    /// The relative gap `(self − lower) / self`, for a bound `lower` that is at most `self`. It is zero if both are zero.
    pub(crate) fn relative_gap(&self, lower: &Self) -> f64 {
        let (high, low) = self.ratio().cross_multiplied(&lower.ratio());
        debug_assert!(low <= high, "a bound is above a cost");
        if high == low { 0.0 } else { nearest_float(&(&high - low), &high) }
    }
}

const NEGATIVE: &str =
    "is negative (see \"Negative costs\" in docs/embedding.md: fix the vertex as deleted)";
const ZERO_DENOMINATOR: &str = "has a zero denominator";

fn invalid(value: impl fmt::Display, fault: &'static str) -> Error {
    Error::InvalidCost { value: value.to_string(), fault }
}

impl From<u64> for Cost {
    #[inline]
    fn from(value: u64) -> Self {
        Self(Form::Small(value, NonZeroU64::MIN))
    }
}

impl Ord for Cost {
    fn cmp(&self, other: &Self) -> Ordering {
        if let (Some((a, b)), Some((c, d))) = (self.small(), other.small()) {
            return (u128::from(a) * u128::from(d)).cmp(&(u128::from(c) * u128::from(b)));
        }
        // Magnitudes that differ by 2 or more decide the order without a big product. So does a zero, which has none.
        match (self.magnitude(), other.magnitude()) {
            (Some(own), Some(theirs)) if own.abs_diff(theirs) < 2 => {
                if self == other {
                    Ordering::Equal
                } else {
                    self.ratio().cmp(&other.ratio())
                }
            }
            (own, theirs) => own.cmp(&theirs),
        }
    }
}

impl PartialOrd for Cost {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Lowest terms, as `7` or `22/3`.
impl fmt::Display for Cost {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.ratio().fmt(formatter)
    }
}

impl fmt::Debug for Cost {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Doubles, long decimals or multiples of a long unit, near the limits of `Form::Small` and `ShortRatio`.
    pub(super) fn awkward_costs(rng: &mut fastrand::Rng, count: usize) -> Vec<Cost> {
        let (kind, spread, offset) = (rng.u8(..4), rng.i32(1..90), rng.i32(-150..100));
        let unit = Ratio::new(BigInt::from(rng.u128(1..) >> rng.u32(..64)) + 1, 7.into());
        let mut cost = || match kind {
            _ if rng.u8(..8) == 0 => rng.u64(..3).into(),
            0 => Cost::from_f64(rng.f64() * 2f64.powi(offset + rng.i32(0..spread))).unwrap(),
            1 => Cost::from_f64(rng.f64() * 2f64.powi(rng.i32(-spread..spread))).unwrap(),
            2 => format!("{}e{}", rng.u64(..), offset / 3 + rng.i32(0..4)).parse().unwrap(),
            _ => Cost::from_ratio(&unit * (BigInt::from(rng.u8(..)) << spread)),
        };
        (0..count).map(|_| cost()).collect()
    }

    #[test]
    fn floats_convert_exactly() {
        let mut rng = fastrand::Rng::with_seed(1);
        let extremes = [0.0, -0.0, 0.1, 1e-20, 2f64.powi(63), 2f64.powi(64), f64::MAX, 5e-324];
        let random = std::iter::repeat_with(|| f64::from_bits(rng.u64(..f64::INFINITY.to_bits())));
        for value in extremes.into_iter().chain(random.take(500)) {
            let cost = Cost::from_f64(value).unwrap();
            let (numerator, denominator) =
                num_rational::BigRational::from_float(value).unwrap().into_raw();
            assert_eq!(cost, Cost::from_ratio(Ratio::new(numerator, denominator)));
            assert_eq!((cost.to_f64(), cost.to_f64_down()), (value, value));
        }
    }

    #[test]
    fn the_order_is_that_of_the_fractions() {
        let mut rng = fastrand::Rng::with_seed(12);
        let costs: Vec<_> = (0..40).flat_map(|_| awkward_costs(&mut rng, 5)).collect();
        for (a, b) in costs.iter().flat_map(|a| costs.iter().map(move |b| (a, b))) {
            assert_eq!(a.cmp(b), a.ratio().cmp(&b.ratio()), "{a} {b}");
        }
    }

    #[test]
    fn a_bound_is_never_rounded_up() {
        let tenth = Cost::fraction(1, 10).unwrap();
        assert_eq!((tenth.to_f64(), tenth.to_f64_down()), (0.1, 0.1f64.next_down()));
        assert_eq!("1e400".parse::<Cost>().unwrap().to_f64_down(), f64::MAX);
        assert_eq!("1e-400".parse::<Cost>().unwrap().to_f64_down(), 0.0);
    }

    #[test]
    fn bad_values_are_named() {
        let message = |result: Result<Cost>| result.unwrap_err().to_string();
        assert_eq!(message(Cost::fraction(3, 0)), "cost 3/0 has a zero denominator");
        assert_eq!(message(Cost::fraction(0, 0)), "cost 0/0 has a zero denominator");
        let negative = message(Cost::from_f64(-1.5));
        assert!(negative.starts_with("cost -1.5 is negative (see \"Negative costs\" in docs/"));
        assert_eq!(message(Cost::from_f64(f64::NAN)), "cost NaN is not finite");
    }
}
