//! Names that are distinct as text, but were probably not meant as vertices of their own.

use super::notes::Notes;
use crate::base::sort::SharedSort;
use crate::base::text::append;
use crate::diagnostic::{Kind, quoted};
use crate::error::Result;
use crate::host::memory::{self, List};

/// How tools write an end that is missing.
const MISSING_MARKS: [&str; 16] = [
    "NA", "N/A", "n/a", "NaN", "nan", "None", "NULL", "null", "<NA>", "\\N", "-", "#N/A", "#REF!",
    "#VALUE!", "#NAME?", "#DIV/0!",
];
/// Whether R has respelt the names is judged by this many of them.
const SAMPLED_NAMES: usize = 64;

/// Raises the doubts on distinct `names`. The labels of a matrix are never missing, since each has a row.
pub(super) fn check_names<'n>(
    names: impl Iterator<Item = &'n str> + Clone,
    are_labels: bool,
    notes: &mut Notes,
) -> Result<()> {
    let words: List<&str> = names.clone().filter(|name| !is_digits(name)).collect();
    // A search for nearest neighbours writes -1 for "none". A spreadsheet writes ? for each letter that it cannot save.
    let is_mark = |name: &&&str| {
        MISSING_MARKS.contains(name)
            || !name.is_empty() && name.bytes().all(|byte| byte == b'?')
            || matches!(**name, "-1" | "-1.0")
                && words.iter().filter(|it| it.starts_with('-')).count() == 1
    };
    if let Some(mark) = words.iter().find(is_mark).filter(|_| !are_labels) {
        let cause = format!("{} is the name of a vertex, but may mark a missing end", quoted(mark));
        notes.doubt(Kind::MissingNames.says(cause).edit("remove the pairs that have it"))?;
    }
    if let Some(name) = words.iter().find(|name| name.contains("E+") && is_rounded(name.as_bytes()))
    {
        let cause = format!(
            "the name {} looks like a long id that a spreadsheet has rounded",
            quoted(name)
        );
        notes.doubt(Kind::RoundedNumbers.says(cause).edit("save the ids again, as text"))?;
    }
    let may_be_from_r = words.iter().any(|name| name.contains('.') || name.starts_with('X'));
    // One twin can be an accident, but R changes every name that it does not like.
    let by_r = || {
        let (changed, twins) = twins(names.clone(), names.clone(), as_by_r, SAMPLED_NAMES);
        twins.first().copied().filter(|_| 2 * twins.len() > changed)
    };
    let untidy = twins(words.iter().copied(), names.clone(), tidy, usize::MAX).1.first().copied();
    if let Some([one, other]) =
        untidy.or_else(|| may_be_from_r.then(by_r)?).map(|it| it.map(quoted))
    {
        let cause =
            format!("{one} and {other} are two vertices, but look like two spellings of one name");
        notes.doubt(Kind::RespeltNames.says(cause).edit("spell them alike"))?;
    }
    Ok(())
}

pub(super) fn is_digits(name: &str) -> bool {
    !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether it is a number whose last digits a spreadsheet may have hidden, as in `1.23E+05`. R's `1e+05` is exact.
pub(super) fn is_rounded(number: &[u8]) -> bool {
    let mut parts = number.split(|byte| *byte == b'E');
    let mantissa = parts.next().unwrap_or_default();
    let digits = mantissa.iter().filter(|byte| byte.is_ascii_digit()).count();
    let exponent = parts.next().and_then(|it| str::from_utf8(it).ok()?.parse::<usize>().ok());
    digits > 0
        && digits + 1 >= mantissa.len()
        && exponent.is_some_and(|exponent| exponent >= digits)
}

/// Takes the first `most` of `names` that `respell` changes. Gives their number, and each whose new spelling is among
/// `all`, with that twin.
fn twins<'n>(
    names: impl Iterator<Item = &'n str>,
    all: impl Iterator<Item = &'n str>,
    respell: fn(&str, &mut List<u8>),
    most: usize,
) -> (usize, List<[&'n str; 2]>) {
    let mut spelling = List::new();
    let changed = names.filter_map(|name| {
        spelling.clear();
        respell(name, &mut spelling);
        (spelling[..] != *name.as_bytes()).then(|| (spelling.clone(), name))
    });
    let mut changed: List<_> = changed.take(most).collect();
    changed.shared_sort_by(|one, other| one.0[..].cmp(&other.0));
    let with_twin = |twin: &'n str| {
        let place = changed.binary_search_by(|it| it.0[..].cmp(twin.as_bytes())).ok()?;
        Some([changed[place].1, twin])
    };
    (changed.len(), all.take_while(|_| !changed.is_empty()).filter_map(with_twin).collect())
}

/// Undoes what tools and typists do to a name by accident: `2.0` or `2e+00` for `2`, odd blanks, a comment that no
/// separator set apart, and a wrong encoding.
pub(super) fn tidy(name: &str, tidied: &mut List<u8>) {
    let number = name.contains(['.', '+']).then(|| name.parse::<f64>().ok()).flatten();
    if let Some(number) = number.filter(|number| number.fract() == 0.0 && number.abs() < 1e15) {
        return append(tidied, number);
    }
    // UTF-8 that was opened as Windows-1252 has `JosÃ©` for `José`.
    if !name.is_ascii() {
        memory::require(8 * name.len());
        let (bytes, _, has_others) = encoding_rs::WINDOWS_1252.encode(name);
        if !has_others && str::from_utf8(&bytes).is_ok() {
            return tidied.extend_from_slice(&bytes);
        }
    }
    let is_blank = |letter: char| letter.is_whitespace() || letter == '\u{200b}';
    for word in name.split(is_blank).filter(|word| !word.is_empty()).take_while(|&word| word != "#")
    {
        tidied.extend((!tidied.is_empty()).then_some(b' '));
        tidied.extend_from_slice(word.as_bytes());
    }
}

/// R respells the headings of columns: `1-a` becomes `X1.a`.
pub(super) fn as_by_r(name: &str, respelt: &mut List<u8>) {
    let is_kept = |letter: char| letter.is_alphanumeric() || letter == '_';
    respelt.extend((!name.starts_with(|it: char| it.is_alphabetic() || it == '.')).then_some(b'X'));
    name.chars().for_each(|letter| append(respelt, if is_kept(letter) { letter } else { '.' }));
}
