//! Keeps a panic inside a C call off the host's standard error.
//!
//! Rust prints a panic before it can be caught. A host written in Rust may share the hook with us, so
//! its own panics still reach the hook that it had.

use std::cell::Cell;
use std::panic::{self, PanicHookInfo};
use std::sync::{Once, OnceLock};
use std::thread;

type Hook = Box<dyn Fn(&PanicHookInfo) + Send + Sync>;

static HOST_HOOK: OnceLock<Hook> = OnceLock::new();

thread_local! {
    static IS_ON: Cell<bool> = const { Cell::new(false) };
}

pub(crate) fn is_on() -> bool {
    IS_ON.get()
}

/// Sets whether this thread's panics are silent, and returns whether they were.
pub(crate) fn set(is_on: bool) -> bool {
    static INSTALLED: Once = Once::new();
    // The hook cannot be changed while this thread unwinds.
    if is_on && !thread::panicking() {
        INSTALLED.call_once(|| {
            HOST_HOOK.get_or_init(panic::take_hook);
            // It captures nothing, so no allocation is left behind by `dlclose`.
            panic::set_hook(Box::new(|info| {
                if let Some(host_hook) = HOST_HOOK.get().filter(|_| !IS_ON.get()) {
                    host_hook(info);
                }
            }));
        });
    }
    IS_ON.replace(is_on)
}
