//! What one technique has been given on one part, and what it has gained with it.

use crate::work::round::{Allowance, Usage};

/// What the newest result counts for in the rate of gain.
const RECENCY: f64 = 0.5;

#[derive(Default)]
pub(super) struct Account {
    /// Its claim on this round's work, relative to those of all others.
    pub claim: f64,
    /// The work that it has earned and not yet done. A job that overruns leaves a debt.
    credit: f64,
    /// The work of each of its jobs in this round, if it runs.
    slice: Option<u64>,
    pub usage: Usage,
    pub work: u64,
    work_at_last_result: u64,
    /// How many cycles of the technique have been collected.
    cycles_seen: usize,
    /// The share of the gap that a unit of work has lately closed.
    pub rate: f64,
}

impl Account {
    /// Earns `work`, and gives the allowance of a job if the credit has reached `least_slice`.
    pub fn earn(&mut self, work: f64, least_slice: f64) -> Option<Allowance<'_>> {
        self.credit += work;
        self.slice = (work > 0.0 && self.credit >= least_slice).then_some(self.credit as u64);
        Some(Allowance { work: self.slice?, usage: &self.usage })
    }

    pub fn has_run(&self) -> bool {
        self.slice.is_some()
    }

    /// Books the `work` of `jobs` that each had the whole slice. Credit does not carry over.
    pub fn pay(&mut self, work: u64, jobs: usize) {
        self.credit = (self.credit - work as f64 / jobs as f64).min(0.0);
        self.work += work;
    }

    /// Whether the technique has ended a cycle since the last call.
    pub fn sees_new(&mut self, cycles: usize) -> bool {
        std::mem::replace(&mut self.cycles_seen, cycles) != cycles
    }

    /// The technique has finished a step, which closed this share of the gap.
    pub fn record(&mut self, gain: f64) {
        let work = self.work - std::mem::replace(&mut self.work_at_last_result, self.work);
        self.rate += RECENCY * (gain / work.max(1) as f64 - self.rate);
    }
}
