//! The peak memory of building and solving one large random graph, on Linux.
//!
//! `cargo bench --bench memory -- [VERTICES]`, with ten edges a vertex and 10 million by default.

mod common;

use cvd::{Graph, Mode};

fn main() {
    let order = common::arguments()
        .first()
        .map_or(10_000_000, |order| order.parse().expect("a number of vertices"));
    let mut rng = fastrand::Rng::with_seed(1);
    let mut graph = Graph::new(order).unwrap();
    for vertex in 0..order {
        graph.add_edges(&[(); 10].map(|()| [rng.u32(..order), rng.u32(..order)])).unwrap();
        graph.set_cost(vertex, (u64::from(order) + u64::from(vertex)).into()).unwrap();
    }
    let (_, seconds) = common::solve_checked(&graph, &common::options(Mode::Approx));
    let (edges, peak) = (graph.edge_count().unwrap(), common::peak_bytes());
    let allowance = 40.0 * edges as f64 + 128.0 * f64::from(order);
    println!("{order} vertices, {edges} edges: {seconds:.1} s, peak {:.2} GB", peak / 1e9);
    println!("that is {:.2} of 40 bytes an edge and 128 a vertex", peak / allowance);
}
