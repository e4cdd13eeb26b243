//! A cluster subgraph that grows one vertex at a time.

use super::{Adjacency, Vertex};
use crate::memory::List;

/// The cluster label of a deleted vertex.
pub const DELETED: u32 = u32::MAX;

/// Kept vertices that form disjoint cliques. Clusters are numbered as they open.
pub(crate) struct Clusters<'g> {
    graph: &'g Adjacency,
    labels: List<u32>,
    sizes: List<u32>,
}

impl<'g> Clusters<'g> {
    pub fn new(graph: &'g Adjacency) -> Self {
        Self { graph, labels: List::filled(graph.order(), DELETED), sizes: List::new() }
    }

    /// Keeps `vertex` if its kept neighbours are none, or exactly one whole cluster.
    #[inline]
    pub fn try_keep(&mut self, vertex: Vertex) -> bool {
        let (mut cluster, mut count) = (DELETED, 0);
        for &neighbour in self.graph.neighbours(vertex) {
            let label = self.labels[neighbour as usize];
            // Labels are hard to predict, so only a clash is branched on.
            if (label != DELETED) & (cluster != DELETED) & (label != cluster) {
                return false;
            }
            cluster = cluster.min(label);
            count += u32::from(label != DELETED);
        }
        if count == 0 {
            cluster = self.sizes.len() as u32;
            self.sizes.push(0);
        }
        let fits = count == self.sizes[cluster as usize];
        if fits {
            self.join(vertex, cluster);
        }
        fits
    }

    /// Gives `twin` the fate of `representative`, with which it shares its kept neighbours.
    pub fn follow(&mut self, twin: Vertex, representative: Vertex) {
        let cluster = self.labels[representative as usize];
        if cluster != DELETED {
            self.join(twin, cluster);
        }
    }

    #[inline]
    fn join(&mut self, vertex: Vertex, cluster: u32) {
        self.labels[vertex as usize] = cluster;
        self.sizes[cluster as usize] += 1;
    }

    pub fn deleted(&self) -> List<bool> {
        self.labels.iter().map(|&label| label == DELETED).collect()
    }
}

/// Numbers the clusters that a valid solution leaves by their least vertices, and counts them.
pub(crate) fn label_clusters(graph: &Adjacency, deleted: &[bool]) -> (List<u32>, u32) {
    let mut labels = List::filled(graph.order(), DELETED);
    let mut count = 0;
    for vertex in graph.vertices() {
        if !deleted[vertex as usize] && labels[vertex as usize] == DELETED {
            labels[vertex as usize] = count;
            for &neighbour in graph.neighbours(vertex) {
                labels[neighbour as usize] =
                    if deleted[neighbour as usize] { DELETED } else { count };
            }
            count += 1;
        }
    }
    (labels, count)
}
