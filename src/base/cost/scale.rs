//! Turns rational costs into integer weights: `weight = floor(cost / step)`. The *step* is the cost that a weight of 1 stands for.
//! A [`Costs`] does not know the graph's order, so each function takes the `count` of vertices.
//!
//! The preferred step is the costs' *common unit*: the greatest number of which every cost is a whole multiple. It loses
//! nothing. If it gives weights whose sum needs too many bits, the step is a power of two, and the weights are rounded down.
//! Either way, a lower bound for the weights, times the step, is a lower bound for the costs.
//!
//! The *magnitude* of a positive number `x` is a cheap binary logarithm: an integer `e` with `2^(e − 2) < x < 2^e`.

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};

use super::ratio::{gcd, magnitude};
use super::short_ratio::ShortRatio;
use super::{Cost, Costs, Ratio};
use crate::host::memory::{self, List};

/// About how many copies of the weights a search holds at a time.
const BIG_WEIGHT_COPIES: usize = 8;
/// About what a big integer takes besides its digits.
const BIG_INTEGER_BYTES: usize = 32;

/// The weights of a graph's vertices, and the way back to costs.
pub(crate) struct Scaled<W = u128> {
    pub weights: List<W>,
    pub step: Ratio,
    /// Whether nothing was rounded away. The step is then the common unit, or 1 if all costs are zero.
    pub is_exact: bool,
}

impl<W> Scaled<W> {
    pub fn cost_of(&self, weight: impl Into<BigInt>) -> Cost {
        Cost::from_ratio(&self.step * weight.into())
    }
}

impl Scaled {
    /// Scales the costs so that their weights sum to less than `2^bits`, exactly whenever that is possible. `bits` is below 128.
    pub fn new(costs: &Costs, count: usize, bits: u32) -> Self {
        // Both ways give the same weights, and the first is only faster. Each gives `None` only if exact weights cannot fit.
        let exact = match short_common_unit(costs, count) {
            Some(unit) => Self::exact_by_short_ratios(costs, count, unit),
            None => Self::exact_by_big_integers(costs, count, bits),
        };
        match exact {
            Some(scaled) if scaled.fits(bits) => scaled,
            _ => Self::rounded(costs, count, bits),
        }
    }

    /// The same weights in a narrower integer type. They must have been scaled to fit that type.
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

    /// `unit` is the result of [`short_common_unit`], so every cost is a [`ShortRatio`]. `None` if a weight is past 128 bits.
    fn exact_by_short_ratios(costs: &Costs, count: usize, unit: ShortRatio) -> Option<Self> {
        let mut weights = List::filled(count, 0);
        for (weight, cost) in weights.iter_mut().zip(costs.first(count)) {
            *weight = match cost.small() {
                // A shortcut for speed: in the unit 1, a whole cost is its own weight.
                Some((whole, 1)) if unit.is_one() => whole.into(),
                _ => ShortRatio::of(cost)?.in_units(unit)?,
            };
        }
        let step = if unit.is_zero() { Ratio::from_integer(BigInt::one()) } else { unit.ratio() };
        Some(Self { weights, step, is_exact: true })
    }

    /// `None` if the unit is so small that the greatest weight alone is past `bits`, or if a weight is past 128 bits.
    fn exact_by_big_integers(costs: &Costs, count: usize, bits: u32) -> Option<Self> {
        // With `g` as the greatest magnitude, some cost is above `2^(g − 2)`. A unit whose magnitude is below `g − 2 − bits` is
        // below `2^(g − 2 − bits)`, so that cost would weigh over `2^bits`.
        let least_magnitude = greatest_magnitude(costs, count) - i64::from(bits) - 2;
        let step = common_unit(costs, count, least_magnitude)?;
        let weights = costs.first(count).map(|cost| steps_in(cost, &step).to_u128());
        Some(Self { weights: weights.collect::<Option<_>>()?, step, is_exact: true })
    }

    /// The inexact case. The step is a power of two that is large enough for the weights to sum to less than `2^bits`.
    /// `count` is positive here, since an empty list of weights is exact.
    fn rounded(costs: &Costs, count: usize, bits: u32) -> Self {
        // Each cost is below `2^greatest_magnitude`, and `count < 2^(ilog2 + 1)`, so the costs sum to less than `2^total_bits`.
        let total_bits = greatest_magnitude(costs, count) + i64::from(count.ilog2()) + 1;
        let exponent = total_bits - i64::from(bits);
        let step = Cost::power_of_two(exponent).ratio().into_owned();
        let weight = |cost| match ShortRatio::of(cost) {
            Some(short) => short.in_powers_of_two(exponent),
            None => steps_in(cost, &step).to_u128().expect("the step was chosen to fit"),
        };
        Self { weights: costs.first(count).map(weight).collect(), step, is_exact: false }
    }
}

impl Scaled<BigInt> {
    /// Scales the costs exactly, however small their common unit is.
    pub fn whole(costs: &Costs, count: usize) -> Self {
        let least_magnitude = i64::MIN;
        let step = common_unit(costs, count, least_magnitude).expect("no unit is too small");
        let weight_bits = greatest_magnitude(costs, count) - magnitude(step.numer(), step.denom());
        let weight_bytes = BIG_INTEGER_BYTES + weight_bits.unsigned_abs() as usize / 8;
        // Big integers abort if memory runs out, so the room for the later search is checked now.
        memory::require(count.saturating_mul(BIG_WEIGHT_COPIES * weight_bytes));
        Self {
            weights: costs.first(count).map(|cost| steps_in(cost, &step)).collect(),
            step,
            is_exact: true,
        }
    }
}

/// The common unit, or zero if all costs are zero. `None` if the unit or a cost does not fit a [`ShortRatio`], which is a
/// fraction of two `u128` times a power of two, and allocates nothing.
fn short_common_unit(costs: &Costs, count: usize) -> Option<ShortRatio> {
    costs.first(count).try_fold(ShortRatio::ZERO, |unit, cost| match cost.small() {
        // A shortcut for speed: a whole cost, whose denominator is 1, leaves the unit 1 as it is.
        Some((_, 1)) if unit.is_one() => Some(unit),
        _ => unit.common_unit(ShortRatio::of(cost)?),
    })
}

/// The common unit: the gcd of the numerators over the lcm of the denominators, or 1 if all costs are zero. The unit only
/// shrinks with each further cost, so this gives up with `None` as soon as its magnitude is below `least_magnitude`.
fn common_unit(costs: &Costs, count: usize, least_magnitude: i64) -> Option<Ratio> {
    let (mut numerator, mut denominator) = (BigInt::zero(), BigInt::one());
    for cost in costs.first(count).filter(|cost| **cost != Cost::ZERO) {
        let ratio = cost.ratio();
        numerator = gcd(&numerator, ratio.numer());
        denominator *= ratio.denom() / gcd(&denominator, ratio.denom());
        if magnitude(&numerator, &denominator) < least_magnitude {
            return None;
        }
    }
    // Each cost is in lowest terms, so a prime that divides every numerator divides no denominator.
    Some(Ratio::from_coprime(numerator.max(BigInt::one()), denominator))
}

/// `cost / step`, rounded down.
fn steps_in(cost: &Cost, step: &Ratio) -> BigInt {
    let ratio = cost.ratio();
    ratio.numer() * step.denom() / (ratio.denom() * step.numer())
}

/// The greatest magnitude of a positive cost, or 0 if there is none.
fn greatest_magnitude(costs: &Costs, count: usize) -> i64 {
    let (_, greatest) = costs.magnitudes(count);
    greatest
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::cost::tests::awkward_costs;
    use crate::testing::random_costs;

    #[test]
    fn weights_are_costs_rounded_down_and_fit() {
        let mut rng = fastrand::Rng::with_seed(3);
        let mut rounded_and_exact_cases = [0, 0];
        for _ in 0..500 {
            let (count, bits) = (rng.usize(1..10), rng.u32(8..120));
            let costs: Costs = random_costs(&mut rng, count).into_iter().collect();
            let scaled = Scaled::new(&costs, count, bits);
            assert!(scaled.weights.iter().sum::<u128>() < 1 << bits);
            for (cost, &weight) in costs.first(count).zip(&scaled.weights) {
                assert!(scaled.cost_of(weight) <= *cost && *cost < scaled.cost_of(weight + 1));
                assert!(!scaled.is_exact || scaled.cost_of(weight) == *cost);
            }
            rounded_and_exact_cases[usize::from(scaled.is_exact)] += 1;
        }
        assert!(
            rounded_and_exact_cases.iter().all(|&count| count > 50),
            "{rounded_and_exact_cases:?}"
        );
    }

    #[test]
    fn weights_are_exact_whenever_they_fit_and_else_rounded_down() {
        let mut rng = fastrand::Rng::with_seed(13);
        let mut rounded_and_exact_cases = [0, 0];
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
            rounded_and_exact_cases[usize::from(scaled.is_exact)] += 1;
        }
        assert!(
            rounded_and_exact_cases.iter().all(|&count| count > 500),
            "{rounded_and_exact_cases:?}"
        );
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
