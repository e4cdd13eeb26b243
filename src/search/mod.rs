//! Searches that prove a solution optimal: branch and reduce on the deleted side, and Russian dolls
//! on the kept side. They win on different graphs, so a part gets both.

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
pub(crate) use tree::{Rows, tree_team};
