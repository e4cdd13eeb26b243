//! The words of a line, and the numbers in them.

use crate::cost::Cost;
use crate::cuts::SHARES;

/// A cause, to which the reader adds the file and the line.
pub(super) type Parsed<T> = Result<T, String>;

#[inline]
pub(super) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

#[inline]
pub(super) fn whole_number(word: &[u8]) -> Option<u64> {
    let digit = |byte: u8| byte.is_ascii_digit().then(|| u64::from(byte - b'0'));
    let (&first, rest) = word.split_first()?;
    rest.iter()
        .try_fold(digit(first)?, |value, &byte| value.checked_mul(10)?.checked_add(digit(byte)?))
}

pub(super) fn count(word: Option<&[u8]>, what: &str) -> Parsed<u64> {
    let word = word.ok_or_else(|| format!("the number of {what} is missing"))?;
    whole_number(word).ok_or_else(|| format!("{} is not a number of {what}", quoted(word)))
}

pub(super) fn cost(word: &[u8]) -> Parsed<Cost> {
    String::from_utf8_lossy(word).parse().map_err(|error: crate::Error| error.to_string())
}

pub(super) fn share(word: &[u8]) -> Parsed<f64> {
    let share =
        String::from_utf8_lossy(word).parse().ok().or_else(|| Some(cost(word).ok()?.to_f64()));
    share
        .filter(|share| SHARES.contains(share))
        .ok_or_else(|| format!("{} is not a number from 0 to 1", quoted(word)))
}

/// The start of some input, safe to print.
pub(super) fn quoted(text: &[u8]) -> String {
    const SHOWN: usize = 60;
    let start = String::from_utf8_lossy(&text[..text.len().min(SHOWN)]);
    format!("{start:?}{}", if text.len() > SHOWN { "..." } else { "" })
}

/// "1 edge" or "2 edges".
pub(super) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
