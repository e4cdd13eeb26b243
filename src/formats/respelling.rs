//! Looks for a name that has changed between an earlier run and today's graph, as a spreadsheet or a wrong encoding changes
//! names.
//!
//! Such a vertex would count as one *vanished* name and one *new* name, and would lose its cluster's number. `previous`
//! raises a doubt if a pair is found. Each kind of damage has a key that a name shares with its damaged form, and the two
//! lists are joined on that key. A damage that is missed only leaves the vertex new, and a false match only asks the user.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use super::name_checks::{is_digits, respell_as_r, tidy};
use crate::base::sort::SharedSort;
use crate::base::text::append;
use crate::host::memory::List;

const MONTHS: &str = "jan feb mar apr may jun jul aug sep oct nov dec";
/// A spreadsheet keeps this many digits of a number.
const KEPT_DIGITS: usize = 15;

/// One way in which names get damaged. The function writes the name's key, and returns whether this name could be the damaged
/// form. It returns `None` if such damage cannot happen to this name.
type Damage = fn(&str, &mut List<u8>) -> Option<bool>;

const DAMAGES: [Damage; 5] = [reformatted, by_r, lost_letters, shortened, cut_digits];

/// An index into `new` and an index into `vanished` whose names look like two spellings of one name.
pub(super) fn find(new: &[&str], vanished: &[&str]) -> Option<[usize; 2]> {
    if new.is_empty() || vanished.is_empty() {
        return None;
    }
    DAMAGES
        .iter()
        .find_map(|&damage| find_by(damage, new, vanished))
        .or_else(|| find_date(new, vanished))
}

/// Finds a new and a vanished name with the same key, of which at least one could be the damaged form. Keys are compared by
/// their hashes.
fn find_by(damage: Damage, new: &[&str], vanished: &[&str]) -> Option<[usize; 2]> {
    let (hasher, mut key) = (BuildHasherDefault::<DefaultHasher>::default(), List::new());
    let mut entry = |(place, name): (usize, &&str)| {
        key.clear();
        let is_damaged = damage(name, &mut key).filter(|_| !key.is_empty())?;
        // Among the names with one key, a damaged name sorts first, so the search below finds it.
        Some((hasher.hash_one(&key), !is_damaged, place))
    };
    let mut old: List<_> = vanished.iter().enumerate().filter_map(&mut entry).collect();
    old.shared_sort();
    new.iter().enumerate().filter_map(entry).find_map(|(hash, is_intact, place)| {
        let &(other_hash, is_other_intact, other) =
            old.get(old.partition_point(|&(old_hash, ..)| old_hash < hash))?;
        (other_hash == hash && !(is_intact && is_other_intact)).then_some([place, other])
    })
}

/// `0412` or `412.0` for `412`, another case, and all that [`tidy`] undoes.
fn reformatted(name: &str, key: &mut List<u8>) -> Option<bool> {
    match name.parse::<f64>() {
        Ok(number) if name.len() <= KEPT_DIGITS && number.is_finite() => append(key, number),
        _ => tidy(name, key),
    }
    key.make_ascii_lowercase();
    Some(true)
}

/// `X1.a` for `1-a`, as R writes a heading.
fn by_r(name: &str, key: &mut List<u8>) -> Option<bool> {
    respell_as_r(name, key);
    Some(true)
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
    // A spreadsheet shows at least three digits.
    append(key, format_args!("{number:.2e}"));
    Some(name.contains("E+") || name.contains("e+"))
}

/// A long number whose digits past `KEPT_DIGITS` have become zeros.
fn cut_digits(name: &str, key: &mut List<u8>) -> Option<bool> {
    if name.len() <= KEPT_DIGITS || !is_digits(name) {
        return None;
    }
    let (kept, rest) = name.split_at(KEPT_DIGITS);
    append(key, format_args!("{kept} {}", rest.len()));
    Some(rest.bytes().all(|digit| digit == b'0'))
}

/// Groups of patterns. The first group has the names that a spreadsheet takes for dates, such as `SEPT2` and `3-4`. The
/// others are ways to write a date. `Y` stands for four digits, `9` for one or two, and `-` for any of `-/.`. `M` stands for
/// a word of three to nine letters whose first three are in `MONTHS`: `Sept` and `March`, but also `marker`.
const DATE_FORMS: [&[&str]; 4] = [
    &["M9", "MY", "9-9", "9-Y"],
    &["9-M", "M-9", "M-Y", "9-M-9", "9-M-Y"],
    &["Y-9-9"],
    &["9-9-9", "9-9-Y"],
];

/// Which date a name became depends on the locale and the year, so there is no key. Any new and vanished name from different
/// groups of `DATE_FORMS` count as a pair.
fn find_date(new: &[&str], vanished: &[&str]) -> Option<[usize; 2]> {
    let forms = |names: &[&str]| names.iter().map(|name| date_form(name)).collect::<List<_>>();
    let (new, vanished) = (forms(new), forms(vanished));
    (0..DATE_FORMS.len()).find_map(|form| {
        let other = vanished.iter().position(|old| old.is_some_and(|old| old != form))?;
        Some([new.iter().position(|&found| found == Some(form))?, other])
    })
}

/// The group of `DATE_FORMS` that `name` matches.
fn date_form(name: &str) -> Option<usize> {
    let name = name.strip_suffix(" 00:00:00").unwrap_or(name).as_bytes();
    let is_month = |word: &[u8]| {
        word.len() <= "september".len()
            && MONTHS.split(' ').any(|month| word[..3].eq_ignore_ascii_case(month.as_bytes()))
    };
    // A run is all digits, all letters, or one other byte. So the patterns below need to test only its first byte for a digit.
    let runs = name.chunk_by(|a, b| {
        [a, b].iter().all(|byte| byte.is_ascii_digit())
            || [a, b].iter().all(|byte| byte.is_ascii_alphabetic())
    });
    // No pattern has more than five runs, so a sixth is enough to rule a name out.
    let shape = runs.take(6).map(|run| match run {
        [b'-' | b'/' | b'.'] => b'-',
        [b'0'..=b'9', _, _, _] => b'Y',
        [b'0'..=b'9'] | [b'0'..=b'9', _] => b'9',
        [_, _, _, ..] if is_month(run) => b'M',
        _ => b'?',
    });
    DATE_FORMS.iter().position(|forms| forms.iter().any(|form| shape.clone().eq(form.bytes())))
}
