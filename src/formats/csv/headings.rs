//! The vocabulary of headings: what tools and people call the columns of an edge's ends, of scores, of distances and of
//! costs.
//!
//! The readers of tables use it to find the header and to choose columns, and `survey` to notice a limit that points the
//! wrong way. To teach them another tool's headings, add the words to a list here. Functions take [normalised] headings
//! unless they say otherwise. A list in one string has spaces between its words.
//!
//! | the column holds | narrower test | wider test |
//! | --- | --- | --- |
//! | an end of an edge | [`end_columns`] | [`are_paired`] |
//! | a distance | [`DISTANCES`] | [`is_distance`] |
//! | a distance or a score | [`measure_of`], which also tells which | [`names_value`], which adds all [`SCORES`] |

use unicode_normalization::UnicodeNormalization;

use super::record::Record;
use crate::base::graph::Measure;
use crate::base::text::append;
use crate::formats::fields::text;
use crate::host::memory::List;

/// A heading after [`normalised`].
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
    // NFC joins each accent to its letter, so that the two spellings of "é" are one heading too.
    let mut letters = Heading::new();
    for letter in text(heading).nfc().filter(|letter| letter.is_alphanumeric()) {
        append(&mut letters, letter.to_lowercase());
    }
    letters
}

pub(in crate::formats) fn headings_of(row: &Record) -> List<Heading> {
    row.fields().map(normalised).collect()
}

/// The headings of an edge's two ends, alone or before a word that ends in one of the `END_NOUNS`: `source`, `source_userid`.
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
/// What tells the two ends apart after one of the `END_NOUNS`, as in `node1` and `node2`.
const END_SUFFIXES: [[&str; 2]; 4] = [["1", "2"], ["a", "b"], ["x", "y"], ["i", "j"]];
/// Nouns for a vertex. Only these combine with the prefixes and suffixes above, in [`end_columns`].
const END_NOUNS: &str = "node vertex protein gene interactor id item name symbol record user doc";
/// More words that head columns of names. They are too common for [`end_columns`] to rely on.
const OTHER_NOUNS: &str = "label sample person patient contact friend author neighbour neighbor query \
                           match first second parent child original duplicate";

// Whole headings, for `first_named`: if a table has several, the earliest in the list wins.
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

/// Whether the heading is of a distance other than an e-value or a p-value. A table of plain distances that is read without a
/// limit suggests a mistake. A table of e-values or p-values does not, since tools list only the significant pairs.
pub(in crate::formats) fn is_plain_distance(heading: &[u8]) -> bool {
    // `distkm` is a distance, but `district`, `distribution` and `distinct` are not.
    let starts_with_dist = heading.starts_with(b"dist") && !has_any(heading, "distr distin");
    starts_with_dist
        || has_any(heading, "distance dissimilar divergence hamming levenshtein rmsd")
        || ends_in_any(heading, "dist dists snps differences diffs")
}

/// Whether a smaller value under this heading means a closer pair.
pub(in crate::formats) fn is_distance(heading: &[u8]) -> bool {
    is_plain_distance(heading)
        || matches!(heading, b"evalue" | b"eval" | b"expect" | b"pvalue" | b"pval")
}

/// Whether a greater value surely means a closer pair. Most `SCORES` fail this test: a `weight` may well be a distance.
fn is_similarity(heading: &[u8]) -> bool {
    ends_in_any(heading, "similarity identity correlation")
        || heading.starts_with(b"similarity")
        || matches!(heading, b"sim" | b"corr" | b"pident" | b"ani" | b"bitscore")
}

/// Whether a heading says that its values are distances or scores. The heading need not be normalised.
pub(in crate::formats) fn measure_of(heading: &[u8]) -> Option<Measure> {
    let heading = normalised(heading);
    // Distances come first, since `dissimilarity` passes both tests.
    if is_distance(&heading) {
        return Some(Measure::Distance);
    }
    is_similarity(&heading).then_some(Measure::Score)
}

/// Whether the heading could stand over yes-or-no answers to "is this pair an edge?".
pub(in crate::formats) fn names_verdict(heading: &[u8]) -> bool {
    has_any(heading, "match dup same label link edge similar related connected")
}

/// Whether the heading is of a distance or a score.
pub(in crate::formats) fn names_value(heading: &[u8]) -> bool {
    is_distance(heading)
        || is_similarity(heading)
        || SCORES.iter().any(|name| heading == name.as_bytes())
}

/// Whether the heading ends in a noun for a vertex, as `sampleid` does.
pub(in crate::formats) fn names_vertices(heading: &[u8]) -> bool {
    ends_in_any(heading, END_NOUNS) || ends_in_any(heading, OTHER_NOUNS)
}

/// Whether a field, which is not normalised, is just a noun for a vertex, such as `Sample`.
pub(in crate::formats) fn is_vertex_noun(field: &[u8]) -> bool {
    END_NOUNS
        .split(' ')
        .chain(OTHER_NOUNS.split(' '))
        .any(|noun| field.eq_ignore_ascii_case(noun.as_bytes()))
}

/// The pairs of columns whose headings name the ends of an edge, such as "source" and "target".
pub(in crate::formats) fn end_columns(headings: &[Heading]) -> impl Iterator<Item = [usize; 2]> {
    headings.iter().enumerate().filter_map(|(first, heading)| {
        let second = partners(heading).find_map(|[start, end]| {
            headings.iter().position(|other| other.strip_prefix(start) == Some(end))
        });
        Some([first, second?])
    })
}

/// The two columns of the ends' ids, and then the two columns of their *qualifiers*. A qualifier is what an id is unique
/// within: PLINK's family, or Splink's dataset. So `FID1 IID1 FID2 IID2` gives `[[1, 3], [0, 2]]`.
pub(in crate::formats) fn qualified_ends(headings: &[Heading]) -> Option<[[usize; 2]; 2]> {
    let qualifies = |heading: &[u8]| {
        ["fid", "fam", "dataset", "sourcedataset"]
            .iter()
            .any(|start| heading.starts_with(start.as_bytes()))
    };
    // `fid` holds "id" too, so qualifiers are excluded.
    let is_id =
        |heading: &[u8]| !qualifies(heading) && heading.windows(2).any(|part| part == b"id");
    // The first wanted column that has a partner for the other end, and that partner.
    let pair = |is_wanted: &dyn Fn(&[u8]) -> bool| {
        let mut wanted = (0..headings.len()).filter(|&first| is_wanted(&headings[first]));
        wanted.find_map(|first| {
            Some([first, headings.iter().position(|other| are_paired(&headings[first], other))?])
        })
    };
    let qualifiers = pair(&qualifies)?;
    Some([pair(&is_id)?, qualifiers])
}

/// Whether two headings differ only in a mark for the first and the second end, as "sample1" and "sample2" do. Names of
/// vertices can look so too, so this is weaker evidence than [`end_columns`].
pub(in crate::formats) fn are_paired(one: &[u8], other: &[u8]) -> bool {
    // Marks that are too weak for `end_columns`. Here every mark may stand before or after any text.
    const WEAK_MARKS: [[&str; 2]; 7] = [
        ["0", "1"],
        ["u", "v"],
        ["l", "r"],
        ["first", "second"],
        ["ref", "query"],
        ["query", "target"],
        ["row", "col"],
    ];
    WEAK_MARKS.iter().chain(&END_SUFFIXES).chain(&END_PREFIXES).any(|marks| {
        let [left, right] = marks.map(str::as_bytes);
        one.strip_suffix(left).is_some_and(|stem| other.strip_suffix(right) == Some(stem))
            || one.strip_prefix(left).is_some_and(|stem| other.strip_prefix(right) == Some(stem))
    })
}

/// The headings that the second end may have if `heading` names the first end. Each comes as two pieces to be joined, which
/// spares an allocation.
fn partners(heading: &[u8]) -> impl Iterator<Item = [&[u8]; 2]> {
    let ends_in_noun = |stem: &[u8]| ends_in_any(stem, END_NOUNS);
    let by_prefix = END_PREFIXES.iter().filter_map(move |[first, second]| {
        let rest = heading.strip_prefix(first.as_bytes())?;
        (rest.is_empty() || ends_in_noun(rest)).then_some([second.as_bytes(), rest])
    });
    let by_suffix = END_SUFFIXES.iter().filter_map(move |[first, second]| {
        let stem = heading.strip_suffix(first.as_bytes())?;
        ends_in_noun(stem).then_some([stem, second.as_bytes()])
    });
    by_prefix.chain(by_suffix)
}

/// How many columns at the start are headed like the row index that pandas or R writes: nothing, `Unnamed: 0` or `index`.
pub(in crate::formats) fn index_columns(headings: &[Heading]) -> usize {
    headings
        .iter()
        .take_while(|heading| {
            heading.is_empty() || heading.starts_with(b"unnamed") || heading[..] == *b"index"
        })
        .count()
}

/// Tries `names` in order, and returns the first column that one of them heads.
pub(in crate::formats) fn first_named(headings: &[Heading], names: &[&str]) -> Option<usize> {
    names
        .iter()
        .find_map(|name| headings.iter().position(|heading| heading[..] == *name.as_bytes()))
}

/// A heading or a vertex's name without the digits at its end, to recognise a series such as `V1`, `V2` and `V3`.
pub(in crate::formats) fn stem(name: &[u8]) -> &[u8] {
    &name[..name.len() - name.iter().rev().take_while(|byte| byte.is_ascii_digit()).count()]
}
