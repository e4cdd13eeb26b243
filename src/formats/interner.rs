//! Interns the names of a file's vertices: each new name gets the next vertex.
//!
//! Two Unicode forms of a name are one vertex, which keeps the spelling that came first. Most large files name their vertices by
//! small numbers, so those names index an array, and only the other names are hashed.

use std::hash::{BuildHasher, RandomState};

use super::fields::{malformed, whole_number};
use super::names::{Names, Texts, composed};
use crate::base::graph::Vertex;
use crate::error::Result;
use crate::host::memory::{List, PagedHashTable, reserve_entry};

/// The limit that the manual states. A longer name is a sign of a file that was split at the wrong separator.
const MAX_NAME_BYTES: usize = 1 << 16;
/// Numbers below this index `by_number`. A greater value hashes fewer names, and lets one name take more memory: 64 MiB now.
const DIRECT_NUMBERS: u64 = 1 << 24;
/// In `by_number`, a number that has not occurred.
const NONE: Vertex = Vertex::MAX;

#[derive(Default)]
pub(super) struct Interner {
    /// The name of each vertex.
    texts: Texts,
    /// The vertex of each name that is a number below `DIRECT_NUMBERS`, written without leading zeros.
    by_number: List<Vertex>,
    /// The vertices of all other names.
    by_hash: PagedHashTable<HashedName>,
    hasher: RandomState,
}

/// The hash is stored so that the table can grow, and can reject most candidates, without reading a name.
struct HashedName {
    hash: u32,
    vertex: Vertex,
}

/// hashbrown takes the bucket from the low bits of a 64-bit hash, and a tag from the high bits. This product has the hash in its
/// low half, and a scrambled copy in its high half.
fn widened(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_0000_0001)
}

impl Interner {
    pub fn count(&self) -> usize {
        self.texts.len()
    }

    /// The vertex whose name is `number` in plain digits.
    #[inline]
    pub fn number(&mut self, number: u64) -> Result<Vertex> {
        // With 32-bit addresses the cast may wrap to a small index, which the test against `DIRECT_NUMBERS` rules out.
        match self.by_number.get(number as usize) {
            Some(&vertex) if vertex != NONE && number < DIRECT_NUMBERS => Ok(vertex),
            _ => self.name(number.to_string().as_bytes()),
        }
    }

    /// The vertex of `name`, which is a new vertex if no form of the name has occurred yet.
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
        let other_form = composed(name);
        let key = other_form.as_deref().unwrap_or(name);
        let hash = self.hasher.hash_one(key) as u32;
        let is_match = |entry: &HashedName| {
            entry.hash == hash && {
                let known = self.texts.get(entry.vertex);
                known == name || composed(known).as_deref().unwrap_or(known) == key
            }
        };
        if let Some(entry) = self.by_hash.find(widened(hash), is_match) {
            return Ok(entry.vertex);
        }
        let (vertex, hash_of) = (self.texts.push(name)?, |entry: &HashedName| widened(entry.hash));
        reserve_entry(&mut self.by_hash, hash_of);
        self.by_hash.insert_unique(widened(hash), HashedName { hash, vertex }, hash_of);
        Ok(vertex)
    }

    /// The names in sorted order, and each vertex's place in that order. So the order of a file's rows cannot change an answer.
    pub fn finish(self) -> (Names, List<Vertex>) {
        // `by_number` gives its vertices in sorted order, which makes the sort quick for a file of numbers.
        let numbered = self.by_number.iter().copied().filter(|&vertex| vertex != NONE);
        let hashed = self.by_hash.iter().map(|entry| entry.vertex);
        Names::sorted(&self.texts, numbered.chain(hashed).collect())
    }
}
