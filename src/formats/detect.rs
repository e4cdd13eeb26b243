//! Tells which format a file is in, when no option names it.
//!
//! The tests run from the surest to the weakest: a banner or a header, the file's extension, and last the shape of rows of
//! whole numbers. Whatever is left is `Format::Edges`, which stands for any table: a list of pairs, or a matrix.

use super::fields::{whole_number, words};
use super::lines::Lines;
use super::{Format, Input, ReadOptions, dimacs, foreign, graph6, matrix_market, metis};
use crate::diagnostic::Kind;
use crate::error::Result;
use crate::host::memory::List;

/// Looks only at the head of `lines`, which is the buffered start of the file, and consumes nothing.
pub(super) fn detect(lines: &Lines, options: &ReadOptions) -> Result<Format> {
    let non_blank = lines.head_lines().map(<[u8]>::trim_ascii).filter(|line| !line.is_empty());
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
    // Formats that we do not read, such as GML, are refused whatever the file's extension claims.
    foreign::refuse_text(lines.head_lines())?;
    by_extension(&lines.name).map_or_else(|| by_shape(lines, options), Ok)
}

fn by_extension(name: &str) -> Option<Format> {
    let name = name.to_ascii_lowercase();
    let (_, extension) = name.trim_end_matches(".gz").rsplit_once('.')?;
    // Lists of pairs are named `.matrix` too, so that extension decides nothing.
    Format::named(extension).filter(|&format| format != Format::Matrix)
}

/// Tells apart the formats that may start with a row of whole numbers: METIS, Matrix Market without its banner, and tables.
fn by_shape(lines: &Lines, options: &ReadOptions) -> Result<Format> {
    let trimmed = lines.head_lines().map(<[u8]>::trim_ascii);
    let mut rows = trimmed.filter(|line| !line.is_empty() && !line.starts_with(b"%"));
    let numbers = |line: &[u8]| words(line).map(whole_number).collect::<Option<List<u64>>>();
    let Some(first) = rows.next().and_then(numbers) else { return Ok(Format::Edges) };
    // A table's rows are all as wide as the first. METIS has a row of neighbours for each vertex, so its widths mostly differ.
    let is_rectangular = rows.clone().all(|row| words(row).count() == first.len());
    let may_be_metis = if lines.is_all_in_head() {
        reads_as_metis(lines)
    } else {
        // The start of a longer file can only be checked for signs. A METIS header begins with the number of vertices.
        !is_rectangular && metis::is_header(&first) && rows.clone().count() as u64 <= first[0]
    };
    // Matrix Market has the sizes `ROWS COLUMNS ENTRIES` of a square matrix, above pairs of indices.
    let has_sizes = matches!(first[..], [height, width, _] if height == width);
    match (is_rectangular, may_be_metis) {
        // The rows `3 3`, `2 3`, `1 3`, `1 2` are a triangle in METIS, and also four pairs. The option `header` is only for
        // tables, so either value of it settles the question.
        (true, true) if options.header.is_none() => Kind::Ambiguous
            .says("this could be METIS or an edge list")
            .set("format", "metis", "")
            .set("header", false, "if each row is an edge")
            .refuse(),
        (false, true) => Ok(Format::Metis),
        (false, false) if has_sizes && rows.all(|row| words(row).count() == 2) => {
            Ok(Format::MatrixMarket)
        }
        _ => Ok(Format::Edges),
    }
}

/// Whether a copy of the head is valid METIS with an edge. Without that edge, the lone pair `5 0` would pass as five isolated
/// vertices. This trial accepts all doubts, and leaves them to the real reading.
fn reads_as_metis(lines: &Lines) -> bool {
    let options = ReadOptions { accept: Kind::DOUBTS.to_vec(), ..ReadOptions::default() };
    let read = |copy: &mut Lines| metis::read(copy, &options)?.graph.edge_count();
    Lines::read(Input::new("", lines.head()), None, read).is_ok_and(|count| count > 0)
}
