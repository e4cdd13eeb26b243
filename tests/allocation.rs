//! Any allocation on a helper thread may fail. One that cannot fail softly aborts this test.

#![cfg(unix)]
#![allow(unsafe_code)]

#[path = "support/watchdog.rs"]
mod watchdog;

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicI64, Ordering};

use cvd::{Cost, Error, Graph, Mode, Options};

/// How many more allocations the helpers get.
static RATION: AtomicI64 = AtomicI64::new(i64::MAX);

thread_local! {
    static IS_CALLER: Cell<bool> = const { Cell::new(false) };
}

struct Rationed;

/// The library's own threads are those that block this signal.
fn is_helper() -> bool {
    let mut mask = std::mem::MaybeUninit::uninit();
    // SAFETY: the first call fills the mask.
    unsafe {
        libc::pthread_sigmask(libc::SIG_BLOCK, std::ptr::null(), mask.as_mut_ptr());
        libc::sigismember(mask.as_ptr(), libc::SIGUSR2) == 1
    }
}

// SAFETY: it passes each call on, or fails it.
unsafe impl GlobalAlloc for Rationed {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // Unwinding is paid for from a reserve, which `c_tests/glibc/scarcity.c` tests.
        let is_rationed = !IS_CALLER.get() && is_helper() && !std::thread::panicking();
        if is_rationed && RATION.fetch_sub(1, Ordering::Relaxed) <= 0 {
            return std::ptr::null_mut();
        }
        // SAFETY: passed on to the caller.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        // SAFETY: passed on to the caller.
        unsafe { System.dealloc(start, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Rationed = Rationed;

#[test]
fn a_helper_that_runs_out_at_any_point_gives_an_error() {
    IS_CALLER.set(true);
    let mut rng = fastrand::Rng::with_seed(40);
    let mut failures = 0;
    for round in 0..150 {
        let (size, parts) = (rng.u32(30..90), rng.u32(1..4));
        let mut edge = |start| [start + rng.u32(..size), start + rng.u32(..size)];
        let edges: Vec<_> = (0..3 * size * parts).map(|index| edge(index % parts * size)).collect();
        let mut graph = Graph::from_edges(size * parts, &edges).unwrap();
        let spread = [0, 3, 200][round % 3];
        let costs = (0..size * parts).map(|_| Cost::from_f64(1.3f64.powi(rng.i32(0..=spread))));
        graph.set_costs(costs).unwrap();

        let mut options = Options::default();
        options.mode = if rng.u8(..4) == 0 { Mode::Improve } else { Mode::Exact };
        (options.threads, options.work_limit) = (4, Some(30_000_000));
        RATION.store(rng.i64(0..2000) >> rng.u8(..8), Ordering::Relaxed);
        match cvd::solve(&graph, &options) {
            Err(Error::OutOfMemory) => failures += 1,
            other => assert!(other.is_ok() && RATION.load(Ordering::Relaxed) >= 0),
        }
    }
    assert!(failures > 0);
}
