//! What the columns of tables are usually called.

use unicode_normalization::UnicodeNormalization;

use super::record::Record;
use crate::base::graph::Measure;
use crate::base::text::append;
use crate::formats::fields::text;
use crate::host::memory::List;

pub(in crate::formats) type Heading = List<u8>;

/// Lower-case letters and digits alone, of any script, so that "Node 1", "node_1" and "#node1" are one heading.
pub(in crate::formats) fn normalised(heading: &[u8]) -> Heading {
    if heading.is_ascii() {
        return heading
            .iter()
            .filter(|byte| byte.is_ascii_alphanumeric())
            .map(u8::to_ascii_lowercase)
            .collect();
    }
    let mut letters = Heading::new();
    for letter in text(heading).nfc().filter(|letter| letter.is_alphanumeric()) {
        append(&mut letters, letter.to_lowercase());
    }
    letters
}

pub(in crate::formats) fn headings_of(row: &Record) -> List<Heading> {
    row.fields().map(normalised).collect()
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
const END_NOUNS: &str = "node vertex protein gene interactor id item name symbol record user doc";
/// Words that also head columns of names, but are too common to show that a row is a header.
const OTHER_NOUNS: &str = "label sample person patient contact friend author neighbour neighbor query \
                           match first second parent child original duplicate";

pub(in crate::formats) const SCORES: [&str; 7] =
    ["combinedscore", "score", "similarity", "weight", "confidence", "sim", "value"];
pub(in crate::formats) const COSTS: [&str; 5] = ["cost", "costs", "weight", "price", "value"];

pub(in crate::formats) const DISTANCES: [&str; 4] = ["distance", "dist", "evalue", "snps"];

fn has_any(heading: &[u8], parts: &str) -> bool {
    parts.split(' ').any(|part| text(heading).contains(part))
}

fn ends_in_any(heading: &[u8], ends: &str) -> bool {
    ends.split(' ').any(|end| heading.ends_with(end.as_bytes()))
}

/// A distance, and no e-value or p-value. Tools list those only for the pairs that are meant as edges.
pub(in crate::formats) fn is_plain_distance(heading: &[u8]) -> bool {
    has_any(heading, "distance dissimilar divergence hamming levenshtein rmsd")
        || ends_in_any(heading, "dist dists snps differences diffs")
        || heading.starts_with(b"dist") && !has_any(heading, "distr distin")
}

/// Whether less of it means closer.
pub(in crate::formats) fn is_distance(heading: &[u8]) -> bool {
    is_plain_distance(heading)
        || matches!(heading, b"evalue" | b"eval" | b"expect" | b"pvalue" | b"pval")
}

fn is_similarity(heading: &[u8]) -> bool {
    ends_in_any(heading, "similarity identity correlation")
        || heading.starts_with(b"similarity")
        || matches!(heading, b"sim" | b"corr" | b"pident" | b"ani" | b"bitscore")
}

/// What a heading, as it is written, says of its values.
pub(in crate::formats) fn measure_of(heading: &[u8]) -> Option<Measure> {
    let heading = normalised(heading);
    is_distance(&heading)
        .then_some(Measure::Distance)
        .or(is_similarity(&heading).then_some(Measure::Score))
}

/// Whether it could head the answers to "is this pair an edge?".
pub(in crate::formats) fn names_verdict(heading: &[u8]) -> bool {
    has_any(heading, "match dup same label link edge similar related connected")
}

pub(in crate::formats) fn names_value(heading: &[u8]) -> bool {
    is_distance(heading)
        || is_similarity(heading)
        || SCORES.iter().any(|name| heading == name.as_bytes())
}

/// Whether it says that its column names vertices.
pub(in crate::formats) fn names_vertices(heading: &[u8]) -> bool {
    ends_in_any(heading, END_NOUNS) || ends_in_any(heading, OTHER_NOUNS)
}

/// Whether a field is just such a word.
pub(in crate::formats) fn is_usual_word(field: &[u8]) -> bool {
    END_NOUNS
        .split(' ')
        .chain(OTHER_NOUNS.split(' '))
        .any(|noun| field.eq_ignore_ascii_case(noun.as_bytes()))
}

/// The pairs of headings that name the ends of an edge, such as "source" and "target".
pub(in crate::formats) fn end_columns(headings: &[Heading]) -> impl Iterator<Item = [usize; 2]> {
    headings.iter().enumerate().filter_map(|(first, heading)| {
        let second = partners(heading).find_map(|[start, end]| {
            headings.iter().position(|other| other.strip_prefix(start) == Some(end))
        });
        Some([first, second?])
    })
}

/// The columns of the ids at the two ends, and those of what each id is unique within: PLINK's family, or Splink's
/// dataset.
pub(in crate::formats) fn qualified_ends(headings: &[Heading]) -> Option<[[usize; 2]; 2]> {
    let qualifies = |heading: &[u8]| {
        ["fid", "fam", "dataset", "sourcedataset"]
            .iter()
            .any(|start| heading.starts_with(start.as_bytes()))
    };
    let is_id =
        |heading: &[u8]| !qualifies(heading) && heading.windows(2).any(|part| part == b"id");
    let pair = |is_wanted: &dyn Fn(&[u8]) -> bool| {
        let mut wanted = (0..headings.len()).filter(|&first| is_wanted(&headings[first]));
        wanted.find_map(|first| {
            Some([first, headings.iter().position(|other| are_paired(&headings[first], other))?])
        })
    };
    let qualifiers = pair(&qualifies)?;
    Some([pair(&is_id)?, qualifiers])
}

/// Whether they differ only in a mark for the side, as "sample1" and "sample2" do. Names of vertices
/// can look so too, so this is weaker evidence than [`end_columns`].
pub(in crate::formats) fn are_paired(one: &[u8], other: &[u8]) -> bool {
    const SIDES: [[&str; 2]; 7] = [
        ["0", "1"],
        ["u", "v"],
        ["l", "r"],
        ["first", "second"],
        ["ref", "query"],
        ["query", "target"],
        ["row", "col"],
    ];
    SIDES.iter().chain(&END_SUFFIXES).chain(&END_PREFIXES).any(|sides| {
        let [left, right] = sides.map(str::as_bytes);
        one.strip_suffix(left).is_some_and(|stem| other.strip_suffix(right) == Some(stem))
            || one.strip_prefix(left).is_some_and(|stem| other.strip_prefix(right) == Some(stem))
    })
}

/// What the other end may be called if `heading` names the first, each in two parts.
fn partners(heading: &[u8]) -> impl Iterator<Item = [&[u8]; 2]> {
    let is_noun = |stem: &[u8]| ends_in_any(stem, END_NOUNS);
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
pub(in crate::formats) fn index_columns(headings: &[Heading]) -> usize {
    headings
        .iter()
        .take_while(|heading| {
            heading.is_empty() || heading.starts_with(b"unnamed") || heading[..] == *b"index"
        })
        .count()
}

pub(in crate::formats) fn first_named(headings: &[Heading], names: &[&str]) -> Option<usize> {
    names
        .iter()
        .find_map(|name| headings.iter().position(|heading| heading[..] == *name.as_bytes()))
}

/// Without the digits at its end.
pub(in crate::formats) fn stem(name: &[u8]) -> &[u8] {
    &name[..name.len() - name.iter().rev().take_while(|byte| byte.is_ascii_digit()).count()]
}
