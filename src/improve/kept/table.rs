//! The local search's state for a dense graph, with a table of what each vertex would lose by joining each cluster.
//!
//! A *move* keeps a deleted vertex, alone or in the cluster of a *mate*, and *evicts* (deletes) the kept vertices that conflict
//! with that. Its *price* is the evicted weight, and its *loss* is the price less the vertex's own weight. The table holds each
//! loss as a difference: the *loss alone*, of standing alone, less the cluster's *saving*.
//!
//! A *block* is `BLOCK` consecutive vertices, one in each *lane*. The *screen* guesses which of them lose at most their lane's
//! threshold, and only those are priced. It takes a few vector operations for each cluster, but each change of the solution updates
//! the table for all vertices. So the table pays where the clusters are few, and nearly every move is refused.
//!
//! The table is in floats, whose rounding errors add up until the next `load`. But the table only chooses the cluster. The
//! conflicts come from the bit rows and the price from their exact weights, so an error can only make a move dearer, or hide it.

use super::{BLOCK, Block, Kept, block_bits};
use crate::base::bits::{BitMatrix, BitSet, Bits, first_where, ones_where};
use crate::base::graph::{DELETED, Vertex, Weighted, label_clusters};
use crate::host::memory::List;

pub(crate) struct KeptTable<'g> {
    problem: &'g Weighted<i64>,
    /// The closed neighbourhoods. So the table counts a kept vertex as its own neighbour, but only the entries of deleted vertices
    /// are ever used.
    rows: &'g BitMatrix,
    deleted: BitSet,
    /// For each vertex, by blocks, the loss of keeping it alone: the weight of its kept neighbours, less its own weight.
    losses_alone: List<Block>,
    /// For each cluster and vertex, how much less joining that cluster loses than standing alone: the weight of the vertex's
    /// neighbours in the cluster, less the weight of its non-neighbours there. See [`Self::savings_index`].
    savings: List<Block>,
    /// For each label, the members of that cluster.
    members: List<BitSet>,
    /// For each kept vertex, the label of its cluster.
    labels: List<u32>,
    /// The labels of the clusters that have members. Only these are screened.
    used_labels: List<u32>,
    /// The labels of the clusters that have lost all members, for reuse.
    unused_labels: List<u32>,
    /// The vertices that the last priced move would evict.
    conflicts: List<Vertex>,
    work: usize,
}

impl<'g> KeptTable<'g> {
    pub fn new(problem: &'g Weighted<i64>, rows: &'g BitMatrix) -> Self {
        Self {
            problem,
            rows,
            deleted: BitSet::default(),
            losses_alone: List::new(),
            savings: List::new(),
            members: List::new(),
            labels: List::new(),
            used_labels: List::new(),
            unused_labels: List::new(),
            conflicts: List::new(),
            work: 0,
        }
    }

    #[inline(always)]
    fn block_count(&self) -> usize {
        self.losses_alone.len()
    }

    /// The index in `savings` of one cluster's savings for one block.
    #[inline(always)]
    fn savings_index(&self, label: u32, block: usize) -> usize {
        label as usize * self.block_count() + block
    }

    /// The cluster with the greatest saving for `vertex`, or `None` if no cluster is better than standing alone.
    #[inline(always)]
    fn best_cluster(&self, vertex: usize) -> Option<u32> {
        let (mut best_saving, mut best_label) = (0.0, None);
        for &label in &self.used_labels {
            let saving = self.savings[self.savings_index(label, vertex / BLOCK)][vertex % BLOCK];
            if saving > best_saving {
                (best_saving, best_label) = (saving, Some(label));
            }
        }
        best_label
    }

    /// The label for a new cluster. A reused label is not reset: its savings fell to zero, up to rounding, as its members left.
    #[inline(always)]
    fn open_cluster(&mut self) -> u32 {
        let label = self.unused_labels.pop().unwrap_or_else(|| {
            self.savings.resize(self.savings.len() + self.losses_alone.len(), [0.0; BLOCK]);
            self.members.push(BitSet::empty(self.problem.order()));
            self.members.len() as u32 - 1
        });
        self.used_labels.push(label);
        label
    }

    /// Adds `vertex` to the table as a member of its cluster if `sign` is 1, and takes it out if `sign` is −1.
    #[inline(always)]
    fn update_table(&mut self, vertex: usize, sign: f32) {
        let (row, weight) = (self.rows.row(vertex), sign * self.problem.weights[vertex] as f32);
        let start = self.savings_index(self.labels[vertex], 0);
        let savings = &mut self.savings[start..];
        for (block, (losses_alone, savings)) in
            self.losses_alone.iter_mut().zip(savings).enumerate()
        {
            let bits = block_bits(row, block);
            let (mut new_losses, mut new_savings) = (*losses_alone, *savings);
            for lane in 0..BLOCK {
                // `weight` for a neighbour and zero otherwise, by a bit mask, so that the loop is vectorised.
                let change = f32::from_bits(weight.to_bits() & 0u32.wrapping_sub(bits >> lane & 1));
                new_losses[lane] += change;
                // The saving rises by `weight` for a neighbour, and falls by `weight` for a non-neighbour.
                new_savings[lane] += 2.0 * change - weight;
            }
            (*losses_alone, *savings) = (new_losses, new_savings);
        }
        self.work += 40 + 6 * self.block_count();
    }

    #[inline(always)]
    fn join(&mut self, vertex: usize, label: u32) {
        self.labels[vertex] = label;
        self.members[label as usize].insert(vertex);
        self.deleted.remove(vertex);
        self.update_table(vertex, 1.0);
    }
}

impl Kept for KeptTable<'_> {
    #[inline(always)]
    fn load(&mut self, deleted: &[bool]) {
        // The table starts with no vertex kept, where each vertex gains its weight. The kept vertices then join one by one.
        let alone = |weights: &[i64]| {
            std::array::from_fn(|lane| weights.get(lane).map_or(0.0, |&weight| -weight as f32))
        };
        self.losses_alone.refill(self.problem.weights.chunks(BLOCK).map(alone));
        self.deleted.assign_flags(deleted);
        self.savings.clear();
        self.members.clear();
        self.used_labels.clear();
        self.unused_labels.clear();
        let count;
        (self.labels, count) = label_clusters(&self.problem.graph, deleted);
        // No label is left for reuse, so this opens the labels `0..count`.
        (0..count).for_each(|_| _ = self.open_cluster());
        for vertex in 0..deleted.len() {
            if self.labels[vertex] != DELETED {
                self.join(vertex, self.labels[vertex]);
            }
        }
    }

    #[inline(always)]
    fn deleted(&self) -> &[u64] {
        &self.deleted
    }

    /// Returns a mask of the lanes that pass.
    #[inline(always)]
    fn screen(&mut self, block: usize, thresholds: &Block) -> u32 {
        // Standing alone saves nothing, and is always possible.
        let mut best_savings = [0.0; BLOCK];
        for &label in &self.used_labels {
            let savings = &self.savings[self.savings_index(label, block)];
            for lane in 0..BLOCK {
                best_savings[lane] = if savings[lane] > best_savings[lane] {
                    savings[lane]
                } else {
                    best_savings[lane]
                };
            }
        }
        self.work += 10 + 5 * self.used_labels.len() / 2;
        let losses_alone = &self.losses_alone[block];
        let mut affordable = 0;
        for lane in 0..BLOCK {
            affordable |=
                u32::from(losses_alone[lane] - best_savings[lane] <= thresholds[lane]) << lane;
        }
        affordable & block_bits(&self.deleted, block)
    }

    /// Returns the price and the mate of the best move for `vertex`, or `None` if that price is above `max_price`.
    #[inline(always)]
    fn price(&mut self, vertex: Vertex, max_price: i64) -> Option<(i64, Option<Vertex>)> {
        let vertex = vertex as usize;
        let (best_label, row) = (self.best_cluster(vertex), self.rows.row(vertex));
        // To stand alone is to join a set without a kept member. `deleted` is such a set, and saves storing an empty one.
        let members = best_label.map_or(&self.deleted, |label| &self.members[label as usize]);
        // The conflicts are the kept neighbours outside the cluster, and the members that are no neighbours.
        let conflicts = ones_where([row, members, &self.deleted], |[row, members, deleted]| {
            (row ^ members) & !deleted
        });
        self.conflicts.refill(conflicts.map(|conflict| conflict as Vertex));
        self.work += 100 + 5 * self.used_labels.len();
        let price =
            self.conflicts.iter().map(|&conflict| self.problem.weights[conflict as usize]).sum();
        // The mate must not be evicted, so it is a neighbour in the cluster. If there is none, the vertex ends up alone.
        let mate =
            || best_label.and_then(|_| first_where([row, members], |[row, members]| row & members));
        (price <= max_price).then(|| (price, mate().map(|mate| mate as Vertex)))
    }

    #[inline(always)]
    fn conflicts(&self) -> &[Vertex] {
        &self.conflicts
    }

    #[inline(always)]
    fn keep(&mut self, vertex: Vertex, mate: Option<Vertex>) {
        let label = match mate {
            Some(mate) => self.labels[mate as usize],
            None => self.open_cluster(),
        };
        self.join(vertex as usize, label);
    }

    /// Deletes `vertex`, and returns some member of what is left of its cluster.
    #[inline(always)]
    fn release(&mut self, vertex: Vertex) -> Option<Vertex> {
        let (vertex, label) = (vertex as usize, self.labels[vertex as usize]);
        self.members[label as usize].remove(vertex);
        self.deleted.insert(vertex);
        self.update_table(vertex, -1.0);
        let mate = self.members[label as usize].least();
        if mate.is_none() {
            self.used_labels.retain(|&used| used != label);
            self.unused_labels.push(label);
        }
        mate.map(|mate| mate as Vertex)
    }

    /// Reports the vertices that gain now that `evicted` are gone. `release` has updated the table, so a screen of all blocks
    /// finds them. The weights are whole numbers, so a gain is a loss of −1 or less, and −0.5 leaves room for rounding.
    #[inline(always)]
    fn note_trial_evictions(&mut self, evicted: &[Vertex], mut report: impl FnMut(Vertex)) {
        // Only an eviction can lower a loss.
        if evicted.is_empty() {
            return;
        }
        for block in 0..self.block_count() {
            for lane in [u64::from(self.screen(block, &[-0.5; BLOCK]))].ones() {
                report((block * BLOCK + lane) as Vertex);
            }
        }
    }

    /// No move gains more than the vertex's own weight.
    #[inline(always)]
    fn gain_estimate(&self, vertex: Vertex) -> f32 {
        self.problem.weights[vertex as usize] as f32
    }

    #[inline(always)]
    fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }
}
