//! Whether a name that vanished and a name that is new are probably one, after a spreadsheet or a wrong encoding has changed it.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use encoding_rs::WINDOWS_1252;

use crate::base::sort::SharedSort;
use crate::base::text::append;
use crate::error::Result;
use crate::formats::spelling::fold;
use crate::host::memory::{self, List, guard};

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
/// A spreadsheet keeps this many digits of a number.
const KEPT_DIGITS: usize = 15;

/// One way in which names get changed. It writes a key that a name shares with its changed form, and tells whether this
/// name could be that form. `None` if it cannot happen to this name.
type Change = fn(&str, &mut List<u8>) -> Option<bool>;

const CHANGES: [Change; 6] =
    [reformatted, other_marks, wrong_encoding, lost_letters, shortened, cut_digits];

/// The places of a name in `new` and of one in `vanished` that look like two spellings of one name, if there are any.
/// It fails only when memory runs out.
///
/// ```
/// use cvd::formats::find_respelling;
///
/// assert_eq!(find_respelling(&["b7", "0412"], &["412"])?, Some([1, 0]));
/// assert_eq!(find_respelling(&["SEPT2"], &["2-Sep"])?, Some([0, 0]));
/// assert_eq!(find_respelling(&["b7"], &["b8"])?, None);
/// # Ok::<(), cvd::Error>(())
/// ```
pub fn find_respelling(new: &[&str], vanished: &[&str]) -> Result<Option<[usize; 2]>> {
    guard(|| Ok(find(new, vanished)))
}

pub(super) fn find(new: &[&str], vanished: &[&str]) -> Option<[usize; 2]> {
    if new.is_empty() || vanished.is_empty() {
        return None;
    }
    CHANGES
        .iter()
        .find_map(|&change| find_by(change, new, vanished))
        .or_else(|| find_date(new, vanished))
}

fn find_by(change: Change, new: &[&str], vanished: &[&str]) -> Option<[usize; 2]> {
    let (hasher, mut key) = (BuildHasherDefault::<DefaultHasher>::default(), List::new());
    let mut entry = |(place, name): (usize, &&str)| {
        key.clear();
        let is_changed = change(name, &mut key).filter(|_| !key.is_empty())?;
        // Of the names with one key, a changed one comes first.
        Some((hasher.hash_one(&key), !is_changed, place))
    };
    let mut old: List<_> = vanished.iter().enumerate().filter_map(&mut entry).collect();
    old.shared_sort();
    new.iter().enumerate().filter_map(entry).find_map(|(hash, is_intact, place)| {
        let &(other_hash, is_other_intact, other) =
            old.get(old.partition_point(|it| it.0 < hash))?;
        (other_hash == hash && !(is_intact && is_other_intact)).then_some([place, other])
    })
}

/// Case, blanks, Unicode form, and `0412` or `412.0` for `412`.
fn reformatted(name: &str, key: &mut List<u8>) -> Option<bool> {
    match name.parse::<f64>() {
        Ok(number) if name.len() <= KEPT_DIGITS && number.is_finite() => append(key, number),
        _ => fold(name, key),
    }
    Some(true)
}

/// R writes `a.1` for `a-1`.
fn other_marks(name: &str, key: &mut List<u8>) -> Option<bool> {
    let marked =
        |letter: char| if letter.is_ascii_punctuation() || letter == ' ' { '.' } else { letter };
    name.chars().for_each(|letter| append(key, marked(letter)));
    Some(true)
}

/// UTF-8 that was opened as Windows-1252: `JosÃ©` for `José`.
fn wrong_encoding(name: &str, key: &mut List<u8>) -> Option<bool> {
    if name.is_ascii() {
        return None;
    }
    memory::require(8 * name.len());
    let (bytes, _, has_others) = WINDOWS_1252.encode(name);
    let is_changed = !has_others && str::from_utf8(&bytes).is_ok();
    key.extend_from_slice(if is_changed { &bytes } else { name.as_bytes() });
    Some(is_changed)
}

/// Saved in an encoding without its letters: `Jos?` for `José`.
fn lost_letters(name: &str, key: &mut List<u8>) -> Option<bool> {
    key.extend(name.chars().map(|letter| if letter.is_ascii() { letter as u8 } else { b'?' }));
    Some(name.contains(['?', char::REPLACEMENT_CHARACTER]))
}

/// `1.23457E+11` for `123456789012`, and `2.31E+19` for `2310009E13`.
fn shortened(name: &str, key: &mut List<u8>) -> Option<bool> {
    let number: f64 =
        name.replacen(',', ".", 1).parse().ok().filter(|number: &f64| number.is_finite())?;
    append(key, format_args!("{number:.2e}"));
    Some(name.contains("E+") || name.contains("e+"))
}

/// Zeros for the last digits of a long number.
fn cut_digits(name: &str, key: &mut List<u8>) -> Option<bool> {
    if name.len() <= KEPT_DIGITS || !name.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let (kept, rest) = name.split_at(KEPT_DIGITS);
    append(key, format_args!("{kept} {}", rest.len()));
    Some(rest.bytes().all(|digit| digit == b'0'))
}

/// How a name is, or could be taken for, a date.
#[derive(Clone, Copy, PartialEq)]
enum DateForm {
    /// A spreadsheet would turn it into one, as it does `SEPT2` and `3-4`.
    Mistakable,
    /// `2-Sep` or `Sep-02`.
    WithMonth,
    /// `2024-03-04`.
    YearFirst,
    /// `3/4/2024` or `04.03.24`.
    YearLast,
}

/// Which date a name became depends on the locale and the year, so any two of different forms are a pair.
fn find_date(new: &[&str], vanished: &[&str]) -> Option<[usize; 2]> {
    let first_of_each_form = |names: &[&str]| {
        let mut firsts = [None; 4];
        for (place, form) in
            names.iter().enumerate().filter_map(|(place, name)| Some((place, date_form(name)?)))
        {
            firsts[form as usize].get_or_insert((place, form));
        }
        firsts.into_iter().flatten()
    };
    let old = first_of_each_form(vanished);
    first_of_each_form(new)
        .find_map(|(place, form)| Some([place, old.clone().find(|it| it.1 != form)?.0]))
}

fn date_form(name: &str) -> Option<DateForm> {
    let name = name.strip_suffix(" 00:00:00").unwrap_or(name);
    let is_number = |part: &str, most| {
        (1..=most).contains(&part.len()) && part.bytes().all(|it| it.is_ascii_digit())
    };
    let is_month = |part: &str| {
        let starts_so =
            |month: &&str| part.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(month));
        part.len() <= "september".len()
            && part.bytes().all(|it| it.is_ascii_alphabetic())
            && MONTHS.iter().any(starts_so)
    };
    let mut parts = name.split(['-', '/', '.']);
    match [(); 4].map(|()| parts.next()) {
        [Some(word), None, ..] => {
            let letters = word.trim_end_matches(|letter: char| letter.is_ascii_digit());
            (is_month(letters) && is_number(&word[letters.len()..], 4))
                .then_some(DateForm::Mistakable)
        }
        [Some(a), Some(b), _, None]
            if is_number(a, 2) && is_month(b) || is_month(a) && is_number(b, 4) =>
        {
            Some(DateForm::WithMonth)
        }
        [Some(a), Some(b), None, _] if is_number(a, 2) && is_number(b, 4) => {
            Some(DateForm::Mistakable)
        }
        [Some(a), Some(b), Some(c), None]
            if is_number(a, 4) && is_number(b, 2) && is_number(c, 4) =>
        {
            Some(if a.len() == 4 { DateForm::YearFirst } else { DateForm::YearLast })
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn changed_names_are_found_in_either_direction() {
        for [one, other] in [
            ["0412", "412"],
            ["412", "412.0"],
            ["1.10", "1.1"],
            ["true", "TRUE"],
            ["a b", "a  b"],
            ["ab-1", "ab.1"],
            ["José", "JosÃ©"],
            ["José", "Jos?"],
            ["样本1", "??1"],
            ["123456789012", "1.23457E+11"],
            ["2310009E13", "2,31E+19"],
            ["12345678901234567", "12345678901234500"],
            ["SEPT2", "2-Sep"],
            ["MARCH1", "2024-03-01 00:00:00"],
            ["3-4", "04/03/2024"],
            ["2024-03-04", "3/4/2024"],
        ] {
            assert_eq!(find(&["x", one], &[other, "y"]), Some([1, 0]), "{one} {other}");
            assert_eq!(find(&[other], &["y", one]), Some([0, 1]), "{other} {one}");
        }
    }

    #[test]
    fn names_of_one_series_are_no_respellings() {
        for [one, other] in [
            ["412", "413"],
            ["s1", "s10"],
            ["1-12", "11-2"],
            ["北京1", "上海1"],
            ["123456789012", "123456789013"],
            ["12345678901234567", "12345678901234568"],
            ["2024-03-04", "2024-03-05"],
            ["SEPT2", "MARCH1"],
            ["", "-"],
        ] {
            assert_eq!(find(&[one], &[other]), None, "{one} {other}");
        }
    }
}
