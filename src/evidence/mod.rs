//! The steps of a proof, as techniques write them down. `docs/proof-format.md` says what each means.
//!
//! Most are thrown away for better ones, so they are held as words, and in the numbering of whoever wrote them.

mod reading;
mod veripb_size;

pub(crate) use reading::{Line, Number};
pub(crate) use veripb_size::{MOST_VERIPB_BYTES, veripb_bytes};

use num_bigint::BigInt;

use crate::base::cost::Weight;
use crate::base::graph::Vertex;
use crate::host::memory::List;

/// Who must be able to check the bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Checker {
    Verifier,
    /// It can follow fewer kinds of step, and only so many.
    Veripb,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    Group,
    Twin,
    Fold,
    Solve,
    Isolate,
    Force,
    Part,
    Cap,
    Branch,
    Close,
    Weigh,
    Row,
    Clique,
    Gain,
    Fix,
    Edge,
    Star,
    Cycle,
}

/// A word below these is a vertex. A number and a factor are followed by a count, and that many digits of 32 bits.
const NUMBER: u32 = u32::MAX - 31;
const FACTOR: u32 = NUMBER + 1;
const SLASH: u32 = NUMBER + 2;
const FIRST_RULE: u32 = NUMBER + 3;

/// Each line is a rule, its numbers, and its vertices or terms.
#[derive(Clone, Debug, Default)]
pub(crate) struct Steps(List<u32>);

impl Steps {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.0)
    }

    #[inline]
    pub fn line(&mut self, rule: Rule) -> &mut Self {
        self.0.push(FIRST_RULE + rule as u32);
        self
    }

    pub fn number(&mut self, number: &impl Weight) -> &mut Self {
        self.digits(NUMBER, number)
    }

    pub fn power_of_two(&mut self, exponent: u64) -> &mut Self {
        let zeros = (exponent / 32) as u32;
        self.0.extend([NUMBER, zeros + 1]);
        self.0.extend((0..zeros).map(|_| 0).chain([1 << (exponent % 32)]));
        self
    }

    #[inline]
    pub fn vertices(&mut self, vertices: impl IntoIterator<Item = Vertex>) -> &mut Self {
        self.0.extend(vertices);
        self
    }

    pub fn terms<W: Weight>(&mut self, terms: impl IntoIterator<Item = (Vertex, W)>) -> &mut Self {
        for (vertex, factor) in terms {
            self.0.push(vertex);
            if !factor.is_one() {
                self.digits(FACTOR, &factor);
            }
        }
        self
    }

    pub fn slash(&mut self) -> &mut Self {
        self.0.push(SLASH);
        self
    }

    /// Ends a certificate whose weights are the true ones over two to the power `shift`.
    pub fn gain(&mut self, shift: u64, claim: i64) -> &mut Self {
        self.line(Rule::Gain).power_of_two(shift).number(&claim)
    }

    pub fn append(&mut self, other: &Self) -> &mut Self {
        self.0.extend_from_slice(&other.0);
        self
    }

    /// `names` has the new number of each vertex.
    pub fn append_renamed(&mut self, other: &Self, names: &[Vertex]) -> &mut Self {
        let mut at = self.0.len();
        let words = &mut *self.append(other).0;
        while let Some(&word) = words.get(at) {
            match word {
                NUMBER | FACTOR => at += 1 + words[at + 1] as usize,
                ..NUMBER => words[at] = names[word as usize],
                _ => {}
            }
            at += 1;
        }
        self
    }

    fn digits(&mut self, kind: u32, number: &impl Weight) -> &mut Self {
        assert!(!number.is_negative(), "a proof has no negative number");
        let count = number.bit_length().div_ceil(32) as u32;
        self.0.extend([kind, count]);
        match number.to_u128() {
            Some(short) => self.0.extend((0..count).map(|digit| (short >> (32 * digit)) as u32)),
            None => self.0.extend(Into::<BigInt>::into(number.clone()).iter_u32_digits()),
        }
        self
    }
}
