//! When a solve without a limit stops: once more work has stopped paying, within a cap that is linear in the size.

use super::curve::Curve;
use super::tuning::*;

/// What a solve of this many vertices and edges gets if a proof is in reach.
pub(crate) fn usual_budget(size: u64) -> u64 {
    (BASE_WORK + WORK_FOR_A_PROOF * size as f64) as u64
}

/// A batch of parts, as it is opened.
#[derive(Default)]
pub(super) struct Batch {
    /// Its vertices and edges.
    pub size: usize,
    /// Those of its parts whose parents have had their work.
    pub inherited_size: usize,
    pub gap: f64,
    /// Of the whole problem's gap.
    pub share_of_gap: f64,
}

/// Where a batch stands after a round.
#[derive(Default)]
pub(super) struct Outlook {
    pub cost: f64,
    pub gap: f64,
    /// What the bounds are predicted to gain if their work is doubled.
    pub forecast: f64,
    /// The gap of the parts whose proof is in reach.
    pub provable_gap: f64,
    /// Whether every open part goes on from an earlier solve, and is as well solved as by a fresh one.
    pub has_caught_up: bool,
}

/// Follows one batch.
#[derive(Default)]
pub(super) struct Stopping {
    batch: Batch,
    /// How much of its gap has been closed.
    closed: Curve,
    work: u64,
}

impl Stopping {
    pub fn new(batch: Batch) -> Self {
        Self { batch, ..Self::default() }
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    /// Takes note of a round, and tells whether it is the last.
    pub fn is_due(&mut self, work: u64, outlook: &Outlook) -> bool {
        let Batch { size, inherited_size, gap, share_of_gap } = self.batch;
        self.work += work;
        self.closed.push(self.work, gap - outlook.gap);

        let base = share_of_gap * BASE_WORK;
        let usual =
            if 2.0 * outlook.provable_gap >= outlook.gap { WORK_FOR_A_PROOF } else { LEAST_WORK };
        let least = base + usual * (size as f64 - INHERITED_SHARE * inherited_size as f64);
        let least = if outlook.has_caught_up { SHARE_IF_CAUGHT_UP * least } else { least };
        let most = base + MOST_WORK * size as f64;
        let forecast = self.closed.forecast(self.closed.value()).max(outlook.forecast);
        let pays = forecast.min(FIRST_FORECAST * outlook.gap) >= LEAST_GAIN * outlook.cost;
        self.work as f64 >= if pays { most } else { least }
    }
}
