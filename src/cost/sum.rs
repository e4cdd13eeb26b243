//! Exact sums that stay in machine words while they can.

use std::iter::Sum;
use std::ops::Add;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::Zero;

use super::Cost;

impl Add for &Cost {
    type Output = Cost;

    fn add(self, other: Self) -> Cost {
        [self, other].into_iter().sum()
    }
}

impl<'a> Sum<&'a Cost> for Cost {
    fn sum<I: Iterator<Item = &'a Cost>>(costs: I) -> Cost {
        let mut total = BigRational::zero();
        let mut run = (0, 1);
        for cost in costs {
            match cost.small().map(|(top, bottom)| (u128::from(top), u128::from(bottom))) {
                Some(term) => {
                    run = add_words(run, term).unwrap_or_else(|| {
                        total = add_big(&total, &widen(run));
                        term
                    });
                }
                None => total = add_big(&total, &cost.ratio()),
            }
        }
        Cost::from_ratio(add_big(&total, &widen(run)))
    }
}

#[inline]
fn add_words((a, b): (u128, u128), (c, d): (u128, u128)) -> Option<(u128, u128)> {
    if b == d {
        return Some((a.checked_add(c)?, b));
    }
    let common = b.gcd(&d);
    let numerator = a.checked_mul(d / common)?.checked_add(c.checked_mul(b / common)?)?;
    Some((numerator, b.checked_mul(d / common)?))
}

fn widen((numerator, denominator): (u128, u128)) -> BigRational {
    let common = numerator.gcd(&denominator);
    BigRational::new_raw((numerator / common).into(), (denominator / common).into())
}

/// Knuth's addition (TAOCP 4.5.1). With one short term it takes linear time, where reducing the
/// result in full would take quadratic.
fn add_big(left: &BigRational, right: &BigRational) -> BigRational {
    if left.is_zero() {
        return right.clone();
    }
    let common = gcd(left.denom(), right.denom());
    let left_part = left.denom() / &common;
    let numerator = left.numer() * (right.denom() / &common) + right.numer() * &left_part;
    let excess = gcd(&numerator, &common);
    BigRational::new_raw(numerator / &excess, left_part * (right.denom() / excess))
}

/// One division first: the binary algorithm alone is slow on numbers of unlike length.
pub(super) fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (short, long) = if a < b { (a, b) } else { (b, a) };
    if short.is_zero() { long.clone() } else { (long % short).gcd(short) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::random_costs;

    #[test]
    fn sums_match_big_rationals() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..300 {
            let costs = random_costs(&mut rng, 12);
            let expected: BigRational = costs.iter().map(|cost| cost.ratio().into_owned()).sum();
            assert_eq!(costs.iter().sum::<Cost>().to_string(), expected.to_string());
        }
    }
}
