//! What a [`Solver`](super::Solver) remembers, and how a new problem is set against it.

mod history;
mod recall;
mod settled;

pub(super) use history::{AnswerRecord, History, KernelRecord};
pub(super) use recall::{Recall, Scheduled};
pub(super) use settled::Settled;
