//! The public types of a solve: what a caller can ask for, and what comes back.

mod builder;
pub mod listener;
pub mod options;
pub mod relaxation;
pub mod separation;
pub mod solution;
pub mod tie;
