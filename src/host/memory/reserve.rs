//! Running out of memory while several threads are at work.
//!
//! Unwinding allocates, and aborts if it cannot. So the thread pool holds back a block of memory, the *shared reserve*.
//! Freeing it at once would not help, since another job could take the memory first. Instead, a thread that runs out stops
//! new jobs from starting, and waits until every running job has finished or run out too. Only then does it free the block
//! and unwind.

#![allow(unsafe_code)]

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::ptr;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use allocator_api2::vec::Vec as AllocatorVec;

use super::allocator::{ListAllocator, MAPPED_BYTES};

/// What unwinding may need on one thread. A thread that has no arena of the system's allocator takes a page or two for any
/// allocation.
const BYTES_PER_THREAD: usize = 1 << 13;

thread_local! {
    /// The reserve of the job that this thread is running. It is null outside a job, and once the job has run out of
    /// memory.
    static CURRENT: Cell<*const SharedReserve> = const { Cell::new(ptr::null()) };
}

pub(crate) struct SharedReserve {
    state: Mutex<ReserveState>,
    /// Signalled, once memory has run out, whenever `working_threads` falls.
    all_idle: Condvar,
}

struct ReserveState {
    /// The memory that is held back. It is large enough to be a mapping of its own, so freeing it returns it to the system,
    /// where any thread can get it.
    block: AllocatorVec<u8, ListAllocator>,
    /// The threads that are inside a job and have not run out of memory.
    working_threads: usize,
    has_run_out: bool,
}

impl SharedReserve {
    pub(super) fn bytes_for(threads: usize) -> usize {
        MAPPED_BYTES + threads * BYTES_PER_THREAD
    }

    pub(super) fn try_new(bytes: usize) -> Option<Self> {
        let mut block = AllocatorVec::new_in(ListAllocator);
        block.try_reserve_exact(bytes).ok()?;
        let state = ReserveState { block, working_threads: 0, has_run_out: false };
        Some(Self { state: Mutex::new(state), all_idle: Condvar::new() })
    }

    /// Runs `work` beside other threads, and catches its unwinding. All allocations of `work` must be able to fail.
    ///
    /// If another job has already run out of memory, skips `work` and returns `Ok`. The failure is not lost: that job's call
    /// returns it, and the thread pool raises it once all threads are done.
    pub fn run_job(&self, work: impl FnOnce()) -> thread::Result<()> {
        {
            let mut state = self.lock();
            if state.has_run_out {
                return Ok(());
            }
            state.working_threads += 1;
        }
        CURRENT.set(self);
        let outcome = panic::catch_unwind(AssertUnwindSafe(work));
        // If the job ran out of memory, `wait_for_other_threads` has already counted this thread out.
        if !CURRENT.replace(ptr::null()).is_null() {
            drop(self.stop_working());
        }
        outcome
    }

    fn stop_working(&self) -> MutexGuard<'_, ReserveState> {
        let mut state = self.lock();
        state.working_threads -= 1;
        if state.has_run_out {
            self.all_idle.notify_all();
        }
        state
    }

    fn lock(&self) -> MutexGuard<'_, ReserveState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Whether this thread is inside `run_job`, so that other threads may be allocating too.
#[inline]
pub(super) fn is_in_parallel_job() -> bool {
    !CURRENT.get().is_null()
}

/// Called by a thread that has run out of memory, before it unwinds. Waits until no job is running, and then frees the
/// reserve. Does nothing outside a parallel job.
pub(super) fn wait_for_other_threads() {
    // SAFETY: the pointer is set only while `run_job` borrows the reserve, further up this stack.
    let Some(reserve) = (unsafe { CURRENT.replace(ptr::null()).as_ref() }) else { return };
    let mut state = reserve.stop_working();
    state.has_run_out = true;
    let waited = reserve.all_idle.wait_while(state, |state| state.working_threads > 0);
    waited.unwrap_or_else(PoisonError::into_inner).block = AllocatorVec::new_in(ListAllocator);
}
