//! Cluster vertex deletion with a certified lower bound.

mod error;
mod memory;

pub use error::{Error, Result};
