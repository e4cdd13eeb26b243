//! Seeded graphs of any size, for the tests and the benchmarks alike.
//!
//! A seed must give the same graph on every platform, so powers come from `libm`. `tests/signature.tsv` rests on these graphs,
//! and so on the order of the random draws.

#![allow(dead_code, reason = "each program uses a part")]

mod kinds;
mod mixture;
mod stress;

use fastrand::Rng;

// Not `cvd::Graph`: the library's own tests include this file too, and they know no crate `cvd`.
use crate::Graph;

type Vertex = u32;
pub type Edge = [Vertex; 2];

/// A generated graph. Each edge is listed once, and none is a loop.
pub struct Generated {
    /// The number of vertices.
    pub order: u32,
    pub edges: Vec<Edge>,
    /// The distance of each edge, in the family `distances`. Otherwise empty.
    pub distances: Vec<f64>,
    /// The cost of each vertex, in a stress family. Otherwise empty.
    pub costs: Vec<u64>,
}

impl Generated {
    /// Drops the loops and the repeats among `edges`.
    fn new(order: u32, mut edges: Vec<Edge>, costs: Vec<u64>) -> Self {
        edges.retain(|[u, v]| u != v);
        edges.iter_mut().for_each(|edge| edge.sort_unstable());
        edges.sort_unstable();
        edges.dedup();
        Self { order, edges, distances: Vec::new(), costs }
    }

    pub fn graph(&self) -> Graph {
        let graph = Graph::from_edges(self.order, &self.edges).unwrap();
        if self.costs.is_empty() { graph } else { graph.with_costs(self.costs.clone()).unwrap() }
    }

    pub fn degrees(&self) -> Vec<u64> {
        let mut degrees = vec![0; self.order as usize];
        self.edges.as_flattened().iter().for_each(|&end| degrees[end as usize] += 1);
        degrees
    }
}

/// The graph of a `family`. For a [realistic kind](kinds), `size` is the number of vertices. For a [stress family](stress), it
/// is about the number of edges.
pub fn generate(family: &str, size: u32, seed: u64) -> Generated {
    let mut rng = Rng::with_seed(seed);
    if family == "distances" {
        let (edges, distances) = kinds::distances(size, &mut rng).into_iter().unzip();
        return Generated { order: size, edges, distances, costs: Vec::new() };
    }
    let Some(mut edges) = kinds::edges(family, size, &mut rng) else {
        return stress::generate(family, size, &mut rng);
    };
    // The vertices are shuffled, since users' files rarely number neighbours close together.
    let mut numbers: Vec<Vertex> = (0..size).collect();
    rng.shuffle(&mut numbers);
    edges.as_flattened_mut().iter_mut().for_each(|end| *end = numbers[*end as usize]);
    Generated::new(size, edges, Vec::new())
}

/// The edges of the complete graph on `order` vertices.
fn pairs(order: u32) -> impl Iterator<Item = Edge> {
    (0..order).flat_map(|v| (0..v).map(move |u| [u, v]))
}
