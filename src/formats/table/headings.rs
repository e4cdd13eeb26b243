//! What the columns of tables are usually called.

/// Lower-case letters and digits alone, so that "Node 1", "node_1" and "#node1" are one heading.
pub(super) fn normalised(heading: &[u8]) -> String {
    heading
        .iter()
        .filter(|byte| byte.is_ascii_alphanumeric())
        .map(|byte| char::from(byte.to_ascii_lowercase()))
        .collect()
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
pub(super) fn end_columns(headings: &[String]) -> Option<[usize; 2]> {
    let is_noun = |stem: &str| END_NOUNS.iter().any(|noun| stem.ends_with(noun));
    let partners = |heading: &str| {
        let by_prefix = END_PREFIXES.iter().filter_map(|[first, second]| {
            heading
                .strip_prefix(first)
                .filter(|rest| rest.is_empty() || is_noun(rest))
                .map(|rest| format!("{second}{rest}"))
        });
        let by_suffix = END_SUFFIXES.iter().filter_map(|[first, second]| {
            heading
                .strip_suffix(first)
                .filter(|stem| is_noun(stem))
                .map(|stem| format!("{stem}{second}"))
        });
        by_prefix.chain(by_suffix).collect::<Vec<_>>()
    };
    headings.iter().enumerate().find_map(|(first, heading)| {
        Some([
            first,
            partners(heading)
                .iter()
                .find_map(|partner| headings.iter().position(|other| other == partner))?,
        ])
    })
}

/// How many columns at the start are the row numbers that pandas or R wrote.
pub(super) fn index_columns(headings: &[String]) -> usize {
    headings
        .iter()
        .take_while(|heading| {
            heading.is_empty() || heading.starts_with("unnamed") || *heading == "index"
        })
        .count()
}

pub(super) fn first_named(headings: &[String], names: &[&str]) -> Option<usize> {
    names.iter().find_map(|name| headings.iter().position(|heading| heading == name))
}
