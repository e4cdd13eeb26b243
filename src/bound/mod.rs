//! The three lower bounds of a part. The packing and the cover both draw on the local inequalities.

mod ascent;
pub mod cover;
pub mod inequalities;
mod ledger;
pub mod packing;
pub mod regions;

pub(crate) use ascent::Ascent;
pub(crate) use ledger::Ledger;
