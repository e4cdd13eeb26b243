//! Checks of the values of pairs, whatever held them. A wrong guess at a layout nearly always leaves a trace there.
//!
//! `statistics` gathers the evidence in one pass and in bounded memory, and `doubts` weighs it. `ignored` does both for
//! values that no limit looks at. [`Survey`] offers all that, with the edge rule, for values that come from no file.

mod doubts;
mod histogram;
mod ignored;
mod statistics;

pub use histogram::Bin;
pub(super) use ignored::Ignored;
pub use statistics::Arrangement;
pub(super) use statistics::Statistics;
