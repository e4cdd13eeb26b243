//! How far apart the members of each cluster are, by the values of their pairs.

use crate::base::graph::{DELETED, Measure, Values, Vertex};
use crate::host::memory::List;

/// For each cluster, by its label.
#[derive(Clone, Debug)]
pub(crate) struct Spread {
    /// The member whose values with the others have the best sum, and among equals the least.
    pub medoids: List<Vertex>,
    /// The worst value of two members, or NaN if no two have a value.
    pub widths: List<f64>,
}

impl Spread {
    pub fn new(values: &Values, labels: &[u32], cluster_count: u32) -> Self {
        // Scores are negated, so that less is better under either measure.
        let sign = if values.measure == Measure::Distance { 1.0 } else { -1.0 };
        let mut widths = List::filled(cluster_count as usize, f64::NAN);
        // An edge that was added later has no value. So a member first competes by its number of values, which is negated too.
        let mut remoteness = List::filled(labels.len(), (0i64, 0.0));
        for &(ends, value) in values.listings() {
            let [label, other] = ends.map(|end| labels[end as usize]);
            if label == other && label != DELETED {
                widths[label as usize] = widths[label as usize].max(sign * value);
                for end in ends {
                    let (count, sum) = &mut remoteness[end as usize];
                    (*count, *sum) = (*count - 1, *sum + sign * value);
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
