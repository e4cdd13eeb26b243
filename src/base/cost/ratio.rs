//! Non-negative fractions of big integers, for the costs that do not fit machine words.
//!
//! The type of `num-rational` only stores, prints and converts to a float. Its comparison and hash must never be called: they
//! work by continued fractions, with a stack frame for each term, so long costs overflow a small stack.
//!
//! The arithmetic is our own too, for two reasons. Big integers abort if memory runs out, so each operator first calls
//! `require_room_for` (`gcd` does not). And the gcd of two long numbers takes quadratic time, so each operator cancels only the
//! factors that can be common, given that its operands are in lowest terms.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Add, Div, Mul, Sub};

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::host::memory;

/// Operands of up to this many bytes in all skip the check for memory. The headroom that `host::memory` keeps free covers them.
const SHORT_BYTES: usize = 128;
/// The most memory that a product or a quotient holds at a time, scratch space included, as a multiple of its operands' bytes.
const WORKING_COPIES: usize = 16;

/// Always non-negative and in lowest terms, so that equal values have equal numerators and denominators.
#[derive(Clone, Debug)]
pub(crate) struct Ratio(BigRational);

impl Ratio {
    /// Reduces the fraction to lowest terms. The denominator must be positive. This does not check for memory, so its callers do
    /// so as they read the digits, or accept only short numbers.
    pub fn new(numerator: BigInt, denominator: BigInt) -> Self {
        let common = gcd(&numerator, &denominator);
        Self::from_coprime(numerator / &common, denominator / common)
    }

    /// For a fraction that is already in lowest terms.
    pub fn from_coprime(numerator: BigInt, denominator: BigInt) -> Self {
        debug_assert!(!numerator.is_negative() && denominator.is_positive());
        Self(BigRational::new_raw(numerator, denominator))
    }

    pub fn from_integer(value: BigInt) -> Self {
        Self::from_coprime(value, BigInt::one())
    }

    pub fn numer(&self) -> &BigInt {
        self.0.numer()
    }

    pub fn denom(&self) -> &BigInt {
        self.0.denom()
    }

    /// The memory that the digits take.
    pub fn bytes(&self) -> usize {
        bytes_of(self.numer()) + bytes_of(self.denom())
    }

    /// The numerators of `self` and `other` over the product of their denominators. They compare, and divide, as the
    /// fractions do.
    pub fn cross_multiplied(&self, other: &Self) -> (BigInt, BigInt) {
        require_room_for(self.bytes() + other.bytes());
        (self.numer() * other.denom(), other.numer() * self.denom())
    }

    /// `a/b ± c/d`, by Knuth's method (TAOCP 4.5.1). The result is `t / (b·d/g)`, and only a factor of `g` can cancel from it. If
    /// one term is short, so is `g`, and this takes linear time.
    fn add_or_subtract(&self, other: &Self, operation: fn(BigInt, BigInt) -> BigInt) -> Self {
        require_room_for(self.bytes() + other.bytes());
        let (a, b, c, d) = (self.numer(), self.denom(), other.numer(), other.denom());
        let g = gcd(b, d);
        let b_over_g = b / &g;
        let t = operation(a * (d / &g), c * &b_over_g);
        let common = gcd(&t, &g);
        Self::from_coprime(t / &common, b_over_g * (d / common))
    }
}

fn bytes_of(value: &BigInt) -> usize {
    value.bits().div_ceil(8) as usize
}

fn require_room_for(operand_bytes: usize) {
    if operand_bytes > SHORT_BYTES {
        memory::require(WORKING_COPIES * operand_bytes);
    }
}

/// The greatest common divisor of two non-negative numbers. `gcd(0, b)` is `b`, so a zero result reduces to `0/1`. One division
/// comes first, because the binary algorithm of `num-bigint` is slow on numbers of very different lengths.
pub(super) fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (short, long) = if a < b { (a, b) } else { (b, a) };
    if short.is_zero() { long.clone() } else { (long % short).gcd(short) }
}

/// An `e` with `2^(e − 2) < numerator / denominator < 2^e`. Both must be positive: a number of `n` bits is in `[2^(n − 1), 2^n)`.
pub(super) fn magnitude(numerator: &BigInt, denominator: &BigInt) -> i64 {
    numerator.bits() as i64 - denominator.bits() as i64 + 1
}

/// The float nearest to a non-negative quotient, or infinity if it is too large. `to_f64` needs no lowest terms, and gives `None`
/// only for `0/0`.
pub(super) fn nearest_float(numerator: &BigInt, denominator: &BigInt) -> f64 {
    require_room_for(bytes_of(numerator) + bytes_of(denominator));
    BigRational::new_raw(numerator.clone(), denominator.clone()).to_f64().unwrap_or(f64::INFINITY)
}

impl PartialEq for Ratio {
    fn eq(&self, other: &Self) -> bool {
        (self.numer(), self.denom()) == (other.numer(), other.denom())
    }
}

impl Eq for Ratio {}

impl Hash for Ratio {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.numer(), self.denom()).hash(state);
    }
}

impl Ord for Ratio {
    fn cmp(&self, other: &Self) -> Ordering {
        let (left, right) = self.cross_multiplied(other);
        left.cmp(&right)
    }
}

impl PartialOrd for Ratio {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Zero for Ratio {
    fn zero() -> Self {
        Self::from_integer(BigInt::ZERO)
    }

    fn is_zero(&self) -> bool {
        self.numer().is_zero()
    }
}

impl Add for &Ratio {
    type Output = Ratio;

    fn add(self, other: Self) -> Ratio {
        self.add_or_subtract(other, Add::add)
    }
}

/// The trait `Zero` requires this. The test for zero only saves time.
impl Add for Ratio {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        if self.is_zero() { other } else { &self + &other }
    }
}

/// `other` must not be the greater.
impl Sub for &Ratio {
    type Output = Ratio;

    fn sub(self, other: Self) -> Ratio {
        self.add_or_subtract(other, Sub::sub)
    }
}

/// `factor` must not be negative.
impl Mul<BigInt> for &Ratio {
    type Output = Ratio;

    fn mul(self, factor: BigInt) -> Ratio {
        require_room_for(self.bytes() + bytes_of(&factor));
        let common = gcd(&factor, self.denom());
        Ratio::from_coprime(self.numer() * (factor / &common), self.denom() / common)
    }
}

/// `divisor` must be positive.
impl Div<BigInt> for &Ratio {
    type Output = Ratio;

    fn div(self, divisor: BigInt) -> Ratio {
        require_room_for(self.bytes() + bytes_of(&divisor));
        let common = gcd(&divisor, self.numer());
        Ratio::from_coprime(self.numer() / &common, self.denom() * (divisor / common))
    }
}

impl fmt::Display for Ratio {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        require_room_for(self.bytes());
        self.0.fmt(formatter)
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    /// A positive integer. Small factors make common divisors likely. Half of the results are shifted, so that lengths differ.
    fn random_integer(rng: &mut Rng) -> BigInt {
        let factors = (0..rng.u32(..40)).map(|_| BigInt::from(rng.u32(1..30)));
        factors.product::<BigInt>() << [0, rng.u32(..1200)][rng.usize(..2)]
    }

    /// One random fraction, zero in one case of nine, as our type and as the reference type.
    fn random_pair(rng: &mut Rng) -> (Ratio, BigRational) {
        let (numerator, denominator) = (random_integer(rng) * rng.u8(..9), random_integer(rng));
        let ratio = Ratio::new(numerator.clone(), denominator.clone());
        (ratio, BigRational::new(numerator, denominator))
    }

    #[test]
    fn arithmetic_matches_the_reference() {
        let mut rng = Rng::with_seed(4);
        for _ in 0..2000 {
            let ((a, x), (b, y)) = (random_pair(&mut rng), random_pair(&mut rng));
            let whole = random_integer(&mut rng);
            assert_eq!(a.cmp(&b), x.cmp(&y));
            for (found, expected) in [
                (&a + &b, &x + &y),
                ((&a).max(&b) - (&a).min(&b), (&x - &y).abs()),
                (&a - &a, BigRational::zero()),
                (&a * BigInt::ZERO, BigRational::zero()),
                (&a * whole.clone(), &x * &whole),
                (&a / whole.clone(), &x / &whole),
            ] {
                // Equal texts show equal values in lowest terms, and that `Display` pads.
                assert_eq!(format!("{found:9}"), format!("{expected:9}"));
            }
        }
    }

    /// Floats are `ε = 2^−52` apart above 1, and `δ = 2^−1074` apart above 0. `f64::MAX` is `2^1024 − 2^971`, and is odd.
    #[test]
    fn a_tie_rounds_to_the_even_float() {
        let power = |exponent: u32| BigInt::one() << exponent;
        for (numerator, denominator, expected) in [
            (power(53) + 1, power(53), 1.0),                      // 1 + ε/2
            (power(53) + 3, power(53), 1.0 + 2.0 * f64::EPSILON), // 1 + 3ε/2
            (power(0), power(1075), 0.0),                         // δ/2
            (power(0) * 3, power(1075), f64::from_bits(2)),       // 3δ/2, to 2δ
            (power(1024) - power(970) - 1, power(0), f64::MAX),   // Just below the next tie.
            (power(1024) - power(970), power(0), f64::INFINITY),  // Between MAX and 2^1024.
        ] {
            assert_eq!(nearest_float(&numerator, &denominator), expected);
        }
    }
}
