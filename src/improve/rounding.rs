//! From a fractional solution to a whole one.

use fastrand::Rng;

use crate::base::graph::{Clusters, Vertex, Weighted};
use crate::host::memory::List;
use crate::work::control::Meter;

/// Keeps what fits, from the vertex that `point` deletes least to the one that it deletes most. Each share
/// is first raised by up to `noise`.
pub(super) fn round(
    problem: &Weighted<i64>,
    point: &[f64],
    noise: f64,
    rng: &mut Rng,
    meter: &mut Meter,
) -> List<bool> {
    let key =
        |(vertex, share): (u64, &f64)| (((share + noise * rng.f64()) * 1e6) as u64) << 32 | vertex;
    let mut order: List<u64> = (0..).zip(point).map(key).collect();
    order.sort_unstable();
    let mut clusters = Clusters::new(&problem.graph);
    order.iter().for_each(|&key| _ = clusters.try_keep(key as Vertex));
    meter.charge(50 * problem.order() + problem.size());
    clusters.deleted()
}
