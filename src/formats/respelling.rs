//! Looks for a name that has changed between an earlier run and today's graph, as a spreadsheet or a wrong encoding changes
//! names.
//!
//! Such a vertex would count as one *vanished* name and one *new* name, and would lose its cluster's number. `previous` raises a
//! doubt if a pair is found. A damage that is missed only leaves the vertex new, and a false match only asks the user.
//!
//! Either file may be the damaged one. Each kind of damage has a *key* that a name shares with its damaged form, and the two lists
//! are joined on that key. Only dates have no key, and are matched by their patterns.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use super::name_checks::{is_digits, respell_as_r, tidy};
use crate::base::sort::SharedSort;
use crate::base::text::append;
use crate::host::memory::List;

const MONTHS: &str = "jan feb mar apr may jun jul aug sep oct nov dec";
/// A spreadsheet keeps this many digits of a number.
const KEPT_DIGITS: usize = 15;

/// Whether a name could be the result of some kind of damage. Two intact names are no pair, even with one key: `José` and `Josè`
/// would both become `Jos?`, but neither has become the other.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum State {
    /// Sorts first, as `find_by` needs.
    Suspect,
    Intact,
}

impl State {
    fn suspect_if(shows_damage: bool) -> Self {
        if shows_damage { Self::Suspect } else { Self::Intact }
    }
}

/// One way in which names get damaged. The function writes the name's key to an empty list, and returns the name's state. It
/// returns `None` if this damage can neither befall nor produce the name.
type Damage = fn(&str, &mut List<u8>) -> Option<State>;

/// The order decides only which pair is reported, if there are several.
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

/// Finds a new and a vanished name with the same key, of which at least one is suspect. Keys are compared by their hashes, and an
/// empty key matches nothing.
fn find_by(damage: Damage, new: &[&str], vanished: &[&str]) -> Option<[usize; 2]> {
    let (hasher, mut key) = (BuildHasherDefault::<DefaultHasher>::default(), List::new());
    let mut entry = |(place, name): (usize, &&str)| {
        key.clear();
        let state = damage(name, &mut key).filter(|_| !key.is_empty())?;
        Some((hasher.hash_one(&key), state, place))
    };
    let mut old: List<_> = vanished.iter().enumerate().filter_map(&mut entry).collect();
    old.shared_sort();
    new.iter().enumerate().filter_map(entry).find_map(|(hash, state, place)| {
        // The first vanished name with this key is enough, since it is suspect if any of them is.
        let &(old_hash, old_state, old_place) =
            old.get(old.partition_point(|&(other_hash, ..)| other_hash < hash))?;
        let has_suspect = state == State::Suspect || old_state == State::Suspect;
        (old_hash == hash && has_suspect).then_some([place, old_place])
    })
}

/// `0412` or `412.0` for `412`, upper for lower case or the reverse, and all that [`tidy`] undoes. No name is known to be intact.
fn reformatted(name: &str, key: &mut List<u8>) -> Option<State> {
    match name.parse::<f64>() {
        // Longer numbers may differ and still give one float. Names such as `inf` and `nan` parse too, but are words.
        Ok(number) if name.len() <= KEPT_DIGITS && number.is_finite() => append(key, number),
        _ => tidy(name, key),
    }
    key.make_ascii_lowercase();
    Some(State::Suspect)
}

/// `X1.a` for `1-a`, as R writes a heading. Every name counts as suspect.
fn by_r(name: &str, key: &mut List<u8>) -> Option<State> {
    respell_as_r(name, key);
    Some(State::Suspect)
}

/// Saved in an encoding without its letters: `Jos?` for `José`.
fn lost_letters(name: &str, key: &mut List<u8>) -> Option<State> {
    key.extend(name.chars().map(|letter| if letter.is_ascii() { letter as u8 } else { b'?' }));
    Some(State::suspect_if(name.contains(['?', char::REPLACEMENT_CHARACTER])))
}

/// `1.23457E+11` or `1,23457E+11` for `123456789012`, and `2.31E+19` for the gene `2310009E13`.
fn shortened(name: &str, key: &mut List<u8>) -> Option<State> {
    let number: f64 =
        name.replacen(',', ".", 1).parse().ok().filter(|number: &f64| number.is_finite())?;
    // The key has three significant digits, since a spreadsheet shows at least those.
    append(key, format_args!("{number:.2e}"));
    Some(State::suspect_if(name.contains("E+") || name.contains("e+")))
}

/// A long number whose digits past `KEPT_DIGITS` have become zeros. The key is the kept digits, and the count of the others.
fn cut_digits(name: &str, key: &mut List<u8>) -> Option<State> {
    if name.len() <= KEPT_DIGITS || !is_digits(name) {
        return None;
    }
    let (kept, rest) = name.split_at(KEPT_DIGITS);
    append(key, format_args!("{kept} {}", rest.len()));
    Some(State::suspect_if(rest.bytes().all(|digit| digit == b'0')))
}

/// Groups of patterns. `Y` stands for four digits, `9` for one or two, and `-` for any of `-/.`. `M` stands for a word of three to
/// nine letters whose first three are in `MONTHS`: `Sept` and `March`, but also `marker`.
const DATE_GROUPS: [&[&str]; 4] = [
    // The names that a spreadsheet takes for dates, such as `SEPT2` and `3-4`.
    &["M9", "MY", "9-9", "9-Y"],
    // Three ways to write a date: `2-Sep`, `2024-09-02` and `9/2/2024`.
    &["9-M", "M-9", "M-Y", "9-M-9", "9-M-Y"],
    &["Y-9-9"],
    &["9-9-9", "9-9-Y"],
];

/// Which date a name became depends on the locale and the year, so there is no key. Any new and vanished name from different
/// `DATE_GROUPS` count as a pair. Two names of one group do not, since they show no change of spelling.
fn find_date(new: &[&str], vanished: &[&str]) -> Option<[usize; 2]> {
    let groups = |names: &[&str]| names.iter().map(|name| date_group(name)).collect::<List<_>>();
    let (new_groups, old_groups) = (groups(new), groups(vanished));
    (0..DATE_GROUPS.len()).find_map(|group| {
        let old_place = old_groups.iter().position(|old| old.is_some_and(|old| old != group))?;
        Some([new_groups.iter().position(|&found| found == Some(group))?, old_place])
    })
}

/// The index of the group of `DATE_GROUPS` that `name` matches. A time of midnight may follow the date.
fn date_group(name: &str) -> Option<usize> {
    let name = name.strip_suffix(" 00:00:00").unwrap_or(name).as_bytes();
    let is_month = |word: &[u8]| {
        word.len() <= "september".len()
            && MONTHS.split(' ').any(|month| word[..3].eq_ignore_ascii_case(month.as_bytes()))
    };
    // The name is cut into runs: all digits, all letters, or one other byte. So a run that starts with a digit has only digits.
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
    DATE_GROUPS.iter().position(|group| group.iter().any(|form| shape.clone().eq(form.bytes())))
}
