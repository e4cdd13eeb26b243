//! Local inequalities that a fractional solution violates.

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
