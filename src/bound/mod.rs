//! The four lower bounds of a part: [`cover`], [`packing`], [`cycles`] and [`regions`].
//!
//! The first three are linear programmes, which separate some of their rows with [`inequalities`]. They work in
//! *iterations*: add violated rows, take first-order steps in floating point, and then compute a valid bound from the dual
//! values in integers. Every bound can pause when its meter stops, and goes on at the next call of its `advance`.

mod ascent;
mod component_bounds;
pub mod cover;
pub mod cycles;
pub mod inequalities;
pub mod packing;
pub mod regions;

pub(crate) use ascent::Ascent;
pub(crate) use component_bounds::ComponentBounds;
