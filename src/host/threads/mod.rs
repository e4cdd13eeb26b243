//! The threads of one solve. They start when there is first work for them, and end with the solve.

#![allow(unsafe_code)]

mod bare;

use std::any::Any;
use std::panic;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::host::memory::{self, List, Shared, SharedReserve};
use crate::host::silence;
use bare::{Duty, Thread};

pub(crate) struct ThreadPool {
    /// The caller's thread counts as one.
    threads: usize,
    helpers: List<Thread>,
    board: Option<Shared<Board>>,
}

/// Where the caller's thread posts a task, and the helpers report.
struct Board {
    state: Mutex<State>,
    posted: Condvar,
    reported: Condvar,
    reserve: SharedReserve,
    is_silent: bool,
}

#[derive(Default)]
struct State {
    task: Option<&'static (dyn Fn() + Sync)>,
    task_count: u64,
    started_helpers: usize,
    busy_helpers: usize,
    is_dismissed: bool,
    failure: Option<Box<dyn Any + Send>>,
}

impl ThreadPool {
    pub fn new(threads: usize) -> Self {
        Self { threads, helpers: List::new(), board: None }
    }

    /// Visits each item once, taking them in order, on as many threads as could start. All
    /// allocations of `visit` must be able to fail: see [`crate::host::memory`].
    pub fn for_each<T: Send>(&mut self, items: &mut [T], visit: impl Fn(&mut T) + Sync) {
        if self.threads == 1 || items.len() <= 1 {
            return items.iter_mut().for_each(visit);
        }
        let board = self.start_helpers(self.threads.min(items.len()) - 1);
        let queue = Mutex::new(items.iter_mut());
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        board.share(&|| {
            while let Some(item) = next() {
                if let Err(payload) = board.reserve.protect(|| visit(item)) {
                    board.lock().failure.get_or_insert(payload);
                }
            }
        });
        let failure = board.lock().failure.take();
        if let Some(payload) = failure {
            panic::resume_unwind(payload);
        }
        memory::resume_alone();
    }

    /// Runs two jobs, as [`for_each`](Self::for_each) would.
    pub fn join(&mut self, first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
        self.for_each(&mut [first as &mut (dyn FnMut() + Send), second], |job| job());
    }

    /// One at a time, while the others wait: the system allocates for a new thread, and cannot fail
    /// softly.
    fn start_helpers(&mut self, count: usize) -> &Board {
        let board = &**self.board.get_or_insert_with(|| memory::shared(Board::new(self.threads)));
        self.helpers.reserve(count.saturating_sub(self.helpers.len()));
        while self.helpers.len() < count {
            // SAFETY: `drop` joins the helpers before it lets go of the board.
            let Some(helper) = (unsafe { Thread::start(board, memory::has_room) }) else {
                self.threads = self.helpers.len() + 1;
                break;
            };
            self.helpers.push(helper);
            drop(board.wait(&board.reported, |state| state.started_helpers == self.helpers.len()));
        }
        board
    }
}

impl Drop for ThreadPool {
    fn drop(&mut self) {
        if let Some(board) = &self.board {
            board.lock().is_dismissed = true;
            board.posted.notify_all();
        }
        while let Some(helper) = self.helpers.pop() {
            helper.join();
        }
    }
}

impl Board {
    fn new(threads: usize) -> Self {
        Self {
            state: Mutex::default(),
            posted: Condvar::new(),
            reported: Condvar::new(),
            reserve: memory::shared_reserve(threads),
            is_silent: silence::is_on(),
        }
    }

    /// Runs `task`, which does not unwind, here and on each helper that wakes in time.
    fn share(&self, task: &(dyn Fn() + Sync)) {
        {
            let mut state = self.lock();
            // SAFETY: the task is withdrawn below, and no helper is left in it when this returns.
            state.task = Some(unsafe {
                std::mem::transmute::<&(dyn Fn() + Sync), &'static (dyn Fn() + Sync)>(task)
            });
            state.task_count += 1;
        }
        self.posted.notify_all();
        task();
        self.lock().task = None;
        drop(self.wait(&self.reported, |state| state.busy_helpers == 0));
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait(&self, signal: &Condvar, is_ready: impl Fn(&State) -> bool) -> MutexGuard<'_, State> {
        let waited = signal.wait_while(self.lock(), |state| !is_ready(state));
        waited.unwrap_or_else(PoisonError::into_inner)
    }
}

impl Duty for Board {
    fn run(&self) {
        // This first use of thread-local storage may allocate it, so it comes before the report.
        silence::set(self.is_silent);
        self.lock().started_helpers += 1;
        self.reported.notify_all();
        let mut tasks_seen = 0;
        loop {
            let mut state = self
                .wait(&self.posted, |state| state.is_dismissed || state.task_count > tasks_seen);
            if state.is_dismissed {
                return;
            }
            tasks_seen = state.task_count;
            let Some(task) = state.task else { continue };
            state.busy_helpers += 1;
            drop(state);
            task();
            self.lock().busy_helpers -= 1;
            self.reported.notify_all();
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
