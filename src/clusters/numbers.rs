//! Numbers for clusters and groups that last from one run to the next, so that a user can track a cluster as the data
//! grows.
//!
//! A cluster inherits the number of the earlier cluster that it overlaps most, unless another cluster has a better claim to
//! that number. Every other cluster gets a number that has never been used, so no number comes back with a new meaning.

use std::cmp::Reverse;

use crate::base::graph::{DELETED, Vertex};
use crate::base::sort::SharedSort;
use crate::error::{Error, Result};
use crate::host::memory::{List, vec_of};

/// In a [`Numbering`], a vertex that the earlier run did not have.
pub const NEW: u32 = 0;
/// The limit on an earlier run's numbers. A graph has at most `i32::MAX` vertices too (`MAX_VERTICES`), so even if every vertex
/// needs a new number, all numbers stay below `DELETED`, which is `u32::MAX`.
const GREATEST_NUMBER: u32 = i32::MAX as u32;

/// The numbers that an earlier run gave to its clusters, or to its groups.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Numbering {
    /// Indexed by the vertices of the current graph: the earlier number, which is at least 1, or [`DELETED`] or [`NEW`].
    /// Vertices past the end are new.
    pub numbers: Vec<u32>,
    /// The greatest number that has been used. New numbers lie above this and above all of `numbers`, so the number of a
    /// cluster that has vanished is not given out again.
    pub greatest_used: u32,
}

/// An earlier run, for [`Options::previous`](field@crate::Options::previous).
///
/// ```
/// let mut graph = cvd::Graph::from_edges(4, &[[0, 1], [2, 3]])?;
/// let earlier = cvd::solve(&graph, &cvd::Options::new())?;
/// graph.remove_edges(&[[0, 1]])?;
/// let later = cvd::solve(&graph, &cvd::Options::new().previous(earlier.to_previous()?))?;
/// assert_eq!(later.clusters()?, [vec![0], vec![1], vec![2, 3]]);
/// assert_eq!(later.cluster_numbers(), [1, 3, 2]);
/// # Ok::<(), cvd::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Previous {
    /// The numbers of that run's clusters.
    pub clusters: Numbering,
    /// The numbers of that run's groups. Empty if the run made no groups.
    pub groups: Numbering,
}

impl Previous {
    /// Combines this run with an `older` run: the older numbers count as used, and the older groups stand in if this run
    /// has none.
    pub(crate) fn after(mut self, older: Self) -> Self {
        self.clusters.mark_used(older.clusters.greatest_used);
        self.groups.mark_used(older.groups.greatest_used);
        if self.groups.numbers.is_empty() {
            self.groups.numbers = older.groups.numbers;
        }
        self
    }

    /// Fails if this run cannot be the earlier run of a graph of `order` vertices.
    pub(crate) fn validate(&self, order: usize) -> Result<()> {
        let both = [&self.clusters, &self.groups];
        let length = self.clusters.numbers.len().max(self.groups.numbers.len());
        let greatest = both.map(Numbering::greatest).into_iter().max().unwrap_or(0);
        let fault = if length > order {
            format!("the previous run has numbers for {length} vertices, and the graph has {order}")
        } else if greatest > GREATEST_NUMBER {
            format!("the previous run's number {greatest} is past the limit of {GREATEST_NUMBER}")
        } else if order > 0 && self.clusters.numbers.iter().all(|&number| number == NEW) {
            "the previous run shares no vertex with this graph".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::InvalidArgument(fault))
    }
}

impl Numbering {
    pub(crate) fn all_new(vertex_count: u32) -> Self {
        Self { numbers: vec_of(std::iter::repeat_n(NEW, vertex_count as usize)), greatest_used: 0 }
    }

    fn mark_used(&mut self, number: u32) {
        if number != DELETED {
            self.greatest_used = self.greatest_used.max(number);
        }
    }

    /// Marks `number` as used, and gives it to `vertex` if there is such a vertex. Returns false if that vertex already
    /// had a different number.
    pub(crate) fn record(&mut self, vertex: Option<Vertex>, number: u32) -> bool {
        self.mark_used(number);
        let Some(slot) = vertex.and_then(|vertex| self.numbers.get_mut(vertex as usize)) else {
            return true;
        };
        let old = std::mem::replace(slot, number);
        old == NEW || old == number
    }

    /// Whether this numbering could be the groups of `clusters`: it has used some number, and each cluster lies within one
    /// group. A reader tells by this whether a column of a file holds our groups.
    pub(crate) fn splits_none_of(&self, clusters: &Self) -> bool {
        let both =
            clusters.numbers.iter().zip(&self.numbers).map(|(&cluster, &group)| [cluster, group]);
        let mut pairs: List<[u32; 2]> = both.filter(|&[cluster, _]| cluster != DELETED).collect();
        pairs.sort_unstable();
        let mut by_cluster = pairs.chunk_by(|[a, _], [b, _]| a == b);
        self.greatest_used > 0 && by_cluster.all(|members| members.first() == members.last())
    }

    /// A clone that reports a lack of memory, where `clone` would abort.
    pub(crate) fn copied(&self) -> Self {
        Self { numbers: vec_of(self.numbers.iter().copied()), ..*self }
    }

    /// The greatest number in use or retired.
    pub(crate) fn greatest(&self) -> u32 {
        self.numbers
            .iter()
            .copied()
            .filter(|&number| number != DELETED)
            .fold(self.greatest_used, u32::max)
    }
}

/// The number for each of the `count` labels. `labels` is indexed by vertex.
///
/// This is a greedy matching. Each label *claims* the earlier number with which it shares the most vertices, or all such
/// numbers if there is a tie. Claims are granted by falling overlap, and then by rising number and label. The labels that
/// win no claim get new numbers, in the order of the labels.
pub(crate) fn lasting_numbers(labels: &[u32], count: u32, earlier: &Numbering) -> List<u32> {
    // A pair `(label, earlier number)` for each vertex that both runs keep. After sorting, each overlap is a run of equal pairs.
    let both = labels.iter().copied().zip(earlier.numbers.iter().copied());
    let mut pairs: List<_> =
        both.filter(|&(label, old)| label != DELETED && old != DELETED && old != NEW).collect();
    pairs.sort_unstable();
    let mut claims = List::new();
    for of_label in pairs.chunk_by(|(a, _), (b, _)| a == b) {
        let overlaps = || of_label.chunk_by(|a, b| a == b);
        let most = overlaps().map(<[_]>::len).max().unwrap_or(0);
        let greatest = overlaps().filter(|run| run.len() == most).map(|run| run[0]);
        claims.extend(greatest.map(|(label, old)| (Reverse(most), old, label)));
    }
    claims.shared_sort();

    // Numbers may be huge, so `is_taken` is indexed by a number's first place in `claimed_numbers`.
    let mut claimed_numbers: List<u32> = claims.iter().map(|&(_, old, _)| old).collect();
    claimed_numbers.sort_unstable();
    let (mut numbers, mut is_taken) =
        (List::filled(count as usize, NEW), List::filled(claims.len(), false));
    for (_, old, label) in claims {
        let place = claimed_numbers.partition_point(|&other| other < old);
        if numbers[label as usize] == NEW && !is_taken[place] {
            (numbers[label as usize], is_taken[place]) = (old, true);
        }
    }
    let unnumbered = numbers.iter_mut().filter(|number| **number == NEW);
    unnumbered.zip(earlier.greatest() + 1..).for_each(|(number, fresh)| *number = fresh);
    numbers
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splits_merges_and_newcomers() {
        const X: u32 = DELETED;
        let numbers = |labels: &[u32], old: &[u32], greatest_used| {
            let count = labels.iter().filter(|&&label| label != X).max().unwrap() + 1;
            lasting_numbers(labels, count, &Numbering { numbers: old.to_vec(), greatest_used })
                .to_vec()
        };
        assert_eq!(numbers(&[0, 1, 1, 2], &[7, 7, 7, 3], 0), [8, 7, 3], "the larger half keeps it");
        assert_eq!(
            numbers(&[0, 0, 0, 1], &[2, 5, 5], 0),
            [5, 6],
            "a number that fell free is not used"
        );
        assert_eq!(numbers(&[0, 1, X, 2], &[X, NEW, 4, 1], 9), [10, 11, 1]);
        assert_eq!(numbers(&[0, 0, 1, 1], &[1, 2, 1, 2], 0), [1, 2], "a tie has a second choice");
        assert_eq!(numbers(&[0, 1, 0], &[], 0), [1, 2]);
    }
}
