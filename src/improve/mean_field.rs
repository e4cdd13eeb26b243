//! A fractional solution by mean-field annealing, as a start for the local search.
//!
//! On a sparse network, a good solution is close to one side of a maximum cut, and which hubs are kept must be chosen
//! together. Moves cannot change many hubs at once, but shares between 0 and 1 can drift together. Each vertex spreads its
//! weight over its edges, and is kept as far as its weight exceeds what its kept neighbours put on those edges.

use fastrand::Rng;

use crate::base::graph::Weighted;
use crate::host::memory::List;
use crate::work::control::{Meter, Stopped};

const PASSES: usize = 30;
/// The response of a share to its field grows from 2 to this. At 2, the even shares begin to be unstable.
const LAST_RESPONSE: f32 = 8.0;
/// The factor on what neighbours put on an edge is drawn from this range. A greater one keeps fewer and heavier vertices.
const REPULSION: [f32; 2] = [1.05, 1.3];

/// How much of each vertex is deleted.
pub(super) fn mean_field_point(
    problem: &Weighted<i64>,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Result<List<f64>, Stopped> {
    let graph = &problem.graph;
    let repulsion = REPULSION[0] + (REPULSION[1] - REPULSION[0]) * rng.f32();
    // For each vertex: how much of it is kept, and its weight on each of its edges.
    let state = |vertex| {
        [
            0.45 + 0.1 * rng.f32(),
            problem.weights[vertex as usize] as f32 / graph.degree(vertex).max(1) as f32,
        ]
    };
    let mut states: List<[f32; 2]> = graph.vertices().map(state).collect();
    let mut point = List::filled(graph.order(), 0.0);
    for pass in 0..PASSES {
        let pass_work = 10 * graph.order() + 2 * graph.edge_count();
        meter.ensure_time_for(pass_work)?;
        meter.charge(pass_work);
        let response = 2.0 * libm::powf(LAST_RESPONSE / 2.0, pass as f32 / (PASSES - 1) as f32);
        for vertex in graph.vertices() {
            let (own, mut pressure, mut most_pressure) =
                (states[vertex as usize][1], 0.0, f32::MIN_POSITIVE);
            for &other in graph.neighbours(vertex) {
                let [share, theirs] = states[other as usize];
                pressure += share * (own + theirs);
                most_pressure += own + theirs;
            }
            let field = (response
                * (problem.weights[vertex as usize] as f32 - repulsion * pressure)
                / most_pressure)
                .min(1e6);
            let share = 0.5 + 0.5 * field / (1.0 + field * field).sqrt();
            (states[vertex as usize][0], point[vertex as usize]) = (share, f64::from(1.0 - share));
        }
    }
    Ok(point)
}
