//! Checks the guess that a table has no header, once the whole graph is known.
//!
//! A header that was read as data leaves a trace: its words become vertices that occur nowhere else. If the first row looks
//! so, the user is asked to settle it with the option `header`. The rows at hand are only a sample from the top of the file, so
//! the degrees in the whole graph tell whether a name occurs further down.

use super::header::counts_columns;
use super::layout::Layout;
use super::style::{lacks_trait, shared_style};
use crate::diagnostic::{Kind, quoted};
use crate::error::Result;
use crate::formats::csv::headings::{end_columns, headings_of, is_vertex_noun};
use crate::formats::csv::record::Record;
use crate::formats::csv::sample::Sample;
use crate::formats::fields::{is_number, text, whole_number};
use crate::formats::{GraphFile, ReadOptions, Separator};

/// `None` if the graph has no vertex of this name.
fn degree(file: &GraphFile, name: &[u8]) -> Option<usize> {
    Some(file.graph.neighbours(file.names.find(text(name))?).ok()?.len())
}

/// Refuses the file, and asks whether its first row is a header.
fn header_or_not(cause: impl Into<String>) -> Result<()> {
    let refusal = Kind::Ambiguous.says(cause).set("header", true, "to drop it");
    refusal.set("header", false, "if it holds vertices").refuse()
}

/// Checks that the first row of a list of pairs is really an edge. A table with headings passes. `ends` are the columns of the two
/// names of a pair, and `pairs` counts the listed pairs, including that row.
pub(super) fn check_first_row(
    layout: &Layout,
    ends: [usize; 2],
    pairs: u64,
    file: &mut GraphFile,
) -> Result<()> {
    let [first, below @ ..] = &layout.rows[..] else { return Ok(()) };
    if !layout.headings.is_empty() {
        return Ok(());
    }
    if may_hold_counts(first, pairs, file) {
        return header_or_not("the first row could be an edge or the graph's size");
    }
    // The first row gives its names the degree 1, or 0 if it made no edge. An edge past the sample would add to that.
    let is_only_in_first_row = |name: &[u8]| {
        below.iter().all(|row| ends.iter().all(|&end| row.get(end) != name))
            && degree(file, name).is_some_and(|degree| degree <= 1)
    };

    // `0,1` above `1,2` and `2,3` may be column numbers, since no other row has the vertex 0. `0 1` is taken for an edge, as
    // pandas does not write blanks by default. So is a row that stands alone, since it heads nothing.
    let may_be_from_pandas = layout.separator != Separator::Blanks && !below.is_empty();
    if may_be_from_pandas && counts_columns(first) && is_only_in_first_row(b"0") {
        return header_or_not(
            "the first row could be an edge, but pandas heads columns with 0 and 1 too",
        );
    }

    // Two words that occur nowhere else may be a header, or only an isolated edge. A refusal needs one more sign.
    let is_lone_word = |name: &[u8]| !is_number(name) && is_only_in_first_row(name);
    if ends.iter().all(|&end| is_lone_word(first.get(end))) {
        // As `left right` above `S1 S2` and `S2 S3`, whose names all have a digit.
        let differ_in_style =
            ends.iter().all(|&end| lacks_trait(first.get(end), shared_style(below, end)));
        let has_noun_such_as_id = ends.iter().any(|&end| is_vertex_noun(first.get(end)));
        if differ_in_style || has_noun_such_as_id {
            return header_or_not("the first row could be an edge or a header");
        }
        let note = "took the first row as an edge, although its names stand nowhere else";
        file.notes.push(Kind::Reading.says(note));
    }
    Ok(())
}

/// Whether `first` may count the vertices and edges, as "VERTICES EDGES" or "VERTICES VERTICES EDGES". An example is `9 3` above
/// `1 2`, `2 3` and `5 9`. `pairs` and the names of `file` include `first`, which was read as a pair.
fn may_hold_counts(first: &Record, pairs: u64, file: &GraphFile) -> bool {
    let numbers = [0, 1, 2].map(|column| whole_number(first.get(column)));
    let (vertices, edges) = match (first.len(), numbers) {
        (2, [Some(vertices), Some(edges), _]) => (vertices, edges),
        (3, [Some(vertices), Some(_), Some(edges)]) if first.get(0) == first.get(1) => {
            (vertices, edges)
        }
        _ => return false,
    };
    // A count of 2 or less would agree by chance.
    let counts_other_pairs = edges > 2 && Some(edges) == pairs.checked_sub(1);
    // Ids may start at 0 or 1. The id `edges` may come from `first` itself.
    let is_in_range = |id: &str| id.parse::<u64>().is_ok_and(|id| id <= vertices || id == edges);
    counts_other_pairs && file.names.texts().all(is_in_range)
}

/// An adjacency list is read without a header unless the user says otherwise, but a table of neighbours often has one. Such a
/// header, as `id first second`, becomes a star that is a component of its own, with words as its leaves. A true adjacency list
/// may start with such a star too, so a refusal needs one more sign.
pub(super) fn check_neighbour_header(
    sample: &Sample,
    options: &ReadOptions,
    file: &GraphFile,
) -> Result<()> {
    // Fewer than two rows below the first are no evidence.
    let [(_, first), _, _, ..] = &sample.rows[..] else { return Ok(()) };
    if options.header.is_some() {
        return Ok(());
    }
    let is_isolated_star = first.len() >= 2
        && first.fields().skip(1).all(|name| !is_number(name) && degree(file, name) == Some(1))
        && degree(file, first.get(0)) == Some(first.len() - 1);
    // The rows of a table are equally wide, and those of an adjacency list seldom are.
    let have_equal_widths = sample.rows.iter().all(|(_, row)| row.len() == first.len());
    // Headings of an edge's ends are such as `source target`.
    let has_headings_of_ends = || end_columns(&headings_of(first)).next().is_some();
    if is_isolated_star && (have_equal_widths || has_headings_of_ends()) {
        return header_or_not(format!("the row of {} may be a header", quoted(first.get(0))));
    }
    Ok(())
}
