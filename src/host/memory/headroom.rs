//! Room for the allocations that cannot fail softly: those of other crates, of error messages, and of
//! unwinding itself.

use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::panic::{self, AssertUnwindSafe};

use super::reserve;
use crate::error::{Error, Result};

/// Enough for a handle, an error message, or one cost. A call that lacks it fails before it starts.
const ENTRY_BYTES: usize = 1 << 15;
/// At its first allocation, and after each further `CHECK_BYTES`, a call makes sure that
/// `HEADROOM_BYTES` are left.
const CHECK_BYTES: usize = 1 << 18;
pub(crate) const HEADROOM_BYTES: usize = 1 << 22;
/// What to count for a small allocation. When memory is short, each may take a page of its own.
pub(crate) const SMALL_BYTES: usize = 1024;

// None of these has a destructor, which would tie the library to the thread past `dlclose`.
thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
    static UNCHECKED_BYTES: Cell<usize> = const { Cell::new(0) };
    /// Held from a call's first check, and given up to pay for unwinding.
    static RESERVE: Cell<Option<ManuallyDrop<Vec<u8>>>> = const { Cell::new(None) };
}

struct Exhausted;

/// Runs a call of the library, and turns a lack of memory into [`Error::OutOfMemory`].
pub(crate) fn guard<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    if !IS_GUARDED.get() && block_of(ENTRY_BYTES).is_none() {
        return Err(Error::OutOfMemory);
    }
    catch_exhaustion(work)
}

/// The same for work that need not allocate at all, and so must not fail for a lack of memory.
pub(crate) fn catch_exhaustion<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let (mut work, mut result) = (Some(work), None);
    run_guarded(&mut || result = work.take().map(|work| work()));
    result.unwrap_or(Err(Error::OutOfMemory))
}

/// Returns early if `work` runs out of memory. It is not generic, so that it is compiled once.
fn run_guarded(work: &mut dyn FnMut()) {
    let is_outermost = !IS_GUARDED.replace(true);
    if is_outermost {
        // The host may have taken any amount since the last call.
        UNCHECKED_BYTES.set(CHECK_BYTES);
    }
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    if is_outermost {
        IS_GUARDED.set(false);
        release_reserve();
    }
    if let Err(payload) = outcome
        && !payload.is::<Exhausted>()
    {
        panic::resume_unwind(payload);
    }
}

/// Goes before code that allocates about `bytes` by itself, and unwinds if they may not be there.
pub(crate) fn require(bytes: usize) {
    debug_assert!(!reserve::is_shared(), "another thread could take the room");
    allocate(bytes, || (bytes < CHECK_BYTES || block_of(bytes).is_some()).then_some(()));
}

/// Whether `bytes` can be had, besides the headroom.
pub(crate) fn has_room(bytes: usize) -> bool {
    block_of(bytes.saturating_add(HEADROOM_BYTES)).is_some()
}

/// Makes an allocation of about `bytes` that can fail, without eating into the headroom.
#[inline]
pub(super) fn allocate<T>(bytes: usize, attempt: impl FnOnce() -> Option<T>) -> T {
    let headroom = headroom_if_due(bytes);
    let outcome = attempt();
    drop(headroom);
    outcome.unwrap_or_else(|| exhausted())
}

fn headroom_if_due(bytes: usize) -> Option<Vec<u8>> {
    let unchecked = UNCHECKED_BYTES.get().saturating_add(bytes).saturating_add(SMALL_BYTES);
    UNCHECKED_BYTES.set(unchecked);
    (unchecked >= CHECK_BYTES && !reserve::is_shared()).then(hold_headroom)
}

/// Other threads have allocated and finished, so this one needs its headroom back.
pub(crate) fn resume_alone() {
    drop(hold_headroom());
}

#[cold]
fn hold_headroom() -> Vec<u8> {
    UNCHECKED_BYTES.set(0);
    if IS_GUARDED.get() {
        RESERVE.set(RESERVE.take().or_else(|| block_of(ENTRY_BYTES).map(ManuallyDrop::new)));
    }
    block_of(HEADROOM_BYTES).unwrap_or_else(|| exhausted())
}

fn block_of(bytes: usize) -> Option<Vec<u8>> {
    let mut block = Vec::new();
    block.try_reserve_exact(bytes).ok()?;
    Some(std::hint::black_box(block))
}

fn release_reserve() {
    drop(RESERVE.take().map(ManuallyDrop::into_inner));
}

#[cold]
pub(super) fn exhausted() -> ! {
    reserve::wait_for_other_threads();
    release_reserve();
    // The next allocation must not pass unchecked.
    UNCHECKED_BYTES.set(CHECK_BYTES);
    panic::resume_unwind(Box::new(Exhausted))
}
