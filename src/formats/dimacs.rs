//! PACE and DIMACS files, which differ only in a letter before each edge.
//!
//! `c` starts a comment, `p WORD VERTICES EDGES` is the header, and `n VERTEX COST` sets a cost.

use super::collector::{Collector, declared_vertices};
use super::fields::{Parsed, cost, count, counted, quoted, words};
use super::lines::Lines;
use super::{GraphFile, Names};
use crate::error::Result;

pub(super) fn read(lines: &mut Lines) -> Result<GraphFile> {
    let (names, promised) = read_header(lines)?;
    let mut collector = Collector::default();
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

/// Comments, and the DIMACS lines on geometry and generators, which do not bear on the graph.
fn is_remark(first_word: &[u8]) -> bool {
    matches!(first_word, [b'c' | b'C' | b'#' | b'%', ..] | b"d" | b"v" | b"x")
}

fn read_header(lines: &mut Lines) -> Result<(Names, u64)> {
    while lines.advance()? {
        if words(lines.text()).next().is_some_and(|first| !is_remark(first)) {
            return parse_header(lines.text()).map_err(|cause| lines.fault(cause));
        }
    }
    Err(lines.file_fault("there is no header such as \"p edge VERTICES EDGES\""))
}

fn parse_header(line: &[u8]) -> Parsed<(Names, u64)> {
    let mut words = words(line);
    if !matches!(words.next(), Some(b"p" | b"P")) || words.clone().count() != 3 {
        return Err(format!(
            "expected a header such as \"p edge VERTICES EDGES\", not {}",
            quoted(line)
        ));
    }
    Ok((declared_vertices(count(words.nth(1), "vertices")?)?, count(words.next(), "edges")?))
}

#[inline]
fn read_line(line: &[u8], names: &Names, collector: &mut Collector) -> Parsed<()> {
    let mut words = words(line);
    match [words.next(), words.next(), words.next(), words.next()] {
        [Some(u @ [b'0'..=b'9', ..]), Some(v), None, _]
        | [Some(b"e" | b"E"), Some(u), Some(v), None] => {
            collector.add(names.resolve(u)?, names.resolve(v)?);
        }
        [Some(b"n" | b"N"), Some(vertex), Some(value), None] => {
            collector.costs.set(names.resolve(vertex)? as usize, cost(value)?)
        }
        [Some(b"p" | b"P"), ..] => return Err("this is a second header".to_owned()),
        [Some(first), ..] if !is_remark(first) => {
            return Err(format!("{} is not an edge", quoted(line)));
        }
        _ => {}
    }
    Ok(())
}
