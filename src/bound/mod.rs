//! The bound from a packing of local inequalities.

mod bounder;
mod certificate;
mod greedy;
mod lifting;
mod packing;
mod separator;
mod squares;
mod stars;
mod window;

pub(crate) use bounder::Bounder;
pub(crate) use certificate::{Certificate, Multiple};
pub(crate) use packing::{Image, Packing};
pub(crate) use separator::Separator;
pub(crate) use stars::Stars;
