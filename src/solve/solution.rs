//! The result of a solve.

use super::options::Options;
use crate::base::answer::Answer;
use crate::base::cost::Cost;
use crate::base::graph::{Adjacency, DELETED, Vertex};
use crate::check::label_cliques;
use crate::error::{Error, Result};
use crate::host::memory::{List, guard};
use crate::work::control::StopReason;
use crate::work::statistics::{Statistic, Statistics};

/// Vertices whose deletion leaves disjoint cliques, with a proof of how good the choice is.
///
/// ```
/// // Two triangles that share vertex 2.
/// let graph = cvd::Graph::from_edges(5, &[[0, 1], [0, 2], [1, 2], [2, 3], [2, 4], [3, 4]])?;
/// let solution = cvd::solve(&graph, &cvd::Options::new())?;
/// assert_eq!(solution.deleted(), [2]);
/// assert_eq!(solution.clusters()?, [[0, 1], [3, 4]]);
/// assert_eq!(solution.cluster_labels(), [0, 0, cvd::DELETED, 1, 1]);
/// assert!(solution.is_optimal() && solution.lower_bound() == solution.cost());
/// # Ok::<(), cvd::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Solution {
    deleted: List<Vertex>,
    labels: List<u32>,
    cluster_count: u32,
    cost: Cost,
    lower_bound: Cost,
    stop_reason: StopReason,
    used_fallback: bool,
    statistics: List<Statistic>,
}

impl Solution {
    /// Every answer passes the checker here, whatever found it.
    pub(crate) fn checked(
        graph: &Adjacency,
        options: &Options,
        answer: Answer,
        unless_optimal: StopReason,
        used_fallback: bool,
    ) -> Result<Self> {
        let Some((labels, cluster_count)) = label_cliques(graph, &answer.deleted) else {
            return Err(Error::Internal("the solution leaves an induced path"));
        };
        let is_deleted = |&vertex: &Vertex| answer.deleted[vertex as usize];
        if options.keep.iter().any(is_deleted) || !options.delete.iter().all(is_deleted) {
            return Err(Error::Internal("the solution is at odds with a fixed vertex"));
        }
        if answer.bound > answer.cost {
            return Err(Error::Internal("the bound is above the cost"));
        }
        Ok(Self {
            deleted: graph.vertices().filter(|&vertex| answer.deleted[vertex as usize]).collect(),
            labels,
            cluster_count,
            stop_reason: if answer.cost == answer.bound {
                StopReason::Optimal
            } else {
                unless_optimal
            },
            used_fallback,
            statistics: List::new(),
            cost: answer.cost,
            lower_bound: answer.bound,
        })
    }

    pub(crate) fn with_statistics(self, statistics: &Statistics) -> Self {
        Self { statistics: statistics.used().collect(), ..self }
    }

    /// What each technique that ran did, in the order of a solve.
    pub fn statistics(&self) -> &[Statistic] {
        &self.statistics
    }

    /// The deleted vertices, ascending.
    pub fn deleted(&self) -> &[Vertex] {
        &self.deleted
    }

    /// What the deleted vertices cost together.
    pub fn cost(&self) -> &Cost {
        &self.cost
    }

    /// No solution costs less than this.
    pub fn lower_bound(&self) -> &Cost {
        &self.lower_bound
    }

    /// `(cost − bound) / cost`, or 0 for a solution that is proved optimal.
    pub fn gap(&self) -> f64 {
        self.cost.excess_over(&self.lower_bound)
    }

    /// Whether the bound equals the cost.
    pub fn is_optimal(&self) -> bool {
        self.stop_reason == StopReason::Optimal
    }

    /// Why the solve stopped.
    pub fn stop_reason(&self) -> StopReason {
        self.stop_reason
    }

    /// Whether [`Mode::Lp`](crate::Mode::Lp) gave the 2-approximation's answer, because a limit or the
    /// precision of floats kept its own from the factor of 5/2.
    pub fn used_fallback(&self) -> bool {
        self.used_fallback
    }

    /// Each vertex's cluster, or [`DELETED`]. Clusters are numbered from 0 by their least vertices.
    pub fn cluster_labels(&self) -> &[u32] {
        &self.labels
    }

    /// The number of clusters, single vertices included.
    pub fn cluster_count(&self) -> u32 {
        self.cluster_count
    }

    /// The vertices of each cluster, ascending. It fails only when memory runs out.
    pub fn clusters(&self) -> Result<Vec<Vec<Vertex>>> {
        guard(|| {
            let mut clusters = List::filled(self.cluster_count as usize, List::new());
            for (vertex, &label) in (0..).zip(&self.labels).filter(|(_, label)| **label != DELETED)
            {
                clusters[label as usize].push(vertex);
            }
            Ok(clusters.into_iter().map(List::into_vec).collect::<List<_>>().into_vec())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::cost::Costs;

    #[test]
    fn a_wrong_answer_is_an_internal_error() {
        let path = Adjacency::from_edges(3, &[[0, 1], [1, 2]]);
        let options = Options { keep: vec![0], ..Options::default() };
        let outcome = |deleted: [bool; 3], bound: u64| {
            let answer = Answer::new(&Costs::default(), deleted[..].into(), bound.into());
            Solution::checked(&path, &options, answer, StopReason::Finished, false)
        };
        assert!(outcome([false, true, false], 1).unwrap().is_optimal());
        for (deleted, bound) in
            [([false; 3], 0), ([true, false, false], 1), ([false, true, false], 2)]
        {
            assert!(matches!(outcome(deleted, bound), Err(Error::Internal(_))));
        }
    }
}
