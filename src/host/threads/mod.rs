//! The thread pool of one solve, for fork-join parallelism.
//!
//! The caller's thread works too, and the other threads are its *helpers*. They start when there is first work for them,
//! sleep between calls of `for_each`, and are joined when the pool is dropped. If the system refuses a thread, the pool
//! goes on with fewer.

#![allow(unsafe_code)]

mod os_thread;

use std::any::Any;
use std::panic;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::host::memory::{self, List, Shared, SharedReserve};
use crate::host::silence;
use os_thread::{Thread, ThreadBody};

pub(crate) struct ThreadPool {
    /// The most threads to use, the caller's included.
    threads: usize,
    helpers: List<Thread>,
    /// Made on first use, so that a pool that never runs in parallel allocates nothing.
    dispatcher: Option<Shared<Dispatcher>>,
}

/// What the caller's thread and the helpers share. The caller posts one task at a time, and every thread runs that task.
struct Dispatcher {
    state: Mutex<DispatchState>,
    /// Signalled when a task is posted, and at shutdown.
    wake_helpers: Condvar,
    /// Signalled when a helper has started, or has finished a task.
    wake_caller: Condvar,
    /// Memory that is held back for unwinding, in case a thread runs out. Its `run_job` returns a visit's unwinding as `Err`.
    reserve: SharedReserve,
    /// Whether panics on the caller's thread are silent. The helpers copy this setting.
    is_silent: bool,
}

#[derive(Default)]
struct DispatchState {
    /// The current task. Its lifetime is not really static: see `run_on_all_threads`.
    task: Option<&'static (dyn Fn() + Sync)>,
    /// Lets a helper tell a new task from a task that it has already run.
    tasks_posted: u64,
    started_helpers: usize,
    /// The helpers that are inside the current task.
    busy_helpers: usize,
    is_shutting_down: bool,
    /// The payload of the first visit that unwound, for the caller's thread to raise again.
    first_panic: Option<Box<dyn Any + Send>>,
}

impl ThreadPool {
    pub fn new(threads: usize) -> Self {
        Self { threads, helpers: List::new(), dispatcher: None }
    }

    /// Visits each item once, and returns when all are done. Each free thread takes the next item in order. A panic or a
    /// lack of memory in a visit is raised again on the caller's thread, and some items may then be left unvisited.
    ///
    /// `visit` must allocate only through [`crate::host::memory`], since another thread could take the room that any other
    /// allocation relies on.
    pub fn for_each<T: Send>(&mut self, items: &mut [T], visit: impl Fn(&mut T) + Sync) {
        if self.threads == 1 || items.len() <= 1 {
            return items.iter_mut().for_each(visit);
        }
        let dispatcher = self.start_helpers(self.threads.min(items.len()) - 1);
        let queue = Mutex::new(items.iter_mut());
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        dispatcher.run_on_all_threads(&|| {
            while let Some(item) = next() {
                if let Err(payload) = dispatcher.reserve.run_job(|| visit(item)) {
                    dispatcher.lock().first_panic.get_or_insert(payload);
                }
            }
        });
        let first_panic = dispatcher.lock().first_panic.take();
        if let Some(payload) = first_panic {
            panic::resume_unwind(payload);
        }
        // The visits may have used up the memory that is kept free for other crates. If so, this unwinds.
        memory::restore_headroom();
    }

    /// Runs two jobs, side by side if there is a second thread.
    pub fn join(&mut self, first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
        self.for_each(&mut [first as &mut (dyn FnMut() + Send), second], |job| job());
    }

    /// Starts helpers until there are `count`, or until a start fails. They start one at a time while all other threads
    /// wait, because the system's allocations for a new thread abort if another thread has taken the room.
    fn start_helpers(&mut self, count: usize) -> &Dispatcher {
        let dispatcher =
            &**self.dispatcher.get_or_insert_with(|| memory::shared(Dispatcher::new(self.threads)));
        self.helpers.reserve(count.saturating_sub(self.helpers.len()));
        while self.helpers.len() < count {
            // SAFETY: `drop` joins the helpers before it frees the dispatcher.
            let Some(helper) = (unsafe { Thread::start(dispatcher, memory::has_room) }) else {
                // Do not try again in later calls.
                self.threads = self.helpers.len() + 1;
                break;
            };
            self.helpers.push(helper);
            drop(dispatcher.wait_until(&dispatcher.wake_caller, |state| {
                state.started_helpers == self.helpers.len()
            }));
        }
        dispatcher
    }
}

impl Drop for ThreadPool {
    fn drop(&mut self) {
        if let Some(dispatcher) = &self.dispatcher {
            dispatcher.lock().is_shutting_down = true;
            dispatcher.wake_helpers.notify_all();
        }
        while let Some(helper) = self.helpers.pop() {
            helper.join();
        }
    }
}

impl Dispatcher {
    fn new(threads: usize) -> Self {
        Self {
            state: Mutex::default(),
            wake_helpers: Condvar::new(),
            wake_caller: Condvar::new(),
            reserve: memory::shared_reserve(threads),
            is_silent: silence::is_silent(),
        }
    }

    /// Runs `task` on this thread, and on each helper that wakes before this thread has finished it. Returns once no thread
    /// is in the task. `task` must not unwind.
    fn run_on_all_threads(&self, task: &(dyn Fn() + Sync)) {
        {
            let mut state = self.lock();
            // SAFETY: the task is withdrawn below, and no helper is left in it when this returns.
            state.task = Some(unsafe {
                std::mem::transmute::<&(dyn Fn() + Sync), &'static (dyn Fn() + Sync)>(task)
            });
            state.tasks_posted += 1;
        }
        self.wake_helpers.notify_all();
        task();
        self.lock().task = None;
        drop(self.wait_until(&self.wake_caller, |state| state.busy_helpers == 0));
    }

    fn lock(&self) -> MutexGuard<'_, DispatchState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait_until(
        &self,
        signal: &Condvar,
        is_ready: impl Fn(&DispatchState) -> bool,
    ) -> MutexGuard<'_, DispatchState> {
        let waited = signal.wait_while(self.lock(), |state| !is_ready(state));
        waited.unwrap_or_else(PoisonError::into_inner)
    }
}

/// The life of a helper: report that it has started, and then run each new task until shutdown.
impl ThreadBody for Dispatcher {
    fn run(&self) {
        // The first use of thread-local storage may allocate, so it must happen while the caller still waits for us.
        silence::set(self.is_silent);
        self.lock().started_helpers += 1;
        self.wake_caller.notify_all();
        let mut tasks_seen = 0;
        loop {
            let mut state = self.wait_until(&self.wake_helpers, |state| {
                state.is_shutting_down || state.tasks_posted > tasks_seen
            });
            if state.is_shutting_down {
                return;
            }
            tasks_seen = state.tasks_posted;
            // A helper that wakes late finds the task already withdrawn.
            let Some(task) = state.task else { continue };
            state.busy_helpers += 1;
            drop(state);
            task();
            self.lock().busy_helpers -= 1;
            self.wake_caller.notify_all();
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;
    use crate::error::Error;

    #[test]
    fn every_item_is_visited_once_in_each_round() {
        let (mut pool, mut counts) = (ThreadPool::new(4), [0; 50]);
        for round in 0..=50 {
            pool.for_each(&mut counts[..round], |count| *count += 1);
        }
        assert!(counts.into_iter().eq((1..=50).rev()));
    }

    #[test]
    fn threads_that_run_out_of_memory_together_give_one_error() {
        for failing in 1..=3 {
            let all_at_work = Barrier::new(3);
            let result = memory::guard(|| {
                ThreadPool::new(3).for_each(&mut [0, 1, 2], |index| {
                    all_at_work.wait();
                    List::<u8>::with_capacity(if *index < failing { usize::MAX / 4 } else { 9 });
                });
                Ok(())
            });
            assert!(matches!(result, Err(Error::OutOfMemory)));
        }
    }
}
