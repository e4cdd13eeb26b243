//! Checks that the costs of an exported programme are in the range that floating-point LP solvers handle well, and finds a
//! power of ten that brings them there. Scaling all costs alike changes no optimal set.
//!
//! The *magnitude* of a cost is the exponent of its leading decimal digit: 2 for 350, and -1 for 0.5.

use num_bigint::BigInt;

use crate::base::cost::Cost;
use crate::base::graph::Graph;
use crate::diagnostic::{Diagnostic, Kind, Severity};
use crate::error::Result;

/// Solvers ignore differences of about 1e-6 in the objective.
const LEAST_MAGNITUDE: i32 = -4;
/// From 1e15 on, a float hardly tells units apart. From 1e20 on, solvers read it as infinite.
const GREATEST_MAGNITUDE: i32 = 14;
/// Below 1e9, rounding errors stay within a solver's tolerance of 1e-7.
const PREFERRED_GREATEST_MAGNITUDE: i32 = 8;

/// The magnitudes of the least and the greatest positive cost, or 0 if there is none.
pub(crate) struct CostRange {
    least: i32,
    greatest: i32,
}

impl CostRange {
    pub fn of(graph: &Graph) -> Self {
        let costs = graph.costs().first(graph.vertex_count() as usize);
        let positive = costs.filter(|cost| **cost != Cost::ZERO);
        Self {
            least: positive.clone().min().map_or(0, magnitude),
            greatest: positive.max().map_or(0, magnitude),
        }
    }

    /// Whether solvers can be trusted with the costs times `10^exponent`.
    pub fn fits(&self, exponent: i32) -> bool {
        self.least + exponent >= LEAST_MAGNITUDE && self.greatest + exponent <= GREATEST_MAGNITUDE
    }

    pub fn fits_when_scaled(&self) -> bool {
        self.fits(self.best_exponent())
    }

    /// A warning if the costs times `10^exponent` do not [fit](Self::fits), and an error if a float cannot hold them at all.
    pub fn check(&self, exponent: i32) -> Result<Option<Diagnostic>> {
        let cause = "an LP solver may fail or miss the optimum with costs outside 1e-4 to 1e15";
        let warning = match self.fits_when_scaled() {
            true => Kind::CostRange.says(cause).set(
                "scale-costs",
                true,
                "to bring them into that range",
            ),
            false => Kind::CostRange
                .says(cause)
                .edit("these are too far apart to scale, so solve them exactly with cvd"),
        };
        if self.least + exponent < f64::MIN_10_EXP || self.greatest + exponent >= f64::MAX_10_EXP {
            let cause = "a cost is beyond the range of floats".to_owned();
            return Diagnostic { severity: Severity::Error, cause, ..warning }.refuse();
        }
        Ok(Some(warning).filter(|_| !self.fits(exponent)))
    }

    /// The power of ten to scale by, which is 0 if the costs fit already. Each of these aims overrides those before it: the
    /// least cost has magnitude 0; the greatest is within its preferred magnitude; the least fits; the greatest fits, so that a
    /// solver still reads the file.
    pub fn best_exponent(&self) -> i32 {
        if self.fits(0) {
            return 0;
        }
        let preferred = (-self.least).min(PREFERRED_GREATEST_MAGNITUDE - self.greatest);
        preferred.max(LEAST_MAGNITUDE - self.least).min(GREATEST_MAGNITUDE - self.greatest)
    }
}

/// The finite float nearest to `cost × 10^exponent`.
pub(super) fn coefficient(cost: &Cost, exponent: i32) -> f64 {
    let nearest =
        if exponent == 0 { cost.to_f64() } else { times_power_of_ten(cost, exponent).to_f64() };
    nearest.min(f64::MAX)
}

/// Computed exactly, since a cost may lie beyond the range of floats. The counts of digits give the magnitude or one more.
fn magnitude(cost: &Cost) -> i32 {
    let digits = |number: &BigInt| number.to_string().len() as i32;
    let ratio = cost.ratio();
    let at_most = digits(ratio.numer()) - digits(ratio.denom());
    if times_power_of_ten(cost, -at_most) < Cost::ONE { at_most - 1 } else { at_most }
}

fn times_power_of_ten(cost: &Cost, exponent: i32) -> Cost {
    let (ratio, power) = (cost.ratio(), BigInt::from(10).pow(exponent.unsigned_abs()));
    Cost::from_ratio(if exponent < 0 { &*ratio / power } else { &*ratio * power })
}
