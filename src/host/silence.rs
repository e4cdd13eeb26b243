//! Keeps a panic inside a C call off the host's standard error.
//!
//! Rust's panic hook prints the message before the C layer can catch the panic and return it as an error. So we install a
//! hook that prints nothing on a thread that is marked as silent. The hook is global, and a host written in Rust may share
//! it with us. Panics on unmarked threads are therefore passed on to the hook that was there before.

use std::cell::Cell;
use std::panic::{self, PanicHookInfo};
use std::sync::{Once, OnceLock};
use std::thread;

type Hook = Box<dyn Fn(&PanicHookInfo) + Send + Sync>;

/// The hook that was installed before ours.
static HOST_HOOK: OnceLock<Hook> = OnceLock::new();

thread_local! {
    static IS_SILENT: Cell<bool> = const { Cell::new(false) };
}

/// Whether this thread's panics are silent. A helper thread copies the setting from the thread that starts it.
pub(crate) fn is_silent() -> bool {
    IS_SILENT.get()
}

/// Sets whether this thread's panics are silent, and returns the previous setting. The first silencing installs the hook.
pub(crate) fn set(is_silent: bool) -> bool {
    static INSTALLED: Once = Once::new();
    // The hook cannot be changed while this thread unwinds.
    if is_silent && !thread::panicking() {
        INSTALLED.call_once(|| {
            HOST_HOOK.get_or_init(panic::take_hook);
            // The closure captures nothing, so its box allocates nothing that `dlclose` would leave behind.
            panic::set_hook(Box::new(|info| {
                if let Some(host_hook) = HOST_HOOK.get().filter(|_| !IS_SILENT.get()) {
                    host_hook(info);
                }
            }));
        });
    }
    IS_SILENT.replace(is_silent)
}
