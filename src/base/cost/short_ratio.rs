//! The fast path for exact arithmetic on costs: a fraction of two `u128`, times a power of two. Its arithmetic allocates
//! nothing.
//!
//! Sums and scaling try this form first. An operation returns `None` if its result does not fit, and the caller then takes
//! a slower path.

use num_bigint::BigInt;
use num_integer::Integer;

use super::{Cost, Form, Ratio};

/// The most bits in the odd part of a cost's numerator or denominator. The long division in `in_powers_of_two` needs the
/// one spare bit to shift its remainder.
const MAX_ODD_BITS: u64 = 127;

/// `numerator / denominator × 2^exponent`, with an odd denominator. Any double fits, as do decimals of 38 digits.
#[derive(Clone, Copy)]
pub(super) struct ShortRatio {
    numerator: u128,
    denominator: u128,
    exponent: i64,
}

impl ShortRatio {
    pub const ZERO: Self = Self { numerator: 0, denominator: 1, exponent: 0 };

    /// The cost in lowest terms, with a numerator that is odd or zero. `None` if the cost is too long.
    #[inline]
    pub fn of(cost: &Cost) -> Option<Self> {
        let ((numerator, numerator_twos), (denominator, denominator_twos)) = match &cost.0 {
            Form::Small(0, _) => return Some(Self::ZERO),
            Form::Small(numerator, denominator) => {
                (odd_part_of_word(*numerator), odd_part_of_word(denominator.get()))
            }
            Form::Big(ratio) => (odd_part_of_big(ratio.numer())?, odd_part_of_big(ratio.denom())?),
        };
        Some(Self { numerator, denominator, exponent: numerator_twos - denominator_twos })
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        self.numerator == 0
    }

    #[inline]
    pub fn is_one(self) -> bool {
        (self.numerator, self.denominator, self.exponent) == (1, 1, 0)
    }

    /// The same value in big integers, reduced to lowest terms.
    pub fn ratio(self) -> Ratio {
        if self.is_zero() {
            return Ratio::from_integer(BigInt::ZERO);
        }
        let common = if self.denominator == 1 { 1 } else { self.numerator.gcd(&self.denominator) };
        let zeros = self.numerator.trailing_zeros();
        let exponent = self.exponent + i64::from(zeros);
        Ratio::from_coprime(
            BigInt::from((self.numerator >> zeros) / common) << exponent.max(0),
            BigInt::from(self.denominator / common) << (-exponent).max(0),
        )
    }

    /// The sum, which need not be in lowest terms. `None` if it is too long.
    #[inline]
    pub fn plus(self, other: Self) -> Option<Self> {
        if self.is_zero() {
            return Some(other);
        }
        // Count both terms in a unit that divides them, and add the counts.
        let denominator = least_common_multiple(self.denominator, other.denominator)?;
        let unit = Self { numerator: 1, denominator, exponent: self.exponent.min(other.exponent) };
        Some(Self { numerator: self.in_units(unit)?.checked_add(other.in_units(unit)?)?, ..unit })
    }

    /// The greatest number of which both are whole multiples: the gcd of the numerators, over the lcm of the denominators,
    /// times the lesser power of two. Both must be in lowest terms, with odd or zero numerators. `None` if it is too long.
    #[inline]
    pub fn common_unit(self, other: Self) -> Option<Self> {
        if self.is_zero() || other.is_zero() {
            return Some(if self.is_zero() { other } else { self });
        }
        let divides = self.numerator == 1 || other.numerator.is_multiple_of(self.numerator);
        Some(Self {
            numerator: if divides { self.numerator } else { self.numerator.gcd(&other.numerator) },
            denominator: least_common_multiple(self.denominator, other.denominator)?,
            exponent: self.exponent.min(other.exponent),
        })
    }

    /// The whole number `self / unit`, or `None` if it is past 128 bits. The unit's numerator must divide ours, our
    /// denominator must divide the unit's, and the unit's exponent must be no greater than ours.
    #[inline]
    pub fn in_units(self, unit: Self) -> Option<u128> {
        if self.is_zero() {
            return Some(0);
        }
        debug_assert!(
            self.numerator.is_multiple_of(unit.numerator)
                && unit.denominator.is_multiple_of(self.denominator)
        );
        let mut count =
            if unit.numerator == 1 { self.numerator } else { self.numerator / unit.numerator };
        if unit.denominator != self.denominator {
            count = count.checked_mul(unit.denominator / self.denominator)?;
        }
        let shift = self.exponent - unit.exponent;
        (shift <= i64::from(count.leading_zeros())).then(|| count << shift)
    }

    /// `self / 2^exponent`, rounded down. The result must fit 128 bits. `self` must come from [`Self::of`], which leaves the
    /// denominator a leading zero. A sum or a common unit may have none, and the long division would then never end.
    #[inline]
    pub fn in_powers_of_two(self, exponent: i64) -> u128 {
        let mut shift = self.exponent - exponent;
        let (mut quotient, mut remainder) = if self.denominator == 1 {
            (self.numerator, 0)
        } else {
            self.numerator.div_rem(&self.denominator)
        };
        // Long division. Throughout, `(quotient + remainder / denominator) × 2^shift` is the exact result. The remainder is
        // below the denominator, so it can be shifted by the denominator's leading zeros without overflow.
        while shift > 0 && remainder != 0 {
            let bits = shift.min(self.denominator.leading_zeros().into());
            let (digits, rest) = (remainder << bits).div_rem(&self.denominator);
            (quotient, remainder, shift) = (quotient << bits | digits, rest, shift - bits);
        }
        let distance = u32::try_from(shift.unsigned_abs()).unwrap_or(u32::MAX);
        if shift < 0 { quotient.unbounded_shr(distance) } else { quotient.unbounded_shl(distance) }
    }
}

/// `None` on overflow. `running` is the multiple of the denominators so far. It nearly always is the answer already, so
/// that case is tested first.
#[inline]
fn least_common_multiple(running: u128, next: u128) -> Option<u128> {
    if next == 1 || next == running || running.is_multiple_of(next) {
        return Some(running);
    }
    running.checked_mul(next / running.gcd(&next))
}

/// Writes a positive `value` as `odd × 2^exponent`, and returns those two.
#[inline]
fn odd_part_of_word(value: u64) -> (u128, i64) {
    let zeros = value.trailing_zeros();
    ((value >> zeros).into(), zeros.into())
}

/// As `odd_part_of_word`, or `None` if the odd part is too long.
fn odd_part_of_big(value: &BigInt) -> Option<(u128, i64)> {
    let zeros = value.trailing_zeros()?;
    if value.bits() - zeros > MAX_ODD_BITS {
        return None;
    }
    // Computes `value >> zeros` without allocating. The odd part lies within three 64-bit digits.
    let mut digits = value.iter_u64_digits().skip((zeros / 64) as usize).map(u128::from);
    let [low, middle, high] = std::array::from_fn(|_| digits.next().unwrap_or(0));
    let offset = (zeros % 64) as u32;
    Some(((middle << 64 | low) >> offset | high.unbounded_shl(128 - offset), zeros as i64))
}
