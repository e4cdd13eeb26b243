//! A bit set of `N` words that is passed by value, so that the doll search can hold it in vector registers.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use crate::base::bits::Bits;

#[derive(Clone, Copy)]
pub(super) struct WordSet<const N: usize>([u64; N]);

impl<const N: usize> WordSet<N> {
    pub const EMPTY: Self = Self([0; N]);

    /// The set of one member. Every word is computed, since a store to a single word would stall the next load of the whole
    /// set. For the other words the shift is 64 or more, if need be by wrapping, and gives 0.
    #[inline(always)]
    fn only(member: usize) -> Self {
        let mut set = Self::EMPTY;
        for (index, word) in set.0.iter_mut().enumerate() {
            *word = 1u64.unbounded_shl(member.wrapping_sub(index * 64) as u32);
        }
        set
    }

    #[inline(always)]
    pub fn has(self, member: usize) -> bool {
        self.0.has(member)
    }

    #[inline(always)]
    pub fn with(self, member: usize) -> Self {
        self | Self::only(member)
    }

    #[inline(always)]
    pub fn without(self, member: usize) -> Self {
        self & !Self::only(member)
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline(always)]
    pub fn size(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    /// A bit for each word that is not zero. With it, `least` and `greatest` need no loop with an unpredictable exit.
    #[inline(always)]
    fn occupied(&self) -> u32 {
        (0..N).fold(0, |bits, index| bits | u32::from(self.0[index] != 0) << index)
    }

    #[inline(always)]
    pub fn least(self) -> Option<usize> {
        let index = self.occupied().trailing_zeros() as usize;
        Some(index * 64 + self.0.get(index)?.trailing_zeros() as usize)
    }

    #[inline(always)]
    pub fn greatest(self) -> Option<usize> {
        let index = self.occupied().checked_ilog2()? as usize;
        Some(index * 64 + 63 - self.0[index].leading_zeros() as usize)
    }

    /// The members that are `start` or more.
    #[inline(always)]
    pub fn starting_at(mut self, start: usize) -> Self {
        for (index, word) in self.0.iter_mut().enumerate() {
            *word &= u64::MAX.unbounded_shl(start.saturating_sub(index * 64) as u32);
        }
        self
    }

    #[inline(always)]
    fn combine(mut self, other: Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        for index in 0..N {
            self.0[index] = operation(self.0[index], other.0[index]);
        }
        self
    }
}

macro_rules! operator {
    ($operator:ident, $method:ident) => {
        impl<const N: usize> $operator for WordSet<N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.combine(other, u64::$method)
            }
        }
    };
}

operator!(BitAnd, bitand);
operator!(BitOr, bitor);
operator!(BitXor, bitxor);

impl<const N: usize> Not for WordSet<N> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self([!0; N])
    }
}

/// Yields the members in ascending order.
pub(super) struct Members<const N: usize> {
    /// The members that are still to come. The words before `index` are zero.
    words: [u64; N],
    index: usize,
}

impl<const N: usize> Iterator for Members<N> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while *self.words.get(self.index)? == 0 {
            self.index += 1;
        }
        let word = &mut self.words[self.index];
        let member = self.index * 64 + word.trailing_zeros() as usize;
        *word &= *word - 1;
        Some(member)
    }
}

impl<const N: usize> IntoIterator for WordSet<N> {
    type Item = usize;
    type IntoIter = Members<N>;

    #[inline(always)]
    fn into_iter(self) -> Members<N> {
        Members { words: self.0, index: 0 }
    }
}

impl<const N: usize> FromIterator<usize> for WordSet<N> {
    fn from_iter<I: IntoIterator<Item = usize>>(members: I) -> Self {
        members.into_iter().fold(Self::EMPTY, Self::with)
    }
}
