//! Progress on a terminal, during a read or a solve.

use std::io::{self, IsTerminal, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use cvd::{Callback, Canceller, Options};

use crate::signals;

const CLEAR_LINE: &str = "\r\x1b[K";
/// A read shows its progress once it has taken this long, and as often.
const PATIENCE: Duration = Duration::from_millis(250);

static IS_READING_HIDDEN: AtomicBool = AtomicBool::new(false);

/// For answers that are printed while the file is read.
pub fn hide_reading() {
    IS_READING_HIDDEN.store(true, Ordering::Relaxed);
}

/// A stream that shows on a terminal how much of it has been read.
pub struct Watched<R> {
    inner: R,
    size: Option<u64>,
    done: u64,
    /// `None` if nothing is to be shown.
    next_showing: Option<Instant>,
    has_shown: bool,
}

impl<R> Watched<R> {
    pub fn new(inner: R, size: Option<u64>, is_quiet: bool) -> Self {
        let next_showing =
            (!is_quiet && io::stderr().is_terminal()).then(|| Instant::now() + PATIENCE);
        Self { inner, size, done: 0, next_showing, has_shown: false }
    }
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.done += count as u64;
        if count > 0
            && !IS_READING_HIDDEN.load(Ordering::Relaxed)
            && self.next_showing.is_some_and(|due| Instant::now() >= due)
        {
            let share = self.size.map_or(String::new(), |size| {
                format!(", {} %", 100 * self.done / size.max(self.done))
            });
            _ = write!(io::stderr(), "{CLEAR_LINE}reading: {} MB{share}", self.done / 1_000_000);
            (self.next_showing, self.has_shown) = (Some(Instant::now() + PATIENCE), true);
        }
        Ok(count)
    }
}

impl<R> Drop for Watched<R> {
    fn drop(&mut self) {
        if self.has_shown {
            _ = io::stderr().write_all(CLEAR_LINE.as_bytes());
        }
    }
}

/// Runs `solve` so that a signal ends it with its best answer.
/// On a terminal, one line of standard error shows the progress.
pub fn attended<T>(options: Options, is_quiet: bool, solve: impl FnOnce(&Options) -> T) -> T {
    attended_in_stages(options, is_quiet, String::new, solve)
}

/// The same for several solves. `stage` starts the line.
pub fn attended_in_stages<T>(
    mut options: Options,
    is_quiet: bool,
    stage: impl Fn() -> String + Send + Sync + 'static,
    solve: impl FnOnce(&Options) -> T,
) -> T {
    let canceller = Canceller::new();
    options.canceller = Some(canceller.clone());
    signals::watch(Some(canceller));
    if is_quiet || !io::stderr().is_terminal() {
        return solve(&options);
    }
    options.callback = Some(Callback::new(move |progress| {
        let (seconds, cost, bound) =
            (progress.elapsed.as_secs_f64(), progress.cost, progress.lower_bound);
        let gap = 100.0 * (cost - bound) / cost.max(f64::MIN_POSITIVE);
        let [cost, bound] = [cost, bound].map(|value| value as f32);
        let line = format!(
            "{CLEAR_LINE}{}{seconds:.1} s  cost {cost}  bound {bound}  gap {gap:.2} %",
            stage()
        );
        _ = io::stderr().write_all(line.as_bytes());
        false
    }));
    let result = solve(&options);
    _ = io::stderr().write_all(CLEAR_LINE.as_bytes());
    result
}
