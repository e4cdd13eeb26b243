//! A counting allocator, with which a test in `interior` measures the LP solver's memory. It is the global allocator of all
//! the crate's unit tests, so it counts for each thread separately.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    static HELD: Cell<isize> = const { Cell::new(0) };
    static PEAK: Cell<isize> = const { Cell::new(0) };
}

/// Whether this is the block that `host::memory` allocates only to see that headroom is left. That block is not counted.
fn is_probe(layout: Layout) -> bool {
    layout.size() == crate::host::memory::HEADROOM_BYTES
}

struct CountingAllocator;

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator;

// SAFETY: each call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for CountingAllocator {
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

/// The most bytes that `work` has allocated at any one time. A block that grows counts twice while it is copied.
pub(super) fn peak_bytes(work: impl FnOnce()) -> usize {
    let before = HELD.get();
    PEAK.set(before);
    work();
    (PEAK.get() - before) as usize
}
