//! Exact sums that stay in machine words while they can.

use std::iter::Sum;
use std::ops::Add;

use num_integer::Integer;
use num_traits::Zero;

use super::{Cost, Ratio};

impl Add for &Cost {
    type Output = Cost;

    fn add(self, other: Self) -> Cost {
        [self, other].into_iter().sum()
    }
}

impl<'a> Sum<&'a Cost> for Cost {
    fn sum<I: Iterator<Item = &'a Cost>>(costs: I) -> Cost {
        let mut total = Ratio::zero();
        let mut run = (0, 1);
        for cost in costs {
            match cost.small().map(|(top, bottom)| (u128::from(top), u128::from(bottom))) {
                Some(term) => {
                    run = add_words(run, term).unwrap_or_else(|| {
                        total = &total + &widen(run);
                        term
                    });
                }
                None => total = &total + &*cost.ratio(),
            }
        }
        Cost::from_ratio(total + widen(run))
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

fn widen((numerator, denominator): (u128, u128)) -> Ratio {
    let common = numerator.gcd(&denominator);
    Ratio::from_coprime((numerator / common).into(), (denominator / common).into())
}

#[cfg(test)]
mod tests {
    use num_rational::BigRational;

    use super::*;
    use crate::testing::random_costs;

    #[test]
    fn sums_match_big_rationals() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..300 {
            let costs = random_costs(&mut rng, 12);
            let expected: BigRational =
                costs.iter().map(|cost| cost.to_string().parse::<BigRational>().unwrap()).sum();
            assert_eq!(costs.iter().sum::<Cost>().to_string(), expected.to_string());
        }
    }
}
