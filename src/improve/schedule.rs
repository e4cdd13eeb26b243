//! Plans the annealer's next run: where it starts, how hot, and for how many *sweeps*. A sweep is a pass over the vertices at
//! one *heat*, which is the temperature in units of the median weight of a kept vertex. A hotter run moves further from its
//! start, and needs more sweeps to cool. The plans affect only how good the solutions are, so every figure here is a tuning
//! value.
//!
//! Each kind of [`Start`] gets a fraction of the work. The runs begin short and grow longer, and no plan depends on the time or
//! the work that is left. So the annealer has used its work well whenever it is stopped.

use fastrand::Rng;
use libm::pow;

/// Where a run starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Start {
    /// A rounding of a bound's fractional solution. This start wins where the bound is nearly tight.
    Rounded,
    /// The best solution, reheated for a *long run*. Each long run has more sweeps than the last.
    ReheatedLong,
    /// A rounding of the fractional solution that `mean_field.rs` computes without any bound. This start wins on sparse networks
    /// whose vertices of high degree are heavy.
    MeanField,
    /// The best solution, reheated for a short run.
    ReheatedShort,
}

/// The fractions of the work that go to each start. Short reheated runs get the rest.
const ROUNDED_FRACTION: f64 = 0.15;
const LONG_RUN_FRACTION: f64 = 0.3;
/// A mean-field start wins either early or never. So after `k` failures in a row, this fraction is divided by `(k + 1)²`.
const MEAN_FIELD_FRACTION: f64 = 0.15;

/// The least first heat of a run from [`Start::Rounded`]. It is low, so that the run stays near the fractional solution.
const ROUNDED_HEAT: f64 = 0.1;
/// The least first heat of the other runs.
const USUAL_HEAT: f64 = 0.19;
/// A run's first heat is drawn between the least and this many times as much, since the best heat depends on the graph.
const HEAT_SPREAD: f64 = 2.7;
/// Every run cools geometrically to this heat.
const FINAL_HEAT: f64 = 0.08;

/// The `k`-th long run, counted from 1, has this many sweeps times `k^1.5`.
const FIRST_LONG_RUN_SWEEPS: f64 = 16.0;
/// The other runs draw their sweeps log-uniformly, from this number up to one of the two below. A longer run ends in a better
/// state, but shorter runs try more starts. They never have more sweeps than the next long run, so that they too begin short.
const LEAST_SWEEPS: f64 = 12.0;
/// For [`Start::Rounded`] and [`Start::MeanField`].
const MOST_SWEEPS_FROM_ROUNDING: f64 = 30.0;
/// For [`Start::ReheatedShort`].
const MOST_SHORT_RUN_SWEEPS: f64 = 200.0;

#[derive(Clone, Copy)]
pub(super) struct RunPlan {
    /// How many runs came before.
    pub number: u32,
    pub start: Start,
    /// The heat of the first sweep.
    pub heat: f32,
    /// The factor on the heat after each sweep, which brings it to about [`FINAL_HEAT`] after the last.
    pub cooling: f32,
    pub sweeps: u64,
}

#[derive(Default)]
pub(super) struct RunSchedule {
    /// The work so far, indexed by [`Start`].
    work: [u64; 4],
    /// How many runs have been planned, and how many of them are long runs.
    runs: u32,
    long_runs: u32,
    /// How many mean-field starts in a row have not improved the best solution.
    mean_field_failures: u32,
    stays_cool: bool,
}

impl RunSchedule {
    /// With `stays_cool`, each run starts at its least first heat. That suits a sparse graph with equal weights. There the
    /// annealer's larger moves, which change many vertices at once, make gains that more heat would only undo.
    pub fn new(stays_cool: bool) -> Self {
        Self { stays_cool, ..Self::default() }
    }

    pub fn charge(&mut self, start: Start, work: u64) {
        self.work[start as usize] += work;
    }

    /// Records whether a run from `start` has improved the best solution. Only the mean-field start adapts to that.
    pub fn note_outcome(&mut self, start: Start, has_improved: bool) {
        if start == Start::MeanField {
            self.mean_field_failures = if has_improved { 0 } else { self.mean_field_failures + 1 };
        }
    }

    /// A start is *due* if it has had no more than its fraction of the work. The order of the tests only decides which due start
    /// runs first. At the outset all are due, so the first run is from `Rounded` if it can be, and otherwise a long run.
    fn next_start(&self, has_point: bool) -> Start {
        let total = self.work.iter().sum::<u64>() as f64;
        let is_due =
            |start: Start, fraction: f64| self.work[start as usize] as f64 <= fraction * total;
        let mean_field_fraction =
            MEAN_FIELD_FRACTION / pow(f64::from(1 + self.mean_field_failures), 2.0);
        // The mean-field start waits for the first long run, so that its failures are counted against an annealed solution.
        let has_annealed = self.long_runs > 0;
        if has_point && is_due(Start::Rounded, ROUNDED_FRACTION) {
            Start::Rounded
        } else if has_annealed && is_due(Start::MeanField, mean_field_fraction) {
            Start::MeanField
        } else if is_due(Start::ReheatedLong, LONG_RUN_FRACTION) {
            Start::ReheatedLong
        } else {
            Start::ReheatedShort
        }
    }

    /// Plans the next run, and counts it. `has_point` tells whether a bound has given a fractional solution to round.
    pub fn next(&mut self, has_point: bool, rng: &mut Rng) -> RunPlan {
        let start = self.next_start(has_point);
        let long_run_sweeps = FIRST_LONG_RUN_SWEEPS * pow(f64::from(self.long_runs + 1), 1.5);
        let mut draw_sweeps =
            |most: f64| LEAST_SWEEPS * pow(most.min(long_run_sweeps) / LEAST_SWEEPS, rng.f64());
        let (least_heat, sweeps) = match start {
            Start::Rounded => (ROUNDED_HEAT, draw_sweeps(MOST_SWEEPS_FROM_ROUNDING)),
            Start::MeanField => (USUAL_HEAT, draw_sweeps(MOST_SWEEPS_FROM_ROUNDING)),
            Start::ReheatedLong => (USUAL_HEAT, long_run_sweeps),
            Start::ReheatedShort => (USUAL_HEAT, draw_sweeps(MOST_SHORT_RUN_SWEEPS)),
        };
        let heat = least_heat * if self.stays_cool { 1.0 } else { pow(HEAT_SPREAD, rng.f64()) };
        let number = self.runs;
        self.runs += 1;
        self.long_runs += u32::from(start == Start::ReheatedLong);
        RunPlan {
            number,
            start,
            heat: heat as f32,
            cooling: pow(FINAL_HEAT / heat, 1.0 / sweeps) as f32,
            sweeps: sweeps as u64,
        }
    }
}
