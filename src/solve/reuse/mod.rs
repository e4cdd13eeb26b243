//! What a [`Solver`](super::Solver) remembers, and how a new problem is set against it.

mod answers;
mod bounds;
mod history;
mod recall;
mod repair;
mod settled;

pub(super) use history::{History, SolveRecord};
pub(super) use recall::{Recall, Scheduled};
pub(super) use settled::Settled;
