//! Costs as a short fraction times a power of two, for arithmetic that allocates nothing.

use num_bigint::BigInt;
use num_integer::Integer;

use super::{Cost, Fraction, Ratio};

/// The numerator and denominator of a cost leave a bit spare, for long division.
const PART_BITS: u64 = 127;

/// `top / bottom × 2^exponent`, with `bottom` odd. That holds any double, and 38 decimal digits.
#[derive(Clone, Copy)]
pub(super) struct Binary {
    top: u128,
    bottom: u128,
    exponent: i64,
}

impl Binary {
    pub const ZERO: Self = Self { top: 0, bottom: 1, exponent: 0 };

    /// In lowest terms, with `top` odd or zero. `None` if the cost is too long.
    #[inline]
    pub fn of(cost: &Cost) -> Option<Self> {
        let ((top, up), (bottom, down)) = match &cost.0 {
            Fraction::Small(0, _) => return Some(Self::ZERO),
            Fraction::Small(top, bottom) => (split_word(*top), split_word(bottom.get())),
            Fraction::Big(ratio) => (split_big(ratio.numer())?, split_big(ratio.denom())?),
        };
        Some(Self { top, bottom, exponent: up - down })
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        self.top == 0
    }

    #[inline]
    pub fn is_one(self) -> bool {
        (self.top, self.bottom, self.exponent) == (1, 1, 0)
    }

    pub fn ratio(self) -> Ratio {
        if self.is_zero() {
            return Ratio::from_integer(BigInt::ZERO);
        }
        let common = if self.bottom == 1 { 1 } else { self.top.gcd(&self.bottom) };
        let zeros = self.top.trailing_zeros();
        let exponent = self.exponent + i64::from(zeros);
        Ratio::from_coprime(
            BigInt::from((self.top >> zeros) / common) << exponent.max(0),
            BigInt::from(self.bottom / common) << (-exponent).max(0),
        )
    }

    /// The sum, not in lowest terms. `None` if it is too long.
    #[inline]
    pub fn plus(self, other: Self) -> Option<Self> {
        if self.is_zero() {
            return Some(other);
        }
        let bottom = common_multiple(self.bottom, other.bottom)?;
        let unit = Self { top: 1, bottom, exponent: self.exponent.min(other.exponent) };
        Some(Self { top: self.in_units(unit)?.checked_add(other.in_units(unit)?)?, ..unit })
    }

    /// The greatest number that divides both, which are in lowest terms. `None` if it is too long.
    #[inline]
    pub fn common_unit(self, other: Self) -> Option<Self> {
        if self.is_zero() || other.is_zero() {
            return Some(if self.is_zero() { other } else { self });
        }
        let divides = self.top == 1 || other.top.is_multiple_of(self.top);
        Some(Self {
            top: if divides { self.top } else { self.top.gcd(&other.top) },
            bottom: common_multiple(self.bottom, other.bottom)?,
            exponent: self.exponent.min(other.exponent),
        })
    }

    /// `self / unit`, where `unit` divides `self` part by part. `None` if it is past 128 bits.
    #[inline]
    pub fn in_units(self, unit: Self) -> Option<u128> {
        if self.is_zero() {
            return Some(0);
        }
        debug_assert!(self.top.is_multiple_of(unit.top) && unit.bottom.is_multiple_of(self.bottom));
        let mut count = if unit.top == 1 { self.top } else { self.top / unit.top };
        if unit.bottom != self.bottom {
            count = count.checked_mul(unit.bottom / self.bottom)?;
        }
        let shift = self.exponent - unit.exponent;
        (shift <= i64::from(count.leading_zeros())).then(|| count << shift)
    }

    /// `self / 2^exponent` rounded down, which must fit.
    #[inline]
    pub fn in_powers_of_two(self, exponent: i64) -> u128 {
        let mut shift = self.exponent - exponent;
        let (mut quotient, mut remainder) =
            if self.bottom == 1 { (self.top, 0) } else { self.top.div_rem(&self.bottom) };
        while shift > 0 && remainder != 0 {
            let bits = shift.min(self.bottom.leading_zeros().into());
            let (digits, rest) = (remainder << bits).div_rem(&self.bottom);
            (quotient, remainder, shift) = (quotient << bits | digits, rest, shift - bits);
        }
        let distance = u32::try_from(shift.unsigned_abs()).unwrap_or(u32::MAX);
        if shift < 0 { quotient.unbounded_shr(distance) } else { quotient.unbounded_shl(distance) }
    }
}

/// The least one. Once `running` has seen a few denominators it nearly always is the answer.
#[inline]
fn common_multiple(running: u128, next: u128) -> Option<u128> {
    if next == 1 || next == running || running.is_multiple_of(next) {
        return Some(running);
    }
    running.checked_mul(next / running.gcd(&next))
}

/// The odd part of a positive number, and the exponent of the rest.
#[inline]
fn split_word(value: u64) -> (u128, i64) {
    let zeros = value.trailing_zeros();
    ((value >> zeros).into(), zeros.into())
}

/// The same, unless the odd part is too long.
fn split_big(value: &BigInt) -> Option<(u128, i64)> {
    let zeros = value.trailing_zeros()?;
    if value.bits() - zeros > PART_BITS {
        return None;
    }
    let mut digits = value.iter_u64_digits().skip((zeros / 64) as usize).map(u128::from);
    let [low, middle, high] = std::array::from_fn(|_| digits.next().unwrap_or(0));
    let offset = (zeros % 64) as u32;
    Some(((middle << 64 | low) >> offset | high.unbounded_shl(128 - offset), zeros as i64))
}
