//! Which annealing run comes next. The plan does not depend on the budget, so a search is good
//! whenever it is stopped.

use fastrand::Rng;
use libm::pow;

/// Where a run starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Start {
    /// A rounding of the fractional solution. It wins where the bound is nearly tight.
    Rounded,
    /// The best solution, melted and cooled more slowly each time.
    Melted,
    /// A rounding of a mean-field solution. It wins on sparse networks with dear hubs.
    MeanField,
    /// The best solution, reheated for a short run.
    Reheated,
}

/// The shares of the work that go to each start. Reheated runs get the rest.
const ROUNDED_SHARE: f64 = 0.15;
const MELTED_SHARE: f64 = 0.3;
/// A mean-field start either wins early or never, so each failure in a row lowers this share.
const MEAN_FIELD_SHARE: f64 = 0.15;

/// Temperatures, in units of the median weight that is kept. A run's first temperature is drawn from the least one of its
/// start up to `SPREAD` times that.
const ROUNDED_HEAT: f64 = 0.1;
const HEAT: f64 = 0.19;
const COLD: f64 = 0.08;
const SPREAD: f64 = 2.7;

/// Lengths in sweeps. The `k`-th melted run has `FIRST_MELT × k^1.5`.
const FIRST_MELT: f64 = 16.0;
const SHORTEST: f64 = 12.0;
const LONGEST_ROUNDED: f64 = 30.0;
const LONGEST_REHEATED: f64 = 200.0;

#[derive(Clone, Copy)]
pub(super) struct Plan {
    /// How many runs came before.
    pub number: u32,
    pub start: Start,
    pub heat: f32,
    /// The factor on the temperature after each sweep.
    pub cooling: f32,
    pub sweeps: u64,
}

#[derive(Default)]
pub(super) struct Schedule {
    /// The work so far, by [`Start`].
    work: [u64; 4],
    runs: u32,
    melts: u32,
    mean_field_failures: u32,
    stays_cool: bool,
}

impl Schedule {
    /// If it `stays_cool`, each run starts at its least temperature. That suits a sparse graph with equal weights, where
    /// more heat only melts what the compound moves have built.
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

    pub fn next(&mut self, can_round: bool, rng: &mut Rng) -> Plan {
        let total = self.work.iter().sum::<u64>() as f64;
        let is_due = |start: Start, share: f64| self.work[start as usize] as f64 <= share * total;
        let mean_field_share = MEAN_FIELD_SHARE / pow(f64::from(1 + self.mean_field_failures), 2.0);
        let melt = FIRST_MELT * pow(f64::from(self.melts + 1), 1.5);
        let mut short = |longest: f64| SHORTEST * pow(longest.min(melt) / SHORTEST, rng.f64());
        let (start, least_heat, sweeps) = if can_round && is_due(Start::Rounded, ROUNDED_SHARE) {
            (Start::Rounded, ROUNDED_HEAT, short(LONGEST_ROUNDED))
        } else if self.melts > 0 && is_due(Start::MeanField, mean_field_share) {
            (Start::MeanField, HEAT, short(LONGEST_ROUNDED))
        } else if is_due(Start::Melted, MELTED_SHARE) {
            self.melts += 1;
            (Start::Melted, HEAT, melt)
        } else {
            (Start::Reheated, HEAT, short(LONGEST_REHEATED))
        };
        let heat = least_heat * if self.stays_cool { 1.0 } else { pow(SPREAD, rng.f64()) };
        self.runs += 1;
        Plan {
            number: self.runs - 1,
            start,
            heat: heat as f32,
            cooling: pow(COLD / heat, 1.0 / sweeps) as f32,
            sweeps: sweeps as u64,
        }
    }
}
