//! No test can hang: on Unix, a test binary that includes this module is ended by SIGALRM after half an hour.

#![cfg(unix)]
#![allow(unsafe_code)]

const DEADLINE_SECONDS: u32 = 30 * 60;

/// A constructor, which the loader calls before `main`. The test harness owns `main`, so the alarm cannot be set there.
#[used]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static START: extern "C" fn() = start;

extern "C" fn start() {
    // A fuzzing run with a chosen number of rounds may rightly take longer.
    if std::env::var_os("CVD_FUZZ_ROUNDS").is_none() {
        // SAFETY: both calls take plain numbers, and install no handler.
        unsafe {
            libc::signal(libc::SIGALRM, libc::SIG_DFL);
            libc::alarm(DEADLINE_SECONDS);
        }
    }
}
