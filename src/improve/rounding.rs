//! Greedy rounding of a fractional solution.

use fastrand::Rng;

use crate::base::graph::{Clusters, Vertex, Weighted};
use crate::host::memory::List;
use crate::work::control::Meter;

/// A minimal solution: keeps each vertex that makes no P3 with those kept so far, in the order of rising value in `point`. Each
/// value is first raised by a random amount of up to `noise`, so that repeated calls give different solutions.
pub(super) fn round(
    problem: &Weighted<i64>,
    point: &[f64],
    noise: f64,
    rng: &mut Rng,
    meter: &mut Meter,
) -> List<bool> {
    // One word sorts fastest: the value in millionths is in the high half, and the vertex in the low half.
    let key = |(vertex, deleted_share): (u64, &f64)| {
        (((deleted_share + noise * rng.f64()) * 1e6) as u64) << 32 | vertex
    };
    let mut order: List<u64> = (0..).zip(point).map(key).collect();
    order.sort_unstable();
    let mut clusters = Clusters::new(&problem.graph);
    order.iter().for_each(|&key| _ = clusters.try_keep(key as Vertex));
    meter.charge(50 * problem.order() + problem.size());
    clusters.deleted()
}
