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
        let Outlook { cost, gap, provable_gap, promise } = *outlook;
        self.work += work;
        self.closed.push(self.work, self.first_gap - gap);
        let has_had = |work: f64| self.work as f64 >= self.base + work;
        let expected = (FADING * self.closed.gain_in(1.0)).max(promise).min(MOST_CLOSED * gap);
        has_had(MOST_WORK * self.size)
            || expected < LEAST_GAIN * cost
                && has_had(
                    self.new_size
                        * if 2.0 * provable_gap >= gap { WORK_FOR_A_PROOF } else { LEAST_WORK },
                )
    }
}
