//! PACE and DIMACS files, which differ only in a letter before each edge.
//!
//! `c` starts a comment, `p WORD VERTICES EDGES` is the header, and `n VERTEX COST` sets a cost.
//! An edge (`e`) or an arc (`a`) may have a weight, which is its score.

use super::collector::{Collector, declared_vertices};
use super::fields::{Parsed, cost, count, counted, quoted, two_numbers, words};
use super::lines::Lines;
use super::{GraphFile, Names, ReadOptions};
use crate::error::Result;

pub(super) fn read(lines: &mut Lines, options: &ReadOptions) -> Result<GraphFile> {
    let (names, promised) = lines.parse_first(is_remark, parse_header)?;
    let mut collector = Collector::new(options);
    while lines.advance()? {
        read_line(lines.text(), &names, &mut collector).map_err(|cause| lines.fault(cause))?;
    }
    let (listed, loops) = (collector.listed(), collector.loops);
    let file = collector.finish(lines, names)?;
    // Files that list both directions count either the lines or the edges.
    let distinct = file.graph.edge_count()? as u64;
    if ![listed, distinct, distinct + loops].contains(&promised) {
        let promised = counted(promised, "edge");
        return Err(lines
            .file_fault(format_args!("the header promises {promised}, but {listed} were found")));
    }
    Ok(file)
}

/// Blank lines, comments, and the DIMACS lines on geometry and generators.
pub(super) fn is_remark(line: &[u8]) -> bool {
    matches!(words(line).next(), None | Some([b'c' | b'C' | b'#' | b'%', ..] | b"d" | b"v" | b"x"))
}

pub(super) fn is_header(line: &[u8]) -> bool {
    let mut words = words(line);
    matches!(words.next(), Some(b"p" | b"P"))
        && words.clone().count() == 3
        && words.skip(1).all(|word| word.iter().all(u8::is_ascii_digit))
}

fn parse_header(line: &[u8]) -> Parsed<(Names, u64)> {
    if !is_header(line) {
        return Err(format!(
            "{} is not a header such as \"p edge VERTICES EDGES\" (see --format)",
            quoted(line)
        ));
    }
    let mut words = words(line);
    Ok((declared_vertices(count(words.nth(2), "vertices")?)?, count(words.next(), "edges")?))
}

#[inline]
fn read_line(line: &[u8], names: &Names, collector: &mut Collector) -> Parsed<()> {
    if let Some([u, v]) = two_numbers(line.strip_prefix(b"e ").unwrap_or(line), b' ') {
        return collector.add_scored(names.numbered_vertex(u)?, names.numbered_vertex(v)?, None);
    }
    let mut words = words(line);
    match [(); 5].map(|()| words.next()) {
        [Some(u @ [b'0'..=b'9', ..]), Some(v), weight @ None, ..]
        | [Some(b"e" | b"E" | b"a"), Some(u), Some(v), weight, None] => {
            collector.add_scored(names.resolve(u)?, names.resolve(v)?, weight)
        }
        [Some(b"n" | b"N"), Some(vertex), Some(value), None, _] => {
            collector.costs.set(names.resolve(vertex)? as usize, cost(value)?);
            Ok(())
        }
        [Some(b"p" | b"P"), ..] => Err("this is a second header".to_owned()),
        _ if is_remark(line) => Ok(()),
        _ => Err(format!("{} is not an edge", quoted(line))),
    }
}
