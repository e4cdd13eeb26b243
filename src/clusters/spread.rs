//! The medoid and the width of each cluster, from the distances or scores of its pairs. They fill two columns of the table
//! of results.

use crate::base::graph::{DELETED, Measure, Values, Vertex};
use crate::host::memory::List;

/// Both lists are indexed by the cluster's label.
#[derive(Clone, Debug)]
pub(crate) struct Spread {
    /// The most central member: it has the most values with other members, then the best sum of them, then the least id.
    pub medoids: List<Vertex>,
    /// The greatest distance, or the least score, between two members. NaN if no two members have a value.
    pub widths: List<f64>,
}

impl Spread {
    pub fn new(values: &Values, labels: &[u32], cluster_count: u32) -> Self {
        // Scores are negated, so that less is better under either measure.
        let sign = if values.measure == Measure::Distance { 1.0 } else { -1.0 };
        // `f64::max` ignores a NaN, so a cluster's first value replaces it.
        let mut widths = List::filled(cluster_count as usize, f64::NAN);
        // For each vertex: minus the number of its values within its cluster, and their sum. The medoid has the least such
        // tuple. The count comes first because an edge that was added by hand has no value, and sums of unequal length do
        // not compare.
        let mut remoteness = List::filled(labels.len(), (0i64, 0.0));
        for &(ends, value) in values.listings() {
            let [label, other_label] = ends.map(|end| labels[end as usize]);
            if label == other_label && label != DELETED {
                widths[label as usize] = widths[label as usize].max(sign * value);
                for end in ends {
                    let (negated_count, sum) = &mut remoteness[end as usize];
                    (*negated_count, *sum) = (*negated_count - 1, *sum + sign * value);
                }
            }
        }
        widths.iter_mut().for_each(|width| *width *= sign);
        let mut medoids = List::filled(cluster_count as usize, DELETED);
        for (vertex, &label) in (0..).zip(labels).filter(|(_, label)| **label != DELETED) {
            let medoid = &mut medoids[label as usize];
            if *medoid == DELETED || remoteness[vertex as usize] < remoteness[*medoid as usize] {
                *medoid = vertex;
            }
        }
        Self { medoids, widths }
    }
}
