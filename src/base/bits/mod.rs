//! Sets of small integers as rows of 64-bit words.

mod kernels;
mod matrix;
mod set;

pub use kernels::Kernels;
pub(crate) use kernels::{count_where, first_where, prefetch, vectorised};
pub(crate) use matrix::BitMatrix;
pub(crate) use set::{BitSet, Bits, ones_where};
