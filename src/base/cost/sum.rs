//! Exact sums that stay in machine words while they can.

use std::iter::Sum;
use std::ops::Add;

use num_traits::Zero;

use super::binary::Binary;
use super::{Cost, Ratio};

impl Add for &Cost {
    type Output = Cost;

    fn add(self, other: Self) -> Cost {
        [self, other].into_iter().sum()
    }
}

impl<'a> Sum<&'a Cost> for Cost {
    fn sum<I: Iterator<Item = &'a Cost>>(costs: I) -> Cost {
        let (mut whole, mut run, mut total) = (0u128, Binary::ZERO, Ratio::zero());
        for cost in costs {
            if let Some((term, 1)) = cost.small() {
                whole += u128::from(term);
            } else if let Some(term) = Binary::of(cost) {
                run = run.plus(term).unwrap_or_else(|| {
                    total = &total + &run.ratio();
                    term
                });
            } else {
                total = &total + &*cost.ratio();
            }
        }
        if !run.is_zero() {
            total = total + run.ratio();
        }
        match u64::try_from(whole) {
            Ok(whole) if total.is_zero() => whole.into(),
            _ => Cost::from_ratio(total + Ratio::from_integer(whole.into())),
        }
    }
}

#[cfg(test)]
mod tests {
    use num_rational::BigRational;

    use super::*;
    use crate::base::cost::tests::awkward_costs;
    use crate::testing::random_costs;

    #[test]
    fn sums_match_big_rationals() {
        let mut rng = fastrand::Rng::with_seed(2);
        for draw in [random_costs, awkward_costs].repeat(300) {
            let costs = draw(&mut rng, 12);
            let expected: BigRational =
                costs.iter().map(|cost| cost.to_string().parse::<BigRational>().unwrap()).sum();
            assert_eq!(costs.iter().sum::<Cost>().to_string(), expected.to_string());
        }
    }
}
