//! Running a few jobs side by side.

use std::panic;
use std::sync::{Mutex, PoisonError};
use std::thread;

use crate::memory::List;

/// Runs `work` on every job, on up to `threads` threads, of which the caller's is one. If a thread
/// cannot start, the others do its share. All are joined before this returns or unwinds.
pub(crate) fn for_each<J: Send>(jobs: &mut [J], threads: usize, work: impl Fn(&mut J) + Sync) {
    let helper_count = threads.min(jobs.len()).saturating_sub(1);
    let queue = Mutex::new(jobs.iter_mut());
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let drain = || std::iter::from_fn(next).for_each(&work);
    if helper_count == 0 {
        return drain();
    }
    thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, drain).ok();
        let helpers: List<_> = (0..helper_count).map_while(spawn).collect();
        drain();
        // Joining by hand keeps the payload, which tells a lack of memory from a fault.
        let failures: List<_> =
            helpers.into_iter().filter_map(|helper| helper.join().err()).collect();
        if let Some(payload) = failures.into_iter().next() {
            panic::resume_unwind(payload);
        }
    });
}
