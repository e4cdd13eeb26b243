//! The bound from a packing of local inequalities.

mod certificates;
mod dual_bound;
mod greedy;
mod packer;
mod rows;

pub(crate) use dual_bound::{DualBound, FRACTION_BITS, Multiple, fixed_point};
pub(crate) use packer::Packer;
pub(crate) use rows::{Image, Packing, Row, Sense, Term};
