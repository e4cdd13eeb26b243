//! Set operations on any row of words (`Bits`), and a row that owns its words (`BitSet`).

use std::array;
use std::ops::{Deref, DerefMut};

use super::kernels::{count_where, first_where};
use crate::host::memory::List;

/// A row of words as a set. The two rows of an operation must have the same length.
pub(crate) trait Bits {
    fn has(&self, member: usize) -> bool;
    fn insert(&mut self, member: usize);
    /// Inserts `0..universe`, in a row that has no greater member.
    fn insert_all(&mut self, universe: usize);
    fn remove(&mut self, member: usize);
    fn least(&self) -> Option<usize>;
    /// The number of members.
    fn size(&self) -> usize;
    /// The members, ascending.
    fn ones(&self) -> impl Iterator<Item = usize>;
    /// Replaces each word by `combine(word, other_word)`.
    fn update(&mut self, other: &[u64], combine: impl Fn(u64, u64) -> u64);

    #[inline(always)]
    fn intersect(&mut self, other: &[u64]) {
        self.update(other, |a, b| a & b);
    }

    #[inline(always)]
    fn unite(&mut self, other: &[u64]) {
        self.update(other, |a, b| a | b);
    }

    #[inline(always)]
    fn subtract(&mut self, other: &[u64]) {
        self.update(other, |a, b| a & !b);
    }
}

impl Bits for [u64] {
    #[inline(always)]
    fn has(&self, member: usize) -> bool {
        self[member / 64] >> (member % 64) & 1 != 0
    }

    #[inline(always)]
    fn insert(&mut self, member: usize) {
        self[member / 64] |= 1 << (member % 64);
    }

    #[inline(always)]
    fn insert_all(&mut self, universe: usize) {
        self[..universe / 64].fill(!0);
        if !universe.is_multiple_of(64) {
            self[universe / 64] = (1 << (universe % 64)) - 1;
        }
    }

    #[inline(always)]
    fn remove(&mut self, member: usize) {
        self[member / 64] &= !(1 << (member % 64));
    }

    #[inline(always)]
    fn least(&self) -> Option<usize> {
        first_where([self], |[word]| word)
    }

    #[inline(always)]
    fn size(&self) -> usize {
        count_where([self], |[word]| word)
    }

    #[inline(always)]
    fn ones(&self) -> impl Iterator<Item = usize> {
        ones_where([self], |[word]| word)
    }

    #[inline(always)]
    fn update(&mut self, other: &[u64], combine: impl Fn(u64, u64) -> u64) {
        for (word, &operand) in self.iter_mut().zip(other) {
            *word = combine(*word, operand);
        }
    }
}

/// The members, ascending, of a set expression over `rows`. `combine` computes a word of the expression from one word of
/// each row, so the set is never stored.
#[inline(always)]
pub(crate) fn ones_where<const N: usize>(
    rows: [&[u64]; N],
    combine: impl Fn([u64; N]) -> u64,
) -> impl Iterator<Item = usize> {
    // `word` holds the members of word `next_index - 1` that are still to come.
    let (mut next_index, mut word) = (0, 0u64);
    std::iter::from_fn(
        #[inline(always)]
        move || {
            while word == 0 {
                if next_index == rows[0].len() {
                    return None;
                }
                word = combine(array::from_fn(|row| rows[row][next_index]));
                next_index += 1;
            }
            let member = (next_index - 1) * 64 + word.trailing_zeros() as usize;
            word &= word - 1;
            Some(member)
        },
    )
}

/// An owned row, for a subset of `0..universe`. It dereferences to `[u64]`, and so has the methods of [`Bits`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct BitSet(List<u64>);

impl BitSet {
    pub fn empty(universe: usize) -> Self {
        Self(List::filled(universe.div_ceil(64), 0))
    }

    pub fn full(universe: usize) -> Self {
        let mut set = Self::empty(universe);
        set.insert_all(universe);
        set
    }

    /// Becomes the empty subset of `0..universe`.
    #[inline]
    pub fn reset(&mut self, universe: usize) {
        self.0.refill((0..universe.div_ceil(64)).map(|_| 0));
    }

    /// Becomes the set of the indices at which `flags` is true.
    pub fn assign_flags(&mut self, flags: &[bool]) {
        let word =
            |chunk: &[bool]| chunk.iter().rev().fold(0, |word, &flag| word << 1 | u64::from(flag));
        self.0.refill(flags.chunks(64).map(word));
    }

    /// Becomes a copy of `row`.
    #[inline]
    pub fn assign(&mut self, row: &[u64]) {
        self.0.refill(row.iter().copied());
    }
}

impl Deref for BitSet {
    type Target = [u64];

    #[inline(always)]
    fn deref(&self) -> &[u64] {
        &self.0
    }
}

impl DerefMut for BitSet {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [u64] {
        &mut self.0
    }
}
