//! The words of a line, and the numbers in them.

use std::borrow::Cow;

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
    whole_number(word).ok_or_else(|| {
        format!("{} is not a number of {what} within the limit of 64 bits", quoted(word))
    })
}

/// The commonest line by far: two numbers without leading zeros, and one separator between. A blank
/// `separator` also stands for a tab.
#[inline]
pub(super) fn two_numbers(line: &[u8], separator: u8) -> Option<[u64; 2]> {
    let number = |text: &[u8]| {
        let digits = text
            .iter()
            .take(18)
            .map_while(|byte| Some(byte.wrapping_sub(b'0')).filter(|&digit| digit < 10));
        let (value, len) =
            digits.fold((0, 0), |(value, len), digit| (10 * value + u64::from(digit), len + 1));
        (len == 1 || (len > 1 && text[0] != b'0')).then_some((value, len))
    };
    let (first, len) = number(line)?;
    let (&between, rest) = line[len..].split_first()?;
    let (second, len) = number(rest)?;
    (len == rest.len() && (between == separator || (separator, between) == (b' ', b'\t')))
        .then_some([first, second])
}

/// A number with a point in place of its decimal comma. "1,234" could also be thousands.
fn with_decimal_point(word: &[u8]) -> Parsed<Cow<'_, str>> {
    let text = String::from_utf8_lossy(word);
    match text.split_once(',') {
        None => Ok(text),
        Some((whole, fraction))
            if fraction.len() == 3
                && (1..=3).contains(&whole.len())
                && whole.starts_with(|first| matches!(first, '1'..='9')) =>
        {
            Err(format!(
                "the comma in {} could mark decimals or thousands: write a point, or nothing",
                quoted(word)
            ))
        }
        Some((whole, fraction)) => Ok(Cow::Owned(format!("{whole}.{fraction}"))),
    }
}

pub(super) fn cost(word: &[u8]) -> Parsed<Cost> {
    with_decimal_point(word)?.parse().map_err(|error: crate::Error| error.to_string())
}

pub(super) fn score(word: &[u8]) -> Parsed<f64> {
    let text = with_decimal_point(word)?;
    // Fortran writes its exponents with a D.
    let number = text.parse().or_else(|_| text.replace(['D', 'd'], "e").parse()).ok();
    number
        .filter(|number: &f64| !number.is_nan())
        .ok_or_else(|| format!("{} is not a number", quoted(word)))
}

/// Whether it is shaped like a score or a cost.
pub(super) fn is_number(word: &[u8]) -> bool {
    let is_plain = |part: &str| {
        part.contains(|each: char| each.is_ascii_digit())
            && part.replacen(',', ".", 1).parse::<f64>().is_ok()
    };
    str::from_utf8(word).is_ok_and(|text| text.splitn(2, '/').all(is_plain))
}

pub(super) fn share(word: &[u8]) -> Parsed<f64> {
    let share = score(word).ok().or_else(|| Some(cost(word).ok()?.to_f64()));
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
