//! The *default budget*: when the mode `improve` stops, if the caller has set no limit on time or work.
//!
//! The rule applies to each *batch*, the parts that are worked on together. A batch gets a *least* and a *most* work, both linear
//! in its size. Between the two it goes on while work *pays*: while doubling the work is predicted to narrow the *gap*, the cost
//! less the bound, by [`LEAST_GAIN`] of the cost. Only the ratios of costs and gaps matter here, so their unit is arbitrary.
//!
//! In a `Solver`, a part may *continue* the same part of the last solve, and then needs less work. No rule affects validity.

use super::curve::Curve;
use super::tuning::*;

/// A yardstick for the work of an ordinary solve: the least work for a graph of `size` vertices plus edges, if the graph is one
/// batch, continues nothing, and is likely to be proved optimal.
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
    /// The gap before any work on the batch.
    pub gap: f64,
    /// The batch's share of the whole problem's gap. The batch gets this share of [`BASE_WORK`].
    pub share_of_gap: f64,
}

/// Where a batch stands after a round.
#[derive(Default)]
pub(super) struct BatchProgress {
    /// The cost of all the batch's parts, including those already proved.
    pub cost: f64,
    /// The gap that is left.
    pub gap: f64,
    /// What the bounds are predicted to gain if their work is doubled.
    pub forecast: f64,
    /// How much of `gap` is in parts that are likely to be proved optimal.
    pub provable_gap: f64,
    /// Whether every open part continues the last solve, and already has as small a relative gap as a solve from scratch left.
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
        self.work += work;
        self.gap_closed.push(self.work, self.batch.gap - progress.gap);
        let budget = if self.pays(progress) { self.most_work() } else { self.least_work(progress) };
        self.work as f64 >= budget
    }

    fn pays(&self, progress: &BatchProgress) -> bool {
        // The batch's own curve includes the gains of local search, which the forecast of the bounds lacks. Either may show
        // that work pays. The argument is the value from which the gain is measured.
        let own_forecast = self.gap_closed.forecast(self.gap_closed.value());
        // However steep the curves are, a doubling is not trusted to close more of the gap than this.
        let most_trusted = FIRST_FORECAST * progress.gap;
        own_forecast.max(progress.forecast).min(most_trusted) >= LEAST_GAIN * progress.cost
    }

    /// The work that the batch gets even if it does not pay. It may change from round to round, but stays below `most_work`.
    fn least_work(&self, progress: &BatchProgress) -> f64 {
        let Batch { size, inherited_size, .. } = self.batch;
        // A batch gets more work if a proof is likely for at least half of its gap, since neither forecast predicts a proof.
        let is_mostly_provable = 2.0 * progress.provable_gap >= progress.gap;
        let per_element =
            if is_mostly_provable { PROOF_WORK_PER_ELEMENT } else { LEAST_WORK_PER_ELEMENT };
        // The last solve has done some of the work on the parts that continue it, so their vertices and edges count less.
        let elements = size as f64 - INHERITED_SHARE * inherited_size as f64;
        let least = self.base_work() + per_element * elements;
        if progress.has_caught_up { SHARE_IF_CAUGHT_UP * least } else { least }
    }

    /// The work at which the batch ends even if more would pay.
    fn most_work(&self) -> f64 {
        self.base_work() + MOST_WORK_PER_ELEMENT * self.batch.size as f64
    }

    fn base_work(&self) -> f64 {
        self.batch.share_of_gap * BASE_WORK
    }
}
