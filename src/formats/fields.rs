//! Splits a line into words, and parses the numbers in them: counts, costs, and the values of pairs.
//!
//! Values come from spreadsheets and many tools, so the parsers know decimal commas, Fortran's exponents, yes and no, and the
//! marks of a missing value. A spelling with two meanings, such as `1,234` or `5%`, is refused.
//!
//! | function | takes | gives |
//! | --- | --- | --- |
//! | `whole_number`, `count` | digits | a `u64` |
//! | `cost` | a decimal or a fraction | an exact `Cost` |
//! | `score` | a float, including `inf` | an `f64` |
//! | `value_of`, `table_value` | a float, yes or no, or a mark of a missing value | an `f64`, or `None` if it is missing |
//! | `is_number` | any word | whether it looks like a number, for guessing a file's layout |

use std::str::FromStr;

use crate::base::cost::Cost;
use crate::diagnostic::{Diagnostic, Kind, quoted};
use crate::error::Result;
use crate::host::memory::List;
use crate::polyhedral::cuts::SHARE_RANGE;

/// Multiplying a byte by this repeats it in all eight bytes of a `u64`.
pub(super) const EACH_BYTE: u64 = u64::from_le_bytes([1; 8]);

/// The error of a broken file. [`Lines::read`](super::lines::Lines::read) adds the file and the line.
#[cold]
pub(super) fn malformed<T>(cause: impl Into<String>) -> Result<T> {
    Kind::Malformed.says(cause).refuse()
}

#[inline]
pub(super) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// The number that `word` spells in digits alone, if it fits 64 bits.
#[inline]
pub(super) fn whole_number(word: &[u8]) -> Option<u64> {
    let digit = |byte: u8| byte.is_ascii_digit().then(|| u64::from(byte - b'0'));
    let (&first, rest) = word.split_first()?;
    rest.iter()
        .try_fold(digit(first)?, |value, &byte| value.checked_mul(10)?.checked_add(digit(byte)?))
}

/// Parses a count in a header. `what` names the counted things in the error.
pub(super) fn count(word: Option<&[u8]>, what: &str) -> Result<u64> {
    let Some(word) = word else { return malformed(format!("the number of {what} is missing")) };
    let cause =
        || format!("{} is not a number of {what} within the limit of 64 bits", quoted(word));
    whole_number(word).map_or_else(|| malformed(cause()), Ok)
}

/// The fast path for a vertex's number: the number that `text` starts with, and its length in bytes. `None` means only that the
/// caller must take its general path. That happens if there is no digit, if there are over 18 digits (they might overflow), or if
/// there is a leading zero (`007` and `7` are different names). It may also happen if fewer than eight bytes follow the number.
///
/// Eight digits are converted at a time within a `u64` (SWAR), since a branch for each digit is often mispredicted.
#[inline(always)]
pub(super) fn leading_number(text: &[u8]) -> Option<(u64, usize)> {
    const POWERS: [u64; 9] =
        [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
    let (mut value, mut len, mut digit_count) = (0u64, 0, 8);
    while digit_count == 8 {
        // The first character is the lowest byte. The XOR turns the digits, and only those, into the bytes 0 to 9.
        let bytes = u64::from_le_bytes(*text[len..].first_chunk()?) ^ (u64::from(b'0') * EACH_BYTE);
        // A byte above 9 has its top bit set, either already or after adding 118. Only such a byte can carry into the next, so the
        // lowest mark is right, and no other is read.
        let above_nine = (bytes.wrapping_add(118 * EACH_BYTE) | bytes) & (128 * EACH_BYTE);
        digit_count = above_nine.trailing_zeros() / 8;
        // The shift drops what follows the digits, and brings in leading zeros. Then neighbours are joined into numbers of two,
        // four and eight digits.
        let digits = bytes.unbounded_shl(64 - 8 * digit_count);
        let twos = (10 * digits + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
        let fours = (100 * twos + (twos >> 16)) & 0x0000_ffff_0000_ffff;
        let eight = (fours.wrapping_mul(10_000) + (fours >> 32)) & 0xffff_ffff;
        value = value.wrapping_mul(POWERS[digit_count as usize]).wrapping_add(eight);
        len += digit_count as usize;
    }
    (len == 1 || (2..=18).contains(&len) && text[0] != b'0').then_some((value, len))
}

/// Whether `word` has the shape of `1,234`: after any sign it starts with a digit from 1 to 9, and has up to three characters before its first
/// comma and exactly three after it. `0,125`, `2,5` and `1234,567` have not.
fn may_mark_thousands(word: &[u8]) -> bool {
    let ([b'-' | b'+', word @ ..] | word) = word;
    let Some(comma) = word.iter().position(|&byte| byte == b',') else { return false };
    matches!(word[0], b'1'..=b'9') && comma <= 3 && word.len() == comma + 4
}

fn doubtful_comma(word: &[u8]) -> Diagnostic {
    let cause = format!("the comma in {} could mark decimals or thousands", quoted(word));
    Kind::Ambiguous.says(cause).edit("write a point or nothing")
}

fn parse_with_decimal_comma<T: FromStr>(word: &[u8]) -> std::result::Result<T, T::Err> {
    if word.contains(&b',') { text(&with_decimal_point(word)).parse() } else { text(word).parse() }
}

/// A field as a string. Lines are UTF-8, and fields end at ASCII bytes, so the conversion cannot fail.
pub(super) fn text(field: &[u8]) -> &str {
    str::from_utf8(field).unwrap_or_default()
}

pub(super) fn with_decimal_point(word: &[u8]) -> List<u8> {
    word.iter().map(|&byte| if byte == b',' { b'.' } else { byte }).collect()
}

pub(super) fn without_percent(word: &[u8]) -> &[u8] {
    word.strip_suffix(b"%").unwrap_or(word)
}

/// The error for a word that does not parse. A percentage has its own, since a limit for `5%` could be 5 or 0.05.
fn not_a_number<T>(word: &[u8]) -> Result<T> {
    if word.strip_suffix(b"%").is_some_and(|number| is_number(number.trim_ascii())) {
        let cause = format!("{} has a % sign, so a limit could mean either scale", quoted(word));
        return Kind::Ambiguous.says(cause).edit("save the values as plain numbers").refuse();
    }
    malformed(format!("{} is not a number", quoted(word)))
}

/// Parses an exact cost, such as `3`, `0.25`, `0,25` or `1/3`.
pub(super) fn cost(word: &[u8]) -> Result<Cost> {
    if may_mark_thousands(word) {
        return doubtful_comma(word).refuse();
    }
    // A comma together with a second mark, as in `1,234,567` or `1.234,5`.
    if word.contains(&b',') && word.iter().filter(|byte| b",.".contains(byte)).count() > 1 {
        let cause = format!("cost {} has marks for thousands", quoted(word));
        return Kind::Malformed.says(cause).edit("write it without them").refuse();
    }
    parse_with_decimal_comma(word)
        .or_else(|error: crate::error::Error| malformed(error.to_string()))
}

/// What a comma in a file's numbers means.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Comma {
    /// Not known. A comma is taken to mark decimals, but a number such as `1,234` is refused as ambiguous.
    #[default]
    Unsettled,
    /// A comma always marks decimals.
    Decimal,
    /// The user has ruled out decimal commas, so a word with a comma is no number.
    Refused,
}

impl Comma {
    /// `given` is the option `decimal-comma`. Without it, a sample of `words` decides: one number such as `0,125` or `2,5` shows
    /// decimal commas, unless another number has a decimal point.
    pub fn infer<'w>(words: impl Iterator<Item = &'w [u8]> + Clone, given: Option<bool>) -> Self {
        let mut with_a_mark =
            words.filter(|word| word.iter().any(|byte| b",.".contains(byte)) && is_number(word));
        match given {
            Some(true) => Self::Decimal,
            Some(false) => Self::Refused,
            None if with_a_mark.clone().any(|word| word.contains(&b'.')) => Self::Unsettled,
            None if with_a_mark.any(|word| !may_mark_thousands(word)) => Self::Decimal,
            None => Self::Unsettled,
        }
    }
}

/// Parses any float that must be present, whether or not it is a pair's score. NaN is an error.
pub(super) fn score(word: &[u8]) -> Result<f64> {
    short_decimal(word).map_or_else(|| any_number(word, Comma::Unsettled), Ok)
}

/// Parses the value of a pair: a number, or 1 for yes and 0 for no. `None` for a missing value.
#[inline]
pub(super) fn value_of(field: &[u8], comma: Comma) -> Result<Option<f64>> {
    let is = |word: &str| field.eq_ignore_ascii_case(word.as_bytes());
    match short_decimal(field) {
        Some(value) => Ok(Some(value)),
        // Only for speed: none of the words below ends in a digit.
        None if field.last().is_some_and(u8::is_ascii_digit) => any_number(field, comma).map(Some),
        None if is_missing(field) || is_only_dashes(field) => Ok(None),
        None if is("true") || is("yes") => Ok(Some(1.0)),
        None if is("false") || is("no") => Ok(Some(0.0)),
        None => any_number(field, comma).map(Some),
    }
}

/// As [`value_of`], and also takes `t`, `y`, `f` and `n`. Only for a column known to hold values: elsewhere a letter may be a
/// name.
#[inline]
pub(super) fn table_value(field: &[u8], comma: Comma) -> Result<Option<f64>> {
    match field {
        [b't' | b'T' | b'y' | b'Y'] => Ok(Some(1.0)),
        [b'f' | b'F' | b'n' | b'N'] => Ok(Some(0.0)),
        _ => value_of(field, comma),
    }
}

/// The fast path for values such as `12` or `0.25`. A float holds 15 digits and their power of ten exactly, so the quotient
/// is rounded just once, and equals the result of the standard parser.
#[inline]
fn short_decimal(word: &[u8]) -> Option<f64> {
    if word.len() > 15 || !word.first()?.is_ascii_digit() {
        return None;
    }
    // `divisor` stays 0 until the point, and then grows tenfold with each digit.
    let (mut digits, mut divisor) = (0, 0);
    for &byte in word {
        match byte {
            b'0'..=b'9' => (digits, divisor) = (10 * digits + i64::from(byte - b'0'), 10 * divisor),
            b'.' if divisor == 0 => divisor = 1i64,
            _ => return None,
        }
    }
    Some(if divisor == 0 { digits as f64 } else { digits as f64 / divisor as f64 })
}

/// The general path for a float. It also takes a decimal comma, as far as `comma` allows. NaN is an error.
fn any_number(word: &[u8], comma: Comma) -> Result<f64> {
    // Fortran writes its exponents with a D.
    let respell = |&byte| if matches!(byte, b'D' | b'd') { b'e' } else { byte };
    let number = match text(word).parse::<f64>() {
        Ok(number) => Some(number),
        _ if comma == Comma::Refused && word.contains(&b',') => None,
        _ if comma == Comma::Unsettled && may_mark_thousands(word) => {
            return doubtful_comma(word).set("decimal-comma", true, "for decimals").refuse();
        }
        _ => float(&word.iter().map(respell).collect::<List<_>>()),
    };
    number.filter(|number| !number.is_nan()).map_or_else(|| not_a_number(word), Ok)
}

/// Whether this is how pandas, R, a database or a spreadsheet writes that there is no value. Case is ignored, so the last
/// mark is the `\N` of database dumps.
pub(super) fn is_missing(word: &[u8]) -> bool {
    const MARKS: [&str; 10] =
        ["", "na", "nan", "-nan", "n/a", "#n/a", "<na>", "null", "none", "\\n"];
    MARKS.iter().any(|mark| word.eq_ignore_ascii_case(mark.as_bytes()))
}

/// Whether `field` has only hyphens and dashes, in ASCII or from U+2010 to U+2015, as a table prints for no value.
fn is_only_dashes(field: &[u8]) -> bool {
    text(field).chars().all(|letter| matches!(letter, '-' | '\u{2010}'..='\u{2015}'))
}

fn float(word: &[u8]) -> Option<f64> {
    parse_with_decimal_comma(word).ok()
}

/// Whether `word` is a decimal number or a fraction such as `1/3`. Words such as `inf` and `nan` do not count.
pub(super) fn is_number(word: &[u8]) -> bool {
    let is_plain = |part: &[u8]| part.iter().any(u8::is_ascii_digit) && float(part).is_some();
    word.splitn(2, |&byte| byte == b'/').all(is_plain)
}

/// Parses how much of a vertex a fractional solution deletes, as a float or a fraction. The range allows for the
/// rounding errors of an LP solver.
pub(super) fn share(word: &[u8]) -> Result<f64> {
    let share = score(word).ok().or_else(|| Some(cost(word).ok()?.to_f64()));
    let refusal = || malformed(format!("{} is not a number from 0 to 1", quoted(word)));
    share.filter(|share| SHARE_RANGE.contains(share)).map_or_else(refusal, Ok)
}

/// "1 edge" or "2 edges".
pub(super) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_leading_number_is_that_of_the_standard_parser() {
        let mut rng = fastrand::Rng::with_seed(34);
        for _ in 0..100_000 {
            let digits: String = (0..rng.u8(..22)).map(|_| rng.digit(10)).collect();
            let rest = [(); 8].map(|()| rng.u8(..));
            if !rest[0].is_ascii_digit() {
                let is_plain = |number: &u64| number.to_string() == digits && digits.len() <= 18;
                let expected =
                    digits.parse().ok().filter(is_plain).map(|number| (number, digits.len()));
                assert_eq!(leading_number(&[digits.as_bytes(), &rest].concat()), expected);
            }
        }
    }
}
