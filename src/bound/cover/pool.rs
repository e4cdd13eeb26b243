//! The rows or the columns in use: vertex sets that come and go, each with a value.

use crate::base::graph::{Jagged, Vertex, scramble};
use crate::host::memory::List;

/// The table against repeats has this many slots for each vertex, and a set's slot is among the
/// `SLOT_RANGE` after those of its least member, so that look-ups stay in the cache.
const SLOTS_PER_VERTEX: usize = 16;
const SLOT_RANGE: usize = 512;

#[derive(Clone, Copy)]
pub(super) struct Entry<T> {
    /// A row's price, or a column's share.
    pub value: f32,
    /// A row's price in the last audit.
    pub audited: f32,
    pub kind: T,
    least: Vertex,
    signature: u32,
    /// How many renewals in a row have found the value at zero.
    idle: u8,
}

impl<T> Entry<T> {
    fn slot(&self) -> usize {
        self.least as usize * SLOTS_PER_VERTEX + self.signature as usize % SLOT_RANGE
    }
}

/// A pool without its table against repeats.
#[derive(Clone)]
pub(super) struct Sets<T> {
    members: Jagged,
    entries: List<Entry<T>>,
}

impl<T> Sets<T> {
    pub fn bytes(&self) -> usize {
        self.members.bytes() + size_of_val(&*self.entries)
    }
}

pub(super) struct Pool<T> {
    pub members: Jagged,
    pub entries: List<Entry<T>>,
    signatures: List<u32>,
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

    pub fn sets(&self) -> Sets<T> {
        Sets { members: self.members.clone(), entries: self.entries.clone() }
    }

    /// Adds what `images` leave of each set, with its values times `scale`, unless its `labels` differ.
    pub fn inherit(
        &mut self,
        sets: &Sets<T>,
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

    /// Adds a set with the value zero, unless it is there already.
    #[inline]
    pub fn add(&mut self, members: &[Vertex], kind: T) {
        let least = members.iter().copied().min().unwrap_or(0);
        let signature =
            members.iter().fold(0u32, |sum, &member| sum.wrapping_add(scramble(member)));
        let entry = Entry { value: 0.0, audited: 0.0, kind, least, signature, idle: 0 };
        if std::mem::replace(&mut self.signatures[entry.slot()], signature) != signature {
            self.entries.push(entry);
            self.members.push(members.iter().copied());
        }
    }

    /// Drops the sets that have had no value for more than `patience` renewals, and sorts the others
    /// by the earliest of their members' `turns`, so that a sweep moves through the graph once.
    pub fn renew(&mut self, patience: u8, turns: &[u32]) {
        for entry in &mut self.entries {
            entry.idle = if entry.value > 0.0 { 0 } else { entry.idle + 1 };
            if entry.idle > patience {
                self.signatures[entry.slot()] = 0;
            }
        }
        let earliest = |members: &[Vertex]| {
            members.iter().fold(u32::MAX, |turn, &member| turn.min(turns[member as usize]))
        };
        let set_turns: List<u32> = self.members.iter().map(earliest).collect();
        let sets = (0..).zip(set_turns.chunks(1));
        let mut by_turn = Jagged::default();
        by_turn.index(
            self.order,
            sets.filter(|&(index, _)| self.entries[index as usize].idle <= patience),
        );
        let mut members = Jagged::with_capacity(by_turn.items().len(), self.members.items().len());
        for &index in by_turn.items() {
            members.push(self.members.get(index as usize).iter().copied());
        }
        self.entries = by_turn.items().iter().map(|&index| self.entries[index as usize]).collect();
        self.members = members;
    }

    /// Makes `index` list, for each vertex, the sets that hold it and pass `is_wanted`.
    pub fn index(&self, index: &mut Jagged, is_wanted: impl Fn(usize) -> bool + Clone) {
        let sets = (0..).zip(self.members.iter());
        index.index(self.order, sets.filter(move |&(number, _)| is_wanted(number as usize)));
    }
}
