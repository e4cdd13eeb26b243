//! The words of a line, and the numbers in them.

use std::str::FromStr;

use crate::base::cost::Cost;
use crate::host::memory::List;
use crate::polyhedral::cuts::SHARES;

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
#[inline(always)]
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

/// Refuses "1,234", whose comma could also mark thousands.
fn check_decimal_comma(word: &[u8]) -> Parsed<()> {
    let Some(comma) = word.iter().position(|&byte| byte == b',') else { return Ok(()) };
    if (1..=3).contains(&comma) && word.len() == comma + 4 && matches!(word[0], b'1'..=b'9') {
        return Err(format!(
            "the comma in {} could mark decimals or thousands: write a point or nothing, or for a graph give --decimal-comma",
            quoted(word)
        ));
    }
    Ok(())
}

/// `None` if it is not UTF-8.
fn parse_with_decimal_comma<T: FromStr>(word: &[u8]) -> Option<Result<T, T::Err>> {
    if !word.contains(&b',') {
        return Some(str::from_utf8(word).ok()?.parse());
    }
    Some(str::from_utf8(&with_decimal_point(word)).ok()?.parse())
}

pub(super) fn with_decimal_point(word: &[u8]) -> List<u8> {
    word.iter().map(|&byte| if byte == b',' { b'.' } else { byte }).collect()
}

pub(super) fn without_percent(word: &[u8]) -> &[u8] {
    word.strip_suffix(b"%").unwrap_or(word)
}

fn not_a_number(word: &[u8]) -> String {
    if word.strip_suffix(b"%").is_some_and(|number| is_number(number.trim_ascii())) {
        return format!(
            "{} has a % sign, so a limit could mean either scale: save the values as plain numbers",
            quoted(word)
        );
    }
    format!("{} is not a number", quoted(word))
}

pub(super) fn cost(word: &[u8]) -> Parsed<Cost> {
    check_decimal_comma(word)?;
    if word.contains(&b',') && word.iter().filter(|byte| b",.".contains(byte)).count() > 1 {
        return Err(format!(
            "cost {} has marks for thousands: write it without them",
            quoted(word)
        ));
    }
    let parsed = parse_with_decimal_comma(word).ok_or_else(|| not_a_number(word))?;
    parsed.map_err(|error: crate::Error| error.to_string())
}

/// What a comma in a number is known to be.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Comma {
    /// It is taken to mark decimals, unless it could mark thousands.
    #[default]
    Unsettled,
    Decimal,
    Refused,
}

impl Comma {
    /// One number such as `0,125` or `2,5` settles it for its neighbours, unless another has a decimal point.
    pub fn among<'w>(words: impl Iterator<Item = &'w [u8]> + Clone, given: Option<bool>) -> Self {
        let mut numbers =
            words.filter(|word| word.iter().any(|byte| b",.".contains(byte)) && is_number(word));
        match given {
            Some(true) => Self::Decimal,
            Some(false) => Self::Refused,
            None if numbers.clone().any(|word| word.contains(&b'.')) => Self::Unsettled,
            None if numbers.any(|word| check_decimal_comma(word).is_ok()) => Self::Decimal,
            None => Self::Unsettled,
        }
    }
}

pub(super) fn score(word: &[u8]) -> Parsed<f64> {
    score_with(word, Comma::Unsettled)
}

#[inline]
pub(super) fn score_with(word: &[u8], comma: Comma) -> Parsed<f64> {
    short_decimal(word).map_or_else(|| any_number(word, comma), Ok)
}

/// Most values are such as `12` or `0.25`, which the general parser is slow on. A float holds 15 digits and their power
/// of ten exactly, so their quotient is rounded just once.
#[inline]
fn short_decimal(word: &[u8]) -> Option<f64> {
    if word.len() > 15 || !word.first()?.is_ascii_digit() {
        return None;
    }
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

fn any_number(word: &[u8], comma: Comma) -> Parsed<f64> {
    let number = match str::from_utf8(word).map(str::parse::<f64>) {
        Ok(Ok(number)) => Some(number),
        _ if comma == Comma::Refused && word.contains(&b',') => None,
        _ => {
            if comma != Comma::Decimal {
                check_decimal_comma(word)?;
            }
            // Fortran writes its exponents with a D.
            let respell = |&byte| if matches!(byte, b'D' | b'd') { b'e' } else { byte };
            float(&word.iter().map(respell).collect::<List<_>>())
        }
    };
    number.filter(|number| !number.is_nan()).ok_or_else(|| not_a_number(word))
}

/// Whether this is how pandas, R, a database or a spreadsheet writes that there is no value.
pub(super) fn is_missing(word: &[u8]) -> bool {
    const MARKS: [&str; 10] =
        ["", "na", "nan", "-nan", "n/a", "#n/a", "<na>", "null", "none", "\\n"];
    MARKS.iter().any(|mark| word.eq_ignore_ascii_case(mark.as_bytes()))
}

fn float(word: &[u8]) -> Option<f64> {
    parse_with_decimal_comma(word)?.ok()
}

/// Whether it is shaped like a score or a cost.
pub(super) fn is_number(word: &[u8]) -> bool {
    let is_plain = |part: &[u8]| part.iter().any(u8::is_ascii_digit) && float(part).is_some();
    word.splitn(2, |&byte| byte == b'/').all(is_plain)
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
