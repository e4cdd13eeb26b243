//! The bound from a packing of local inequalities.

mod dual_bound;
mod greedy;
mod packer;
mod rows;
mod sheets;

pub(crate) use dual_bound::{DualBound, Multiple};
pub(crate) use packer::Packer;
pub(crate) use rows::{Image, Packing};
