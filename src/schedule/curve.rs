//! A progress curve: the value that a technique has reached against the logarithm of its work, and an extrapolation.
//!
//! Our techniques have diminishing returns, so gains are measured per *doubling* of the work. The policy keeps a curve for
//! each technique, and the stopping rule keeps one for each batch of parts that are worked on together.

use super::tuning::GAIN_DECAY;
use crate::host::memory::List;

/// How far a forecast looks ahead. The gains decay while the work doubles, so later doublings would hardly count.
const FORECAST_DOUBLINGS: u32 = 7;

/// The samples ascend in both work and value.
#[derive(Default)]
pub(super) struct Curve {
    samples: List<Sample>,
}

#[derive(Clone, Copy)]
struct Sample {
    log_work: f64,
    value: f64,
}

impl Curve {
    /// Records `value` after a total of `work`. Greater is better, so local search records the weight that it has saved.
    /// The stored value is never below zero or below an earlier value.
    pub fn push(&mut self, work: u64, value: f64) {
        let log_work = libm::log2(work.max(1) as f64);
        self.samples.push(Sample { log_work, value: value.max(self.value()) });
    }

    /// The best value so far, or zero without a sample.
    pub fn value(&self) -> f64 {
        self.samples.last().map_or(0.0, |sample| sample.value)
    }

    /// How many doublings of the work lie between the first sample and the last.
    pub fn span(&self) -> f64 {
        self.samples
            .first()
            .zip(self.samples.last())
            .map_or(0.0, |(first, last)| last.log_work - first.log_work)
    }

    /// The gain over the last `doublings` doublings up to the last sample, or since the first sample if the curve is shorter.
    pub fn gain_in(&self, doublings: f64) -> f64 {
        let Some(last) = self.samples.last() else { return 0.0 };
        let start = last.log_work - doublings;
        // The value at `start` is interpolated between the two samples around it.
        let next = self.samples.partition_point(|sample| sample.log_work <= start);
        let (before, after) =
            (self.samples[next.saturating_sub(1)], *self.samples.get(next).unwrap_or(last));
        let between = (start - before.log_work) / (after.log_work - before.log_work).max(1e-9);
        last.value - before.value - (after.value - before.value) * between.clamp(0.0, 1.0)
    }

    /// The predicted gain beyond `lead`, per unit of further work, where the unit is the work so far. `lead` is the value to
    /// beat: this curve's own, or a better rival's.
    ///
    /// Each further doubling is assumed to gain [`GAIN_DECAY`] times what the previous one did, and `k` doublings take
    /// `2^k − 1` units. The result is the greatest `(value after k doublings − lead) / (2^k − 1)`, or zero. So a curve that is
    /// behind is charged for the work of catching up.
    pub fn forecast(&self, lead: f64) -> f64 {
        let (mut gain, mut ahead, mut best_rate) = (self.gain_in(1.0), self.value() - lead, 0.0f64);
        for doublings in 1..=FORECAST_DOUBLINGS {
            gain *= GAIN_DECAY;
            ahead += gain;
            let further_work = f64::from((1u32 << doublings) - 1);
            best_rate = best_rate.max(ahead / further_work);
        }
        best_rate
    }
}
