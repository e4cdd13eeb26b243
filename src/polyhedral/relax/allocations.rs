//! Counts what a thread allocates, for tests.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    static HELD: Cell<isize> = const { Cell::new(0) };
    static PEAK: Cell<isize> = const { Cell::new(0) };
}

/// The block with which we check for headroom is never used, and comes on top of what is required.
fn is_probe(layout: Layout) -> bool {
    layout.size() == crate::host::memory::HEADROOM_BYTES
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: each call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        let block = unsafe { System.alloc(layout) };
        if !block.is_null() && !is_probe(layout) {
            HELD.set(HELD.get() + layout.size() as isize);
            PEAK.set(PEAK.get().max(HELD.get()));
        }
        block
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if !is_probe(layout) {
            HELD.set(HELD.get() - layout.size() as isize);
        }
        // SAFETY: the caller keeps the same contract.
        unsafe { System.dealloc(block, layout) }
    }
}

/// The most that `work` holds at a time. A block that grows counts twice while it moves.
pub(super) fn peak_bytes(work: impl FnOnce()) -> usize {
    let before = HELD.get();
    PEAK.set(before);
    work();
    (PEAK.get() - before) as usize
}
