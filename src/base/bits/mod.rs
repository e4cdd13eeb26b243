//! Bit sets. A *row* is a slice of 64-bit words, in which member `i` is bit `i % 64` of word `i / 64`.
//!
//! `set.rs` has the operations on a row, `matrix.rs` is a graph with a row for each vertex, and `kernels.rs` compiles the
//! hot loops for several instruction sets.

mod kernels;
mod matrix;
mod set;

pub use kernels::Kernels;
pub(crate) use kernels::{count_where, first_where, prefetch, vectorised};
pub(crate) use matrix::BitMatrix;
pub(crate) use set::{BitSet, Bits, ones_where};
