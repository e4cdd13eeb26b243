//! The *default budget*: when the mode `improve` stops working on a batch of parts, if the caller has set no limit.
//!
//! A batch gets a least and a greatest amount of work, both linear in its size. Between the two it goes on while work *pays*:
//! while doubling the work is predicted to narrow the gap by [`LEAST_GAIN`] of the cost. A *batch* is the parts that are worked
//! on together. Costs and gaps are weights, all scaled by one factor, and only their ratios matter here.

use super::curve::Curve;
use super::tuning::*;

/// The least work that the default budget gives to a graph of `size` vertices plus edges whose proof is likely. Other code
/// uses this as a yardstick for an ordinary solve.
pub(crate) fn usual_budget(size: u64) -> u64 {
    (BASE_WORK + PROOF_WORK_PER_ELEMENT * size as f64) as u64
}

/// A batch of parts, at the time when it is opened.
#[derive(Default)]
pub(super) struct Batch {
    /// The vertices plus edges of the batch's parts.
    pub size: usize,
    /// How much of `size` is in parts that continue the work of the last solve.
    pub inherited_size: usize,
    pub gap: f64,
    /// The batch's share of the whole problem's gap. The batch gets this share of [`BASE_WORK`].
    pub share_of_gap: f64,
}

/// Where a batch stands after a round.
#[derive(Default)]
pub(super) struct BatchProgress {
    /// The cost of all the batch's parts, including those already proved.
    pub cost: f64,
    pub gap: f64,
    /// What the bounds are predicted to gain if their work is doubled.
    pub forecast: f64,
    /// How much of `gap` is in parts that are likely to be proved optimal.
    pub provable_gap: f64,
    /// Whether every open part continues the last solve, and already has as small a gap as a solve from scratch left.
    pub has_caught_up: bool,
}

/// Follows the progress of one batch.
#[derive(Default)]
pub(super) struct StoppingRule {
    batch: Batch,
    /// How much of the batch's first gap has been closed, against the work.
    gap_closed: Curve,
    /// The work on this batch so far.
    work: u64,
}

impl StoppingRule {
    pub fn new(batch: Batch) -> Self {
        Self { batch, ..Self::default() }
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    /// Records a round that took `work`, and tells whether the batch should end with that round.
    pub fn should_stop_after(&mut self, work: u64, progress: &BatchProgress) -> bool {
        let Batch { size, inherited_size, gap, share_of_gap } = self.batch;
        self.work += work;
        self.gap_closed.push(self.work, gap - progress.gap);

        let base = share_of_gap * BASE_WORK;
        let is_mostly_provable = 2.0 * progress.provable_gap >= progress.gap;
        let least_per_element =
            if is_mostly_provable { PROOF_WORK_PER_ELEMENT } else { LEAST_WORK_PER_ELEMENT };
        let least =
            base + least_per_element * (size as f64 - INHERITED_SHARE * inherited_size as f64);
        let least = if progress.has_caught_up { SHARE_IF_CAUGHT_UP * least } else { least };
        let most = base + MOST_WORK_PER_ELEMENT * size as f64;
        // Of two forecasts the higher counts: that of the bounds, and the gain beyond the present value that the batch's own
        // curve predicts, which includes local search.
        let forecast = self.gap_closed.forecast(self.gap_closed.value()).max(progress.forecast);
        // However steep the curves are, a doubling is not trusted to close more than the share `FIRST_FORECAST` of the gap.
        let pays = forecast.min(FIRST_FORECAST * progress.gap) >= LEAST_GAIN * progress.cost;
        self.work as f64 >= if pays { most } else { least }
    }
}
