//! The result of a solve.

use crate::answer::Answer;
use crate::control::StopReason;
use crate::cost::Cost;
use crate::error::Result;
use crate::graph::{Adjacency, DELETED, Vertex, label_clusters};
use crate::memory::{List, guard};

/// Vertices whose deletion leaves disjoint cliques, with a proof of how good the choice is.
#[derive(Clone, Debug)]
pub struct Solution {
    deleted: List<Vertex>,
    labels: List<u32>,
    cluster_count: u32,
    cost: Cost,
    lower_bound: Cost,
    stop_reason: StopReason,
    used_fallback: bool,
}

impl Solution {
    pub(crate) fn new(
        graph: &Adjacency,
        answer: Answer,
        unless_optimal: StopReason,
        used_fallback: bool,
    ) -> Self {
        let (labels, cluster_count) = label_clusters(graph, &answer.deleted);
        Self {
            deleted: graph.vertices().filter(|&vertex| answer.deleted[vertex as usize]).collect(),
            labels,
            cluster_count,
            stop_reason: if answer.cost == answer.bound {
                StopReason::Optimal
            } else {
                unless_optimal
            },
            used_fallback,
            cost: answer.cost,
            lower_bound: answer.bound,
        }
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
