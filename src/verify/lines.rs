//! The words and numbers of a proof. No number is negative.

use num_bigint::BigInt;
use num_traits::{CheckedMul, NumRef, Signed};

use super::{Check, Fault, ensure, work_of_product, wrong};
use crate::base::cost::Ratio;
use crate::base::graph::Vertex;
use crate::host::memory::{self, List};
use crate::work::control::Meter;

/// With no more numbers than fit in this, no sum in a certificate overflows.
const MOST_TEXT_BYTES: u64 = 1 << 34;
/// Reading a number takes time in the square of its length.
const MOST_DIGITS: usize = 200_000;

/// A whole number: `i128` where every sum is known to fit, and otherwise `BigInt`.
pub(crate) trait Whole:
    Clone + Ord + Signed + NumRef + CheckedMul + From<i128> + TryFrom<BigInt>
{
}

impl<N: Clone + Ord + Signed + NumRef + CheckedMul + From<i128> + TryFrom<BigInt>> Whole for N {}

pub(crate) struct Lines<'p> {
    /// What is left of the line in hand, and the text after it.
    line: &'p [u8],
    rest: &'p [u8],
    number: u64,
    /// How many vertices there are. The text counts them from 1.
    pub(super) order: usize,
    /// That of the format, once the header has given it.
    pub(super) version: i128,
}

impl<'p> Lines<'p> {
    pub fn new(text: &'p [u8]) -> Self {
        let rest = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
        Self { line: &[], rest, number: 0, order: 0, version: 0 }
    }

    pub fn number(&self) -> u64 {
        self.number.max(1)
    }

    /// What it will take to convert the long numbers of the text that is left.
    pub(super) fn work_of_long_numbers(&self) -> usize {
        const CHUNK: usize = 64;
        let (mut work, mut digits_so_far) = (0usize, 0);
        for chunk in self.rest.chunks_exact(CHUNK) {
            digits_so_far =
                if chunk.iter().all(u8::is_ascii_digit) { digits_so_far + CHUNK } else { 0 };
            // A chunk is about three words, and each is multiplied into all that came before.
            work = work.saturating_add(digits_so_far.min(MOST_DIGITS) / 4);
        }
        work
    }

    /// Goes to the next line that says something, and gives its first word.
    pub fn next_line(&mut self) -> Check<&'p [u8]> {
        ensure(self.word().is_empty(), "the line has words to spare")?;
        ensure(self.rest.len() as u64 <= MOST_TEXT_BYTES, "the proof has over 16 GiB")?;
        loop {
            ensure(!self.rest.is_empty(), "the proof is cut short")?;
            let end = self
                .rest
                .iter()
                .position(|&byte| byte == b'\n')
                .map_or(self.rest.len(), |at| at + 1);
            (self.line, self.rest) = self.rest.split_at(end);
            self.number += 1;
            if let first @ [start, ..] = self.word()
                && *start != b'#'
            {
                return Ok(first);
            }
        }
    }

    pub fn expect_line(&mut self, first: &str) -> Check {
        let is_there = self.next_line()? == first.as_bytes();
        if is_there {
            Ok(())
        } else {
            Err(Fault::Wrong(format!("a line \"{first}\" was expected")))
        }
    }

    pub fn expect_end(&self) -> Check {
        let mut left = self.line.iter().chain(self.rest);
        ensure(left.all(u8::is_ascii_whitespace), "something follows the end")
    }

    /// Empty at the end of the line.
    fn word(&mut self) -> &'p [u8] {
        let line = self.line.trim_ascii_start();
        let end = line.iter().position(u8::is_ascii_whitespace).unwrap_or(line.len());
        self.line = &line[end..];
        &line[..end]
    }

    pub fn whole<N: Whole>(&mut self, most: &N) -> Check<N> {
        whole(self.word(), most)
    }

    /// Such as `7` or `22/3`.
    pub(super) fn fraction(&mut self, meter: &mut Meter) -> Check<Ratio> {
        let (above, below) = halves(self.word(), b'/');
        let [above, below]: [BigInt; 2] = [digits(above)?, digits(below)?];
        ensure(below.is_positive(), "a denominator is zero")?;
        // Reducing it passes over the shorter number once for each of its bits.
        let (shorter, longer) = (above.bits().min(below.bits()), above.bits().max(below.bits()));
        meter.spend(work_of_product(shorter, longer + 32 * shorter))?;
        Ok(Ratio::new(above, below))
    }

    pub fn vertex(&mut self) -> Check<Vertex> {
        vertex(self.word(), self.order)
    }

    /// Those up to a `/`, or to the end of the line.
    pub fn vertices(&mut self) -> Check<List<Vertex>> {
        let order = self.order;
        self.list().map(|word| vertex(word, order)).collect()
    }

    /// The same, each with a number: `7:3`, or `7` for `7:1`.
    pub fn terms<N: Whole>(&mut self, most: &N) -> Check<(List<Vertex>, List<N>)> {
        let (order, mut vertices, mut numbers) = (self.order, List::new(), List::new());
        for (name, number) in self.list().map(|word| halves(word, b':')) {
            vertices.push(vertex(name, order)?);
            numbers.push(whole(number, most)?);
        }
        Ok((vertices, numbers))
    }

    fn list(&mut self) -> impl Iterator<Item = &'p [u8]> {
        std::iter::repeat_with(|| self.word()).take_while(|word| !matches!(word, [] | [b'/']))
    }
}

/// The second is 1 if there is no `separator`.
fn halves(word: &[u8], separator: u8) -> (&[u8], &[u8]) {
    word.iter()
        .position(|&byte| byte == separator)
        .map_or((word, b"1"), |at| (&word[..at], &word[at + 1..]))
}

fn vertex(word: &[u8], order: usize) -> Check<Vertex> {
    let number: i128 = digits(word)?;
    ensure((1..=order as i128).contains(&number), "a vertex is out of range")?;
    Ok(number as Vertex - 1)
}

fn whole<N: Whole>(word: &[u8], most: &N) -> Check<N> {
    Some(digits(word)?)
        .filter(|number| number <= most)
        .ok_or_else(|| wrong("a number is out of range"))
}

fn digits<N: Whole>(word: &[u8]) -> Check<N> {
    ensure(!word.is_empty() && word.iter().all(u8::is_ascii_digit), "a whole number was expected")?;
    if word.len() <= 19 {
        let short = word.iter().fold(0, |number, digit| 10 * number + u64::from(digit - b'0'));
        return Ok(i128::from(short).into());
    }
    ensure(word.len() <= MOST_DIGITS, "a number has over 200,000 digits")?;
    memory::require(4 * word.len());
    BigInt::parse_bytes(word, 10)
        .and_then(|long| long.try_into().ok())
        .ok_or_else(|| wrong("a number is out of range"))
}
