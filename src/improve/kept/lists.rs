//! The basic move on sorted adjacency arrays. One scan of a vertex's neighbours prices all clusters next to the vertex, and
//! stops early once every way is too dear.
//!
//! The move keeps a deleted vertex, alone or in the cluster of a *mate*, and *evicts* (deletes) the kept vertices that conflict
//! with that. Its *price* is the evicted weight, and its *loss* is the price less the vertex's own weight. A *block* is `BLOCK`
//! consecutive vertices, each in a *lane*, and the caller gives each lane a *threshold* on the loss. The *screen* is a quick guess
//! at which lanes are within their thresholds. Only those are priced. The trait [`Kept`] states the contract of each method.
//!
//! Most moves are refused, sweep after sweep. So each deleted vertex has a *loss bound*, an estimate from below of its loss, and
//! the screen only compares that with the threshold. A bound changes in three ways:
//!
//! - It starts at minus the vertex's weight, the loss at the price zero. It returns there after the vertex's own eviction.
//! - `remember_price` sets it to the loss that pricing has found.
//! - Evicting a neighbour lowers it by the evicted weight, which is the most that the price can fall. Keeping lowers no price.
//!
//! The bounds are not strict: they are rounded, and they ignore the eviction of a non-neighbour from a cluster that the vertex
//! would join. That only hides some moves until `forget_prices`. It never makes a move wrong, since `price` reads no bound.

use super::{BLOCK, Block, Kept, block_bits};
use crate::base::bits::{BitSet, Bits, prefetch};
use crate::base::graph::{Adjacency, DELETED, Vertex, label_clusters};
use crate::host::memory::List;

/// How many neighbours of a vertex are prefetched. Most moves are refused within this many.
const PREFETCHED_NEIGHBOURS: usize = 12;

/// A scan tests after each chunk of this many neighbours whether it may stop. Longer chunks branch less, and stop later.
const SCAN_CHUNK: usize = 16;

/// What a scan reads of a vertex, side by side for the cache. `label` and `next` mean something only while the vertex is kept.
#[derive(Clone, Copy)]
struct VertexState {
    weight: i64,
    /// The index of the vertex's cluster in `clusters`.
    label: u32,
    /// The next member of the cluster. The members form a circular, doubly linked list.
    next: Vertex,
}

#[derive(Clone, Copy, Default)]
struct Cluster {
    weight: i64,
    /// Scratch for `price`: the weight of the members that are adjacent to the priced vertex. It is zero between calls.
    adjacent_weight: i64,
}

pub(crate) struct KeptLists<'g> {
    graph: &'g Adjacency,
    /// All positive, which `list_conflicts` relies on.
    weights: &'g [i64],
    deleted: BitSet,
    states: List<VertexState>,
    /// For each kept vertex, the member before it in its cluster's list. Scans do not need it, so it is not in `states`.
    previous: List<Vertex>,
    clusters: List<Cluster>,
    /// There are as many labels as vertices, so a label is free whenever a vertex is deleted.
    unused_labels: List<u32>,
    /// The loss bound of each vertex, padded to whole blocks. The entries of kept vertices are shifted too, but mean nothing.
    loss_bounds: List<f32>,
    /// The price that the last call of `price` found, or a lower bound on it if the scan was cut short.
    last_price: i64,
    /// The kept neighbours that the last call of `price` has scanned, in ascending order.
    kept_neighbours: List<Vertex>,
    /// What the move must evict, after a successful `price`.
    conflicts: List<Vertex>,
    /// The kept neighbours of the vertices that are likely to pass the screen of the next block. It is `None` if the graph's
    /// numbering is local enough to need no prefetching.
    prefetched: Option<List<Vertex>>,
    /// The work since the last `take_work`. The numbers that are added to it estimate nanoseconds.
    work: usize,
}

impl<'g> KeptLists<'g> {
    /// Holds no solution until `load` is called.
    pub fn new(graph: &'g Adjacency, weights: &'g [i64]) -> Self {
        Self {
            graph,
            weights,
            deleted: BitSet::default(),
            states: List::new(),
            previous: List::new(),
            clusters: List::new(),
            unused_labels: List::new(),
            loss_bounds: List::new(),
            last_price: 0,
            kept_neighbours: List::new(),
            conflicts: List::new(),
            prefetched: graph.is_scattered().then(List::new),
            work: 0,
        }
    }

    /// The screen itself, without prefetching.
    #[inline(always)]
    fn affordable_lanes(&self, block: usize, thresholds: &Block) -> u32 {
        let loss_bounds = &self.loss_bounds[block * BLOCK..][..BLOCK];
        let mut affordable = 0;
        for lane in 0..BLOCK {
            affordable |= u32::from(loss_bounds[lane] <= thresholds[lane]) << lane;
        }
        affordable & block_bits(&self.deleted, block)
    }

    /// Only for speed: loads into the cache what `price` will read. A cluster is found through a state, so that takes two calls.
    /// This call loads the states for the likely moves of `block`, and the clusters for the states that the last call loaded.
    #[inline(always)]
    fn prefetch_for(&mut self, block: usize, thresholds: &Block) {
        let likely_moves = [u64::from(self.affordable_lanes(block, thresholds))];
        let Some(prefetched) = &mut self.prefetched else { return };
        for &other in &*prefetched {
            prefetch(
                self.clusters.as_ptr().wrapping_add(self.states[other as usize].label as usize),
            );
        }
        prefetched.resize(BLOCK * PREFETCHED_NEIGHBOURS, 0);
        // As in `price`, a deleted neighbour is written but not counted, and so is overwritten.
        let mut count = 0;
        for lane in likely_moves.ones() {
            for &other in self
                .graph
                .neighbours((block * BLOCK + lane) as Vertex)
                .iter()
                .take(PREFETCHED_NEIGHBOURS)
            {
                prefetched[count] = other;
                count += usize::from(!self.deleted.has(other as usize));
            }
        }
        prefetched.truncate(count);
        prefetched.iter().for_each(|&other| prefetch(&self.states[other as usize]));
    }

    /// Lists the kept neighbours outside the cluster of `mate`, and then the non-neighbours inside that cluster. The conflicts
    /// weigh `price` together, so the walk through the cluster stops as soon as that weight is found.
    #[inline(always)]
    fn list_conflicts(&mut self, mate: Option<Vertex>, price: i64) {
        // No kept vertex has the label `DELETED`, so without a mate every kept neighbour conflicts.
        let label = mate.map_or(DELETED, |mate| self.states[mate as usize].label);
        let mut unlisted_weight = price;
        self.conflicts.clear();
        for &neighbour in &self.kept_neighbours {
            let state = self.states[neighbour as usize];
            if state.label != label {
                unlisted_weight -= state.weight;
                self.conflicts.push(neighbour);
            }
        }
        let Some(mut member) = mate else { return };
        while unlisted_weight > 0 {
            member = self.states[member as usize].next;
            if self.kept_neighbours.binary_search(&member).is_err() {
                unlisted_weight -= self.states[member as usize].weight;
                self.conflicts.push(member);
            }
            self.work += 6;
        }
    }

    #[inline(always)]
    fn reset_loss_bound(&mut self, vertex: Vertex) {
        self.loss_bounds[vertex as usize] = -self.states[vertex as usize].weight as f32;
    }

    /// Adds `sign` times the weight of `vertex` to the loss bound of each neighbour.
    #[inline(always)]
    fn shift_neighbour_bounds(&mut self, vertex: Vertex, sign: f32) {
        let change = sign * self.states[vertex as usize].weight as f32;
        self.graph
            .neighbours(vertex)
            .iter()
            .for_each(|&other| self.loss_bounds[other as usize] += change);
        self.work += 10 + self.graph.degree(vertex);
    }
}

impl Kept for KeptLists<'_> {
    fn load(&mut self, deleted: &[bool]) {
        let (labels, count) = label_clusters(self.graph, deleted);
        self.deleted.assign_flags(deleted);
        self.clusters.refill(self.graph.vertices().map(|_| Cluster::default()));
        self.unused_labels.refill((count..self.graph.order() as u32).rev());
        self.states.refill(self.graph.vertices().map(|next| VertexState {
            weight: self.weights[next as usize],
            label: labels[next as usize],
            next,
        }));
        self.previous.refill(self.graph.vertices());
        // Clusters are labelled in the order of their least vertices, so a new label is always the next index of this list.
        let mut first_members = List::with_capacity(count as usize);
        for (vertex, &label) in (0..).zip(&labels).filter(|(_, label)| **label != DELETED) {
            self.clusters[label as usize].weight += self.weights[vertex as usize];
            match first_members.get(label as usize) {
                Some(&mate) => link_after(&mut self.states, &mut self.previous, vertex, mate),
                None => first_members.push(vertex),
            }
        }
        self.forget_prices();
    }

    #[inline(always)]
    fn deleted(&self) -> &[u64] {
        &self.deleted
    }

    #[inline(always)]
    fn screen(&mut self, block: usize, thresholds: &Block) -> u32 {
        let has_next_block = (block + 1) * BLOCK < self.loss_bounds.len();
        if self.prefetched.is_some() && has_next_block {
            // The next block's thresholds are not known yet, so those of this block stand in.
            self.prefetch_for(block + 1, thresholds);
        }
        self.affordable_lanes(block, thresholds)
    }

    /// Standing alone has the price `alone`, the weight of the kept neighbours. Joining a cluster of the weight `c`, of which `a`
    /// is adjacent, spares `a` and evicts `c − a`, for the price `alone + c − 2a`. Since `c ≥ a`, no way costs less than
    /// `alone` less the greatest `a`. That difference never falls during a scan, so once it exceeds `max_price` the move can be
    /// refused.
    #[inline(always)]
    fn price(&mut self, vertex: Vertex, max_price: i64) -> Option<(i64, Option<Vertex>)> {
        // Stopping at `max_price` would be right too. Going on gives a higher loss bound, which outlasts more evictions.
        let stopping_price = max_price.saturating_add(self.weights[vertex as usize]);
        self.kept_neighbours.clear();
        let (mut price_alone, mut greatest_adjacent_weight, mut is_cut_short) = (0, 0, false);
        for chunk in self.graph.neighbours(vertex).chunks(SCAN_CHUNK) {
            is_cut_short = price_alone - greatest_adjacent_weight > stopping_price;
            if is_cut_short {
                break;
            }
            // Filter the chunk without a branch, since whether a neighbour is kept is hard to predict. `% SCAN_CHUNK`
            // never wraps, and only spares a bounds check.
            let (mut kept, mut count) = ([0; SCAN_CHUNK], 0);
            for &neighbour in chunk {
                kept[count % SCAN_CHUNK] = neighbour;
                count += usize::from(!self.deleted.has(neighbour as usize));
            }
            for &neighbour in &kept[..count] {
                let VertexState { weight, label, .. } = self.states[neighbour as usize];
                let cluster = &mut self.clusters[label as usize];
                cluster.adjacent_weight += weight;
                price_alone += weight;
                greatest_adjacent_weight = greatest_adjacent_weight.max(cluster.adjacent_weight);
                self.kept_neighbours.push(neighbour);
            }
            self.work += 3 * chunk.len() / 2;
        }
        self.work += 15 + 5 * self.kept_neighbours.len();
        // This loop must run after a short scan too, since it resets `adjacent_weight`. Every price that it then finds is above
        // `max_price`. `mate` means nothing unless joining is strictly cheaper than standing alone.
        let (mut price, mut mate) = (price_alone, 0);
        for &neighbour in &self.kept_neighbours {
            let cluster = &mut self.clusters[self.states[neighbour as usize].label as usize];
            // Taking the adjacent weight resets it, so a later neighbour in the same cluster gets a price that cannot win.
            let price_to_join =
                price_alone + cluster.weight - 2 * std::mem::take(&mut cluster.adjacent_weight);
            (price, mate) = std::hint::select_unpredictable(
                price_to_join < price,
                (price_to_join, neighbour),
                (price, mate),
            );
        }
        let mate = (price < price_alone).then_some(mate);
        self.last_price = if is_cut_short { price_alone - greatest_adjacent_weight } else { price };
        if price > max_price {
            return None;
        }
        self.list_conflicts(mate, price);
        Some((price, mate))
    }

    #[inline(always)]
    fn conflicts(&self) -> &[Vertex] {
        &self.conflicts
    }

    #[inline(always)]
    fn remember_price(&mut self, vertex: Vertex) {
        self.loss_bounds[vertex as usize] =
            (self.last_price - self.weights[vertex as usize]) as f32;
    }

    fn forget_prices(&mut self) {
        self.loss_bounds.refill(self.weights.iter().map(|&weight| -weight as f32));
        self.loss_bounds.resize(self.weights.len().next_multiple_of(BLOCK), 0.0);
        self.work += self.loss_bounds.len();
    }

    #[inline(always)]
    fn keep(&mut self, vertex: Vertex, mate: Option<Vertex>) {
        let label = match mate {
            Some(mate) => {
                link_after(&mut self.states, &mut self.previous, vertex, mate);
                self.states[mate as usize].label
            }
            None => {
                (self.states[vertex as usize].next, self.previous[vertex as usize]) =
                    (vertex, vertex);
                self.unused_labels.pop().expect("there is a label for each vertex")
            }
        };
        self.states[vertex as usize].label = label;
        self.clusters[label as usize].weight += self.states[vertex as usize].weight;
        self.deleted.remove(vertex as usize);
        self.work += 8;
    }

    #[inline(always)]
    fn release(&mut self, vertex: Vertex) -> Option<Vertex> {
        let (VertexState { weight, label, next }, previous) =
            (self.states[vertex as usize], self.previous[vertex as usize]);
        (self.states[previous as usize].next, self.previous[next as usize]) = (next, previous);
        self.clusters[label as usize].weight -= weight;
        self.deleted.insert(vertex as usize);
        self.work += 8;
        let was_alone = next == vertex;
        if was_alone {
            self.unused_labels.push(label);
        }
        (!was_alone).then_some(next)
    }

    #[inline(always)]
    fn note_eviction(&mut self, vertex: Vertex) {
        self.shift_neighbour_bounds(vertex, -1.0);
        self.reset_loss_bound(vertex);
    }

    /// A *trial* is a series of moves that may be undone. Its evictions lower the bounds at once, and report each deleted
    /// neighbour whose loss may now be negative. The evicted vertex's own bound is reset only by `end_trial_eviction`, which
    /// instead raises the neighbours' bounds again if the eviction is undone.
    #[inline(always)]
    fn note_trial_evictions(&mut self, evicted: &[Vertex], mut report: impl FnMut(Vertex)) {
        for &vertex in evicted {
            let weight = self.states[vertex as usize].weight as f32;
            for &other in self.graph.neighbours(vertex) {
                let loss_bound = &mut self.loss_bounds[other as usize];
                *loss_bound -= weight;
                if (*loss_bound < 0.0) & self.deleted.has(other as usize) {
                    report(other);
                }
            }
            self.work += 10 + 2 * self.graph.degree(vertex);
        }
    }

    #[inline(always)]
    fn end_trial_eviction(&mut self, vertex: Vertex, is_accepted: bool) {
        if is_accepted {
            self.reset_loss_bound(vertex);
        } else {
            self.shift_neighbour_bounds(vertex, 1.0);
        }
    }

    /// Evictions can push a bound below the loss at the price zero, but no move gains more than its vertex's weight.
    #[inline(always)]
    fn gain_estimate(&self, vertex: Vertex) -> f32 {
        (-self.loss_bounds[vertex as usize]).min(self.weights[vertex as usize] as f32)
    }

    #[inline(always)]
    fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }
}

/// Inserts `vertex` after `mate` in the circular list of a cluster.
#[inline(always)]
fn link_after(states: &mut [VertexState], previous: &mut [Vertex], vertex: Vertex, mate: Vertex) {
    let next = std::mem::replace(&mut states[mate as usize].next, vertex);
    (states[vertex as usize].next, previous[vertex as usize], previous[next as usize]) =
        (next, mate, vertex);
}
