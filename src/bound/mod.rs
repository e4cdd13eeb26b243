//! The three lower bounds of a part. The packing and the cover both draw on the local inequalities.

pub mod cover;
pub mod inequalities;
pub mod packing;
pub mod regions;
