//! What every algorithm is built on: bit sets, exact costs, graphs, and `tiny`, the exact solver for up to 64 vertices. The
//! other modules are small utilities that several layers need.

pub mod answer;
pub mod bits;
pub mod cost;
pub mod graph;
pub mod gzip;
pub mod sort;
pub mod text;
pub mod tiny;
