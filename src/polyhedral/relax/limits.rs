//! Keeps a relaxation to its limits on work and time.
//!
//! An iteration of the LP solver can take seconds and cannot be interrupted. So the pace of earlier iterations is measured,
//! and an iteration that is expected to end after the time limit is not begun.

use std::time::Duration;

use crate::work::control::{Halt, Meter};

/// The pace that is assumed before the first measurement: one multiplication a nanosecond.
const FIRST_SECONDS_PER_OPERATION: f64 = 1e-9;
/// A shorter step is not used to measure the pace, since the operating system's scheduling would distort its time.
const LEAST_TIMED_OPERATIONS: usize = 10_000_000;

/// The limits of one relaxation, and the measured pace of its LP solver.
pub(crate) struct RelaxationLimits<'a> {
    halt: &'a Halt,
    pub meter: Meter<'a>,
    /// Called at each check of the limits, so that the caller can report progress, or end the solve through `halt`.
    heartbeat: &'a mut dyn FnMut(),
    seconds_per_operation: f64,
}

impl<'a> RelaxationLimits<'a> {
    /// `allowance` is the limit on work.
    pub fn new(halt: &'a Halt, allowance: u64, heartbeat: &'a mut dyn FnMut()) -> Self {
        let meter = halt.meter(allowance);
        Self { halt, meter, heartbeat, seconds_per_operation: FIRST_SECONDS_PER_OPERATION }
    }

    pub(super) fn is_running(&mut self) -> bool {
        (self.heartbeat)();
        self.meter.is_running() && !self.halt.is_due()
    }

    /// Whether to begin an uninterruptible step of this many arithmetic operations. If the step would outlast the time
    /// limit, this ends the whole solve at once.
    pub(super) fn may_begin(&mut self, operations: usize) -> bool {
        let expected = Duration::from_secs_f64(operations as f64 * self.seconds_per_operation);
        self.halt.stop_unless_time_for(expected);
        self.is_running()
    }

    pub(super) fn record_pace(&mut self, operations: usize, taken: Duration) {
        if operations >= LEAST_TIMED_OPERATIONS {
            self.seconds_per_operation = taken.as_secs_f64() / operations as f64;
        }
    }
}
