//! The formats graph6 and sparse6 of Brendan McKay's nauty: a graph on each line, with vertices numbered from 0.
//!
//! A graph's *code* is its line without a header. Each character from `?` to `~` holds six bits, the highest first. A code
//! starts with the number of vertices, after a `:` in sparse6. The rest is its *body*: a bit for each pair in graph6, and a
//! list of the edges in sparse6.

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

/// A code after [`split`].
struct Sections<'t> {
    is_sparse: bool,
    order: u64,
    body: &'t [u8],
}

/// The line without blanks at its ends, and without a header. Any line may have a header, since files may have been joined.
pub(super) fn code_of(line: &[u8]) -> &[u8] {
    let line = line.trim_ascii();
    HEADERS.iter().find_map(|header| line.strip_prefix(*header)).unwrap_or(line)
}

/// Whether `text`, the start of a file, is in one of the two formats. `text` may end within a line unless `is_whole`. An ordinary
/// word can be valid graph6 by chance, so every complete line must be valid, unless the first has a header.
pub(super) fn is_start(text: &[u8], is_whole: bool) -> bool {
    let is_line_end = |byte: &u8| b"\n\r".contains(byte);
    let end_of_complete_lines =
        if is_whole { Some(text.len()) } else { text.iter().rposition(is_line_end) };
    let Some(end) = end_of_complete_lines else {
        // The first line is cut short, so its characters can be checked, but not its length.
        return text.len() >= CONVINCING_BYTES && split(code_of(text)).is_ok();
    };
    let mut lines =
        text[..end].split(is_line_end).map(<[u8]>::trim_ascii).filter(|line| !line.is_empty());
    let Some(first) = lines.next() else { return false };
    let has_header = code_of(first) != first;
    has_header || (is_valid(first) && lines.all(is_valid))
}

/// Whether `line` is a whole code. A body of sparse6 may have any length.
fn is_valid(line: &[u8]) -> bool {
    split(code_of(line)).is_ok_and(|Sections { is_sparse, order, body }| {
        is_sparse || check_length(order, body).is_ok()
    })
}

/// Reads the graph on the next line that has a code. `None` at the end of the file.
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
    // A limit tests the values of pairs.
    options.refuse_limit("graph6 and sparse6 have none")?;
    let Sections { is_sparse, order, body } = split(code)?;
    // This refuses an `order` that does not fit a `Vertex`, so the decoders may cast.
    let names = declared_vertices(order)?.counting_from_zero();
    let edges = if is_sparse { sparse6_edges(order, body) } else { graph6_edges(order, body)? };
    // A few characters of sparse6 can declare billions of vertices. This refuses a graph with too many that are in no edge.
    check_unlisted(names.count(), edges.len() as u64)?;
    // The option `format` has one name for both formats.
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

/// Checks the characters of a code, and reads its number of vertices. The length of the body is not checked.
fn split(code: &[u8]) -> Result<Sections<'_>> {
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
    if let Some(index) = code.iter().position(|byte| !(ZERO..=b'~').contains(byte)) {
        // The message counts from 1, and counts the `:` too.
        return malformed(format!(
            "character {} is not from ? to ~, as those of graph6 are",
            index + 1 + usize::from(is_sparse)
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
    let order = digits.iter().fold(0, |order, digit| order << BITS | u64::from(digit - ZERO));
    Ok(Sections { is_sparse, order, body })
}

fn bits_of(body: &[u8]) -> impl Iterator<Item = bool> {
    body.iter().flat_map(|byte| (0..BITS).rev().map(move |shift| (byte - ZERO) >> shift & 1 == 1))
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

/// Decodes sparse6. Each entry is a bit and then a vertex, in the `width` bits that `order − 1` needs. A set bit first moves the
/// current vertex on by one. Then the entry's vertex is compared with the current vertex:
///
/// - If it is greater, it becomes the current vertex.
/// - If it is less, the two are an edge, unless the current vertex has passed the last vertex, which ends the graph.
/// - If it is equal, the entry is a loop, and is dropped.
///
/// The body is padded with ones. A whole entry of padding thus has a vertex of `order − 1` or more, and makes no edge.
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
