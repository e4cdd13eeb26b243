//! Separation of local inequalities: given a fractional solution, find valid rows that it violates.
//!
//! In every row, `x(v)` is 1 if `v` is deleted. The families are [`stars`], which include the P3s, [`squares`], and the
//! rank inequalities of small subgraphs ([`lifting`]). Most callers use them through [`InequalityFinder`].

mod finder;
mod hubs;
mod lifting;
mod squares;
mod stable_sets;
mod stars;
mod window;

pub(crate) use finder::InequalityFinder;
pub(crate) use squares::Squares;
pub(crate) use stable_sets::StableSets;
pub(crate) use stars::Stars;
