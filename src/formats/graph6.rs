//! The formats graph6 and sparse6 of Brendan McKay's nauty: a graph on each line, with vertices numbered from 0.
//!
//! Each character from `?` to `~` holds six bits. A line starts with the number of vertices. In graph6 a bit for each pair
//! follows. A line of sparse6 starts with `:`, and lists the edges.

use super::collector::{check_unlisted, declared_vertices};
use super::fields::malformed;
use super::lines::Lines;
use super::{GraphFile, ReadOptions, Reading};
use crate::base::cost::Costs;
use crate::base::graph::{Graph, Vertex};
use crate::diagnostic::Kind;
use crate::error::Result;
use crate::host::memory::List;

const HEADERS: [&[u8]; 2] = [b">>graph6<<", b">>sparse6<<"];
/// The character whose six bits are all 0.
const ZERO: u8 = b'?';
const BITS: u32 = 6;
/// A first line of this many valid characters is taken for graph6 before its end is seen. A large graph's line may not fit
/// the buffer.
const CONVINCING_BYTES: usize = 1 << 16;

/// The line without blanks, and without a header, which may stand before the first graph of each joined file.
pub(super) fn code_of(line: &[u8]) -> &[u8] {
    let line = line.trim_ascii();
    HEADERS.iter().find_map(|header| line.strip_prefix(*header)).unwrap_or(line)
}

/// Whether `text`, the start of a file, is in one of the two formats. `text` may end within a line unless `is_whole`. An
/// ordinary word can be valid graph6 by chance, so without a header every complete line must be valid.
pub(super) fn is_start(text: &[u8], is_whole: bool) -> bool {
    let end = if is_whole {
        Some(text.len())
    } else {
        text.iter().rposition(|byte| b"\n\r".contains(byte))
    };
    let Some(end) = end else {
        return text.len() >= CONVINCING_BYTES && split(code_of(text)).is_ok();
    };
    let mut codes = text[..end]
        .split(|byte| b"\n\r".contains(byte))
        .map(<[u8]>::trim_ascii)
        .filter(|line| !line.is_empty())
        .peekable();
    let is_valid = |code| {
        split(code)
            .is_ok_and(|(is_sparse, order, body)| is_sparse || check_length(order, body).is_ok())
    };
    let has_header = codes.peek().is_some_and(|first| code_of(first) != *first);
    has_header || codes.peek().is_some() && codes.all(|line| is_valid(code_of(line)))
}

/// Reads the graph on the next line that is not blank.
pub(super) fn next(lines: &mut Lines, options: &ReadOptions) -> Result<Option<GraphFile>> {
    while lines.advance()? {
        if let code @ [_, ..] = code_of(lines.text()) {
            return parse(code, options).map(Some);
        }
    }
    Ok(None)
}

/// Reads a file of one graph.
pub(super) fn read(lines: &mut Lines, options: &ReadOptions) -> Result<GraphFile> {
    let Some(file) = next(lines, options)? else { return malformed("it holds no graph") };
    if next(lines, options)?.is_some() {
        let cause = "here is a second graph, and many graphs are taken only by \"cvd solve\" without further files";
        return Kind::Malformed.says(cause).edit("give one line of the file").refuse();
    }
    Ok(file)
}

fn parse(code: &[u8], options: &ReadOptions) -> Result<GraphFile> {
    options.refuse_limit("graph6 and sparse6 have none")?;
    let (is_sparse, order, body) = split(code)?;
    let names = declared_vertices(order)?.counting_from_zero();
    let edges = if is_sparse { sparse6_edges(order, body) } else { graph6_edges(order, body)? };
    // Refuses a declared number of vertices that is far beyond the ends of the edges.
    check_unlisted(names.count(), edges.len() as u64)?;
    let reading = Reading::of(if is_sparse { "sparse6" } else { "graph6" }, "graph6");
    let graph = Graph::from_parts(names.count(), edges, Costs::default());
    Ok(GraphFile {
        graph,
        names,
        notes: Vec::new(),
        reading,
        items: Vec::new(),
        options: options.clone(),
    })
}

/// Splits a code into: whether it is sparse6, its number of vertices, and the characters that hold the edges.
fn split(code: &[u8]) -> Result<(bool, u64, &[u8])> {
    let (is_sparse, code) = match code {
        [b':', rest @ ..] => (true, rest),
        [b'&', ..] => {
            return malformed(
                "this is digraph6, and edges have no direction here: convert it by nauty's underlyingg",
            );
        }
        [b';', ..] => {
            return malformed("this is incremental sparse6: convert it by nauty's copyg -s");
        }
        _ => (false, code),
    };
    if let Some(place) = code.iter().position(|byte| !(ZERO..=b'~').contains(byte)) {
        return malformed(format!(
            "character {} is not from ? to ~, as those of graph6 are",
            place + 1 + usize::from(is_sparse)
        ));
    }
    // The number of vertices is one digit in base 64, or three after `~`, or six after `~~`.
    let (digit_count, rest) = match code {
        [b'~', b'~', rest @ ..] => (6, rest),
        [b'~', rest @ ..] => (3, rest),
        _ => (1, code),
    };
    let Some((digits, body)) = rest.split_at_checked(digit_count) else {
        return malformed("the line ends within its number of vertices");
    };
    Ok((
        is_sparse,
        digits.iter().fold(0, |order, digit| order << BITS | u64::from(digit - ZERO)),
        body,
    ))
}

fn bits_of(body: &[u8]) -> impl Iterator<Item = bool> {
    body.iter().flat_map(|byte| (0..BITS).rev().map(move |place| (byte - ZERO) >> place & 1 == 1))
}

/// Checks that the `body` of a graph6 code has one bit for each pair, and is padded with zeros.
fn check_length(order: u64, body: &[u8]) -> Result<()> {
    let pairs = u128::from(order) * u128::from(order.saturating_sub(1)) / 2;
    let length = pairs.div_ceil(BITS.into());
    if length != body.len() as u128 {
        return malformed(format!(
            "{order} vertices need {length} more characters, and the line has {}",
            body.len()
        ));
    }
    let padding = (length * u128::from(BITS) - pairs) as u32;
    match body.last() {
        Some(last) if (last - ZERO).trailing_zeros() < padding => {
            malformed("the last character has bits past the last pair")
        }
        _ => Ok(()),
    }
}

/// Decodes graph6, whose bits are the upper triangle of the adjacency matrix, column by column.
fn graph6_edges(order: u64, body: &[u8]) -> Result<List<[Vertex; 2]>> {
    check_length(order, body)?;
    let pairs = (0..order as Vertex).flat_map(|v| (0..v).map(move |u| [u, v]));
    Ok(pairs.zip(bits_of(body)).filter_map(|(pair, is_edge)| is_edge.then_some(pair)).collect())
}

/// Decodes sparse6. Each entry is a bit and a vertex. A set bit first moves the current vertex on by one. If the entry's
/// vertex is greater than the current vertex, it becomes the current vertex. If it is less, the two are an edge. If it is
/// equal, the loop is dropped. The padding at the end makes no edge: an entry there has the greatest vertex that its bits hold.
fn sparse6_edges(order: u64, body: &[u8]) -> List<[Vertex; 2]> {
    let width = u64::BITS - order.saturating_sub(1).leading_zeros();
    let (mut bits, mut edges, mut current) = (bits_of(body), List::new(), 0);
    while let Some(moves_on) = bits.next()
        && let Some(vertex) =
            (0..width).try_fold(0, |vertex, _| Some(vertex << 1 | u64::from(bits.next()?)))
    {
        current += u64::from(moves_on);
        if vertex < current && current < order {
            edges.push([vertex as Vertex, current as Vertex]);
        }
        current = current.max(vertex);
    }
    edges
}
