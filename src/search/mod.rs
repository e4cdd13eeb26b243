//! The exact searches, which prove a solution optimal.
//!
//! [`tree`] is branch and reduce with a linear programme at each node. [`dolls`] is a Russian doll search for the best set
//! to keep. They win on different graphs, so the scheduler gives a part both. Each runs as a [`Team`] with a worker for
//! each thread. [`Subsolver`] picks one search for a small region.

mod dolls;
mod incumbent;
mod subsolver;
mod team;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use dolls::{MOST_DOLL_ORDER, checkable_doll_team, doll_team, suits_dolls};
pub(crate) use incumbent::Incumbent;
pub(crate) use subsolver::Subsolver;
pub(crate) use team::Team;
pub(crate) use tree::{SavedRelaxation, tree_team};
