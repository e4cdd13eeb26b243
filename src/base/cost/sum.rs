//! Exact sums of costs. Big integers are slow, so terms are added in machine words for as long as they fit.

use std::iter::Sum;
use std::ops::Add;

use num_traits::Zero;

use super::short_ratio::ShortRatio;
use super::{Cost, Ratio};

impl Add for &Cost {
    type Output = Cost;

    fn add(self, other: Self) -> Cost {
        [self, other].into_iter().sum()
    }
}

impl<'a> Sum<&'a Cost> for Cost {
    fn sum<I: Iterator<Item = &'a Cost>>(costs: I) -> Cost {
        // Each term goes to the fastest of three partial sums that can take it.
        let (mut integer_sum, mut short_sum, mut big_sum) =
            (0u128, ShortRatio::ZERO, Ratio::zero());
        for cost in costs {
            if let Some((term, 1)) = cost.small() {
                integer_sum += u128::from(term);
            } else if let Some(term) = ShortRatio::of(cost) {
                short_sum = short_sum.plus(term).unwrap_or_else(|| {
                    // The short sum would overflow: move it to the big sum, and start it again from this term.
                    big_sum = &big_sum + &short_sum.ratio();
                    term
                });
            } else {
                big_sum = &big_sum + &*cost.ratio();
            }
        }
        if !short_sum.is_zero() {
            big_sum = big_sum + short_sum.ratio();
        }
        match u64::try_from(integer_sum) {
            Ok(integer_sum) if big_sum.is_zero() => integer_sum.into(),
            _ => Cost::from_ratio(big_sum + Ratio::from_integer(integer_sum.into())),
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
