//! The tokeniser of a proof: it reads one line at a time, and parses the words as numbers, vertices and lists.
//!
//! *Words* are divided by blanks. The first word of a line says what the line is, or starts with `#` in a comment. A *list* runs
//! to the word `/` or to the end of its line. The format has no negative numbers.

use num_bigint::BigInt;
use num_traits::{CheckedMul, NumRef, Signed};

use super::{Check, Fault, ensure, work_of_product, wrong};
use crate::base::cost::Ratio;
use crate::base::graph::Vertex;
use crate::host::memory::{self, List};
use crate::work::control::Meter;

/// Soundness needs this cap. A proof then has under 2³⁴ numbers, and `certificate.rs` refuses a summand above 2⁹⁰. So the sums
/// of that file stay below 2¹²⁴, and cannot overflow an `i128`.
const MOST_TEXT_BYTES: u64 = 1 << 34;
/// Parsing a number takes time quadratic in its length, so the length is limited.
const MOST_DIGITS: usize = 200_000;
/// Every number of this many digits fits a `u64`.
const U64_DIGITS: usize = 19;

/// The integer type of the weights: `i128` if every sum is known to fit, and otherwise `BigInt`.
pub(crate) trait Whole:
    Clone + Ord + Signed + NumRef + CheckedMul + From<i128> + TryFrom<BigInt>
{
}

impl<N: Clone + Ord + Signed + NumRef + CheckedMul + From<i128> + TryFrom<BigInt>> Whole for N {}

/// A cursor in the text of a proof.
pub(crate) struct Lines<'p> {
    /// The unread words of the current line.
    line: &'p [u8],
    /// All lines after the current one.
    later_text: &'p [u8],
    line_number: u64,
    /// The number of vertices, for the range check. `Header::read` sets this field and the next.
    pub(super) order: usize,
    /// The version of the format, which decides the kinds of line that the checks accept.
    pub(super) version: i128,
}

impl<'p> Lines<'p> {
    pub fn new(text: &'p [u8]) -> Self {
        let byte_order_mark = "\u{feff}".as_bytes();
        let later_text = text.strip_prefix(byte_order_mark).unwrap_or(text);
        Self { line: &[], later_text, line_number: 0, order: 0, version: 0 }
    }

    /// The number of the current line, from 1. A fault before the first line, as in an empty text, counts as on line 1.
    pub fn line_number(&self) -> u64 {
        self.line_number.max(1)
    }

    /// An estimate of the work of parsing the long numbers in the unread text. It is charged in advance, so that parsing
    /// needs no meter. The scan sees only the chunks that are all digits, so a number that fills no chunk is free.
    pub(super) fn work_of_long_numbers(&self) -> usize {
        const CHUNK: usize = 64;
        let (mut work, mut digits_so_far) = (0usize, 0);
        for chunk in self.later_text.chunks_exact(CHUNK) {
            digits_so_far =
                if chunk.iter().all(u8::is_ascii_digit) { digits_so_far + CHUNK } else { 0 };
            // Each 19 digits take a pass over the number so far, which has `digits_so_far / 19` limbs. For the 64 digits of a chunk
            // that is under `digits_so_far / 4`. A number of over `MOST_DIGITS` is refused without being parsed.
            work = work.saturating_add(digits_so_far.min(MOST_DIGITS) / 4);
        }
        work
    }

    /// Moves to the next line that is neither empty nor a comment, and returns its first word. The current line must have
    /// been read to its end.
    pub fn next_line(&mut self) -> Check<&'p [u8]> {
        ensure(self.word().is_empty(), "the line has words to spare")?;
        ensure(self.later_text.len() as u64 <= MOST_TEXT_BYTES, "the proof has over 16 GiB")?;
        loop {
            ensure(!self.later_text.is_empty(), "the proof is cut short")?;
            let end = self
                .later_text
                .iter()
                .position(|&byte| byte == b'\n')
                .map_or(self.later_text.len(), |at| at + 1);
            (self.line, self.later_text) = self.later_text.split_at(end);
            self.line_number += 1;
            if let first @ [start, ..] = self.word()
                && *start != b'#'
            {
                return Ok(first);
            }
        }
    }

    /// Moves to the next line, whose first word must be `first`.
    pub fn expect_line(&mut self, first: &str) -> Check {
        let is_there = self.next_line()? == first.as_bytes();
        if is_there {
            Ok(())
        } else {
            Err(Fault::Wrong(format!("a line \"{first}\" was expected")))
        }
    }

    /// Only blanks may be left, and not even a comment.
    pub fn expect_end(&self) -> Check {
        let mut left = self.line.iter().chain(self.later_text);
        ensure(left.all(u8::is_ascii_whitespace), "something follows the end")
    }

    /// The next word of the current line. It is empty at the end of the line.
    fn word(&mut self) -> &'p [u8] {
        let line = self.line.trim_ascii_start();
        let end = line.iter().position(u8::is_ascii_whitespace).unwrap_or(line.len());
        self.line = &line[end..];
        &line[..end]
    }

    /// Reads an integer from 0 to `most`.
    pub fn integer<N: Whole>(&mut self, most: &N) -> Check<N> {
        parse_integer(self.word(), most)
    }

    /// Reads a fraction such as `7` or `22/3`.
    pub(super) fn fraction(&mut self, meter: &mut Meter) -> Check<Ratio> {
        let (numerator, denominator) = split_pair(self.word(), b'/');
        let [numerator, denominator]: [BigInt; 2] =
            [parse_digits(numerator)?, parse_digits(denominator)?];
        ensure(denominator.is_positive(), "a denominator is zero")?;
        meter.spend(work_of_reducing(numerator.bits(), denominator.bits()))?;
        Ok(Ratio::new(numerator, denominator))
    }

    pub fn vertex(&mut self) -> Check<Vertex> {
        parse_vertex(self.word(), self.order)
    }

    /// Reads a list of vertices.
    pub fn vertices(&mut self) -> Check<List<Vertex>> {
        let order = self.order;
        self.list_words().map(|word| parse_vertex(word, order)).collect()
    }

    /// As [`vertices`](Self::vertices), where each vertex has a number up to `most`: `7:3`, or `7` for `7:1`.
    pub fn terms<N: Whole>(&mut self, most: &N) -> Check<(List<Vertex>, List<N>)> {
        let (order, mut vertices, mut numbers) = (self.order, List::new(), List::new());
        for (name, number) in self.list_words().map(|word| split_pair(word, b':')) {
            vertices.push(parse_vertex(name, order)?);
            numbers.push(parse_integer(number, most)?);
        }
        Ok((vertices, numbers))
    }

    /// The words of a list. The `/` that ends the list is consumed too.
    fn list_words(&mut self) -> impl Iterator<Item = &'p [u8]> {
        std::iter::repeat_with(|| self.word()).take_while(|word| !matches!(word, [] | [b'/']))
    }
}

/// The work of reducing a fraction whose two numbers have these lengths.
fn work_of_reducing(bits: u64, other_bits: u64) -> usize {
    let (shorter, longer) = (bits.min(other_bits), bits.max(other_bits));
    // One division costs as much as a product with `longer` bits. Then each bit of the shorter number takes a pass over that
    // number. Those passes cost `shorter² / 64`, which is the charge for a product with `32 * shorter` bits.
    work_of_product(shorter, longer + 32 * shorter)
}

/// The text before and after `separator`. Without a separator, the second text is `1`.
fn split_pair(word: &[u8], separator: u8) -> (&[u8], &[u8]) {
    word.iter()
        .position(|&byte| byte == separator)
        .map_or((word, b"1"), |at| (&word[..at], &word[at + 1..]))
}

/// The text counts vertices from 1, and the result counts from 0.
fn parse_vertex(word: &[u8], order: usize) -> Check<Vertex> {
    let number: i128 = parse_digits(word)?;
    ensure((1..=order as i128).contains(&number), "a vertex is out of range")?;
    Ok(number as Vertex - 1)
}

fn parse_integer<N: Whole>(word: &[u8], most: &N) -> Check<N> {
    Some(parse_digits(word)?)
        .filter(|number| number <= most)
        .ok_or_else(|| wrong("a number is out of range"))
}

fn parse_digits<N: Whole>(word: &[u8]) -> Check<N> {
    ensure(!word.is_empty() && word.iter().all(u8::is_ascii_digit), "a whole number was expected")?;
    if word.len() <= U64_DIGITS {
        let short = word.iter().fold(0, |number, digit| 10 * number + u64::from(digit - b'0'));
        return Ok(i128::from(short).into());
    }
    ensure(word.len() <= MOST_DIGITS, "a number has over 200,000 digits")?;
    // `BigInt` would abort if it could not allocate.
    memory::require(4 * word.len());
    BigInt::parse_bytes(word, 10)
        .and_then(|long| long.try_into().ok())
        .ok_or_else(|| wrong("a number is out of range"))
}
