//! Checks the values of pairs for signs of a misreading, whatever format held them. A wrong column, or a limit that points
//! the wrong way, nearly always leaves a trace in the values.
//!
//! The collector shows every value to this module. `statistics` summarises the values in one pass and in bounded memory.
//! `doubts` judges the summary, and `histogram` bins it for `cvd inspect`. `ignored` handles the values that no limit looks
//! at.

mod doubts;
mod histogram;
mod ignored;
mod statistics;

pub use histogram::Bin;
pub(super) use ignored::IgnoredValues;
pub use statistics::Arrangement;
pub(super) use statistics::ValueStatistics;
