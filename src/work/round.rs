//! One round of the scheduler: a batch of jobs that each get an allowance of work, and run on the thread pool.
//!
//! Jobs share nothing that changes while they run, so their results do not depend on timing, or on which thread takes them.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::host::memory::{List, boxed};
use crate::host::threads::ThreadPool;
use crate::work::control::{Halt, Meter};

/// The work and the time that the jobs of one technique have used. Jobs on several threads may add to it at once.
#[derive(Default)]
pub(crate) struct Usage {
    work: AtomicU64,
    nanoseconds: AtomicU64,
}

impl Usage {
    /// Returns the work and the time, and resets both to zero.
    pub fn take(&mut self) -> (u64, Duration) {
        let Self { work, nanoseconds } = std::mem::take(self);
        (work.into_inner(), Duration::from_nanos(nanoseconds.into_inner()))
    }
}

/// The work that a job may do, and the counter to which its actual use is added.
#[derive(Clone, Copy)]
pub(crate) struct Allowance<'a> {
    pub work: u64,
    pub usage: &'a Usage,
}

/// A job is called at most once. It should return soon after its meter stops running.
type Job<'a> = Box<dyn FnMut(&mut Meter) + Send + 'a>;

#[derive(Default)]
pub(crate) struct Round<'a> {
    jobs: List<(Allowance<'a>, Job<'a>)>,
}

impl<'a> Round<'a> {
    pub fn add(&mut self, allowance: Allowance<'a>, job: impl FnMut(&mut Meter) + Send + 'a) {
        self.jobs.push((allowance, boxed(job)));
    }

    /// Runs the jobs, and waits for all of them. A job whose turn comes after the solve has halted is skipped.
    pub fn run(mut self, pool: &mut ThreadPool, halt: &Halt) {
        // The largest allowances go first, so that the threads finish at about the same time.
        self.jobs.sort_unstable_by_key(|(allowance, _)| Reverse(allowance.work));
        pool.for_each(&mut self.jobs, |(allowance, job)| {
            // An allowance of zero is raised to one, so that only a halt skips a job.
            let (started, mut meter) = (Instant::now(), halt.meter(allowance.work.max(1)));
            if meter.is_running() {
                job(&mut meter);
            }
            allowance.usage.work.fetch_add(meter.spent(), Relaxed);
            allowance.usage.nanoseconds.fetch_add(started.elapsed().as_nanos() as u64, Relaxed);
        });
    }
}
