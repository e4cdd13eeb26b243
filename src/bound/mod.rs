//! The four lower bounds of a part. The packing, the cover and the cycles draw on the local inequalities.

mod ascent;
pub mod cover;
pub mod cycles;
pub mod inequalities;
mod ledger;
pub mod packing;
pub mod regions;

pub(crate) use ascent::Ascent;
pub(crate) use ledger::Ledger;
