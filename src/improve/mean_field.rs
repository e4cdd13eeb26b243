//! A fractional solution by mean-field annealing, as a start for the local search.
//!
//! On a sparse network, a good solution is close to one side of a maximum cut, and the hubs to keep must be chosen together.
//! Moves cannot change many hubs at once, but fractional values can drift together.
//!
//! Each vertex spreads its weight evenly over its edges, and an edge's *penalty* is what its two ends put on it. A vertex gains
//! its weight by being kept, and pays each edge's penalty as far as the other end is kept. Each pass sets, for every vertex:
//!
//! ```text
//! field      = steepness × (weight − repulsion × Σ penalty × neighbour's kept share) / Σ penalty
//! kept share = ½ + ½ × field / √(1 + field²)
//! ```
//!
//! This model ignores P3s, and need not be right: the caller rounds the result to a solution.

use fastrand::Rng;

use crate::base::graph::Weighted;
use crate::host::memory::List;
use crate::work::control::{Meter, Stopped};

/// More passes cool more slowly. Each pass reads the whole graph.
const PASSES: usize = 30;
/// The steepness, an inverse temperature, grows geometrically from the first value to the last. At about 2, the state in which
/// every vertex is half kept begins to be unstable. The first shares are near that state, with noise to break its symmetry.
const FIRST_STEEPNESS: f32 = 2.0;
const LAST_STEEPNESS: f32 = 8.0;
/// A factor on all penalties is drawn from this range. A greater factor keeps fewer and heavier vertices.
const REPULSION: [f32; 2] = [1.05, 1.3];

#[derive(Clone, Copy)]
struct VertexState {
    kept_share: f32,
    weight_per_edge: f32,
}

/// Returns the deleted share of each vertex.
pub(super) fn mean_field_point(
    problem: &Weighted<i64>,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Result<List<f64>, Stopped> {
    let graph = &problem.graph;
    let repulsion = REPULSION[0] + (REPULSION[1] - REPULSION[0]) * rng.f32();
    let first_state = |vertex| VertexState {
        kept_share: 0.45 + 0.1 * rng.f32(),
        weight_per_edge: problem.weights[vertex as usize] as f32
            / graph.degree(vertex).max(1) as f32,
    };
    let mut states: List<VertexState> = graph.vertices().map(first_state).collect();
    let mut point = List::filled(graph.order(), 0.0);
    for pass in 0..PASSES {
        let pass_work = 10 * graph.order() + 2 * graph.edge_count();
        meter.ensure_time_for(pass_work)?;
        meter.charge(pass_work);
        let progress = pass as f32 / (PASSES - 1) as f32;
        let steepness = FIRST_STEEPNESS * libm::powf(LAST_STEEPNESS / FIRST_STEEPNESS, progress);
        for vertex in graph.vertices() {
            let own_weight_per_edge = states[vertex as usize].weight_per_edge;
            let (mut paid_penalty, mut total_penalty) = (0.0, f32::MIN_POSITIVE);
            for &other in graph.neighbours(vertex) {
                let VertexState { kept_share, weight_per_edge } = states[other as usize];
                let penalty = own_weight_per_edge + weight_per_edge;
                paid_penalty += kept_share * penalty;
                total_penalty += penalty;
            }
            let balance = problem.weights[vertex as usize] as f32 - repulsion * paid_penalty;
            // The cap keeps the square finite for an isolated vertex, whose total penalty is almost zero.
            let field = (steepness * balance / total_penalty).min(1e6);
            let kept_share = 0.5 + 0.5 * field / (1.0 + field * field).sqrt();
            states[vertex as usize].kept_share = kept_share;
            point[vertex as usize] = f64::from(1.0 - kept_share);
        }
    }
    Ok(point)
}
