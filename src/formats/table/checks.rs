//! Checks the guess that a table has no header, once the whole graph is known.
//!
//! A header that was read as data leaves a trace: its words become vertices that occur nowhere else. If the first row looks
//! so, the user is asked to settle it with the option `header`.

use super::header::counts_columns;
use super::layout::Layout;
use super::style::{lacks_trait, shared_style};
use crate::diagnostic::{Kind, quoted};
use crate::error::Result;
use crate::formats::csv::headings::{end_columns, headings_of, is_vertex_noun};
use crate::formats::csv::sample::Sample;
use crate::formats::fields::{is_number, text, whole_number};
use crate::formats::{GraphFile, ReadOptions, Separator};

fn degree(file: &GraphFile, name: &[u8]) -> Option<usize> {
    Some(file.graph.neighbours(file.names.find(text(name))?).ok()?.len())
}

/// Refuses the file, and asks whether its first row is a header.
fn header_or_not(cause: impl Into<String>) -> Result<()> {
    let refusal = Kind::Ambiguous.says(cause).set("header", true, "to drop it");
    refusal.set("header", false, "if it holds vertices").refuse()
}

/// In a list of pairs without a header, checks that the first row is really an edge. `ends` are the columns of the ends, and
/// `pairs` counts the listed pairs, including that row.
pub(super) fn check_first_row(
    layout: &Layout,
    ends: [usize; 2],
    pairs: u64,
    file: &mut GraphFile,
) -> Result<()> {
    let ([first, below @ ..], true) = (&layout.rows[..], layout.headings.is_empty()) else {
        return Ok(());
    };
    // The row may state the size, as "VERTICES EDGES" or "VERTICES VERTICES EDGES": `4 5` above five pairs of the ids 0 to 4.
    // The id EDGES is allowed too, since the row itself was read as a pair. A count of 2 or less would agree by chance.
    if let (2, [Some(vertices), Some(edges), _]) | (3, [Some(vertices), Some(_), Some(edges)]) =
        (first.len(), [0, 1, 2].map(|column| whole_number(first.get(column))))
        && (first.len() == 2 || first.get(0) == first.get(1))
        && edges > 2
        && Some(edges) == pairs.checked_sub(1)
        && file
            .names
            .texts()
            .all(|id| id.parse::<u64>().is_ok_and(|id| id <= vertices || id == edges))
    {
        return header_or_not("the first row could be an edge or the graph's size");
    }
    // `below` is only a sample. An edge in a row past the sample shows as a degree above 1.
    let is_only_in_first_row = |name: &[u8]| {
        below.iter().all(|row| ends.iter().all(|&end| row.get(end) != name))
            && degree(file, name).is_some_and(|degree| degree <= 1)
    };
    // `0,1` above `1,2` and `2,3` may be column numbers, since no other row has the vertex 0. `0 1` is taken for an edge.
    if counts_columns(first)
        && layout.separator != Separator::Blanks
        && !below.is_empty()
        && is_only_in_first_row(b"0")
    {
        return header_or_not(
            "the first row could be an edge, but pandas heads columns with 0 and 1 too",
        );
    }
    if ends.iter().all(|&end| !is_number(first.get(end)) && is_only_in_first_row(first.get(end))) {
        // Two words that occur nowhere else are a likely header if they differ in style from the names below, or if one is a
        // noun such as "id".
        if ends.iter().all(|&end| lacks_trait(first.get(end), shared_style(below, end)))
            || ends.iter().any(|&end| is_vertex_noun(first.get(end)))
        {
            return header_or_not("the first row could be an edge or a header");
        }
        let note = "took the first row as an edge, although its names stand nowhere else";
        file.notes.push(Kind::Reading.says(note));
    }
    Ok(())
}

/// An adjacency list is read without a header unless the user says otherwise, but a table of neighbours often has one. Such a
/// header, as `id first second`, becomes a star that is a component of its own. That star is refused if two or more rows
/// follow, and either all sampled rows are equally wide or two of its words head the ends of an edge, as `source target` do.
pub(super) fn check_neighbour_header(
    sample: &Sample,
    options: &ReadOptions,
    file: &GraphFile,
) -> Result<()> {
    let ([(_, first), _, _, ..], None) = (&sample.rows[..], options.header) else { return Ok(()) };
    let is_isolated_star = first.len() >= 2
        && first.fields().skip(1).all(|name| !is_number(name) && degree(file, name) == Some(1))
        && degree(file, first.get(0)) == Some(first.len() - 1);
    let have_equal_widths = sample.rows.iter().all(|(_, row)| row.len() == first.len());
    if is_isolated_star && (have_equal_widths || end_columns(&headings_of(first)).next().is_some())
    {
        return header_or_not(format!("the row of {} may be a header", quoted(first.get(0))));
    }
    Ok(())
}
