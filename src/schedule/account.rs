//! What one technique has been given on one part.

use super::curve::Curve;
use crate::work::round::Usage;

#[derive(Default)]
pub(super) struct Account {
    /// For this round, on a scale that all parts share.
    pub priority: f64,
    /// The work that it has earned and not yet done. A job that overruns leaves a debt.
    credit: f64,
    /// How many jobs it has in this round.
    pub jobs: usize,
    pub usage: Usage,
    pub work: u64,
    pub curve: Curve,
}

impl Account {
    /// Earns `work`, and gives the allowance of a job if the credit has reached `shortest_job`.
    pub fn earn(&mut self, work: f64, shortest_job: f64) -> Option<u64> {
        self.credit += work;
        (work > 0.0 && self.credit >= shortest_job).then_some(self.credit as u64)
    }

    /// Books the `work` of its jobs, which each had the whole allowance. Credit does not carry over.
    pub fn pay(&mut self, work: u64) {
        let each = work / std::mem::take(&mut self.jobs) as u64;
        self.credit = (self.credit - each as f64).min(0.0);
        self.work += each;
    }
}
