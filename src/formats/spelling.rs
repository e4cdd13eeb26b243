//! Names that are distinct as text, but were probably not meant to be.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use unicode_normalization::UnicodeNormalization;

use super::fields::quoted;
use super::{Name, Names};
use crate::base::graph::Vertex;
use crate::base::text::append;
use crate::host::memory::List;

/// Floats hold every whole number below this.
const EXACT_FLOATS: f64 = (1u64 << 53) as f64;

/// Two names that differ only in case, blanks, Unicode form or the spelling of a number.
pub(super) fn look_alike(names: &Names) -> Option<String> {
    let text_of = |vertex| match names.get(vertex) {
        Some(Name::Text(text)) => text,
        _ => "",
    };
    let [one, other] = find_pair(names, text_of)?.map(|vertex| quoted(text_of(vertex).as_bytes()));
    Some(format!(
        "names are text, so {one} and {other} are two vertices, although they differ only in case, \
         blanks, Unicode form or number spelling: spell them alike if they are one"
    ))
}

fn find_pair<'a>(names: &Names, text_of: impl Fn(Vertex) -> &'a str) -> Option<[Vertex; 2]> {
    let hasher = BuildHasherDefault::<DefaultHasher>::default();
    let (mut hashes, mut folded) = (List::new(), List::new());
    for vertex in 0..names.count() {
        let name = text_of(vertex);
        if is_plain_number(name.as_bytes()) {
            continue;
        }
        fold(name, &mut folded);
        if is_plain_number(&folded)
            && let Ok(plain) = names.resolve(&folded)
        {
            return Some([vertex, plain]);
        }
        hashes.push((hasher.hash_one(&folded), vertex));
    }
    hashes.sort_unstable();
    hashes.windows(2).find(|pair| pair[0].0 == pair[1].0).map(|pair| [pair[0].1, pair[1].1])
}

fn is_plain_number(name: &[u8]) -> bool {
    name.iter().all(u8::is_ascii_digit) && !matches!(name, [b'0', _, ..])
}

/// The spelling that all of a name's look-alikes share.
pub(super) fn fold(name: &str, folded: &mut List<u8>) {
    folded.clear();
    if let Ok(number) = name.parse::<f64>()
        && number.fract() == 0.0
        && number.abs() < EXACT_FLOATS
    {
        return append(folded, number);
    }
    // What follows " #" may be a comment that a separator did not divide from the name.
    for word in name.split_whitespace().take_while(|&word| word != "#") {
        folded.extend((!folded.is_empty()).then_some(b' '));
        if word.is_ascii() {
            folded.extend(word.bytes().map(|byte| byte.to_ascii_lowercase()));
        } else {
            word.nfd().flat_map(char::to_lowercase).for_each(|letter| append(folded, letter));
        }
    }
}
