//! Parses a cost exactly, without passing through a float: `0.1` is one tenth.

use std::str::FromStr;

use num_bigint::BigInt;
use num_traits::Zero;

use super::{Cost, NEGATIVE, Ratio, ZERO_DENOMINATOR, invalid};
use crate::diagnostic::excerpt;
use crate::error::{Error, Result};

/// The limit on a cost's length in bytes, and on its decimal exponent. Without it, a short text such as `1e999999999` would
/// need a huge integer. The messages and the documentation below repeat the value.
const MAX_DIGITS: usize = 1000;

const NOT_A_NUMBER: &str = "is not a number such as 3, 0.25, 1e-3 or 1/3";

/// Reads `3`, `0.25`, `1e-3` or `1/3` exactly, with at most 1000 characters and an exponent of at
/// most 1000 either way.
impl FromStr for Cost {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if let Ok(whole) = text.parse::<u64>() {
            return Ok(Self::from(whole));
        }
        if text.len() > MAX_DIGITS {
            return Err(invalid(excerpt(text), "is longer than the limit of 1000 characters"));
        }
        exact_value(text).map(Self::from_ratio).map_err(|fault| invalid(excerpt(text), fault))
    }
}

/// The error is the `fault` of an `Error::InvalidCost`.
type Parsed<T> = std::result::Result<T, &'static str>;

fn exact_value(text: &str) -> Parsed<Ratio> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let value = match unsigned.split_once('/') {
        Some((numerator, denominator)) => {
            let (numerator, denominator) = (digits(numerator)?, digits(denominator)?);
            if denominator.is_zero() {
                return Err(ZERO_DENOMINATOR);
            }
            Ratio::new(numerator, denominator)
        }
        None => decimal(unsigned)?,
    };
    if text.starts_with('-') && !value.is_zero() {
        return Err(NEGATIVE);
    }
    Ok(value)
}

/// Parses an unsigned decimal, with an optional point and an optional exponent.
fn decimal(text: &str) -> Parsed<Ratio> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let significand = digits(&[whole, fraction].concat())?;
    let exponent: i64 = exponent.parse().map_err(|_| NOT_A_NUMBER)?;
    if exponent.unsigned_abs() > MAX_DIGITS as u64 {
        return Err("has an exponent past the limit of 1000");
    }
    let exponent = exponent - fraction.len() as i64;
    let power = BigInt::from(10).pow(exponent.unsigned_abs() as u32);
    Ok(if exponent < 0 {
        Ratio::new(significand, power)
    } else {
        Ratio::from_integer(significand * power)
    })
}

/// Parses plain digits. `BigInt` by itself would also take signs and underscores.
fn digits(text: &str) -> Parsed<BigInt> {
    if !text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(NOT_A_NUMBER);
    }
    text.parse().map_err(|_| NOT_A_NUMBER)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_is_read_exactly() {
        for (text, value) in [
            ("7", "7"),
            ("+7.", "7"),
            ("-0.0", "0"),
            (".250", "1/4"),
            ("2.5E+2", "250"),
            ("1e-3", "1/1000"),
            ("44/6", "22/3"),
            ("18446744073709551616", "18446744073709551616"),
        ] {
            assert_eq!(text.parse::<Cost>().unwrap().to_string(), value);
        }
    }

    #[test]
    fn anything_else_is_refused_with_its_fault() {
        let long = "1".repeat(1001);
        for (text, fault) in [
            ("", "not a number"),
            (".", "not a number"),
            ("1_0", "not a number"),
            ("1/-2", "not a number"),
            ("inf", "not a number"),
            ("-4", "negative"),
            ("1/0", "zero denominator"),
            ("1e1001", "exponent"),
            (&long, "longer"),
        ] {
            assert!(text.parse::<Cost>().unwrap_err().to_string().contains(fault), "{text}");
        }
    }
}
