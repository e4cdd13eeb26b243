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
    /// The best solution after a few kicks.
    Kicked,
}

/// The shares of the work that go to rounded and to melted starts. Kicked ones get the rest.
const ROUNDED_SHARE: f64 = 0.15;
const MELTED_SHARE: f64 = 0.3;

/// Temperatures, in units of the median weight that is kept. A run's first is drawn from the least one of its
/// kind up to `SPREAD` times that.
const ROUNDED_HEAT: f64 = 0.1;
const HEAT: f64 = 0.19;
const SPREAD: f64 = 2.7;
const COLD: f64 = 0.08;

/// Lengths in sweeps. The `k`-th melted run has `FIRST_MELT × k^1.5`.
const FIRST_MELT: f64 = 16.0;
const SHORTEST: f64 = 12.0;
const LONGEST_ROUNDED: f64 = 30.0;
const LONGEST_KICKED: f64 = 200.0;

pub(super) struct Plan {
    pub start: Start,
    pub heat: f32,
    /// The factor on the temperature after each sweep.
    pub cooling: f32,
    pub sweeps: u64,
}

#[derive(Default)]
pub(super) struct Schedule {
    /// The work so far, by [`Start`].
    work: [u64; 3],
    melts: u32,
}

impl Schedule {
    pub fn charge(&mut self, start: Start, work: u64) {
        self.work[start as usize] += work;
    }

    pub fn next(&mut self, can_round: bool, rng: &mut Rng) -> Plan {
        let total = self.work.iter().sum::<u64>() as f64;
        let is_due = |start: Start, share: f64| self.work[start as usize] as f64 <= share * total;
        let melt = FIRST_MELT * pow(f64::from(self.melts + 1), 1.5);
        let mut short = |longest: f64| SHORTEST * pow(longest.min(melt) / SHORTEST, rng.f64());
        let (start, least_heat, sweeps) = if can_round && is_due(Start::Rounded, ROUNDED_SHARE) {
            (Start::Rounded, ROUNDED_HEAT, short(LONGEST_ROUNDED))
        } else if is_due(Start::Melted, MELTED_SHARE) {
            self.melts += 1;
            (Start::Melted, HEAT, melt)
        } else {
            (Start::Kicked, HEAT, short(LONGEST_KICKED))
        };
        let heat = least_heat * pow(SPREAD, rng.f64());
        Plan {
            start,
            heat: heat as f32,
            cooling: pow(COLD / heat, 1.0 / sweeps) as f32,
            sweeps: sweeps as u64,
        }
    }
}
