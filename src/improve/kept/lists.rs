//! The move on sorted arrays. One scan of the neighbours prices every cluster, and stops once none can be afforded.
//!
//! Most moves are refused, again and again. So each vertex remembers its last loss, as a *floor*. Keeping a vertex lowers
//! no price, and evicting one lowers the price of each neighbour by its weight at most. It may also lower that of a
//! vertex beside its cluster. The floors ignore this, which only hides some moves until the prices are forgotten.

use super::{BLOCK, Block, Kept, block_bits};
use crate::base::bits::{BitSet, Bits, prefetch};
use crate::base::graph::{Adjacency, DELETED, Vertex, label_clusters};
use crate::host::memory::List;

/// Most moves are refused within this many neighbours.
const PREFETCHED_NEIGHBOURS: usize = 12;

/// A scan asks whether it may stop after each so many neighbours.
const SCAN_CHUNK: usize = 16;

#[derive(Clone, Copy)]
struct Member {
    weight: i64,
    label: u32,
    /// The members of a cluster are a ring.
    next: Vertex,
}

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
    members: List<Member>,
    /// The member before each in its ring.
    previous: List<Vertex>,
    clusters: List<Cluster>,
    unused_labels: List<u32>,
    /// For each deleted vertex, a lower bound on its loss. It is padded to whole blocks.
    floors: List<f32>,
    /// A lower bound on the price of the last vertex that was priced.
    last_price: i64,
    /// The kept neighbours of the vertex in hand, ascending.
    seen: List<Vertex>,
    conflicts: List<Vertex>,
    /// If the graph is scattered, the kept neighbours of the next block's likely movers. Their data is loaded ahead.
    coming: Option<List<Vertex>>,
    work: usize,
}

impl<'g> KeptLists<'g> {
    pub fn new(graph: &'g Adjacency, weights: &'g [i64]) -> Self {
        let (deleted, members, previous, clusters, unused_labels, floors, seen, conflicts) =
            Default::default();
        let coming = graph.is_scattered().then(List::new);
        Self {
            graph,
            weights,
            deleted,
            members,
            previous,
            clusters,
            unused_labels,
            floors,
            last_price: 0,
            seen,
            conflicts,
            coming,
            work: 0,
        }
    }

    #[inline(always)]
    fn within(&self, block: usize, leeways: &Block) -> u32 {
        let floors = &self.floors[block * BLOCK..][..BLOCK];
        let mut affordable = 0;
        for lane in 0..BLOCK {
            affordable |= u32::from(floors[lane] <= leeways[lane]) << lane;
        }
        affordable & block_bits(&self.deleted, block)
    }

    #[inline(always)]
    fn prefetch_for(&mut self, block: usize, leeways: &Block) {
        let movers = [u64::from(self.within(block, leeways))];
        let Some(coming) = &mut self.coming else { return };
        for &other in &*coming {
            prefetch(
                self.clusters.as_ptr().wrapping_add(self.members[other as usize].label as usize),
            );
        }
        coming.resize(BLOCK * PREFETCHED_NEIGHBOURS, 0);
        let mut count = 0;
        for lane in movers.ones() {
            for &other in self
                .graph
                .neighbours((block * BLOCK + lane) as Vertex)
                .iter()
                .take(PREFETCHED_NEIGHBOURS)
            {
                coming[count] = other;
                count += usize::from(!self.deleted.has(other as usize));
            }
        }
        coming.truncate(count);
        coming.iter().for_each(|&other| prefetch(&self.members[other as usize]));
    }

    /// Lists the kept neighbours outside the cluster of `host`, and the members of that cluster that are no neighbours.
    #[inline(always)]
    fn list_conflicts(&mut self, host: Option<Vertex>, mut price: i64) {
        let label = host.map_or(DELETED, |host| self.members[host as usize].label);
        self.conflicts.clear();
        for &neighbour in &self.seen {
            let member = self.members[neighbour as usize];
            if member.label != label {
                price -= member.weight;
                self.conflicts.push(neighbour);
            }
        }
        let Some(mut mate) = host else { return };
        while price > 0 {
            mate = self.members[mate as usize].next;
            if self.seen.binary_search(&mate).is_err() {
                price -= self.members[mate as usize].weight;
                self.conflicts.push(mate);
            }
            self.work += 6;
        }
    }

    #[inline(always)]
    fn shift_floors(&mut self, vertex: Vertex, sign: f32) {
        let change = sign * self.members[vertex as usize].weight as f32;
        self.graph
            .neighbours(vertex)
            .iter()
            .for_each(|&other| self.floors[other as usize] += change);
        self.work += 10 + self.graph.degree(vertex);
    }
}

impl Kept for KeptLists<'_> {
    fn load(&mut self, deleted: &[bool]) {
        let (labels, count) = label_clusters(self.graph, deleted);
        self.deleted.assign_flags(deleted);
        self.clusters.refill(self.graph.vertices().map(|_| Cluster::default()));
        self.unused_labels.refill((count..self.graph.order() as u32).rev());
        self.members.refill(self.graph.vertices().map(|next| Member {
            weight: self.weights[next as usize],
            label: labels[next as usize],
            next,
        }));
        self.previous.refill(self.graph.vertices());
        // Clusters are numbered by their least vertices.
        let mut hosts = List::with_capacity(count as usize);
        for (vertex, &label) in (0..).zip(&labels).filter(|(_, label)| **label != DELETED) {
            self.clusters[label as usize].weight += self.weights[vertex as usize];
            match hosts.get(label as usize) {
                Some(&host) => link(&mut self.members, &mut self.previous, vertex, host),
                None => hosts.push(vertex),
            }
        }
        self.forget_prices();
    }

    #[inline(always)]
    fn deleted(&self) -> &[u64] {
        &self.deleted
    }

    #[inline(always)]
    fn screen(&mut self, block: usize, leeways: &Block) -> u32 {
        if self.coming.is_some() && (block + 1) * BLOCK < self.floors.len() {
            self.prefetch_for(block + 1, leeways);
        }
        self.within(block, leeways)
    }

    #[inline(always)]
    fn price(&mut self, vertex: Vertex, allowance: i64) -> Option<(i64, Option<Vertex>)> {
        // A scan that goes on a little past the allowance gives a floor that lasts longer.
        let enough = allowance.saturating_add(self.weights[vertex as usize]);
        self.seen.clear();
        let (mut total, mut greatest_share, mut is_cut_short) = (0, 0, false);
        for chunk in self.graph.neighbours(vertex).chunks(SCAN_CHUNK) {
            is_cut_short = total - greatest_share > enough;
            if is_cut_short {
                break;
            }
            // Without a branch, since whether a neighbour is kept is hard to predict.
            let (mut kept, mut count) = ([0; SCAN_CHUNK], 0);
            for &neighbour in chunk {
                kept[count % SCAN_CHUNK] = neighbour;
                count += usize::from(!self.deleted.has(neighbour as usize));
            }
            for &neighbour in &kept[..count] {
                let Member { weight, label, .. } = self.members[neighbour as usize];
                let cluster = &mut self.clusters[label as usize];
                cluster.share += weight;
                total += weight;
                greatest_share = greatest_share.max(cluster.share);
                self.seen.push(neighbour);
            }
            self.work += 3 * chunk.len() / 2;
        }
        self.work += 15 + 5 * self.seen.len();
        let (mut price, mut host) = (total, 0);
        for &neighbour in &self.seen {
            let cluster = &mut self.clusters[self.members[neighbour as usize].label as usize];
            let own = total + cluster.weight - 2 * std::mem::take(&mut cluster.share);
            (price, host) =
                std::hint::select_unpredictable(own < price, (own, neighbour), (price, host));
        }
        let host = (price < total).then_some(host);
        self.last_price = if is_cut_short { total - greatest_share } else { price };
        if price > allowance {
            return None;
        }
        self.list_conflicts(host, price);
        Some((price, host))
    }

    #[inline(always)]
    fn conflicts(&self) -> &[Vertex] {
        &self.conflicts
    }

    #[inline(always)]
    fn remember_price(&mut self, vertex: Vertex) {
        self.floors[vertex as usize] = (self.last_price - self.weights[vertex as usize]) as f32;
    }

    fn forget_prices(&mut self) {
        self.floors.refill(self.weights.iter().map(|&weight| -weight as f32));
        self.floors.resize(self.weights.len().next_multiple_of(BLOCK), 0.0);
        self.work += self.floors.len();
    }

    #[inline(always)]
    fn keep(&mut self, vertex: Vertex, host: Option<Vertex>) {
        let label = match host {
            Some(host) => {
                link(&mut self.members, &mut self.previous, vertex, host);
                self.members[host as usize].label
            }
            None => {
                (self.members[vertex as usize].next, self.previous[vertex as usize]) =
                    (vertex, vertex);
                self.unused_labels.pop().expect("there is a label for each vertex")
            }
        };
        self.members[vertex as usize].label = label;
        self.clusters[label as usize].weight += self.members[vertex as usize].weight;
        self.deleted.remove(vertex as usize);
        self.work += 8;
    }

    #[inline(always)]
    fn release(&mut self, vertex: Vertex) -> Option<Vertex> {
        let (Member { weight, label, next }, previous) =
            (self.members[vertex as usize], self.previous[vertex as usize]);
        (self.members[previous as usize].next, self.previous[next as usize]) = (next, previous);
        self.clusters[label as usize].weight -= weight;
        self.deleted.insert(vertex as usize);
        self.work += 8;
        if next == vertex {
            self.unused_labels.push(label);
        }
        (next != vertex).then_some(next)
    }

    #[inline(always)]
    fn note_eviction(&mut self, vertex: Vertex) {
        self.shift_floors(vertex, -1.0);
        self.end_trial_eviction(vertex, true);
    }

    #[inline(always)]
    fn note_trial_evictions(&mut self, evicted: &[Vertex], mut report: impl FnMut(Vertex)) {
        for &vertex in evicted {
            let weight = self.members[vertex as usize].weight as f32;
            for &other in self.graph.neighbours(vertex) {
                let floor = &mut self.floors[other as usize];
                *floor -= weight;
                if (*floor < 0.0) & self.deleted.has(other as usize) {
                    report(other);
                }
            }
            self.work += 10 + 2 * self.graph.degree(vertex);
        }
    }

    #[inline(always)]
    fn end_trial_eviction(&mut self, vertex: Vertex, stands: bool) {
        if stands {
            self.floors[vertex as usize] = -self.members[vertex as usize].weight as f32;
        } else {
            self.shift_floors(vertex, 1.0);
        }
    }

    #[inline(always)]
    fn hope(&self, vertex: Vertex) -> f32 {
        (-self.floors[vertex as usize]).min(self.weights[vertex as usize] as f32)
    }

    #[inline(always)]
    fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }
}

/// Puts `vertex` in the ring of `host`.
#[inline(always)]
fn link(members: &mut [Member], previous: &mut [Vertex], vertex: Vertex, host: Vertex) {
    let next = std::mem::replace(&mut members[host as usize].next, vertex);
    (members[vertex as usize].next, previous[vertex as usize], previous[next as usize]) =
        (next, host, vertex);
}
