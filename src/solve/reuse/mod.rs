//! What a [`Solver`](super::Solver) remembers between solves, and how a new solve uses it. The [`History`] holds two kinds of
//! knowledge.
//!
//! - **Answers, in the caller's costs.** While the edges stay the same, earlier bounds carry over to other costs
//!   ([`answers`]) and to more fixings ([`bounds`]). An earlier solution can be adapted to new fixings ([`repair`]).
//! - **The last solve's parts, in weights.** These survive edits of the graph. A [`warm_start`] skips the components that are
//!   unchanged ([`settled`]), and hands the other parts their old solutions, bounds and LP rows.

mod answers;
mod bounds;
mod history;
mod repair;
mod settled;
mod warm_start;

pub(super) use history::{Hints, History, SolveRecord};
pub(super) use settled::Settled;
pub(super) use warm_start::{SchedulerResult, WarmStart};
