//! Turns a lack of memory into an error, and keeps *headroom*: free memory for the allocations that would abort if they
//! failed. Those are the allocations of other crates, of error messages, and of unwinding itself.
//!
//! The only portable test for free memory is to allocate a block and free it again. That is too slow to do every time, so
//! each thread counts the bytes that it allocates, and repeats the test after every `CHECK_BYTES`. The headroom is much
//! larger than that interval, so most of it is still free just before the next test.
//!
//! A *parallel job* is one that runs beside other threads of the pool. The module `reserve` handles a lack of memory there.

use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::panic::{self, AssertUnwindSafe};

use super::reserve;
use crate::error::{Error, Result};

/// The memory that must be free for a call to start: enough for a handle, an error message, or one cost.
/// `UNWIND_RESERVE` has this size too.
const ENTRY_BYTES: usize = 1 << 15;
/// The headroom is checked at a call's first allocation, and again after this many bytes. A larger value saves checks, but
/// lets more of the headroom be used up unnoticed.
const CHECK_BYTES: usize = 1 << 18;
/// The memory that must be free at each check. A larger value is safer, but makes calls fail that would have fitted.
pub(crate) const HEADROOM_BYTES: usize = 1 << 22;
/// The overhead that is counted for each allocation. It is generous, since even a small allocation may take a page of its
/// own when memory is short.
pub(crate) const SMALL_BYTES: usize = 1024;

// None of these has a destructor, which would tie the library to the thread past `dlclose`.
thread_local! {
    /// Whether this thread is inside `run_guarded`. Only the outermost guard sets up and cleans up.
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
    static BYTES_SINCE_CHECK: Cell<usize> = const { Cell::new(0) };
    /// A block that is held from a call's first check, and freed just before unwinding, which needs memory itself.
    static UNWIND_RESERVE: Cell<Option<ManuallyDrop<Vec<u8>>>> = const { Cell::new(None) };
}

/// The panic payload that means "out of memory".
struct Exhausted;

/// Runs a call of the library, and turns a lack of memory into [`Error::OutOfMemory`].
pub(crate) fn guard<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    if !IS_GUARDED.get() && try_block(ENTRY_BYTES).is_none() {
        return Err(Error::OutOfMemory);
    }
    catch_exhaustion(work)
}

/// As [`guard`], but without the check on entry. This is for calls, such as getters, that usually allocate nothing and must
/// work even when no memory is left.
pub(crate) fn catch_exhaustion<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let (mut work, mut result) = (Some(work), None);
    run_guarded(&mut || result = work.take().map(|work| work()));
    result.unwrap_or(Err(Error::OutOfMemory))
}

/// Runs `work`, and returns normally even if `work` ran out of memory. Any other panic goes on unwinding. The function is
/// not generic, so that it is compiled once.
fn run_guarded(work: &mut dyn FnMut()) {
    let is_outermost = !IS_GUARDED.replace(true);
    if is_outermost {
        // Force a check at the first allocation: the host may have taken any amount since the last call.
        BYTES_SINCE_CHECK.set(CHECK_BYTES);
    }
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    if is_outermost {
        IS_GUARDED.set(false);
        release_unwind_reserve();
    }
    if let Err(payload) = outcome
        && !payload.is::<Exhausted>()
    {
        panic::resume_unwind(payload);
    }
}

/// Call this before code that allocates about `bytes` and would abort on failure. It unwinds if the bytes may not be
/// there. A small amount is only counted, since the headroom covers it.
pub(crate) fn require(bytes: usize) {
    debug_assert!(!reserve::is_in_parallel_job(), "another thread could take the room");
    allocate(bytes, || (bytes < CHECK_BYTES || try_block(bytes).is_some()).then_some(()));
}

/// Whether `bytes` could be allocated now, with the headroom still free.
pub(crate) fn has_room(bytes: usize) -> bool {
    try_block(bytes.saturating_add(HEADROOM_BYTES)).is_some()
}

/// Runs `attempt`, which allocates about `bytes`, and unwinds if it returns `None`. When a check is due, a block of the
/// headroom's size is held during the attempt, so success proves that the headroom is still free afterwards.
#[inline]
pub(super) fn allocate<T>(bytes: usize, attempt: impl FnOnce() -> Option<T>) -> T {
    let headroom = headroom_if_due(bytes);
    let outcome = attempt();
    drop(headroom);
    outcome.unwrap_or_else(|| exhausted())
}

/// Counts `bytes`, and returns the block to hold if a check is due. Parallel jobs make no checks: all their allocations can
/// fail, and the pool holds back memory for their unwinding.
fn headroom_if_due(bytes: usize) -> Option<Vec<u8>> {
    let since_check = BYTES_SINCE_CHECK.get().saturating_add(bytes).saturating_add(SMALL_BYTES);
    BYTES_SINCE_CHECK.set(since_check);
    (since_check >= CHECK_BYTES && !reserve::is_in_parallel_job()).then(hold_headroom)
}

/// Checks the headroom now. The thread pool calls this after parallel jobs, which allocate without checks.
pub(crate) fn restore_headroom() {
    drop(hold_headroom());
}

/// The check itself: allocates the reserve for unwinding if it is missing, and then the headroom, or else unwinds.
#[cold]
fn hold_headroom() -> Vec<u8> {
    BYTES_SINCE_CHECK.set(0);
    if IS_GUARDED.get() {
        UNWIND_RESERVE
            .set(UNWIND_RESERVE.take().or_else(|| try_block(ENTRY_BYTES).map(ManuallyDrop::new)));
    }
    try_block(HEADROOM_BYTES).unwrap_or_else(|| exhausted())
}

/// An unused block of `bytes`, if the allocator has one. `black_box` keeps the compiler from removing the allocation.
fn try_block(bytes: usize) -> Option<Vec<u8>> {
    let mut block = Vec::new();
    block.try_reserve_exact(bytes).ok()?;
    Some(std::hint::black_box(block))
}

fn release_unwind_reserve() {
    drop(UNWIND_RESERVE.take().map(ManuallyDrop::into_inner));
}

/// Frees the memory that was held back for unwinding, and unwinds to the guard. A parallel job first waits for the other
/// jobs. `resume_unwind` bypasses the panic hook, so nothing is printed.
#[cold]
pub(super) fn exhausted() -> ! {
    reserve::wait_for_other_threads();
    release_unwind_reserve();
    // The next allocation must not pass unchecked.
    BYTES_SINCE_CHECK.set(CHECK_BYTES);
    panic::resume_unwind(Box::new(Exhausted))
}
