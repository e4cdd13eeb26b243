//! Gives each new name the next vertex. The Unicode forms of a name are one, and its first spelling stays.

use std::hash::{BuildHasher, RandomState};

use super::fields::{malformed, whole_number};
use super::names::{Names, Texts, composed};
use crate::base::graph::Vertex;
use crate::error::Result;
use crate::host::memory::List;

const MAX_NAME_BYTES: usize = 1 << 16;
/// Plain numbers below this are looked up by their value.
const DIRECT_NUMBERS: u64 = 1 << 24;
const NONE: Vertex = Vertex::MAX;

#[derive(Default)]
pub(super) struct Interner {
    texts: Texts,
    by_number: List<Vertex>,
    /// Open addressing for all other names, at most half full. Each slot has the name's hash.
    slots: List<(u32, Vertex)>,
    hashed_count: usize,
    hasher: RandomState,
}

impl Interner {
    pub fn count(&self) -> usize {
        self.texts.len()
    }

    /// The vertex whose name is `number` in plain digits.
    #[inline]
    pub fn number(&mut self, number: u64) -> Result<Vertex> {
        match self.by_number.get(number as usize) {
            Some(&vertex) if vertex != NONE && number < DIRECT_NUMBERS => Ok(vertex),
            _ => self.name(number.to_string().as_bytes()),
        }
    }

    pub fn name(&mut self, name: &[u8]) -> Result<Vertex> {
        let number = whole_number(name)
            .filter(|&number| number < DIRECT_NUMBERS && (name[0] != b'0' || name.len() == 1));
        if let Some(number) = number.map(|number| number as usize) {
            self.by_number.resize(self.by_number.len().max(number + 1), NONE);
            if self.by_number[number] == NONE {
                self.by_number[number] = self.texts.push(name)?;
            }
            return Ok(self.by_number[number]);
        }
        if name.len() > MAX_NAME_BYTES {
            return malformed(format!("a name is past the limit of {MAX_NAME_BYTES} bytes"));
        }
        if 2 * self.hashed_count >= self.slots.len() {
            let larger = List::filled(2 * self.slots.len().max(8), (0, NONE));
            for entry in std::mem::replace(&mut self.slots, larger)
                .into_iter()
                .filter(|entry| entry.1 != NONE)
            {
                let slot = self.probe(entry.0, |_| false);
                self.slots[slot] = entry;
            }
        }
        let other_form = composed(name);
        let key = other_form.as_deref().unwrap_or(name);
        let is_match =
            |known: &[u8]| known == name || composed(known).as_deref().unwrap_or(known) == key;
        let hash = self.hasher.hash_one(key) as u32;
        let slot = self.probe(hash, |vertex| is_match(self.texts.get(vertex)));
        if self.slots[slot].1 == NONE {
            self.slots[slot] = (hash, self.texts.push(name)?);
            self.hashed_count += 1;
        }
        Ok(self.slots[slot].1)
    }

    fn probe(&self, hash: u32, is_match: impl Fn(Vertex) -> bool) -> usize {
        let mut slot = hash as usize & (self.slots.len() - 1);
        while self.slots[slot].1 != NONE
            && !(self.slots[slot].0 == hash && is_match(self.slots[slot].1))
        {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }

    /// The names in sorted order, and each vertex's place in it. The order of the rows then leaves no trace.
    pub fn finish(self) -> (Names, List<Vertex>) {
        // Plain numbers are in order already, which is all that a numeric file needs.
        let hashed = self.slots.iter().map(|entry| entry.1);
        let order =
            self.by_number.iter().copied().chain(hashed).filter(|&vertex| vertex != NONE).collect();
        Names::sorted(&self.texts, order)
    }
}
