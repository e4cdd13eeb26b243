//! The move on bit rows, with a table that prices a whole block of vertices in a few vector
//! operations. It pays where the clusters are few, and nearly every move is refused.
//!
//! The table is in floats and only steers. What a move evicts is weighed exactly.

use super::{BLOCK, Block, Kept, block_bits};
use crate::base::bits::{BitMatrix, BitSet, Bits, first_where, ones_where};
use crate::base::graph::{DELETED, Vertex, Weighted, label_clusters};
use crate::host::memory::List;

pub(crate) struct KeptTable<'g> {
    problem: &'g Weighted<i64>,
    rows: &'g BitMatrix,
    deleted: BitSet,
    /// For each vertex, what keeping it alone would lose: its kept neighbours, less itself.
    losses: List<Block>,
    /// For each label and vertex, what joining that cluster would save on keeping it alone.
    savings: List<Block>,
    members: List<BitSet>,
    labels: List<u32>,
    used_labels: List<u32>,
    unused_labels: List<u32>,
    conflicts: List<Vertex>,
    work: usize,
}

impl<'g> KeptTable<'g> {
    pub fn new(problem: &'g Weighted<i64>, rows: &'g BitMatrix) -> Self {
        let (deleted, losses, savings, members, labels, used_labels, unused_labels, conflicts) =
            Default::default();
        Self {
            problem,
            rows,
            deleted,
            losses,
            savings,
            members,
            labels,
            used_labels,
            unused_labels,
            conflicts,
            work: 0,
        }
    }

    #[inline(always)]
    fn open_cluster(&mut self) -> u32 {
        let label = self.unused_labels.pop().unwrap_or_else(|| {
            self.savings.resize(self.savings.len() + self.losses.len(), [0.0; BLOCK]);
            self.members.push(BitSet::empty(self.problem.order()));
            self.members.len() as u32 - 1
        });
        self.used_labels.push(label);
        label
    }

    /// Enters `vertex` in the table with its weight times `sign`.
    #[inline(always)]
    fn book(&mut self, vertex: usize, sign: f32) {
        let (row, weight) = (self.rows.row(vertex), sign * self.problem.weights[vertex] as f32);
        let savings = &mut self.savings[self.labels[vertex] as usize * self.losses.len()..];
        for (block, (losses, savings)) in self.losses.iter_mut().zip(savings).enumerate() {
            let bits = block_bits(row, block);
            let (mut new_losses, mut new_savings) = (*losses, *savings);
            for lane in 0..BLOCK {
                let change = f32::from_bits(weight.to_bits() & 0u32.wrapping_sub(bits >> lane & 1));
                new_losses[lane] += change;
                new_savings[lane] += 2.0 * change - weight;
            }
            (*losses, *savings) = (new_losses, new_savings);
        }
        self.work += 40 + 6 * self.losses.len();
    }

    #[inline(always)]
    fn join(&mut self, vertex: usize, label: u32) {
        self.labels[vertex] = label;
        self.members[label as usize].insert(vertex);
        self.deleted.remove(vertex);
        self.book(vertex, 1.0);
    }
}

impl Kept for KeptTable<'_> {
    #[inline(always)]
    fn load(&mut self, deleted: &[bool]) {
        let alone = |weights: &[i64]| {
            std::array::from_fn(|lane| weights.get(lane).map_or(0.0, |&weight| -weight as f32))
        };
        self.losses.refill(self.problem.weights.chunks(BLOCK).map(alone));
        self.deleted.assign_flags(deleted);
        self.savings.clear();
        self.members.clear();
        self.used_labels.clear();
        self.unused_labels.clear();
        let count;
        (self.labels, count) = label_clusters(&self.problem.graph, deleted);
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

    #[inline(always)]
    fn screen(&mut self, block: usize, leeways: &Block) -> u32 {
        let mut best = [0.0; BLOCK];
        for &label in &self.used_labels {
            let savings = &self.savings[label as usize * self.losses.len() + block];
            for lane in 0..BLOCK {
                best[lane] = if savings[lane] > best[lane] { savings[lane] } else { best[lane] };
            }
        }
        self.work += 10 + 5 * self.used_labels.len() / 2;
        let losses = &self.losses[block];
        let mut affordable = 0;
        for lane in 0..BLOCK {
            affordable |= u32::from(losses[lane] - best[lane] <= leeways[lane]) << lane;
        }
        affordable & block_bits(&self.deleted, block)
    }

    #[inline(always)]
    fn price(&mut self, vertex: Vertex, allowance: i64) -> Option<(i64, Option<Vertex>)> {
        let (vertex, mut best) = (vertex as usize, (0.0, None));
        for &label in &self.used_labels {
            let saving =
                self.savings[label as usize * self.losses.len() + vertex / BLOCK][vertex % BLOCK];
            if saving > best.0 {
                best = (saving, Some(label));
            }
        }
        let row = self.rows.row(vertex);
        let members = best.1.map_or(&self.deleted, |label| &self.members[label as usize]);
        let conflicts = ones_where([row, members, &self.deleted], |[row, members, deleted]| {
            (row ^ members) & !deleted
        });
        self.conflicts.refill(conflicts.map(|it| it as Vertex));
        self.work += 100 + 5 * self.used_labels.len();
        let price = self.conflicts.iter().map(|&it| self.problem.weights[it as usize]).sum();
        let host =
            || best.1.and_then(|_| first_where([row, members], |[row, members]| row & members));
        (price <= allowance).then(|| (price, host().map(|host| host as Vertex)))
    }

    #[inline(always)]
    fn conflicts(&self) -> &[Vertex] {
        &self.conflicts
    }

    #[inline(always)]
    fn keep(&mut self, vertex: Vertex, host: Option<Vertex>) {
        let label = match host {
            Some(host) => self.labels[host as usize],
            None => self.open_cluster(),
        };
        self.join(vertex as usize, label);
    }

    #[inline(always)]
    fn release(&mut self, vertex: Vertex) -> Option<Vertex> {
        let (vertex, label) = (vertex as usize, self.labels[vertex as usize]);
        self.members[label as usize].remove(vertex);
        self.deleted.insert(vertex);
        self.book(vertex, -1.0);
        let host = self.members[label as usize].least();
        if host.is_none() {
            self.used_labels.retain(|&used| used != label);
            self.unused_labels.push(label);
        }
        host.map(|host| host as Vertex)
    }

    /// The table is up to date, so a screen of all blocks finds what gains.
    #[inline(always)]
    fn note_trial_evictions(&mut self, evicted: &[Vertex], mut report: impl FnMut(Vertex)) {
        for block in (0..self.losses.len()).filter(|_| !evicted.is_empty()) {
            for lane in [u64::from(self.screen(block, &[-0.5; BLOCK]))].ones() {
                report((block * BLOCK + lane) as Vertex);
            }
        }
    }

    #[inline(always)]
    fn hope(&self, vertex: Vertex) -> f32 {
        self.problem.weights[vertex as usize] as f32
    }

    #[inline(always)]
    fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }
}
