//! Costs as whole multiples of one step.

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};

use super::binary::Binary;
use super::ratio::{gcd, magnitude};
use super::{Cost, Costs, Ratio};
use crate::host::memory::{self, List};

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
    /// Scales the first `count` costs so that their weights sum to less than `2^bits`, exactly
    /// whenever that is possible.
    pub fn new(costs: &Costs, count: usize, bits: u32) -> Self {
        let exact = match short_unit(costs, count) {
            Some(unit) => Self::in_short_units(costs, count, unit),
            None => Self::in_big_integers(costs, count, bits),
        };
        (exact.filter(|scaled| scaled.fits(bits)))
            .unwrap_or_else(|| Self::rounded(costs, count, bits))
    }

    /// The weights must have been scaled to fit.
    pub fn narrowed<W>(self, narrow: impl Fn(u128) -> W) -> Scaled<W> {
        Scaled {
            weights: self.weights.iter().map(|&weight| narrow(weight)).collect(),
            step: self.step,
            is_exact: self.is_exact,
        }
    }

    /// Whether the weights sum to less than `2^bits`.
    pub fn fits(&self, bits: u32) -> bool {
        let total = self.weights.iter().fold(0u128, |sum, &weight| sum.saturating_add(weight));
        total >> bits == 0
    }

    /// The usual case, without a big integer for each vertex. `None` if a weight is past 128 bits.
    fn in_short_units(costs: &Costs, count: usize, unit: Binary) -> Option<Self> {
        let mut weights = List::filled(count, 0);
        for (weight, cost) in weights.iter_mut().zip(costs.first(count)) {
            *weight = match cost.small() {
                Some((whole, 1)) if unit.is_one() => whole.into(),
                _ => Binary::of(cost)?.in_units(unit)?,
            };
        }
        let step = if unit.is_zero() { Ratio::from_integer(BigInt::one()) } else { unit.ratio() };
        Some(Self { weights, step, is_exact: true })
    }

    fn in_big_integers(costs: &Costs, count: usize, bits: u32) -> Option<Self> {
        let step =
            common_unit(costs, count, greatest_magnitude(costs, count) - i64::from(bits) - 2)?;
        let weights = costs.first(count).map(|cost| steps_in(cost, &step).to_u128());
        Some(Self { weights: weights.collect::<Option<_>>()?, step, is_exact: true })
    }

    fn rounded(costs: &Costs, count: usize, bits: u32) -> Self {
        let total_magnitude = greatest_magnitude(costs, count) + i64::from(count.ilog2()) + 1;
        let exponent = total_magnitude - i64::from(bits);
        let step = Cost::power_of_two(exponent).ratio().into_owned();
        let weight = |cost| match Binary::of(cost) {
            Some(short) => short.in_powers_of_two(exponent),
            None => steps_in(cost, &step).to_u128().expect("the step was chosen to fit"),
        };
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

/// The greatest number that divides every cost, unless it or a cost is too long for a [`Binary`].
fn short_unit(costs: &Costs, count: usize) -> Option<Binary> {
    costs.first(count).try_fold(Binary::ZERO, |unit, cost| match cost.small() {
        Some((_, 1)) if unit.is_one() => Some(unit),
        _ => unit.common_unit(Binary::of(cost)?),
    })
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

fn greatest_magnitude(costs: &Costs, count: usize) -> i64 {
    costs.magnitudes(count).1
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::cost::tests::awkward_costs;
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
    fn weights_are_exact_whenever_they_fit_and_else_rounded_down() {
        let mut rng = fastrand::Rng::with_seed(13);
        let mut exact_counts = [0, 0];
        for _ in 0..3000 {
            let (count, bits) = (rng.usize(1..8), rng.u32(40..128));
            let costs: Costs = awkward_costs(&mut rng, count).into_iter().collect();
            let (scaled, whole) = (Scaled::new(&costs, count, bits), Scaled::whole(&costs, count));
            let needed = whole.weights.iter().sum::<BigInt>().bits();
            assert_eq!(scaled.is_exact, needed <= bits.into(), "{costs:?}");
            assert!(scaled.fits(bits) && (!scaled.is_exact || scaled.step == whole.step));
            for (cost, &weight) in costs.first(count).zip(&scaled.weights) {
                assert_eq!(steps_in(cost, &scaled.step), weight.into(), "{costs:?}");
            }
            exact_counts[usize::from(scaled.is_exact)] += 1;
        }
        assert!(exact_counts.iter().all(|&count| count > 500), "{exact_counts:?}");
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
