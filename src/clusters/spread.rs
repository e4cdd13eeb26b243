//! The medoid and the width of each cluster, from the *values* (distances or scores) of its pairs. They fill two columns of the
//! table of results.
//!
//! A pair in a cluster may lack a value, as when its edge was added by hand. Such a pair is left out.

use crate::base::graph::{DELETED, Measure, Values, Vertex};
use crate::host::memory::List;

const NO_MEDOID: Vertex = Vertex::MAX;

/// Both lists are indexed by the cluster's label.
#[derive(Clone, Debug)]
pub(crate) struct Spread {
    /// The most central member, by [`Centrality::beats`]. Among equals it is the least vertex.
    pub medoids: List<Vertex>,
    /// The greatest distance, or the least score, between two members. NaN if no two members have a value.
    pub widths: List<f64>,
}

/// A vertex's values with the other members of its cluster, as distances.
#[derive(Clone, Copy, Default)]
struct Centrality {
    value_count: u64,
    distance_sum: f64,
}

impl Centrality {
    /// More values win, since a sum must not look small merely because it lacks terms. For equal counts, the lesser sum wins.
    fn beats(self, other: Self) -> bool {
        if self.value_count == other.value_count {
            self.distance_sum < other.distance_sum
        } else {
            self.value_count > other.value_count
        }
    }
}

impl Spread {
    /// `labels` has each vertex's cluster, which is below `cluster_count`, or `DELETED`.
    pub fn new(values: &Values, labels: &[u32], cluster_count: u32) -> Self {
        // A negated score serves as a distance, so that less is closer under either measure.
        let sign = if values.measure == Measure::Distance { 1.0 } else { -1.0 };
        // `f64::max` ignores a NaN, so a cluster's first distance replaces it.
        let mut widths = List::filled(cluster_count as usize, f64::NAN);
        let mut centralities = List::filled(labels.len(), Centrality::default());
        // Each pair of distinct vertices is listed at most once.
        for &(ends, value) in values.listings() {
            let [label, other_label] = ends.map(|end| labels[end as usize]);
            if label == other_label && label != DELETED {
                let distance = sign * value;
                widths[label as usize] = widths[label as usize].max(distance);
                for end in ends {
                    let centrality = &mut centralities[end as usize];
                    centrality.value_count += 1;
                    centrality.distance_sum += distance;
                }
            }
        }
        // Turn negated scores back into scores.
        widths.iter_mut().for_each(|width| *width *= sign);

        // Every cluster has a member, so none is left with `NO_MEDOID`.
        let mut medoids = List::filled(cluster_count as usize, NO_MEDOID);
        for (vertex, &label) in (0..).zip(labels).filter(|(_, label)| **label != DELETED) {
            let medoid = &mut medoids[label as usize];
            if *medoid == NO_MEDOID
                || centralities[vertex as usize].beats(centralities[*medoid as usize])
            {
                *medoid = vertex;
            }
        }
        Self { medoids, widths }
    }
}
