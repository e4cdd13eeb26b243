//! A cluster subgraph that grows one vertex at a time.

use super::{Adjacency, Vertex};
use crate::host::memory::List;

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

    /// The minimal solution that keeps `first`, then what fits of the vertices that are not
    /// `deleted`, then what fits of the others.
    pub fn maximal(
        graph: &Adjacency,
        first: impl Iterator<Item = Vertex>,
        deleted: &[bool],
    ) -> List<bool> {
        let mut clusters = Clusters::new(graph);
        let marked =
            |mark| graph.vertices().filter(move |&vertex| deleted[vertex as usize] == mark);
        for vertex in first.chain(marked(false)).chain(marked(true)) {
            if !clusters.keeps(vertex) {
                clusters.try_keep(vertex);
            }
        }
        clusters.deleted()
    }

    fn keeps(&self, vertex: Vertex) -> bool {
        self.labels[vertex as usize] != DELETED
    }

    /// The P3, with its middle second, that stops `vertex` from being kept.
    pub fn path_through(&self, vertex: Vertex) -> Option<[Vertex; 3]> {
        let kept_around = |centre| {
            self.graph.neighbours(centre).iter().copied().filter(|&other| self.keeps(other))
        };
        let host = kept_around(vertex).next()?;
        let far_from = |end, middle| {
            kept_around(middle).find(|&far| far != end && !self.graph.adjacent(end, far))
        };
        (far_from(host, vertex).map(|far| [host, vertex, far]))
            .or_else(|| Some([vertex, host, far_from(vertex, host)?]))
    }

    /// The cluster that `vertex` could join, or [`DELETED`] if it could stand alone. It can do so if
    /// its kept neighbours are exactly one whole cluster, or none.
    #[inline]
    fn place_for(&self, vertex: Vertex) -> Option<u32> {
        let (mut cluster, mut count) = (DELETED, 0);
        for &neighbour in self.graph.neighbours(vertex) {
            let label = self.labels[neighbour as usize];
            // Labels are hard to predict, so only a clash is branched on.
            if (label != DELETED) & (cluster != DELETED) & (label != cluster) {
                return None;
            }
            cluster = cluster.min(label);
            count += u32::from(label != DELETED);
        }
        (count == 0 || count == self.sizes[cluster as usize]).then_some(cluster)
    }

    pub fn admits(&self, vertex: Vertex) -> bool {
        self.place_for(vertex).is_some()
    }

    #[inline]
    pub fn try_keep(&mut self, vertex: Vertex) -> bool {
        let Some(mut cluster) = self.place_for(vertex) else { return false };
        if cluster == DELETED {
            cluster = self.sizes.len() as u32;
            self.sizes.push(0);
        }
        self.join(vertex, cluster);
        true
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
