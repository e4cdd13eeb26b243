//! Ctrl-C and SIGTERM. The first ends a solve with its best answer, which is then written. A second ends the command
//! at once. Either way the command ends by that signal, so that a shell or a batch system sees why.

use std::ffi::c_int;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};
use std::{fs, process, thread};

use cvd::Canceller;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

/// The signals that ask for the best answer so far, and then those that only end the command.
#[cfg(unix)]
const SIGNALS: &[c_int] = &[SIGINT, SIGTERM, signal_hook::consts::SIGHUP];
#[cfg(not(unix))]
const SIGNALS: &[c_int] = &[SIGINT, SIGTERM];

/// A thread looks for signals this often, since a handler may not remove files or take locks.
const POLL: Duration = Duration::from_millis(5);
/// `timeout` sends its signal twice, to the process and to its group. Within this time, a signal is no second one.
const ECHO: Duration = Duration::from_millis(100);
/// How many polls an ending waits for a commit. The lock may also be held by a wait for the reader of a pipe.
const MOST_WAITS: usize = 200;

/// The last signal that came, or 0. It is set once signals are watched.
static LAST: OnceLock<Arc<AtomicUsize>> = OnceLock::new();
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Starts to watch, unless that has begun. Without a `canceller`, the first signal ends the command too.
pub fn watch(canceller: Option<Canceller>) {
    LAST.get_or_init(|| {
        let [last, unseen] = [(); 2].map(|()| Arc::new(AtomicUsize::new(0)));
        let polled = unseen.clone();
        // Without the thread or a handler, a signal does what it always does.
        if thread::Builder::new().spawn(move || poll(&polled, canceller)).is_ok() {
            for &signal in SIGNALS.iter().filter(|&&signal| !is_ignored(signal)) {
                for place in [&last, &unseen] {
                    _ = flag::register_usize(signal, place.clone(), signal as usize);
                }
            }
        }
        last
    });
}

fn poll(unseen: &AtomicUsize, canceller: Option<Canceller>) {
    let mut first: Option<Instant> = None;
    loop {
        thread::sleep(POLL);
        match (unseen.swap(0, SeqCst) as c_int, &canceller) {
            (0, _) => {}
            (SIGINT | SIGTERM, Some(canceller))
                if first.get_or_insert_with(Instant::now).elapsed() < ECHO =>
            {
                canceller.cancel()
            }
            (signal, _) => end_by(signal),
        }
    }
}

/// The temporary files to remove if a signal ends the command. No signal ends it while this is held.
pub fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn has_come() -> bool {
    LAST.get().is_some_and(|last| last.load(SeqCst) != 0)
}

/// Ends the command by the signal that has come, if one has.
pub fn end_if_signalled() {
    if let Some(signal @ 1..) = LAST.get().map(|last| last.load(SeqCst)) {
        end_by(signal as c_int);
    }
}

fn end_by(signal: c_int) -> ! {
    let drafts =
        (0..MOST_WAITS).find_map(|_| DRAFTS.try_lock().inspect_err(|_| thread::sleep(POLL)).ok());
    drafts.iter().flat_map(|drafts| drafts.iter()).for_each(|draft| _ = fs::remove_file(draft));
    _ = low_level::emulate_default_handler(signal);
    process::exit(128 + signal)
}

/// A shell starts a background job with SIGINT ignored, and `nohup` does that for SIGHUP.
#[cfg(unix)]
#[allow(unsafe_code)]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and without a new action the call only reads the present one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn is_ignored(_: c_int) -> bool {
    false
}
