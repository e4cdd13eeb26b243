//! The progress line on standard error, during a read or a solve. indicatif draws the line only on a terminal, and clears the
//! line when its bar is dropped.

use std::io::Read;
use std::sync::LazyLock;

use cvd::{Callback, Options, Progress};
use indicatif::{MultiProgress, ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::signals;

/// Holds every bar, so that [`hide_progress`] reaches a bar that a reader owns.
static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// Call this before printing answers while the input is still being read, or the progress line would overwrite them.
pub fn hide_progress() {
    _ = BARS.clear();
    BARS.set_draw_target(ProgressDrawTarget::hidden());
}

fn new_bar(length: Option<u64>, template: &str, is_quiet: bool) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("our templates are valid");
    let bar = ProgressBar::with_draw_target(length, ProgressDrawTarget::hidden()).with_style(style);
    if is_quiet { bar } else { BARS.add(bar) }
}

/// Wraps `reader` so that it shows how much has been read. A pipe has no `size`.
pub fn reader_with_progress(reader: impl Read, size: Option<u64>, is_quiet: bool) -> impl Read {
    let template = if size.is_some() {
        "reading: {decimal_bytes}, {percent} %"
    } else {
        "reading: {decimal_bytes}"
    };
    new_bar(size, template, is_quiet).wrap_read(reader)
}

/// Runs `solve` with a progress line, and with a canceller that lets a signal end the solve with its best answer.
pub fn with_progress<T>(options: Options, is_quiet: bool, solve: impl FnOnce(&Options) -> T) -> T {
    with_staged_progress(options, is_quiet, String::new, solve)
}

/// As [`with_progress`], for a call that makes several solves. `stage` gives the start of the line, which tells the solves apart.
pub fn with_staged_progress<T>(
    options: Options,
    is_quiet: bool,
    stage: impl Fn() -> String + Send + Sync + 'static,
    solve: impl FnOnce(&Options) -> T,
) -> T {
    let mut options = signals::stop_on_signal(options);
    let bar = new_bar(None, "{wide_msg}", is_quiet);
    if !bar.is_hidden() {
        options.callback = Some(Callback::new(move |progress| {
            bar.set_message(stage() + &summary(progress));
            false // The solve is not to stop.
        }));
    }
    solve(&options)
}

fn summary(progress: &Progress) -> String {
    let (seconds, cost, bound) =
        (progress.elapsed.as_secs_f64(), progress.cost, progress.lower_bound);
    let gap = 100.0 * (cost - bound) / cost.max(f64::MIN_POSITIVE);
    // Single precision prints at most nine digits, which keeps the line short.
    format!("{seconds:.1} s  cost {}  bound {}  gap {gap:.2} %", cost as f32, bound as f32)
}
