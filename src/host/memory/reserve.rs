//! Running out of memory on several threads.
//!
//! Unwinding allocates, and aborts if it cannot. So a thread that runs out waits until no other is at
//! work. Only then is a reserve freed, which nothing but unwinding can take.

#![allow(unsafe_code)]

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::ptr;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use allocator_api2::vec::Vec as PagedVec;

use super::pages::{MAPPED_BYTES, Pages};

/// A thread without an arena of the system's allocator takes a page or two for anything.
const BYTES_PER_THREAD: usize = 1 << 13;

thread_local! {
    static CURRENT: Cell<*const SharedReserve> = const { Cell::new(ptr::null()) };
}

pub(crate) struct SharedReserve {
    state: Mutex<State>,
    all_idle: Condvar,
}

struct State {
    /// A mapping of its own, so that any thread can use what it frees.
    block: PagedVec<u8, Pages>,
    working_threads: usize,
    has_run_out: bool,
}

impl SharedReserve {
    pub(super) fn bytes_for(threads: usize) -> usize {
        MAPPED_BYTES + threads * BYTES_PER_THREAD
    }

    pub(super) fn try_new(bytes: usize) -> Option<Self> {
        let mut block = PagedVec::new_in(Pages);
        block.try_reserve_exact(bytes).ok()?;
        let state = State { block, working_threads: 0, has_run_out: false };
        Some(Self { state: Mutex::new(state), all_idle: Condvar::new() })
    }

    /// Runs `work` beside other threads, unless one of them has run out of memory. All of its
    /// allocations must be able to fail.
    pub fn protect(&self, work: impl FnOnce()) -> thread::Result<()> {
        {
            let mut state = self.lock();
            if state.has_run_out {
                return Ok(());
            }
            state.working_threads += 1;
        }
        CURRENT.set(self);
        let outcome = panic::catch_unwind(AssertUnwindSafe(work));
        if !CURRENT.replace(ptr::null()).is_null() {
            drop(self.stop_working());
        }
        outcome
    }

    fn stop_working(&self) -> MutexGuard<'_, State> {
        let mut state = self.lock();
        state.working_threads -= 1;
        if state.has_run_out {
            self.all_idle.notify_all();
        }
        state
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Whether this thread works beside others.
#[inline]
pub(super) fn is_shared() -> bool {
    !CURRENT.get().is_null()
}

pub(super) fn wait_for_other_threads() {
    // SAFETY: the pointer is set only while `protect` borrows the reserve, further up this stack.
    let Some(reserve) = (unsafe { CURRENT.replace(ptr::null()).as_ref() }) else { return };
    let mut state = reserve.stop_working();
    state.has_run_out = true;
    let waited = reserve.all_idle.wait_while(state, |state| state.working_threads > 0);
    waited.unwrap_or_else(PoisonError::into_inner).block = PagedVec::new_in(Pages);
}
