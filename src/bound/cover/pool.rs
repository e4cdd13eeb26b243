//! The rows (constraints) or the columns (possible clusters) that the cover's LP has in use. Each is a vertex set with a value.
//!
//! Separation and pricing add sets, and a set whose value stays zero is dropped. No choice of sets makes the bound invalid: any
//! valid rows will do, and the exact check of the prices (`audit.rs`) searches all clusters, not just the columns.
//!
//! So the filter for repeats may err. It is a hash table in which a slot holds only the *signature* of the last set that hashed
//! there. A repeat gets in if its slot has been overwritten or cleared. A new set is kept out if the slot happens to hold its
//! signature, as for a row of another kind with the same members.

use crate::base::graph::{Jagged, Vertex, scramble};
use crate::host::memory::List;

/// The hash table has this many slots for each vertex. More slots let fewer repeats in, and take longer to set up.
const SLOTS_PER_VERTEX: usize = 16;
/// A set hashes to one of this many slots from `least_member * SLOTS_PER_VERTEX` on. So the look-ups for sets with nearby
/// least members stay in the cache. The ranges overlap, and the table has this many extra slots for the last range.
const SLOT_RANGE: usize = 512;

#[derive(Clone, Copy)]
pub(super) struct PoolEntry<T> {
    /// A row's price (dual value), or a column's share (primal value).
    pub value: f32,
    /// For a row, its price after the last exact check. Unused for a column.
    pub audited: f32,
    /// A `RowKind` for a row, and `()` for a column.
    pub kind: T,
    /// With `signature`, this gives the set's slot.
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
    /// The hash table. An empty slot holds 0.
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

    /// Adds the saved `sets` of another graph, with their values times `scale`. `images` gives the new vertex for each old
    /// vertex, and members without an image are left out. The images must induce the same subgraph as the old vertices did. Then
    /// what is left of a clique is a clique, and what is left of any row is a valid row.
    ///
    /// `components` gives each new vertex's component. Each component has a bound of its own, so a set that spans two is dropped.
    pub fn inherit(
        &mut self,
        sets: &SavedPool<T>,
        images: &[Option<Vertex>],
        components: &[u32],
        scale: f32,
    ) {
        let component_of = |member: Vertex| components[member as usize];
        let mut members: List<Vertex> = List::new();
        for (old, old_members) in sets.entries.iter().zip(sets.members.iter()) {
            members.refill(old_members.iter().filter_map(|&member| images[member as usize]));
            let Some(&first) = members.first() else { continue };
            if members.iter().any(|&member| component_of(member) != component_of(first)) {
                continue;
            }
            let new_index = self.len();
            self.add(&members, old.kind);
            // Two old sets may shrink to the same members. `add` then refuses the second, whose value is lost.
            if let Some(new) = self.entries.get_mut(new_index) {
                (new.value, new.audited, new.idle) =
                    (old.value * scale, old.audited * scale, old.idle);
            }
        }
    }

    /// The estimated work of one pass over the vertices, the sets and their members.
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
        let signature_before = std::mem::replace(&mut self.signatures[entry.slot()], signature);
        if signature_before != signature {
            self.entries.push(entry);
            self.members.push(members.iter().copied());
        }
    }

    /// Drops the sets whose value has been zero at more than `patience` consecutive calls. Sorts the others by their
    /// earliest member in the [root order](super::root_order), so that a pass over them moves through the graph once.
    /// `positions` gives each vertex's position in that order. All indices change.
    pub fn purge_and_sort(&mut self, patience: u8, positions: &[u32]) {
        for entry in &mut self.entries {
            entry.idle = if entry.value > 0.0 { 0 } else { entry.idle + 1 };
            if entry.idle > patience {
                // This lets the dropped set be added again.
                self.signatures[entry.slot()] = 0;
            }
        }
        let earliest = |members: &[Vertex]| {
            members
                .iter()
                .fold(u32::MAX, |position, &member| position.min(positions[member as usize]))
        };
        let set_positions: List<u32> = self.members.iter().map(earliest).collect();
        // `group` is a counting sort, after which the items of `by_position` are the surviving sets' indices in their new order.
        let surviving = (0u32..)
            .zip(set_positions.iter().copied())
            .filter(|&(index, _)| self.entries[index as usize].idle <= patience);
        let mut by_position = Jagged::default();
        by_position.group(self.order, surviving.map(|(index, position)| (position, index)));
        let mut members =
            Jagged::with_capacity(by_position.items().len(), self.members.items().len());
        for &index in by_position.items() {
            members.push(self.members.get(index as usize).iter().copied());
        }
        self.entries =
            by_position.items().iter().map(|&index| self.entries[index as usize]).collect();
        self.members = members;
    }

    /// Overwrites `index` with a list for each vertex: the indices of the sets that hold the vertex and pass `is_wanted`.
    pub fn index(&self, index: &mut Jagged, is_wanted: impl Fn(usize) -> bool + Clone) {
        let sets = (0..).zip(self.members.iter());
        index.invert(self.order, sets.filter(move |&(set, _)| is_wanted(set as usize)));
    }
}
