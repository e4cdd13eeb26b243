//! What the columns of tables are usually called.

use crate::memory::List;

pub(super) type Heading = List<u8>;

/// Lower-case letters and digits alone, so that "Node 1", "node_1" and "#node1" are one heading.
pub(super) fn normalised(heading: &[u8]) -> Heading {
    heading.iter().filter(|byte| byte.is_ascii_alphanumeric()).map(u8::to_ascii_lowercase).collect()
}

const END_PREFIXES: [[&str; 2]; 10] = [
    ["source", "target"],
    ["source", "destination"],
    ["src", "dst"],
    ["src", "dest"],
    ["from", "to"],
    ["start", "end"],
    ["left", "right"],
    ["query", "subject"],
    ["qseqid", "sseqid"],
    ["bait", "prey"],
];
const END_SUFFIXES: [[&str; 2]; 4] = [["1", "2"], ["a", "b"], ["x", "y"], ["i", "j"]];
const END_NOUNS: [&str; 12] = [
    "node",
    "vertex",
    "protein",
    "gene",
    "interactor",
    "id",
    "item",
    "name",
    "symbol",
    "record",
    "user",
    "doc",
];

pub(super) const SCORES: [&str; 7] =
    ["combinedscore", "score", "similarity", "weight", "confidence", "sim", "value"];
pub(super) const COSTS: [&str; 5] = ["cost", "costs", "weight", "price", "value"];

/// The first two headings that name the ends of an edge, such as "source" and "target".
pub(super) fn end_columns(headings: &[Heading]) -> Option<[usize; 2]> {
    headings.iter().enumerate().find_map(|(first, heading)| {
        let second = partners(heading).find_map(|[start, end]| {
            headings.iter().position(|other| other.strip_prefix(start) == Some(end))
        });
        Some([first, second?])
    })
}

/// What the other end may be called if `heading` names the first, each in two parts.
fn partners(heading: &[u8]) -> impl Iterator<Item = [&[u8]; 2]> {
    let is_noun = |stem: &[u8]| END_NOUNS.iter().any(|noun| stem.ends_with(noun.as_bytes()));
    let by_prefix = END_PREFIXES.iter().filter_map(move |[first, second]| {
        let rest = heading.strip_prefix(first.as_bytes())?;
        (rest.is_empty() || is_noun(rest)).then_some([second.as_bytes(), rest])
    });
    let by_suffix = END_SUFFIXES.iter().filter_map(move |[first, second]| {
        let stem = heading.strip_suffix(first.as_bytes())?;
        is_noun(stem).then_some([stem, second.as_bytes()])
    });
    by_prefix.chain(by_suffix)
}

/// How many columns at the start are the row numbers that pandas or R wrote.
pub(super) fn index_columns(headings: &[Heading]) -> usize {
    headings
        .iter()
        .take_while(|heading| {
            heading.is_empty() || heading.starts_with(b"unnamed") || heading[..] == *b"index"
        })
        .count()
}

pub(super) fn first_named(headings: &[Heading], names: &[&str]) -> Option<usize> {
    names
        .iter()
        .find_map(|name| headings.iter().position(|heading| heading[..] == *name.as_bytes()))
}
