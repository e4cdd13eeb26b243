//! Numbers for clusters and groups that last from one run to the next.

use std::cmp::Reverse;

use crate::base::graph::{DELETED, Vertex};
use crate::base::sort::SharedSort;
use crate::error::{Error, Result};
use crate::host::memory::{List, vec_of};

/// In a [`Numbering`], a vertex that the earlier run did not have.
pub const NEW: u32 = 0;
/// That leaves a new number for every vertex.
const GREATEST_NUMBER: u32 = i32::MAX as u32;

/// The numbers that an earlier run gave to its clusters, or to its groups.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Numbering {
    /// For each vertex of today's graph: its number from 1, [`DELETED`] or [`NEW`]. Vertices past the end are new.
    pub numbers: Vec<u32>,
    /// A new number is above this, and above all of `numbers`. It is for clusters that have no vertex left.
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
    /// Its clusters.
    pub clusters: Numbering,
    /// Its groups, which are empty if it had none.
    pub groups: Numbering,
}

impl Previous {
    /// Retires the numbers of an `older` run, and takes its groups if this run has none.
    pub(crate) fn after(mut self, older: Self) -> Self {
        self.clusters.enter(None, older.clusters.greatest_used);
        self.groups.enter(None, older.groups.greatest_used);
        if self.groups.numbers.is_empty() {
            self.groups.numbers = older.groups.numbers;
        }
        self
    }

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

    /// Marks `number` as used, and gives it to `vertex`. False if the vertex had another number.
    pub(crate) fn enter(&mut self, vertex: Option<Vertex>, number: u32) -> bool {
        if number != DELETED {
            self.greatest_used = self.greatest_used.max(number);
        }
        let own = vertex.and_then(|vertex| self.numbers.get_mut(vertex as usize));
        own.is_none_or(|own| [NEW, number].contains(&std::mem::replace(own, number)))
    }

    /// Whether these could be the groups of `clusters`: there are some, and each cluster lies within one.
    pub(crate) fn splits_none_of(&self, clusters: &Self) -> bool {
        let both =
            clusters.numbers.iter().zip(&self.numbers).map(|(&cluster, &group)| [cluster, group]);
        let mut pairs: List<[u32; 2]> = both.filter(|pair| pair[0] != DELETED).collect();
        pairs.sort_unstable();
        self.greatest_used > 0
            && pairs.windows(2).all(|two| two[0][0] != two[1][0] || two[0] == two[1])
    }

    /// Unlike `clone`, it fails softly.
    pub(crate) fn copied(&self) -> Self {
        Self { numbers: vec_of(self.numbers.iter().copied()), ..*self }
    }

    pub(crate) fn greatest(&self) -> u32 {
        self.numbers
            .iter()
            .copied()
            .filter(|&number| number != DELETED)
            .fold(self.greatest_used, u32::max)
    }
}

/// A number for each of `count` labels: the old one that it shares most vertices with, unless another label
/// shares more with that. The others get new numbers, in their order.
pub(crate) fn lasting_numbers(labels: &[u32], count: u32, earlier: &Numbering) -> List<u32> {
    let both = labels.iter().copied().zip(earlier.numbers.iter().copied());
    let mut shared: List<_> =
        both.filter(|&(label, old)| label != DELETED && old != DELETED && old != NEW).collect();
    shared.sort_unstable();
    let mut claims = List::new();
    for of_label in shared.chunk_by(|a, b| a.0 == b.0) {
        let overlaps = || of_label.chunk_by(|a, b| a == b);
        let most = overlaps().map(<[_]>::len).max().unwrap_or(0);
        claims.extend(
            overlaps()
                .filter(|run| run.len() == most)
                .map(|run| (Reverse(most), run[0].1, run[0].0)),
        );
    }
    claims.shared_sort();
    let mut old_numbers: List<u32> = claims.iter().map(|claim| claim.1).collect();
    old_numbers.sort_unstable();

    let (mut numbers, mut is_taken) =
        (List::filled(count as usize, NEW), List::filled(claims.len(), false));
    for (_, old, label) in claims {
        let place = old_numbers.partition_point(|&other| other < old);
        if numbers[label as usize] == NEW && !std::mem::replace(&mut is_taken[place], true) {
            numbers[label as usize] = old;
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
