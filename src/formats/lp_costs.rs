//! Checks that the costs of an exported programme are in the range that floating-point LP solvers handle well, and finds a
//! power of ten that brings them there. Scaling all costs alike changes no optimal set.
//!
//! The *magnitude* of a cost is the exponent of its leading decimal digit: 2 for 350, and -1 for 0.5. The costs *fit* if the
//! magnitudes of all positive costs are from [`LEAST_MAGNITUDE`] to [`GREATEST_MAGNITUDE`]. A cost of zero troubles no solver.

use num_bigint::BigInt;

use crate::base::cost::Cost;
use crate::base::graph::Graph;
use crate::diagnostic::{Diagnostic, Kind, Severity};
use crate::error::Result;

/// Costs from 1e-4 on. Solvers ignore differences of about 1e-6 in the objective, and a cost must stay well above that.
const LEAST_MAGNITUDE: i32 = -4;
/// Costs below 1e15. From there on a float hardly tells units apart, and from 1e20 on solvers read it as infinite.
const GREATEST_MAGNITUDE: i32 = 14;
/// Below 1e9, rounding errors stay within a solver's tolerance of 1e-7. This only guides the choice of a scale.
const PREFERRED_GREATEST_MAGNITUDE: i32 = 8;

/// The magnitudes of the least and the greatest positive cost. If there is none, both are 0, which fits.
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

    /// Whether the costs times `10^exponent` fit.
    pub fn fits(&self, exponent: i32) -> bool {
        self.least + exponent >= LEAST_MAGNITUDE && self.greatest + exponent <= GREATEST_MAGNITUDE
    }

    pub fn fits_when_scaled(&self) -> bool {
        self.fits(self.best_exponent())
    }

    /// Judges the costs times `10^exponent`. Gives `None` if they fit, a warning if they do not, and an error if a float cannot
    /// hold them, since the file would then state another problem.
    pub fn check(&self, exponent: i32) -> Result<Option<Diagnostic>> {
        if self.fits(exponent) {
            return Ok(None);
        }
        let cause = "an LP solver may fail or miss the optimum with costs outside 1e-4 to 1e15";
        let finding = Kind::CostRange.says(cause);
        let warning = if self.fits_when_scaled() {
            finding.set("scale-costs", true, "to bring them into that range")
        } else {
            finding.edit("these are too far apart to scale, so solve them exactly with cvd")
        };
        // Normal floats run from 2.2e-308 to 1.8e308. They hold only some costs of magnitude -308 or 308, so both are refused.
        let may_underflow = self.least + exponent < f64::MIN_10_EXP;
        let may_overflow = self.greatest + exponent >= f64::MAX_10_EXP;
        if may_underflow || may_overflow {
            // The error has the same remedy as the warning.
            let cause = "a cost is beyond the range of floats".to_owned();
            return Diagnostic { severity: Severity::Error, cause, ..warning }.refuse();
        }
        Ok(Some(warning))
    }

    /// The exponent of the power of ten to scale by. It is 0 if the costs fit already, and makes them fit if any exponent does.
    pub fn best_exponent(&self) -> i32 {
        if self.fits(0) {
            return 0;
        }
        // Four aims, of which each overrides those before it. Ideally the least cost has magnitude 0.
        let mut exponent = -self.least;
        // Scale down if the greatest cost is above its preferred magnitude.
        exponent = exponent.min(PREFERRED_GREATEST_MAGNITUDE - self.greatest);
        // Scale up again until the least cost fits.
        exponent = exponent.max(LEAST_MAGNITUDE - self.least);
        // If not both can fit, the greatest must: a solver only overlooks a tiny cost, but may fail on a huge one.
        exponent.min(GREATEST_MAGNITUDE - self.greatest)
    }
}

/// The float nearest to `cost × 10^exponent`. It is finite even if the caller has skipped [`CostRange::check`].
pub(super) fn coefficient(cost: &Cost, exponent: i32) -> f64 {
    // The case of no scaling only spares the big integers.
    let nearest =
        if exponent == 0 { cost.to_f64() } else { times_power_of_ten(cost, exponent).to_f64() };
    nearest.min(f64::MAX)
}

/// The magnitude of a positive cost. It is computed exactly, since a cost may lie beyond the range of floats.
fn magnitude(cost: &Cost) -> i32 {
    let digits = |number: &BigInt| number.to_string().len() as i32;
    let ratio = cost.ratio();
    // This is the magnitude, as for 70/3, or one more, as for 10/3.
    let at_most = digits(ratio.numer()) - digits(ratio.denom());
    if times_power_of_ten(cost, -at_most) < Cost::ONE { at_most - 1 } else { at_most }
}

fn times_power_of_ten(cost: &Cost, exponent: i32) -> Cost {
    let (ratio, power) = (cost.ratio(), BigInt::from(10).pow(exponent.unsigned_abs()));
    Cost::from_ratio(if exponent < 0 { &*ratio / power } else { &*ratio * power })
}
