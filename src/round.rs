//! One round of a solve: jobs that each get an allowance of work, and may run side by side.
//!
//! Jobs share nothing while they run, so what they do does not depend on which thread takes them.

use std::cmp::Reverse;
use std::panic;
use std::sync::{Mutex, PoisonError};
use std::thread;

use crate::control::{Halt, Meter};
use crate::memory::{self, List};

/// A thread's stack, and what it may allocate before its first check.
const THREAD_BYTES: usize = 1 << 22;

type Job<'a> = Box<dyn FnMut(&mut Meter) + Send + 'a>;

#[derive(Default)]
pub(crate) struct Round<'a> {
    jobs: List<(u64, Job<'a>)>,
}

impl<'a> Round<'a> {
    pub fn add(&mut self, allowance: u64, job: impl FnMut(&mut Meter) + Send + 'a) {
        memory::require(memory::SMALL_BYTES);
        self.jobs.push((allowance.max(1), Box::new(job)));
    }

    /// Runs the jobs on up to `threads` threads, of which the caller's is one, and returns the work
    /// done. If a thread cannot start, the others do its share. All are joined before this ends.
    pub fn run(mut self, threads: usize, halt: &Halt) -> u64 {
        self.jobs.sort_unstable_by_key(|&(allowance, _)| Reverse(allowance));
        let helper_count = threads.min(self.jobs.len()).saturating_sub(1);
        let queue = Mutex::new(self.jobs.iter_mut());
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let perform = |(allowance, job): &mut (u64, Job)| {
            let mut meter = halt.meter(*allowance);
            job(&mut meter);
            meter.spent()
        };
        let drain = || std::iter::from_fn(next).map(perform).sum::<u64>();
        if helper_count == 0 {
            return drain();
        }
        thread::scope(|scope| {
            let spawn = |_| {
                memory::has_room(THREAD_BYTES)
                    .then(|| thread::Builder::new().spawn_scoped(scope, drain).ok())?
            };
            let helpers: List<_> = (0..helper_count).map_while(spawn).collect();
            // Joining by hand keeps the payload, which tells a lack of memory from a fault.
            let join = |helper: thread::ScopedJoinHandle<u64>| {
                helper.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
            };
            drain() + helpers.into_iter().map(join).sum::<u64>()
        })
    }
}
