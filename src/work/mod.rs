//! Work: how it is counted and limited, run in rounds, and reported.

pub mod control;
pub mod round;
pub mod statistics;
