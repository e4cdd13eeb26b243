//! How the clusters of a run differ from those of an earlier one.

use super::{NEW, Numbering};
use crate::base::graph::{DELETED, Vertex};
use crate::host::memory::List;

/// How the clusters differ from those of the [previous](field@crate::Options::previous) run.
///
/// Clusters go by their [numbers](crate::Solution::cluster_numbers). Only the vertices that both runs keep can merge or
/// split them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Changes {
    /// The vertices that the earlier run did not have, ascending.
    pub new: Vec<Vertex>,
    /// The merges, as ascending pairs `[now, earlier]`. A cluster that has vertices of several earlier clusters has one
    /// pair for each of them.
    pub merged: Vec<[u32; 2]>,
    /// The splits, as ascending pairs `[earlier, now]`. An earlier cluster whose vertices now lie in several clusters has
    /// one pair for each of them.
    pub split: Vec<[u32; 2]>,
}

impl Changes {
    /// `labels` is indexed by vertex, and `numbers` gives the lasting number of each label.
    pub(crate) fn new(labels: &[u32], numbers: &[u32], earlier: &Numbering) -> Self {
        let earlier_number = |vertex: usize| earlier.numbers.get(vertex).copied().unwrap_or(NEW);
        // `overlaps` gets a pair `[number now, earlier number]` for each vertex that both runs keep.
        let (mut new, mut overlaps) = (List::new(), List::new());
        for (vertex, &label) in labels.iter().enumerate() {
            match earlier_number(vertex) {
                NEW => new.push(vertex as Vertex),
                old if old != DELETED && label != DELETED => {
                    overlaps.push([numbers[label as usize], old])
                }
                _ => {}
            }
        }
        let reversed = overlaps.iter().map(|&[now, old]| [old, now]).collect();
        Self { new: new.into_vec(), merged: one_to_many(overlaps), split: one_to_many(reversed) }
    }
}

/// The distinct pairs `[a, b]`, ascending, whose `a` occurs with more than one `b`.
fn one_to_many(mut pairs: List<[u32; 2]>) -> Vec<[u32; 2]> {
    pairs.sort_unstable();
    let mut found = List::new();
    let runs_by_first = pairs.chunk_by(|a, b| a[0] == b[0]);
    for run in runs_by_first.filter(|run| run.first() != run.last()) {
        found.extend(run.chunk_by(|a, b| a == b).map(|same| same[0]));
    }
    found.into_vec()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_vertices_that_both_runs_keep_merge_and_split() {
        const X: u32 = DELETED;
        // By vertex, the numbers are now 4, 4, 4, 7, 10, X, 7, 10, X, 11. So 4 and 9 have merged, and 7 has split.
        let earlier = Numbering { numbers: vec![4, 4, 9, 7, 7, 7, X, NEW, 2], greatest_used: 0 };
        let changes = Changes::new(&[0, 0, 0, 1, 2, X, 1, 2, X, 3], &[4, 7, 10, 11], &earlier);
        assert_eq!(changes.new, [7, 9]);
        assert_eq!(changes.merged, [[4, 4], [4, 9]]);
        assert_eq!(changes.split, [[7, 7], [7, 10]]);
    }
}
