//! Fractions of big integers.
//!
//! `num-rational` compares and hashes by continued fractions, with a stack frame for each term, and
//! long costs overflow a small stack. So it serves only the tests, as a reference.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Sub};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::memory;

/// Arithmetic on operands up to this size is one of the small allocations.
const SHORT_BYTES: usize = 128;
/// What a product or a quotient holds at a time, scratch space included, in copies of its operands.
const WORKING_COPIES: usize = 16;

/// Non-negative and in lowest terms, so that equal values have equal parts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Ratio {
    numerator: BigInt,
    denominator: BigInt,
}

impl Ratio {
    pub fn new(numerator: BigInt, denominator: BigInt) -> Self {
        let common = gcd(&numerator, &denominator);
        Self::from_coprime(numerator / &common, denominator / common)
    }

    pub fn from_coprime(numerator: BigInt, denominator: BigInt) -> Self {
        debug_assert!(!numerator.is_negative() && denominator.is_positive());
        Self { numerator, denominator }
    }

    pub fn from_integer(value: BigInt) -> Self {
        Self::from_coprime(value, BigInt::one())
    }

    pub fn numer(&self) -> &BigInt {
        &self.numerator
    }

    pub fn denom(&self) -> &BigInt {
        &self.denominator
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.numerator) + bytes_of(&self.denominator)
    }

    /// Both numerators over one denominator.
    pub fn cross_multiplied(&self, other: &Self) -> (BigInt, BigInt) {
        require_room_for(self.bytes() + other.bytes());
        (&self.numerator * &other.denominator, &other.numerator * &self.denominator)
    }

    /// Knuth's addition (TAOCP 4.5.1). With one short term it takes linear time, where reducing the
    /// result in full would take quadratic.
    fn combine(&self, other: &Self, operation: fn(BigInt, BigInt) -> BigInt) -> Self {
        require_room_for(self.bytes() + other.bytes());
        let common = gcd(&self.denominator, &other.denominator);
        let own_part = &self.denominator / &common;
        let numerator = operation(
            &self.numerator * (&other.denominator / &common),
            &other.numerator * &own_part,
        );
        let excess = gcd(&numerator, &common);
        Self::from_coprime(numerator / &excess, own_part * (&other.denominator / excess))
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

/// One division first: the binary algorithm alone is slow on numbers of unlike length.
pub(super) fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (short, long) = if a < b { (a, b) } else { (b, a) };
    if short.is_zero() { long.clone() } else { (long % short).gcd(short) }
}

/// The float nearest to a non-negative quotient, and the even one of two. It is put together from
/// integers, so the host's rounding mode has no say.
pub(super) fn nearest_float(numerator: &BigInt, denominator: &BigInt) -> f64 {
    const STORED_BITS: i64 = f64::MANTISSA_DIGITS as i64 - 1;
    const LEAST_EXPONENT: i64 = f64::MIN_EXP as i64 - 1 - STORED_BITS;
    if numerator.is_zero() {
        return 0.0;
    }
    require_room_for(bytes_of(numerator) + bytes_of(denominator));
    let in_units_of = |exponent: i64| {
        (numerator << (-exponent).max(0) as u64, denominator << exponent.max(0) as u64)
    };
    let length_difference = numerator.bits() as i64 - denominator.bits() as i64;
    let (top, bottom) = in_units_of(length_difference);
    let leading_exponent = length_difference - i64::from(top < bottom);
    if leading_exponent >= i64::from(f64::MAX_EXP) {
        return f64::INFINITY;
    }

    let last_exponent = (leading_exponent - STORED_BITS).max(LEAST_EXPONENT);
    let (top, bottom) = in_units_of(last_exponent);
    let (mantissa, remainder) = top.div_rem(&bottom);
    let rounds_up = match (remainder << 1u8).cmp(&bottom) {
        Ordering::Less => false,
        Ordering::Equal => mantissa.is_odd(),
        Ordering::Greater => true,
    };
    let mantissa = mantissa.to_u64().expect("the unit leaves 53 bits") + u64::from(rounds_up);
    // The mantissa's leading bit carries into the exponent, and so does its overflow.
    f64::from_bits((((last_exponent - LEAST_EXPONENT) as u64) << STORED_BITS) + mantissa)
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
        self.numerator.is_zero()
    }
}

impl Add for &Ratio {
    type Output = Ratio;

    fn add(self, other: Self) -> Ratio {
        self.combine(other, Add::add)
    }
}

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
        self.combine(other, Sub::sub)
    }
}

impl Mul<BigInt> for &Ratio {
    type Output = Ratio;

    fn mul(self, factor: BigInt) -> Ratio {
        require_room_for(self.bytes() + bytes_of(&factor));
        let common = gcd(&factor, &self.denominator);
        Ratio::from_coprime(&self.numerator * (factor / &common), &self.denominator / common)
    }
}

impl Div<BigInt> for &Ratio {
    type Output = Ratio;

    fn div(self, divisor: BigInt) -> Ratio {
        require_room_for(self.bytes() + bytes_of(&divisor));
        let common = gcd(&divisor, &self.numerator);
        Ratio::from_coprime(&self.numerator / &common, &self.denominator * (divisor / common))
    }
}

impl fmt::Display for Ratio {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        require_room_for(self.bytes());
        if self.denominator.is_one() {
            return self.numerator.fmt(formatter);
        }
        formatter.pad_integral(true, "", &format!("{}/{}", self.numerator, self.denominator))
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use num_rational::BigRational;

    use super::*;

    /// Small factors make common divisors likely, and the shift reaches past both ends of the floats.
    fn random_integer(rng: &mut Rng) -> BigInt {
        let factors = (0..rng.u32(..40)).map(|_| BigInt::from(rng.u32(1..30)));
        factors.product::<BigInt>() << [0, rng.u32(..1200)][rng.usize(..2)]
    }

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
            assert_eq!(nearest_float(a.numer(), a.denom()), x.to_f64().unwrap(), "{a}");
            for (found, expected) in [
                (&a + &b, &x + &y),
                ((&a).max(&b) - (&a).min(&b), (&x - &y).abs()),
                (&a - &a, BigRational::zero()),
                (&a * BigInt::ZERO, BigRational::zero()),
                (&a * whole.clone(), &x * &whole),
                (&a / whole.clone(), &x / &whole),
            ] {
                assert_eq!(format!("{found:9}"), format!("{expected:9}"));
            }
        }
    }

    #[test]
    fn a_tie_rounds_to_the_even_float() {
        let power = |exponent: u32| BigInt::one() << exponent;
        for (numerator, denominator, expected) in [
            (power(53) + 1, power(53), 1.0),
            (power(53) + 3, power(53), 1.0 + 2.0 * f64::EPSILON),
            (power(0), power(1075), 0.0),
            (power(0) * 3, power(1075), f64::from_bits(2)),
            (power(1024) - power(970) - 1, power(0), f64::MAX),
            (power(1024) - power(970), power(0), f64::INFINITY),
        ] {
            assert_eq!(nearest_float(&numerator, &denominator), expected);
        }
    }
}
