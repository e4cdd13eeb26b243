//! The limits of a relaxation, whose longest steps cannot be interrupted.

use std::time::Duration;

use crate::work::control::{Halt, Meter};

/// The pace that is assumed until one is measured: a multiplication in a nanosecond.
const FIRST_SECONDS_PER_OPERATION: f64 = 1e-9;
/// A shorter step tells more about the scheduler than about the pace.
const LEAST_TIMED_OPERATIONS: usize = 10_000_000;

pub(crate) struct Watch<'a> {
    halt: &'a Halt,
    pub meter: Meter<'a>,
    /// Lets the caller report progress, and stop the halt.
    heartbeat: &'a mut dyn FnMut(),
    seconds_per_operation: f64,
}

impl<'a> Watch<'a> {
    pub fn new(halt: &'a Halt, allowance: u64, heartbeat: &'a mut dyn FnMut()) -> Self {
        let meter = halt.meter(allowance);
        Self { halt, meter, heartbeat, seconds_per_operation: FIRST_SECONDS_PER_OPERATION }
    }

    pub(super) fn is_running(&mut self) -> bool {
        (self.heartbeat)();
        self.meter.is_running() && !self.halt.is_due()
    }

    /// Whether to begin a step of this many operations. One that would outlast the time limit is not.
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
