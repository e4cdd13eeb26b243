//! *Work* is the solver's deterministic measure of effort: each algorithm counts its own steps, in units of about a
//! nanosecond.
//!
//! `control` counts work and stops a solve, `round` runs jobs on allowances of work, and `statistics` reports what each
//! technique did.

pub mod control;
pub mod round;
pub mod statistics;
