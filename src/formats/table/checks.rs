//! Whether the graph bears out how its table was read.

use super::header::counts_columns;
use super::layout::Layout;
use super::style::{shared_style, style};
use crate::diagnostic::{Kind, quoted};
use crate::error::Result;
use crate::formats::csv::headings::{end_columns, headings_of, is_usual_word};
use crate::formats::csv::record::Record;
use crate::formats::csv::sample::Sample;
use crate::formats::fields::{is_number, text, whole_number};
use crate::formats::{GraphFile, ReadOptions, Separator};

fn degree(file: &GraphFile, name: &[u8]) -> Option<usize> {
    Some(file.graph.neighbours(file.names.find(text(name))?).ok()?.len())
}

fn header_or_not(cause: impl Into<String>) -> Result<()> {
    let refusal = Kind::Ambiguous.says(cause).set("header", true, "to drop it");
    refusal.set("header", false, "if it holds vertices").refuse()
}

/// Where no header could be told, the first of the `pairs` may still be a header, or the size of the graph.
pub(super) fn check_first_row(
    layout: &Layout,
    ends: [usize; 2],
    pairs: u64,
    file: &mut GraphFile,
) -> Result<()> {
    let ([first, below @ ..], true) = (&layout.rows[..], layout.headings.is_empty()) else {
        return Ok(());
    };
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
    let is_lone = |name: &[u8]| {
        below.iter().all(|row| ends.iter().all(|&end| row.get(end) != name))
            && degree(file, name).is_some_and(|degree| degree <= 1)
    };
    if counts_columns(first)
        && layout.separator != Separator::Blanks
        && !below.is_empty()
        && is_lone(b"0")
    {
        return header_or_not(
            "the first row could be an edge, but pandas heads columns with 0 and 1 too",
        );
    }
    if ends.iter().all(|&end| !is_number(first.get(end)) && is_lone(first.get(end))) {
        if ends.iter().all(|&end| shared_style(below, end) & !style(first.get(end)) != 0)
            || ends.iter().any(|&end| is_usual_word(first.get(end)))
        {
            return header_or_not("the first row could be an edge or a header");
        }
        let note = "took the first row as an edge, although its names stand nowhere else";
        file.notes.push(Kind::Reading.says(note));
    }
    Ok(())
}

/// An adjacency list has no header unless that is said, but a table of neighbours often does.
pub(super) fn check_neighbour_header(
    sample: &Sample,
    options: &ReadOptions,
    file: &GraphFile,
) -> Result<()> {
    let ([(_, first), _, _, ..], None) = (&sample.rows[..], options.header) else { return Ok(()) };
    let is_apart = first.len() >= 2
        && first.fields().skip(1).all(|name| !is_number(name) && degree(file, name) == Some(1))
        && degree(file, first.get(0)) == Some(first.len() - 1);
    let is_even = sample.rows.iter().all(|(_, row)| row.len() == first.len());
    if is_apart && (is_even || end_columns(&headings_of(first)).next().is_some()) {
        return header_or_not(format!("the row of {} may be a header", quoted(first.get(0))));
    }
    Ok(())
}
