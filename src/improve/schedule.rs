//! Plans the annealer's next run: where it starts, how hot, and for how many *sweeps*, which are passes over the vertices at
//! one temperature. The plans affect only how good the solutions are.
//!
//! Each kind of start gets a share of the work. The runs begin short and grow longer, and no plan depends on the budget. So the
//! annealer is an anytime algorithm: it has used its work well whenever it is stopped.

use fastrand::Rng;
use libm::pow;

/// Where a run starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Start {
    /// A rounding of a bound's fractional solution. This start wins where the bound is nearly tight.
    Rounded,
    /// The best solution, reheated for a long run. Each such run cools more slowly than the last.
    ReheatedLong,
    /// A rounding of the fractional solution that `mean_field.rs` computes. This start wins on sparse networks with dear hubs.
    MeanField,
    /// The best solution, reheated for a short run.
    ReheatedShort,
}

/// The shares of the work that go to each start. Short reheated runs get the rest.
const ROUNDED_SHARE: f64 = 0.15;
const LONG_RUN_SHARE: f64 = 0.3;
/// A mean-field start wins either early or never. So after `k` failures in a row, this share is divided by `(k + 1)²`.
const MEAN_FIELD_SHARE: f64 = 0.15;

// A *heat* is a temperature in units of the median weight of a kept vertex. A hotter run moves further from its start, and needs
// more sweeps to cool.

/// The least first heat of a run from [`Start::Rounded`]. It is low, so that the run stays near the fractional solution.
const ROUNDED_HEAT: f64 = 0.1;
/// The least first heat of the other runs.
const USUAL_HEAT: f64 = 0.19;
/// A run's first heat is drawn between the least and this many times as much, since the best heat depends on the graph.
const HEAT_SPREAD: f64 = 2.7;
/// Every run cools geometrically to this heat.
const FINAL_HEAT: f64 = 0.08;

/// The `k`-th long run has this many sweeps, times `k^1.5`.
const FIRST_LONG_RUN_SWEEPS: f64 = 16.0;
/// The other runs draw their sweeps log-uniformly between these limits, and never have more than the next long run. A longer run
/// ends in a better state, but shorter runs try more starts. `MOST_ROUNDED_SWEEPS` also holds for mean-field starts.
const LEAST_SWEEPS: f64 = 12.0;
const MOST_ROUNDED_SWEEPS: f64 = 30.0;
const MOST_REHEATED_SWEEPS: f64 = 200.0;

#[derive(Clone, Copy)]
pub(super) struct RunPlan {
    /// How many runs came before.
    pub number: u32,
    pub start: Start,
    /// The heat of the first sweep.
    pub heat: f32,
    /// The factor on the temperature after each sweep.
    pub cooling: f32,
    pub sweeps: u64,
}

#[derive(Default)]
pub(super) struct RunSchedule {
    /// The work so far, indexed by [`Start`].
    work: [u64; 4],
    runs: u32,
    long_runs: u32,
    /// How many mean-field starts in a row have not improved the best solution.
    mean_field_failures: u32,
    stays_cool: bool,
}

impl RunSchedule {
    /// With `stays_cool`, each run starts at its least heat. That suits a sparse graph with equal weights, where more heat only
    /// destroys what the moves of `compound.rs` have built.
    pub fn new(stays_cool: bool) -> Self {
        Self { stays_cool, ..Self::default() }
    }

    pub fn charge(&mut self, start: Start, work: u64) {
        self.work[start as usize] += work;
    }

    pub fn note_outcome(&mut self, start: Start, has_improved: bool) {
        if start == Start::MeanField {
            self.mean_field_failures = if has_improved { 0 } else { self.mean_field_failures + 1 };
        }
    }

    /// Plans a run from the first of `Rounded`, `MeanField` and `ReheatedLong` that has had no more than its share of the work,
    /// or else from `ReheatedShort`. `has_point` tells whether a bound has given a fractional solution to round.
    pub fn next(&mut self, has_point: bool, rng: &mut Rng) -> RunPlan {
        let total = self.work.iter().sum::<u64>() as f64;
        let is_due = |start: Start, share: f64| self.work[start as usize] as f64 <= share * total;
        let mean_field_share = MEAN_FIELD_SHARE / pow(f64::from(1 + self.mean_field_failures), 2.0);
        let long_run_sweeps = FIRST_LONG_RUN_SWEEPS * pow(f64::from(self.long_runs + 1), 1.5);
        let mut draw_sweeps =
            |most: f64| LEAST_SWEEPS * pow(most.min(long_run_sweeps) / LEAST_SWEEPS, rng.f64());
        let (start, least_heat, sweeps) = if has_point && is_due(Start::Rounded, ROUNDED_SHARE) {
            (Start::Rounded, ROUNDED_HEAT, draw_sweeps(MOST_ROUNDED_SWEEPS))
        } else if self.long_runs > 0 && is_due(Start::MeanField, mean_field_share) {
            // This start waits for the first long run, so that its failures are counted against an annealed solution.
            (Start::MeanField, USUAL_HEAT, draw_sweeps(MOST_ROUNDED_SWEEPS))
        } else if is_due(Start::ReheatedLong, LONG_RUN_SHARE) {
            self.long_runs += 1;
            (Start::ReheatedLong, USUAL_HEAT, long_run_sweeps)
        } else {
            (Start::ReheatedShort, USUAL_HEAT, draw_sweeps(MOST_REHEATED_SWEEPS))
        };
        let heat = least_heat * if self.stays_cool { 1.0 } else { pow(HEAT_SPREAD, rng.f64()) };
        self.runs += 1;
        RunPlan {
            number: self.runs - 1,
            start,
            heat: heat as f32,
            cooling: pow(FINAL_HEAT / heat, 1.0 / sweeps) as f32,
            sweeps: sweeps as u64,
        }
    }
}
