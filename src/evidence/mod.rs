//! The log in which reductions, bounds and searches record the steps of a proof. `docs/proof-format.md` says what each step
//! means, and `proof` writes the finished log out.
//!
//! Most logged steps are thrown away when a better bound is found, so a log is a compact array of 32-bit words and not
//! text. Each technique logs in its own numbering of the vertices, and [`Steps::append_renamed`] translates a log when it
//! joins a larger one.

mod reading;
mod veripb_size;

pub(crate) use reading::{Line, Number};
pub(crate) use veripb_size::{MOST_VERIPB_BYTES, veripb_bytes};

use num_bigint::BigInt;

use crate::base::cost::Weight;
use crate::base::graph::Vertex;
use crate::host::memory::List;

/// The program that must be able to check the proof. The choice limits which techniques a solve may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Checker {
    /// Our own verifier, which knows every rule.
    Verifier,
    /// VeriPB, for which only some rules can be translated, and only up to [`MOST_VERIPB_BYTES`].
    Veripb,
}

/// The first word of a line of a proof. A new rule also needs an entry in `reading::RULES`, in the same position.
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

// The 32 greatest words are the tags of a log, which leaves room for 29 rules. Every word below them is a vertex.
/// Starts a number. The count of its 32-bit digits follows, and then the digits, the least significant first.
const NUMBER: u32 = u32::MAX - 31;
/// As `NUMBER`, for the number that belongs to the preceding vertex: the 3 of `7:3`.
const FACTOR: u32 = NUMBER + 1;
/// The `/` between two lists of vertices.
const SLASH: u32 = NUMBER + 2;
/// This tag plus a [`Rule`] starts a line.
const FIRST_RULE: u32 = NUMBER + 3;

/// A log of proof lines. To add a line, call [`line`](Self::line), and then append its numbers and its vertices or terms.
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
        self.tagged_number(NUMBER, number)
    }

    /// Appends the number `2^exponent`.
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

    /// Appends vertices that each have a weight or a coefficient.
    pub fn terms<W: Weight>(&mut self, terms: impl IntoIterator<Item = (Vertex, W)>) -> &mut Self {
        for (vertex, factor) in terms {
            self.0.push(vertex);
            if !factor.is_one() {
                self.tagged_number(FACTOR, &factor);
            }
        }
        self
    }

    pub fn slash(&mut self) -> &mut Self {
        self.0.push(SLASH);
        self
    }

    /// Ends a dual certificate with its `gain` line. The weights of the certificate, and `claim`, are in units of `2^shift`
    /// true weights.
    pub fn gain(&mut self, shift: u64, claim: i64) -> &mut Self {
        self.line(Rule::Gain).power_of_two(shift).number(&claim)
    }

    pub fn append(&mut self, other: &Self) -> &mut Self {
        self.0.extend_from_slice(&other.0);
        self
    }

    /// Appends `other`, with each of its vertices `v` replaced by `names[v]`.
    pub fn append_renamed(&mut self, other: &Self, names: &[Vertex]) -> &mut Self {
        let mut at = self.0.len();
        let words = &mut *self.append(other).0;
        while let Some(&word) = words.get(at) {
            match word {
                // Skips the count and the digits, which would look like vertices.
                NUMBER | FACTOR => at += 1 + words[at + 1] as usize,
                ..NUMBER => words[at] = names[word as usize],
                _ => {}
            }
            at += 1;
        }
        self
    }

    fn tagged_number(&mut self, tag: u32, number: &impl Weight) -> &mut Self {
        assert!(!number.is_negative(), "a proof has no negative number");
        let count = number.bit_length().div_ceil(32) as u32;
        self.0.extend([tag, count]);
        match number.to_u128() {
            Some(short) => self.0.extend((0..count).map(|digit| (short >> (32 * digit)) as u32)),
            None => self.0.extend(Into::<BigInt>::into(number.clone()).iter_u32_digits()),
        }
        self
    }
}
