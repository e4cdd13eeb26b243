//! Which format a file is in, from its first lines and then from its name.

use super::fields::{whole_number, words};
use super::lines::Lines;
use super::{Format, Input, ReadOptions, dimacs, foreign, graph6, matrix_market, metis};
use crate::diagnostic::Kind;
use crate::error::Result;
use crate::host::memory::List;

pub(super) fn detect(lines: &Lines, options: &ReadOptions) -> Result<Format> {
    let mut filled = lines.head_lines().map(<[u8]>::trim_ascii).filter(|line| !line.is_empty());
    let Some(first) = filled.clone().next() else {
        return Kind::Ambiguous
            .says("it is empty")
            .set("format", "edges", "for an empty graph")
            .refuse();
    };
    if matrix_market::is_banner(first) {
        return Ok(Format::MatrixMarket);
    }
    if filled.clone().find(|line| !dimacs::is_remark(line)).is_some_and(dimacs::is_header) {
        return Ok(Format::Dimacs);
    }
    if graph6::is_start(lines.head(), lines.is_whole()) {
        return Ok(Format::Graph6);
    }
    foreign::refuse_text(lines.head_lines())?;
    let name = lines.name.to_ascii_lowercase();
    if let Some(format) = name
        .trim_end_matches(".gz")
        .rsplit_once('.')
        .and_then(|(_, extension)| Format::named(extension))
        // Lists of pairs are called so too, and a matrix is told from its rows.
        .filter(|&format| format != Format::Matrix)
    {
        return Ok(format);
    }
    let numbers = |line: &[u8]| words(line).map(whole_number).collect::<Option<List<u64>>>();
    let Some(header) = filled.find(|line| !line.starts_with(b"%")).and_then(numbers) else {
        return Ok(Format::Edges);
    };
    let mut rows = filled.filter(|line| !line.starts_with(b"%"));
    let is_even = rows.clone().all(|row| words(row).count() == header.len());
    let is_metis = if lines.is_whole() {
        let options = ReadOptions { accept: Kind::DOUBTS.to_vec(), ..ReadOptions::default() };
        let read = |copy: &mut Lines| metis::read(copy, &options)?.graph.edge_count();
        Lines::read(Input::new("", lines.head()), None, read).is_ok_and(|count| count > 0)
    } else {
        !is_even && metis::is_header(&header) && rows.clone().count() as u64 <= header[0]
    };
    match header[..] {
        _ if is_even && options.header.is_some() => Ok(Format::Edges),
        _ if is_metis && is_even => {
            let refusal = Kind::Ambiguous.says("this could be METIS or an edge list");
            refusal
                .set("format", "metis", "")
                .set("header", false, "if each row is an edge")
                .refuse()
        }
        _ if is_metis => Ok(Format::Metis),
        [height, width, _]
            if height == width && !is_even && rows.all(|row| words(row).count() == 2) =>
        {
            Ok(Format::MatrixMarket)
        }
        _ => Ok(Format::Edges),
    }
}
