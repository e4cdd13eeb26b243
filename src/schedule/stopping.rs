//! When a solve without a limit stops: once more work has stopped paying, within a cap that is linear in the size.

use super::curve::Curve;

/// Enough to prove most graphs of a few hundred vertices.
const BASE_WORK: f64 = 80e6;
/// For each vertex and edge of the whole graph: a small part of what it took to find the kernel.
const PREPARATION_WORK: f64 = 30.0;
/// For each vertex and edge of the kernel. Before the first there is little to measure, a proof that is in reach gets
/// the second, and the third is the cap.
const LEAST_WORK: f64 = 3000.0;
const WORK_FOR_A_PROOF: f64 = 5000.0;
const MOST_WORK: f64 = 14_000.0;
/// A part whose parent has had its work is spared this share of the first two.
const INHERITED_SHARE: f64 = 0.7;
/// A `Solver` under changed costs starts close to the end. Once a batch is as well solved as by a fresh solve, it needs
/// only this share of the work that comes first.
const SHARE_IF_CAUGHT_UP: f64 = 0.5;
/// It needs still less if doubling its work is expected to close less than `CONVERGED_GAIN` of the cost.
const SHARE_IF_CONVERGED: f64 = 0.18;
const CONVERGED_GAIN: f64 = 3e-4;
/// Work pays while doubling it is expected to close this share of the cost.
const LEAST_GAIN: f64 = 0.013;
/// A doubling is expected to gain this share of what the last one did, and to close this share of the gap at most.
const FADING: f64 = 0.6;
const MOST_CLOSED: f64 = 0.4;

/// What a solve of this many vertices and edges gets if a proof is in reach.
pub(crate) fn usual_budget(size: u64) -> u64 {
    (BASE_WORK + WORK_FOR_A_PROOF * size as f64) as u64
}

/// Where a batch stands.
#[derive(Default)]
pub(super) struct Outlook {
    pub cost: f64,
    pub gap: f64,
    /// What the techniques expect to gain.
    pub promise: f64,
    /// The gap of the parts whose proof is in reach.
    pub provable_gap: f64,
    /// Whether every open part goes on from an earlier solve, and is as well solved as by a fresh one.
    pub has_caught_up: bool,
}

/// Follows one batch of parts.
#[derive(Default)]
pub(super) struct Stopping {
    base: f64,
    size: f64,
    /// The same, less what an earlier solve has already worked on.
    new_size: f64,
    first_gap: f64,
    /// What has been closed of that.
    closed: Curve,
    work: u64,
}

impl Stopping {
    /// The batch has `share` of the work that any solve of a graph of `whole_size` vertices and edges gets.
    pub fn new(
        share: f64,
        whole_size: usize,
        [size, inherited_size]: [usize; 2],
        gap: f64,
    ) -> Self {
        Self {
            base: share * (BASE_WORK + PREPARATION_WORK * whole_size as f64),
            size: size as f64,
            new_size: size as f64 - INHERITED_SHARE * inherited_size as f64,
            first_gap: gap,
            ..Self::default()
        }
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    /// Takes note of a round, and tells whether it is the last.
    pub fn is_due(&mut self, work: u64, outlook: &Outlook) -> bool {
        let Outlook { cost, gap, provable_gap, promise, has_caught_up } = *outlook;
        self.work += work;
        self.closed.push(self.work, self.first_gap - gap);
        let expected = (FADING * self.closed.gain_in(1.0)).max(promise).min(MOST_CLOSED * gap);
        let usual = if 2.0 * provable_gap >= gap { WORK_FOR_A_PROOF } else { LEAST_WORK };
        let share_needed = match (has_caught_up, expected < CONVERGED_GAIN * cost) {
            (false, _) => 1.0,
            (true, false) => SHARE_IF_CAUGHT_UP,
            (true, true) => SHARE_IF_CONVERGED,
        };
        let has_had = |share: f64, work: f64| self.work as f64 >= share * (self.base + work);
        has_had(1.0, MOST_WORK * self.size)
            || expected < LEAST_GAIN * cost && has_had(share_needed, usual * self.new_size)
    }
}
