//! The rows (constraints) or the columns (possible clusters) that the cover's LP has in use. Each is a vertex set with a value.
//!
//! Separation and pricing add sets, and a set whose value stays zero is dropped. A hash table without chaining filters out
//! repeats. It may let a repeat in or keep a new set out, and neither makes a bound invalid.

use crate::base::graph::{Jagged, Vertex, scramble};
use crate::host::memory::List;

/// The size of the hash table. More slots let fewer repeats in, and take longer to clear.
const SLOTS_PER_VERTEX: usize = 16;
/// A set hashes to one of this many slots from `least_member * SLOTS_PER_VERTEX` on. So the look-ups for sets with nearby
/// least members stay in the cache.
const SLOT_RANGE: usize = 512;

#[derive(Clone, Copy)]
pub(super) struct PoolEntry<T> {
    /// A row's price (dual value), or a column's share (primal value).
    pub value: f32,
    /// For a row, its price after the last exact check of all prices (`audit.rs`). Unused for a column.
    pub audited: f32,
    /// A `RowKind` for a row, and `()` for a column.
    pub kind: T,
    least_member: Vertex,
    /// A hash of the members that does not depend on their order.
    signature: u32,
    /// How many consecutive purges have found the value at zero.
    idle: u8,
}

impl<T> PoolEntry<T> {
    fn slot(&self) -> usize {
        self.least_member as usize * SLOTS_PER_VERTEX + self.signature as usize % SLOT_RANGE
    }
}

/// A copy of a pool for a warm start, without the hash table.
#[derive(Clone)]
pub(super) struct SavedPool<T> {
    members: Jagged,
    entries: List<PoolEntry<T>>,
}

impl<T> SavedPool<T> {
    pub fn bytes(&self) -> usize {
        self.members.bytes() + size_of_val(&*self.entries)
    }
}

pub(super) struct Pool<T> {
    /// The vertices of each set, indexed like `entries`.
    pub members: Jagged,
    pub entries: List<PoolEntry<T>>,
    /// The hash table: the signature that was last written to each slot.
    signatures: List<u32>,
    /// The number of vertices of the graph.
    order: usize,
}

impl<T: Copy> Pool<T> {
    pub fn new(order: usize) -> Self {
        let signatures = List::filled(order * SLOTS_PER_VERTEX + SLOT_RANGE, 0);
        Self { members: Jagged::default(), entries: List::new(), signatures, order }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn order(&self) -> usize {
        self.order
    }

    pub fn save(&self) -> SavedPool<T> {
        SavedPool { members: self.members.clone(), entries: self.entries.clone() }
    }

    /// Adds the saved `sets` of another graph, with their values times `scale`. `images` gives the new number of each old
    /// vertex, and members without an image are left out. The images must induce the same subgraph, so that what is left of a
    /// set stays valid. `labels` gives each new vertex's component, and a set that would span two components is dropped.
    pub fn inherit(
        &mut self,
        sets: &SavedPool<T>,
        images: &[Option<Vertex>],
        labels: &[u32],
        scale: f32,
    ) {
        let mut members = List::new();
        for (old, old_members) in sets.entries.iter().zip(sets.members.iter()) {
            members.refill(old_members.iter().filter_map(|&member| images[member as usize]));
            let count = self.len();
            let label = |member: &Vertex| labels[*member as usize];
            if !members.is_empty()
                && members.iter().all(|member| label(member) == label(&members[0]))
            {
                self.add(&members, old.kind);
            }
            // There is an entry at `count` only if the set was added.
            if let Some(new) = self.entries.get_mut(count) {
                (new.value, new.audited, new.idle) =
                    (old.value * scale, old.audited * scale, old.idle);
            }
        }
    }

    /// The work of one pass over the sets.
    pub fn pass_work(&self) -> usize {
        3 * self.order + 8 * self.len() + 3 * self.members.items().len()
    }

    /// Adds a set with the value zero, unless the hash table shows it as a repeat.
    #[inline]
    pub fn add(&mut self, members: &[Vertex], kind: T) {
        let least_member = members.iter().copied().min().unwrap_or(0);
        let signature =
            members.iter().fold(0u32, |sum, &member| sum.wrapping_add(scramble(member)));
        let entry = PoolEntry { value: 0.0, audited: 0.0, kind, least_member, signature, idle: 0 };
        if std::mem::replace(&mut self.signatures[entry.slot()], signature) != signature {
            self.entries.push(entry);
            self.members.push(members.iter().copied());
        }
    }

    /// Drops the sets whose value has been zero at more than `patience` consecutive calls. Sorts the others by their
    /// earliest member in the [root order](super::root_order), so that a pass over them moves through the graph once.
    /// `positions` gives each vertex's position in that order. All indices change. A dropped set may be added again.
    pub fn purge_and_sort(&mut self, patience: u8, positions: &[u32]) {
        for entry in &mut self.entries {
            entry.idle = if entry.value > 0.0 { 0 } else { entry.idle + 1 };
            if entry.idle > patience {
                self.signatures[entry.slot()] = 0;
            }
        }
        let earliest = |members: &[Vertex]| {
            members
                .iter()
                .fold(u32::MAX, |position, &member| position.min(positions[member as usize]))
        };
        let set_positions: List<u32> = self.members.iter().map(earliest).collect();
        // A counting sort: each set is filed under its one position.
        let sets = (0..).zip(set_positions.chunks(1));
        let mut by_position = Jagged::default();
        by_position.invert(
            self.order,
            sets.filter(|&(index, _)| self.entries[index as usize].idle <= patience),
        );
        let mut members =
            Jagged::with_capacity(by_position.items().len(), self.members.items().len());
        for &index in by_position.items() {
            members.push(self.members.get(index as usize).iter().copied());
        }
        self.entries =
            by_position.items().iter().map(|&index| self.entries[index as usize]).collect();
        self.members = members;
    }

    /// Makes `index` list, for each vertex, the sets that hold it and pass `is_wanted`.
    pub fn index(&self, index: &mut Jagged, is_wanted: impl Fn(usize) -> bool + Clone) {
        let sets = (0..).zip(self.members.iter());
        index.invert(self.order, sets.filter(move |&(number, _)| is_wanted(number as usize)));
    }
}
