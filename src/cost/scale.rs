//! Costs as whole multiples of one step.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::ratio::gcd;
use super::{Cost, Costs, Ratio};
use crate::memory::{self, List};

/// About how many copies of the weights a search holds at a time.
const BIG_WEIGHT_COPIES: usize = 8;

/// Costs rounded down to whole steps, so that a lower bound on the weights is one on the costs.
pub(crate) struct Scaled<W = u128> {
    pub weights: List<W>,
    /// The cost that a weight of 1 stands for.
    pub step: Ratio,
    /// Whether nothing was rounded away. The step is then the greatest that divides every cost.
    pub is_exact: bool,
}

impl<W> Scaled<W> {
    pub fn cost_of(&self, weight: impl Into<BigInt>) -> Cost {
        Cost::from_ratio(&self.step * weight.into())
    }
}

impl Scaled {
    /// Scales the first `count` costs so that their weights sum to less than `2^bits`.
    pub fn new(costs: &Costs, count: usize, bits: u32) -> Self {
        Self::in_words(costs, count)
            .filter(|scaled| scaled.fits(bits))
            .or_else(|| Self::in_big_integers(costs, count, bits))
            .unwrap_or_else(|| Self::rounded(costs, count, bits))
    }

    /// The weights must have been scaled to fit.
    pub fn into_words(self) -> Scaled<i64> {
        Scaled {
            weights: self.weights.iter().map(|&weight| weight as i64).collect(),
            step: self.step,
            is_exact: self.is_exact,
        }
    }

    fn fits(&self, bits: u32) -> bool {
        let total = self.weights.iter().fold(0u128, |sum, &weight| sum.saturating_add(weight));
        total >> bits == 0
    }

    /// The usual case, without a big integer for each vertex.
    fn in_words(costs: &Costs, count: usize) -> Option<Self> {
        let (mut divisor, mut multiple) = (0u64, 1u64);
        for cost in costs.first(count) {
            let (numerator, denominator) = cost.small()?;
            if divisor != 1 {
                divisor = divisor.gcd(&numerator);
            }
            if denominator != 1 && !multiple.is_multiple_of(denominator) {
                multiple = multiple.checked_mul(denominator / multiple.gcd(&denominator))?;
            }
        }
        let divisor = divisor.max(1);
        let weight = |cost: &Cost| match cost.small() {
            Some((numerator, _)) if divisor == 1 && multiple == 1 => u128::from(numerator),
            Some((top, bottom)) => u128::from(top / divisor) * u128::from(multiple / bottom),
            None => unreachable!("every cost was seen to be small"),
        };
        Some(Self {
            weights: costs.first(count).map(weight).collect(),
            step: Ratio::from_coprime(divisor.into(), multiple.into()),
            is_exact: true,
        })
    }

    fn in_big_integers(costs: &Costs, count: usize, bits: u32) -> Option<Self> {
        let step =
            common_unit(costs, count, greatest_magnitude(costs, count) - i64::from(bits) - 2)?;
        let weights = costs.first(count).map(|cost| steps_in(cost, &step).to_u128());
        Some(Self { weights: weights.collect::<Option<_>>()?, step, is_exact: true })
            .filter(|scaled| scaled.fits(bits))
    }

    fn rounded(costs: &Costs, count: usize, bits: u32) -> Self {
        let total_magnitude = greatest_magnitude(costs, count) + i64::from(count.ilog2()) + 1;
        let step = Cost::dyadic(1, total_magnitude - i64::from(bits)).ratio().into_owned();
        let weight = |cost| steps_in(cost, &step).to_u128().expect("the step was chosen to fit");
        Self { weights: costs.first(count).map(weight).collect(), step, is_exact: false }
    }
}

impl Scaled<BigInt> {
    /// Scales the first `count` costs exactly, however small their common unit is.
    pub fn whole(costs: &Costs, count: usize) -> Self {
        let step = common_unit(costs, count, i64::MIN).expect("no unit is too small");
        let bits = greatest_magnitude(costs, count) - magnitude(step.numer(), step.denom());
        memory::require(
            count.saturating_mul(BIG_WEIGHT_COPIES * (32 + bits.unsigned_abs() as usize / 8)),
        );
        Self {
            weights: costs.first(count).map(|cost| steps_in(cost, &step)).collect(),
            step,
            is_exact: true,
        }
    }
}

/// The greatest number that divides every cost, unless it is below about `2^least_magnitude`.
fn common_unit(costs: &Costs, count: usize, least_magnitude: i64) -> Option<Ratio> {
    let (mut divisor, mut multiple) = (BigInt::zero(), BigInt::one());
    for cost in costs.first(count).filter(|cost| **cost != Cost::ZERO) {
        let ratio = cost.ratio();
        divisor = gcd(&divisor, ratio.numer());
        multiple *= ratio.denom() / gcd(&multiple, ratio.denom());
        if magnitude(&divisor, &multiple) < least_magnitude {
            return None;
        }
    }
    Some(Ratio::from_coprime(divisor.max(BigInt::one()), multiple))
}

fn steps_in(cost: &Cost, step: &Ratio) -> BigInt {
    let ratio = cost.ratio();
    ratio.numer() * step.denom() / (ratio.denom() * step.numer())
}

/// An `e` with `2^(e − 2) < numerator / denominator < 2^e`.
fn magnitude(numerator: &BigInt, denominator: &BigInt) -> i64 {
    numerator.bits() as i64 - denominator.bits() as i64 + 1
}

fn greatest_magnitude(costs: &Costs, count: usize) -> i64 {
    let greatest = costs.first(count).max().unwrap_or(&Cost::ONE).ratio();
    magnitude(greatest.numer(), greatest.denom())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::random_costs;

    #[test]
    fn weights_are_costs_rounded_down_and_fit() {
        let mut rng = fastrand::Rng::with_seed(3);
        let mut exact_counts = [0, 0];
        for _ in 0..500 {
            let (count, bits) = (rng.usize(1..10), rng.u32(8..120));
            let costs: Costs = random_costs(&mut rng, count).into_iter().collect();
            let scaled = Scaled::new(&costs, count, bits);
            assert!(scaled.weights.iter().sum::<u128>() < 1 << bits);
            for (cost, &weight) in costs.first(count).zip(&scaled.weights) {
                assert!(scaled.cost_of(weight) <= *cost && *cost < scaled.cost_of(weight + 1));
                assert!(!scaled.is_exact || scaled.cost_of(weight) == *cost);
            }
            exact_counts[usize::from(scaled.is_exact)] += 1;
        }
        assert!(exact_counts.iter().all(|&count| count > 50), "{exact_counts:?}");
    }

    #[test]
    fn costs_past_a_word_still_find_their_unit() {
        let costs: Costs =
            ["2e-40", "0", "6e-40"].iter().map(|text| text.parse().unwrap()).collect();
        let scaled = Scaled::new(&costs, 3, 40);
        assert!(scaled.is_exact);
        assert_eq!(*scaled.weights, [1, 0, 3]);
    }
}
