//! Tells which format a file is in, when no option names it.
//!
//! The tests run from the surest to the weakest: a banner or a header, the file's extension, and last the shape of rows of
//! whole numbers. Whatever is left is `Format::Edges`, and `table` then tells a list of pairs from a matrix.

use super::fields::{whole_number, words};
use super::lines::Lines;
use super::{Format, Input, ReadOptions, dimacs, foreign, graph6, matrix_market, metis};
use crate::diagnostic::Kind;
use crate::error::Result;
use crate::host::memory::List;

/// Looks only at the head of `lines`, which is the buffered start of the file, and consumes nothing.
pub(super) fn detect(lines: &Lines, options: &ReadOptions) -> Result<Format> {
    let mut non_blank = lines.head_lines().map(<[u8]>::trim_ascii).filter(|line| !line.is_empty());
    let Some(first) = non_blank.clone().next() else {
        return Kind::Ambiguous
            .says("it is empty")
            .set("format", "edges", "for an empty graph")
            .refuse();
    };
    if matrix_market::is_banner(first) {
        return Ok(Format::MatrixMarket);
    }
    if non_blank.clone().find(|line| !dimacs::is_remark(line)).is_some_and(dimacs::is_header) {
        return Ok(Format::Dimacs);
    }
    if graph6::is_start(lines.head(), lines.is_all_in_head()) {
        return Ok(Format::Graph6);
    }
    foreign::refuse_text(lines.head_lines())?;
    let name = lines.name.to_ascii_lowercase();
    if let Some(format) = name
        .trim_end_matches(".gz")
        .rsplit_once('.')
        .and_then(|(_, extension)| Format::named(extension))
        // Lists of pairs are named `.matrix` too, so a matrix must show itself by its rows.
        .filter(|&format| format != Format::Matrix)
    {
        return Ok(format);
    }
    // What remains to tell apart starts with a line of whole numbers: METIS, Matrix Market without its banner, and edge
    // lists.
    let numbers = |line: &[u8]| words(line).map(whole_number).collect::<Option<List<u64>>>();
    let Some(header) = non_blank.find(|line| !line.starts_with(b"%")).and_then(numbers) else {
        return Ok(Format::Edges);
    };
    let mut rows = non_blank.filter(|line| !line.starts_with(b"%"));
    let have_equal_widths = rows.clone().all(|row| words(row).count() == header.len());
    // A file that fits in the head is METIS if a copy reads as METIS, doubts aside, and has an edge. A longer file must have a
    // valid header, some row of another width, and no more rows than the header has vertices.
    let is_metis = if lines.is_all_in_head() {
        let options = ReadOptions { accept: Kind::DOUBTS.to_vec(), ..ReadOptions::default() };
        let read = |copy: &mut Lines| metis::read(copy, &options)?.graph.edge_count();
        Lines::read(Input::new("", lines.head()), None, read).is_ok_and(|count| count > 0)
    } else {
        !have_equal_widths && metis::is_header(&header) && rows.clone().count() as u64 <= header[0]
    };
    match header[..] {
        // The option `header` is only for tables, and so settles the ambiguity below.
        _ if have_equal_widths && options.header.is_some() => Ok(Format::Edges),
        _ if is_metis && have_equal_widths => {
            let refusal = Kind::Ambiguous.says("this could be METIS or an edge list");
            refusal
                .set("format", "metis", "")
                .set("header", false, "if each row is an edge")
                .refuse()
        }
        _ if is_metis => Ok(Format::Metis),
        // The size line of a square matrix, above pairs of indices.
        [height, width, _]
            if height == width && !have_equal_widths && rows.all(|row| words(row).count() == 2) =>
        {
            Ok(Format::MatrixMarket)
        }
        _ => Ok(Format::Edges),
    }
}
