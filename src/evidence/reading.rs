//! Decodes a log of steps into lines, for the writers of proofs and for the estimate of their size.

use std::fmt;

use num_bigint::BigUint;

use super::{FACTOR, FIRST_RULE, NUMBER, Rule, SLASH, Steps};
use crate::base::graph::Vertex;
use crate::host::memory::{self, List};

/// Each rule with its name in the text, indexed by `Rule as usize`.
const RULES: [(Rule, &str); 18] = [
    (Rule::Group, "group"),
    (Rule::Twin, "twin"),
    (Rule::Fold, "fold"),
    (Rule::Solve, "solve"),
    (Rule::Isolate, "isolate"),
    (Rule::Force, "force"),
    (Rule::Part, "part"),
    (Rule::Cap, "cap"),
    (Rule::Branch, "branch"),
    (Rule::Close, "close"),
    (Rule::Weigh, "weigh"),
    (Rule::Row, "row"),
    (Rule::Clique, "clique"),
    (Rule::Gain, "gain"),
    (Rule::Fix, "fix"),
    (Rule::Edge, "edge"),
    (Rule::Star, "star"),
    (Rule::Cycle, "cycle"),
];

impl Rule {
    pub fn name(self) -> &'static str {
        RULES[self as usize].1
    }

    /// Whether the rule is a row with variables for kept edges. Such rules need version 2 of the format.
    pub fn is_on_edges(self) -> bool {
        matches!(self, Self::Edge | Self::Star | Self::Cycle)
    }
}

/// A number in a log, as 32-bit digits with the least significant first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Number<'s>(&'s [u32]);

impl Number<'_> {
    pub const ONE: Self = Self(&[1]);

    pub fn to_u128(self) -> Option<u128> {
        (self.0.len() <= 4)
            .then(|| self.0.iter().rev().fold(0, |high, &digit| high << 32 | u128::from(digit)))
    }

    /// For the numbers of a dual certificate, which the format limits to 2⁹⁰.
    pub fn expect_i128(self) -> i128 {
        self.to_u128().and_then(|short| short.try_into().ok()).expect("a certificate's numbers fit")
    }
}

impl fmt::Display for Number<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to_u128() {
            Some(short) => short.fmt(formatter),
            None => {
                // Ample room for `BigUint`'s copies of the number, and for its decimal text.
                memory::require(16 * size_of_val(self.0));
                BigUint::from_slice(self.0).fmt(formatter)
            }
        }
    }
}

/// One decoded line of a proof, such as `weigh 8 1:3 2 / 5`: a rule, numbers, and one or two lists of vertices.
pub(crate) struct Line<'s> {
    pub rule: Rule,
    /// The numbers that follow the rule, such as a multiplier and a right side.
    pub numbers: List<Number<'s>>,
    /// The vertices of both lists, each with its number, which is 1 if none was logged.
    pub terms: List<(Vertex, Number<'s>)>,
    /// How many terms come before the `/` that starts the second list, if there is one.
    pub slash: Option<usize>,
}

impl<'s> Line<'s> {
    /// The line's numbers as an array, so that a pattern can name them. `N` must be as many as the rule has.
    pub fn numbers<const N: usize>(&self) -> [Number<'s>; N] {
        self.numbers[..].try_into().expect("each rule has a fixed count of numbers")
    }

    pub fn first_list(&self) -> &[(Vertex, Number<'s>)] {
        &self.terms[..self.slash.unwrap_or(self.terms.len())]
    }

    pub fn vertices(&self) -> impl Iterator<Item = Vertex> + Clone {
        self.terms.iter().map(|&(vertex, _)| vertex)
    }
}

impl Steps {
    /// Calls `visit` for each line in order, and stops at the first error.
    pub fn try_for_each_line<'s, E>(
        &'s self,
        mut visit: impl FnMut(&Line<'s>) -> Result<(), E>,
    ) -> Result<(), E> {
        // A log starts with a rule, which overwrites this `Close`.
        let mut line =
            Line { rule: Rule::Close, numbers: List::new(), terms: List::new(), slash: None };
        let mut words = &self.0[..];
        while let [word, rest @ ..] = words {
            words = rest;
            match *word {
                NUMBER | FACTOR => {
                    // The tag is followed by the count of digits, and then by the digits. A `FACTOR` belongs to the last vertex.
                    let digits;
                    (digits, words) = rest[1..].split_at(rest[0] as usize);
                    match line.terms.last_mut() {
                        Some((_, factor)) if *word == FACTOR => *factor = Number(digits),
                        _ => line.numbers.push(Number(digits)),
                    }
                }
                SLASH => line.slash = Some(line.terms.len()),
                FIRST_RULE.. => line.rule = RULES[(word - FIRST_RULE) as usize].0,
                vertex => line.terms.push((vertex, Number::ONE)),
            }
            // A line ends where the log ends or the next rule begins.
            if words.first().is_none_or(|&next| next >= FIRST_RULE) {
                visit(&line)?;
                line.numbers.clear();
                line.terms.clear();
                line.slash = None;
            }
        }
        Ok(())
    }
}
