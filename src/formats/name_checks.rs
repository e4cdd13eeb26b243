//! Looks among a graph's names for vertices that were probably not meant: a mark of a missing value such as `NA`, an id that
//! a spreadsheet has rounded, or two spellings of one name such as `7` and `7.0`.
//!
//! Any text is a valid name, so no name is changed or merged. Each finding is a doubt, which stops the read unless the user
//! accepts it.

use super::notes::Notes;
use crate::base::sort::SharedSort;
use crate::base::text::append;
use crate::diagnostic::{Kind, quoted};
use crate::error::Result;
use crate::host::memory::{self, List};

/// What data frames, databases and spreadsheets write in place of a missing name.
const MISSING_MARKS: [&str; 16] = [
    "NA", "N/A", "n/a", "NaN", "nan", "None", "NULL", "null", "<NA>", "\\N", "-", "#N/A", "#REF!",
    "#VALUE!", "#NAME?", "#DIV/0!",
];
/// Whether R has respelt the names is judged on this many of the names that R would change. More would cost a longer sort.
const SAMPLED_NAMES: usize = 64;

/// Raises the doubts about `names`, which must be distinct. `are_labels` says that they label a matrix. Each label has a row
/// of its own, so `NA` is then a real name.
pub(super) fn check_names<'n>(
    names: impl Iterator<Item = &'n str> + Clone,
    are_labels: bool,
    notes: &mut Notes,
) -> Result<()> {
    // A name of digits alone can be no mark and no accident.
    let words: List<&str> = names.clone().filter(|name| !is_digits(name)).collect();
    // A search for nearest neighbours writes -1 for "none". If it is the only name with a minus, it is such a mark. A
    // spreadsheet writes ? for each letter that it cannot save.
    let is_mark = |name: &&&str| {
        MISSING_MARKS.contains(name)
            || !name.is_empty() && name.bytes().all(|byte| byte == b'?')
            || matches!(**name, "-1" | "-1.0")
                && words.iter().filter(|word| word.starts_with('-')).count() == 1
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
    // Two spellings of one name: a name is there both as it is, and as `tidy` or R would change it. R's changes leave a
    // point or a leading X.
    let may_be_from_r = words.iter().any(|name| name.contains('.') || name.starts_with('X'));
    // One name that matches R's spelling of another can be chance. But R changes every name that it does not allow, so ask
    // for a majority.
    let by_r = || {
        let (changed, pairs) =
            respelt_pairs(names.clone(), names.clone(), respell_as_r, SAMPLED_NAMES);
        pairs.first().copied().filter(|_| 2 * pairs.len() > changed)
    };
    let (_, untidy) = respelt_pairs(words.iter().copied(), names.clone(), tidy, usize::MAX);
    if let Some([one, other]) =
        untidy.first().copied().or_else(|| may_be_from_r.then(by_r)?).map(|pair| pair.map(quoted))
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

/// Whether the exponent of `number` reaches past its written digits, as in a spreadsheet's `1.23E+05`. R writes a small `e`,
/// as in `1e+05`, and is exact.
pub(super) fn is_rounded(number: &[u8]) -> bool {
    let mut parts = number.split(|byte| *byte == b'E');
    let mantissa = parts.next().unwrap_or_default();
    let digits = mantissa.iter().filter(|byte| byte.is_ascii_digit()).count();
    let exponent = parts.next().and_then(|part| str::from_utf8(part).ok()?.parse::<usize>().ok());
    // The mantissa is digits and at most one point. `1.23E+05` has 3 digits, and stands for a number of 5 + 1.
    digits > 0
        && digits + 1 >= mantissa.len()
        && exponent.is_some_and(|exponent| exponent >= digits)
}

/// Looks at the first `most` of `names` that `respell` changes. Returns how many there are, and the pairs of such a name and
/// its respelling for which the respelling is among `all`.
fn respelt_pairs<'n>(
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
    changed.shared_sort_by(|(one, _), (other, _)| one[..].cmp(other));
    let with_original = |respelling: &'n str| {
        let place =
            changed.binary_search_by(|(respelt, _)| respelt[..].cmp(respelling.as_bytes())).ok()?;
        let (_, name) = changed[place];
        Some([name, respelling])
    };
    (changed.len(), all.take_while(|_| !changed.is_empty()).filter_map(with_original).collect())
}

/// Writes `name` to the empty `tidied`, without what tools and typists do to a name by accident: `2.0` or `2e+00` for `2`,
/// odd blanks, a trailing `# comment`, and a wrong encoding.
pub(super) fn tidy(name: &str, tidied: &mut List<u8>) {
    let number = name.contains(['.', '+']).then(|| name.parse::<f64>().ok()).flatten();
    // Below 1e15, a float holds every whole number exactly.
    if let Some(number) = number.filter(|number| number.fract() == 0.0 && number.abs() < 1e15) {
        return append(tidied, number);
    }
    // UTF-8 that was opened as Windows-1252 has `JosÃ©` for `José`.
    if !name.is_ascii() {
        // The encoder allocates by itself, and may write a long escape such as `&#1234;` for a letter.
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

/// Appends `name` as R's `make.names` respells the heading of a column: `1-a` becomes `X1.a`.
pub(super) fn respell_as_r(name: &str, respelt: &mut List<u8>) {
    let is_kept = |letter: char| letter.is_alphanumeric() || letter == '_';
    respelt.extend(
        (!name.starts_with(|first: char| first.is_alphabetic() || first == '.')).then_some(b'X'),
    );
    name.chars().for_each(|letter| append(respelt, if is_kept(letter) { letter } else { '.' }));
}
