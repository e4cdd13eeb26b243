//! One round of a solve: jobs that each get an allowance of work, and may run side by side.
//!
//! Jobs share nothing while they run, so what they do does not depend on which thread takes them.

use std::cmp::Reverse;

use crate::control::{Halt, Meter};
use crate::crew::Crew;
use crate::memory::{List, boxed};

type Job<'a> = Box<dyn FnMut(&mut Meter) + Send + 'a>;

#[derive(Default)]
pub(crate) struct Round<'a> {
    /// Each with its allowance, and after the round with the work that it did.
    jobs: List<(u64, Job<'a>)>,
}

impl<'a> Round<'a> {
    pub fn add(&mut self, allowance: u64, job: impl FnMut(&mut Meter) + Send + 'a) {
        self.jobs.push((allowance.max(1), boxed(job)));
    }

    /// Runs the jobs, and returns the work done.
    pub fn run(mut self, crew: &mut Crew, halt: &Halt) -> u64 {
        self.jobs.sort_unstable_by_key(|&(allowance, _)| Reverse(allowance));
        crew.for_each(&mut self.jobs, |(work, job)| {
            let mut meter = halt.meter(*work);
            job(&mut meter);
            *work = meter.spent();
        });
        self.jobs.iter().map(|(work, _)| work).sum()
    }
}
