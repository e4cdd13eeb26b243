//! The work that one technique has earned and done on one part.
//!
//! This is credit-based scheduling, as in deficit round robin. A technique whose share of a round is too small for a job
//! saves that share up, and so runs in fewer rounds instead of never.

use super::curve::Curve;
use crate::work::round::Usage;

#[derive(Default)]
pub(super) struct Account {
    /// The priority in this round, in scheduler units, so that it compares across parts.
    pub priority: f64,
    /// The work earned and not yet done. Negative after a job has overrun its allowance.
    credit: f64,
    /// How many jobs the technique has in this round.
    pub jobs: usize,
    /// Where this round's jobs book their work and time.
    pub usage: Usage,
    /// The work so far. Jobs that run side by side count once, with their mean.
    pub work: u64,
    /// The technique's progress against `work`.
    pub curve: Curve,
}

impl Account {
    /// Adds `work` to the credit. If the credit has reached `shortest_job`, returns it as the allowance for this round's
    /// jobs.
    pub fn earn(&mut self, work: f64, shortest_job: f64) -> Option<u64> {
        self.credit += work;
        (work > 0.0 && self.credit >= shortest_job).then_some(self.credit as u64)
    }

    /// Books the total `work` of this round's jobs. Each job had the whole allowance, so the credit pays for their mean.
    /// Unused credit lapses, and a debt stays.
    pub fn pay(&mut self, work: u64) {
        let work_per_job = work / std::mem::take(&mut self.jobs) as u64;
        self.credit = (self.credit - work_per_job as f64).min(0.0);
        self.work += work_per_job;
    }
}
