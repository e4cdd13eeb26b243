//! Builds a solution greedily: all vertices start as deleted, and are kept one at a time if they fit.
//!
//! A vertex *fits* if its kept neighbours are exactly one whole cluster, or if it has none. The kept vertices then stay
//! disjoint cliques. A vertex that does not fit forms a P3 with two kept vertices. Those stay kept, so the vertex never
//! fits later, and one pass over all vertices gives a minimal solution.

use super::{Adjacency, Vertex};
use crate::host::memory::List;

/// The cluster label of a deleted vertex.
pub const DELETED: u32 = u32::MAX;

/// A growing set of kept vertices that form disjoint cliques.
pub(crate) struct Clusters<'g> {
    graph: &'g Adjacency,
    /// Indexed by vertex: its cluster, or [`DELETED`]. Clusters are labelled from 0 in the order of their creation.
    labels: List<u32>,
    /// Indexed by label.
    sizes: List<u32>,
}

impl<'g> Clusters<'g> {
    /// Starts with every vertex deleted.
    pub fn new(graph: &'g Adjacency) -> Self {
        Self { graph, labels: List::filled(graph.order(), DELETED), sizes: List::new() }
    }

    /// Repairs `deleted`, which need not be a solution, into a minimal solution, and returns its flags of deletion.
    /// Vertices are kept if they fit, in this order: `first`, those not marked in `deleted`, and then the marked vertices.
    pub fn minimal_solution(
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

    /// An induced P3, with its middle second, that `vertex` forms with two kept vertices. `None` if the vertex fits.
    pub fn path_through(&self, vertex: Vertex) -> Option<[Vertex; 3]> {
        let kept_around = |centre| {
            self.graph.neighbours(centre).iter().copied().filter(|&other| self.keeps(other))
        };
        let neighbour = kept_around(vertex).next()?;
        let far_from = |end, middle| {
            kept_around(middle).find(|&far| far != end && !self.graph.adjacent(end, far))
        };
        // Either the vertex touches a second cluster, or it misses a member of its neighbour's cluster.
        (far_from(neighbour, vertex).map(|far| [neighbour, vertex, far]))
            .or_else(|| Some([vertex, neighbour, far_from(vertex, neighbour)?]))
    }

    /// The cluster that `vertex` would join, or `Some(DELETED)` if it would start a new cluster. `None` if the vertex does
    /// not fit.
    #[inline]
    fn cluster_to_join(&self, vertex: Vertex) -> Option<u32> {
        let (mut cluster, mut count) = (DELETED, 0);
        for &neighbour in self.graph.neighbours(vertex) {
            let label = self.labels[neighbour as usize];
            // Whether a neighbour is kept is hard to predict, so the only branch is on meeting a second cluster.
            if (label != DELETED) & (cluster != DELETED) & (label != cluster) {
                return None;
            }
            // `DELETED` is the greatest label, so this ignores deleted neighbours.
            cluster = cluster.min(label);
            count += u32::from(label != DELETED);
        }
        (count == 0 || count == self.sizes[cluster as usize]).then_some(cluster)
    }

    /// Whether `vertex`, which is not yet kept, fits.
    pub fn admits(&self, vertex: Vertex) -> bool {
        self.cluster_to_join(vertex).is_some()
    }

    /// Keeps `vertex` if it fits, and returns whether it did. The vertex must not be kept already.
    #[inline]
    pub fn try_keep(&mut self, vertex: Vertex) -> bool {
        let Some(mut cluster) = self.cluster_to_join(vertex) else { return false };
        if cluster == DELETED {
            cluster = self.sizes.len() as u32;
            self.sizes.push(0);
        }
        self.join(vertex, cluster);
        true
    }

    /// Puts `twin` in the cluster of `representative`, if that is kept. Nothing is checked: the two must be adjacent, and
    /// have the same other kept neighbours.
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

/// Returns the label of each vertex's cluster, or [`DELETED`], and the number of clusters. Labels follow the order of the
/// clusters' least vertices. `deleted` must be a solution.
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
