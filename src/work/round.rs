//! One round of a solve: jobs that each get an allowance of work, and may run side by side.
//!
//! Jobs share nothing while they run, so what they do does not depend on which thread takes them.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::host::memory::{List, boxed};
use crate::host::threads::ThreadPool;
use crate::work::control::{Halt, Meter};

/// What the jobs of one technique have used.
#[derive(Default)]
pub(crate) struct Usage {
    work: AtomicU64,
    nanoseconds: AtomicU64,
}

impl Usage {
    /// The work and the time since the last call.
    pub fn take(&mut self) -> (u64, Duration) {
        let Self { work, nanoseconds } = std::mem::take(self);
        (work.into_inner(), Duration::from_nanos(nanoseconds.into_inner()))
    }
}

/// The work that a job may do, and where to book it.
#[derive(Clone, Copy)]
pub(crate) struct Allowance<'a> {
    pub work: u64,
    pub usage: &'a Usage,
}

type Job<'a> = Box<dyn FnMut(&mut Meter) + Send + 'a>;

#[derive(Default)]
pub(crate) struct Round<'a> {
    jobs: List<(Allowance<'a>, Job<'a>)>,
}

impl<'a> Round<'a> {
    pub fn add(&mut self, allowance: Allowance<'a>, job: impl FnMut(&mut Meter) + Send + 'a) {
        self.jobs.push((allowance, boxed(job)));
    }

    pub fn run(mut self, pool: &mut ThreadPool, halt: &Halt) {
        // The longest first, so that the threads finish together.
        self.jobs.sort_unstable_by_key(|(allowance, _)| Reverse(allowance.work));
        pool.for_each(&mut self.jobs, |(allowance, job)| {
            let (started, mut meter) = (Instant::now(), halt.meter(allowance.work.max(1)));
            if meter.is_running() {
                job(&mut meter);
            }
            allowance.usage.work.fetch_add(meter.spent(), Relaxed);
            allowance.usage.nanoseconds.fetch_add(started.elapsed().as_nanos() as u64, Relaxed);
        });
    }
}
