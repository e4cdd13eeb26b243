//! Ctrl-C, SIGTERM and SIGHUP.
//!
//! The first Ctrl-C or SIGTERM ends a solve with its best answer, which is then written. A second, or any SIGHUP,
//! removes the temporary files and ends the command at once. Either way the command ends by that signal, so that a
//! shell or a batch system sees why.
//!
//! A handler may not remove files or take locks. So the handlers only store the signal's number, and a thread polls for
//! it.

use std::ffi::c_int;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};
use std::{fs, process, thread};

use cvd::{Canceller, Options};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

#[cfg(unix)]
const SIGNALS: &[c_int] = &[SIGINT, SIGTERM, signal_hook::consts::SIGHUP];
#[cfg(not(unix))]
const SIGNALS: &[c_int] = &[SIGINT, SIGTERM];

/// How often the thread looks for a signal. A shorter interval reacts sooner, and wakes the thread more often.
const POLL_INTERVAL: Duration = Duration::from_millis(5);
/// A signal that comes within this time of the first does not count as a second signal. `timeout` sends its signal
/// twice: to the process, and to the process group.
const REPEAT_WINDOW: Duration = Duration::from_millis(100);
/// How often [`end_by`] tries for the lock on [`DRAFTS`], with a poll interval between tries: a second in all. It must
/// not wait for ever, since the holder may be opening a named pipe that nobody reads.
const MOST_LOCK_TRIES: usize = 200;

/// The last signal that came, or 0. The cell is empty until [`watch`] is called.
static LAST_SIGNAL: OnceLock<Arc<AtomicUsize>> = OnceLock::new();
/// The temporary files of the outputs.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Installs the handlers and starts the polling thread. Only the first call has an effect. Without a `canceller` there
/// is no solve to stop, so the first signal ends the command.
pub fn watch(canceller: Option<Canceller>) {
    LAST_SIGNAL.get_or_init(|| {
        // Each handler stores its signal in both. The thread clears `unseen`, and `last` stays for `end_if_signalled`.
        let [last, unseen] = [(); 2].map(|()| Arc::new(AtomicUsize::new(0)));
        let polled = unseen.clone();
        // If the thread or a handler cannot be set up, the signal keeps its default action.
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

/// Gives `options` a canceller, by which the first signal ends their call with its best answer.
pub fn stop_on_signal(options: Options) -> Options {
    let options = options.canceller(&Canceller::new());
    watch(options.canceller.clone());
    options
}

/// Cancels at the first SIGINT or SIGTERM, and at its repeats within [`REPEAT_WINDOW`]. A later one ends the command, and so
/// does SIGHUP, or any signal if there is no `canceller`.
fn poll(unseen: &AtomicUsize, canceller: Option<Canceller>) {
    let mut first_signal_at: Option<Instant> = None;
    loop {
        thread::sleep(POLL_INTERVAL);
        match (unseen.swap(0, SeqCst) as c_int, &canceller) {
            (0, _) => {}
            (SIGINT | SIGTERM, Some(canceller))
                if first_signal_at.get_or_insert_with(Instant::now).elapsed() < REPEAT_WINDOW =>
            {
                canceller.cancel()
            }
            (signal, _) => end_by(signal),
        }
    }
}

/// Locks the list of temporary files to remove if a signal ends the command. While the lock is held, a signal waits,
/// for up to [`MOST_LOCK_TRIES`] poll intervals.
pub fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether any watched signal has come.
pub fn has_come() -> bool {
    LAST_SIGNAL.get().is_some_and(|last| last.load(SeqCst) != 0)
}

/// Ends the command by the signal that has come, if one has.
pub fn end_if_signalled() {
    if let Some(signal @ 1..) = LAST_SIGNAL.get().map(|last| last.load(SeqCst)) {
        end_by(signal as c_int);
    }
}

/// Removes the temporary files, and ends the process as `signal` would have without a handler.
fn end_by(signal: c_int) -> ! {
    let drafts = (0..MOST_LOCK_TRIES)
        .find_map(|_| DRAFTS.try_lock().inspect_err(|_| thread::sleep(POLL_INTERVAL)).ok());
    drafts.iter().flat_map(|drafts| drafts.iter()).for_each(|draft| _ = fs::remove_file(draft));
    _ = low_level::emulate_default_handler(signal);
    // If the process is still alive, it exits with the status that a shell reports for that signal.
    process::exit(128 + signal)
}

/// Whether the command was started with `signal` ignored, which must then stay so. A shell starts a background job
/// with SIGINT ignored, and `nohup` does the same for SIGHUP.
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
