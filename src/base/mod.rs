//! What every algorithm is built on: sets, costs, graphs, and the exact solver for 64 vertices.

pub mod answer;
pub mod bits;
pub mod cost;
pub mod graph;
pub mod gzip;
pub mod sort;
pub mod text;
pub mod tiny;
