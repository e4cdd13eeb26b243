//! The move on sorted arrays. One scan of the neighbours prices every cluster, and stops as soon as
//! none can be afforded.

use super::{BLOCK, Block, Kept, block_bits};
use crate::base::bits::{BitSet, Bits, prefetch};
use crate::base::graph::{Adjacency, DELETED, Vertex, label_clusters};
use crate::host::memory::List;

/// Most moves are refused within this many neighbours.
const PREFETCHED_NEIGHBOURS: usize = 12;

#[derive(Clone, Copy, Default)]
struct Cluster {
    weight: i64,
    /// The weight of its members next to the vertex in hand. Zero between moves.
    share: i64,
}

pub(crate) struct KeptLists<'g> {
    graph: &'g Adjacency,
    weights: &'g [i64],
    deleted: BitSet,
    labels: List<u32>,
    clusters: List<Cluster>,
    unused_labels: List<u32>,
    /// The kept neighbours of the vertex in hand, ascending.
    seen: List<Vertex>,
    /// The kept neighbours of the next block, if the graph is scattered. Their data is loaded ahead.
    coming: List<Vertex>,
    is_scattered: bool,
    work: usize,
}

impl<'g> KeptLists<'g> {
    pub fn new(graph: &'g Adjacency, weights: &'g [i64]) -> Self {
        let (labels, clusters, unused_labels, seen, coming) = Default::default();
        Self {
            graph,
            weights,
            deleted: BitSet::default(),
            labels,
            clusters,
            unused_labels,
            seen,
            coming,
            is_scattered: graph.is_scattered(),
            work: 0,
        }
    }

    /// The least weight that `vertex` must evict, and a member of the cluster that it then joins.
    #[inline(always)]
    fn price(&mut self, vertex: Vertex, allowance: i64) -> Option<(i64, Option<Vertex>)> {
        self.seen.clear();
        let (mut total, mut greatest_share) = (0, 0);
        for &neighbour in self.graph.neighbours(vertex) {
            self.work += 3;
            if !self.deleted.has(neighbour as usize) {
                let weight = self.weights[neighbour as usize];
                let cluster = &mut self.clusters[self.labels[neighbour as usize] as usize];
                cluster.share += weight;
                total += weight;
                greatest_share = greatest_share.max(cluster.share);
                self.seen.push(neighbour);
                if total - greatest_share > allowance {
                    break;
                }
            }
        }
        self.work += 30 + 8 * self.seen.len();
        let mut best = (total, None);
        for &neighbour in &self.seen {
            let cluster = &mut self.clusters[self.labels[neighbour as usize] as usize];
            let loss = total + cluster.weight - 2 * std::mem::take(&mut cluster.share);
            if loss < best.0 {
                best = (loss, Some(neighbour));
            }
        }
        (best.0 <= allowance).then_some(best)
    }

    #[inline(always)]
    fn evict(&mut self, vertex: Vertex) {
        let label = std::mem::replace(&mut self.labels[vertex as usize], DELETED);
        self.deleted.insert(vertex as usize);
        let cluster = &mut self.clusters[label as usize];
        cluster.weight -= self.weights[vertex as usize];
        if cluster.weight == 0 {
            self.unused_labels.push(label);
        }
    }
}

impl Kept for KeptLists<'_> {
    fn load(&mut self, deleted: &[bool]) {
        let count;
        (self.labels, count) = label_clusters(self.graph, deleted);
        self.deleted.assign_flags(deleted);
        self.clusters.refill(self.graph.vertices().map(|_| Cluster::default()));
        self.unused_labels.refill((count..self.graph.order() as u32).rev());
        for (&label, weight) in
            self.labels.iter().zip(self.weights).filter(|(label, _)| **label != DELETED)
        {
            self.clusters[label as usize].weight += weight;
        }
    }

    #[inline(always)]
    fn deleted(&self) -> &[u64] {
        &self.deleted
    }

    #[inline(always)]
    fn screen(&mut self, block: usize, _: &Block) -> u32 {
        if self.is_scattered && (block + 2) * BLOCK <= self.graph.order() {
            for &other in &self.coming {
                let cluster = self.labels[other as usize] as usize;
                prefetch(self.clusters.as_ptr().wrapping_add(cluster));
            }
            self.coming.resize(BLOCK * PREFETCHED_NEIGHBOURS, 0);
            let mut count = 0;
            for lane in [u64::from(block_bits(&self.deleted, block + 1))].ones() {
                let neighbours = self.graph.neighbours(((block + 1) * BLOCK + lane) as Vertex);
                for &other in neighbours.iter().take(PREFETCHED_NEIGHBOURS) {
                    self.coming[count] = other;
                    count += usize::from(!self.deleted.has(other as usize));
                }
            }
            self.coming.truncate(count);
            for &other in &self.coming {
                prefetch(&self.labels[other as usize]);
                prefetch(&self.weights[other as usize]);
            }
        }
        block_bits(&self.deleted, block)
    }

    #[inline(always)]
    fn try_insert(&mut self, vertex: Vertex, allowance: i64) -> Option<i64> {
        let (loss, host) = self.price(vertex, allowance)?;
        self.work += 30;
        let host_label = host.map(|host| self.labels[host as usize]);
        let mut left_to_evict = loss;
        for index in 0..self.seen.len() {
            let neighbour = self.seen[index];
            if Some(self.labels[neighbour as usize]) != host_label {
                left_to_evict -= self.weights[neighbour as usize];
                self.evict(neighbour);
            }
        }
        if let Some(host) = host.filter(|_| left_to_evict > 0) {
            self.work += 2 * self.graph.degree(host);
            for &member in self.graph.neighbours(host) {
                if !self.deleted.has(member as usize) && self.seen.binary_search(&member).is_err() {
                    self.evict(member);
                }
            }
        }
        let label = host_label
            .or_else(|| self.unused_labels.pop())
            .expect("there is a label for each vertex");
        self.labels[vertex as usize] = label;
        self.clusters[label as usize].weight += self.weights[vertex as usize];
        self.deleted.remove(vertex as usize);
        Some(loss)
    }

    #[inline(always)]
    fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }
}
