//! Linear programming for the caller's use. `cuts` separates valid inequalities for another solver's branch and cut, and
//! `relax` solves the Sherali-Adams relaxations. The bounds of our own solves are in `bound`.

pub mod cuts;
pub mod relax;
