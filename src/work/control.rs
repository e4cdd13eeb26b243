//! How an algorithm finds out that it must pause or stop.
//!
//! A solve has one [`Halt`], which holds the deadline, the canceller and the reason for stopping. Each job has a [`Meter`],
//! which counts the job's work against an *allowance*. A long loop calls `charge` for what it has done, and goes on while
//! `is_running`. A spent allowance only pauses that job, whereas a halt ends the whole solve.
//!
//! A *step* is work that cannot pause, so its caller first asks `has_time_for`. The work limit is not kept here: the
//! pipeline's monitor counts it, and calls `Halt::stop`.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// The work between two looks at the clock and the canceller: about 0.1 ms. A smaller value stops a solve sooner, but
/// spends more time reading the clock.
const POLL_WORK: u64 = 100_000;
/// A cautious time for a unit of work, as in a pass over a graph that outgrows the cache. `has_time_for` predicts by it.
const SLOWEST_WORK_UNIT: Duration = Duration::from_nanos(2);

/// Why a solve stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopReason {
    /// The cost and the bound met.
    Optimal,
    /// The mode did all of its work.
    Finished,
    /// The time limit passed, or would have within the next step of a relaxation.
    TimeLimit,
    /// The work limit was used up.
    WorkLimit,
    /// The cost came within the relative or the absolute gap of the bound.
    Gap,
    /// The [`Canceller`] was used.
    Cancelled,
    /// A callback asked to stop.
    Callback,
    /// Floating-point precision did not suffice to find a relaxation's value to a relative 1e-6.
    /// The bound is still valid.
    Imprecise,
    /// The bound reached the cutoff: no solution is cheaper than that.
    Cutoff,
    /// The solution costs no more than the target.
    Target,
}

impl StopReason {
    /// A lower-case name that stays the same in every release.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Finished => "finished",
            Self::TimeLimit => "time_limit",
            Self::WorkLimit => "work_limit",
            Self::Gap => "gap",
            Self::Cancelled => "cancelled",
            Self::Callback => "callback",
            Self::Imprecise => "imprecise",
            Self::Cutoff => "cutoff",
            Self::Target => "target",
        }
    }
}

/// Stops solves from another thread or a signal handler. Clones share one flag.
///
/// ```
/// let ring: Vec<_> = (0..50).map(|vertex| [vertex, (vertex + 1) % 50]).collect();
/// let canceller = cvd::Canceller::new();
/// let options = cvd::Options::new().canceller(&canceller);
/// std::thread::spawn(move || canceller.cancel()).join().unwrap();
/// let solution = cvd::solve(&cvd::Graph::from_edges(50, &ring)?, &options)?;
/// assert_eq!(solution.stop_reason(), cvd::StopReason::Cancelled);
/// # Ok::<(), cvd::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Canceller(Arc<AtomicBool>);

impl Canceller {
    /// A flag that is not set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes every solve that has this flag, now or later, return its best answer so far.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Clears the flag, for use in another solve.
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether the flag is set.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The stop signal that all threads of one solve share. Once stopped, it stays stopped, and keeps the first reason given.
#[derive(Default)]
pub(crate) struct Halt {
    deadline: Option<Instant>,
    canceller: Option<Canceller>,
    reason: OnceLock<StopReason>,
}

impl Halt {
    pub fn new(deadline: Option<Instant>, canceller: Option<Canceller>) -> Self {
        Self { deadline, canceller, reason: OnceLock::new() }
    }

    /// Stops the solve now if a step of this duration would end past the deadline.
    pub fn stop_unless_time_for(&self, step: Duration) {
        // `is_due` is called for its effect: it records a cancellation, even if there is time.
        if !self.is_due() && self.time_left().is_some_and(|left| left < step) {
            self.stop(StopReason::TimeLimit);
        }
    }

    /// As `stop_unless_time_for`, for a step of this much work. Returns whether the solve goes on.
    pub fn has_time_for(&self, work: usize) -> bool {
        self.stop_unless_time_for(SLOWEST_WORK_UNIT.mul_f64(work as f64));
        self.reason().is_none()
    }

    /// `None` if there is no deadline.
    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Moves the deadline earlier by `margin`, to leave time for what follows the search.
    pub fn earlier_by(self, margin: Duration) -> Self {
        let earlier = |deadline: Instant| deadline.checked_sub(margin).unwrap_or(deadline);
        Self { deadline: self.deadline.map(earlier), ..self }
    }

    pub fn stop(&self, reason: StopReason) {
        self.reason.get_or_init(|| reason);
    }

    /// Why the solve has stopped, if it has. Unlike `is_due`, this looks at neither the clock nor the canceller.
    pub fn reason(&self) -> Option<StopReason> {
        self.reason.get().copied()
    }

    /// Whether the solve must stop. Looks at the canceller and the clock, and records the reason if either has fired.
    pub fn is_due(&self) -> bool {
        #[cfg(test)]
        if self.canceller.is_some() {
            steps::end();
        }
        if self.canceller.as_ref().is_some_and(Canceller::is_cancelled) {
            self.stop(StopReason::Cancelled);
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            self.stop(StopReason::TimeLimit);
        }
        self.reason().is_some()
    }

    /// A new meter for a job that may do `allowance` units of work.
    pub fn meter(&self, allowance: u64) -> Meter<'_> {
        Meter { halt: self, allowance, spent: 0, next_poll: 0, next_deadline_check: POLL_WORK }
    }
}

/// Counts one job's work against an allowance. The count depends on the input alone, so a solve that is not ended by the
/// clock or the canceller can be repeated exactly.
pub(crate) struct Meter<'h> {
    halt: &'h Halt,
    allowance: u64,
    spent: u64,
    /// While `spent` is below this, `is_running` answers yes without consulting the halt. It is never above `allowance`.
    next_poll: u64,
    /// `has_time_for` answers yes without reading the clock for a step that leaves `spent` below this, which is `POLL_WORK`
    /// past the last step that it checked.
    next_deadline_check: u64,
}

/// The error of a computation that cannot be resumed: it was cut short, and has no result.
#[derive(Debug)]
pub(crate) struct Stopped;

impl Meter<'_> {
    /// `charge` and `is_running` in one, for a computation that gives up with `?`.
    #[inline(always)]
    pub fn spend(&mut self, work: usize) -> Result<(), Stopped> {
        self.charge(work);
        if self.is_running() { Ok(()) } else { Err(Stopped) }
    }

    /// Counts `work` without checking any limit.
    #[inline(always)]
    pub fn charge(&mut self, work: usize) {
        #[cfg(test)]
        steps::add(work as u64);
        self.spent += work as u64;
    }

    /// Call this before a step of about this much `work`. If the step would end past the deadline, the
    /// solve stops now. The allowance plays no part, so `false` always means that the solve is over. Nothing is charged.
    #[inline]
    pub fn has_time_for(&mut self, work: usize) -> bool {
        let end = self.spent + work as u64;
        if end < self.next_deadline_check {
            return true;
        }
        let has_time = self.halt.has_time_for(work);
        if has_time {
            self.next_deadline_check = end + POLL_WORK;
        } else {
            // Close both fast paths, so that every later call sees the halt.
            (self.next_deadline_check, self.next_poll) = (0, 0);
        }
        has_time
    }

    /// `has_time_for` as a `Result`, for a caller that has no result without the step.
    pub fn ensure_time_for(&mut self, work: usize) -> Result<(), Stopped> {
        if self.has_time_for(work) { Ok(()) } else { Err(Stopped) }
    }

    /// Whether the job may go on: allowance is left, and the solve was not halted at the last poll.
    #[inline(always)]
    pub fn is_running(&mut self) -> bool {
        self.spent < self.next_poll || self.poll()
    }

    /// A refusal leaves `next_poll` at or below `spent`, so every later call polls again.
    #[cold]
    fn poll(&mut self) -> bool {
        let is_running = self.spent < self.allowance && !self.halt.is_due();
        if is_running {
            self.next_poll = self.allowance.min(self.spent + POLL_WORK);
        }
        is_running
    }

    /// Runs `job` on a meter of its own, and then charges this meter what `job` spent. The `allowance` may exceed what
    /// this meter has left.
    pub fn with_allowance<R>(&mut self, allowance: u64, job: impl FnOnce(&mut Meter) -> R) -> R {
        let mut inner = self.halt.meter(allowance);
        let result = job(&mut inner);
        self.spent += inner.spent;
        result
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }
}

/// Lets tests bound the delay of a cancellation. It measures each step as the work that one thread charges between two
/// looks at a canceller.
#[cfg(test)]
pub(crate) mod steps {
    use std::cell::Cell;

    thread_local! {
        static CURRENT: Cell<u64> = const { Cell::new(0) };
        static LONGEST: Cell<u64> = const { Cell::new(0) };
    }

    #[inline(always)]
    pub(super) fn add(work: u64) {
        CURRENT.set(CURRENT.get() + work);
    }

    pub(super) fn end() {
        LONGEST.set(LONGEST.get().max(CURRENT.take()));
    }

    /// Runs `job`, and returns the work of its longest step on this thread.
    pub fn longest_step(job: impl FnOnce()) -> u64 {
        _ = (CURRENT.take(), LONGEST.take());
        job();
        end();
        LONGEST.get()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_ends_only_with_a_look_at_the_canceller() {
        let (watched, unwatched) = (Halt::new(None, Some(Canceller::new())), Halt::default());
        let longest = steps::longest_step(|| {
            let mut meter = watched.meter(u64::MAX);
            meter.spend(500_000).unwrap();
            // `unwatched` has no canceller, so these two charges are one step.
            meter.charge(400_000);
            unwatched.meter(u64::MAX).spend(300_000).unwrap();
        });
        assert_eq!(longest, 700_000);
    }

    #[test]
    fn a_step_that_would_outlast_the_deadline_is_not_begun() {
        let halt = Halt::new(Some(Instant::now() + Duration::from_secs(8)), None);
        let mut meter = halt.meter(u64::MAX);
        // 2³² units of 2 ns take 8.6 s.
        assert!(!meter.has_time_for(u32::MAX as usize));
        assert!(!meter.has_time_for(1) && !meter.is_running());
        assert_eq!(halt.reason(), Some(StopReason::TimeLimit));
        assert!(Halt::default().meter(0).has_time_for(usize::MAX / 2));
    }
}
