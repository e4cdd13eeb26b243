//! METIS: a header `VERTICES EDGES [FMT [NCON]]`, and then a line of neighbours for each vertex.
//!
//! The three digits of `FMT` say whether lines start with a size, go on with `NCON` vertex weights, and
//! have a weight after each neighbour. The first vertex weight is the cost.

use super::collector::{Collector, Directions, declared_vertices};
use super::fields::{cost, counted, malformed, score, whole_number, words};
use super::lines::Lines;
use super::{GraphFile, Names, ReadOptions, Reading};
use crate::base::graph::{Adjacency, Vertex};
use crate::diagnostic::{Kind, quoted};
use crate::error::Result;
use crate::host::memory::List;

struct MetisHeader {
    names: Names,
    edges: u64,
    has_sizes: bool,
    /// How many vertex weights each line has.
    vertex_weights: u64,
    has_edge_weights: bool,
}

/// Whether the numbers of a line fit `VERTICES EDGES [FMT [NCON]]`.
pub(super) fn is_header(numbers: &[u64]) -> bool {
    matches!(
        numbers,
        [_, _]
            | [_, _, 0 | 1 | 10 | 11 | 100 | 101 | 110 | 111]
            | [_, _, 0 | 1 | 10 | 11 | 100 | 101 | 110 | 111, _]
    )
}

fn parse_header(line: &[u8]) -> Result<MetisHeader> {
    let numbers = words(line)
        .take(5)
        .map(whole_number)
        .collect::<Option<Vec<_>>>()
        .filter(|numbers| is_header(numbers));
    let Some(numbers) = numbers else {
        let cause =
            format!("{} is not a METIS header, \"VERTICES EDGES [FMT [NCON]]\"", quoted(line));
        return Kind::Malformed.says(cause).give("format", "if it is in another").refuse();
    };
    let (vertices, edges) = (numbers[0], numbers[1]);
    let (format, ncon) = (numbers.get(2).unwrap_or(&0), *numbers.get(3).unwrap_or(&1));
    Ok(MetisHeader {
        names: declared_vertices(vertices)?,
        edges,
        has_sizes: format / 100 == 1,
        vertex_weights: if format / 10 % 10 == 1 { ncon.max(1) } else { 0 },
        has_edge_weights: format % 10 == 1,
    })
}

pub(super) fn read(lines: &mut Lines, options: &ReadOptions) -> Result<GraphFile> {
    let is_comment = |line: &[u8]| line.trim_ascii_start().starts_with(b"%");
    let header = lines
        .parse_header_line(|line| is_comment(line) || line.trim_ascii().is_empty(), parse_header)?;
    let mut collector = Collector::new(options, Reading::of("METIS", "metis"));
    // The collector gets each edge once, from its lesser end.
    collector.directions = Directions::One;
    let mut edge_weights = List::new();
    if header.vertex_weights > 1 {
        collector.notes.note(format!(
            "took the first of {} vertex weights as the cost",
            header.vertex_weights
        ));
    }
    // The line of each vertex so far, for messages.
    let mut line_numbers = List::new();
    // Each edge is listed from both ends. `forwards` has the listings from the lesser end, which make the edges. `backwards`
    // has those from the greater end, which are only checked against them. Both hold the lesser end first.
    let (mut forwards, mut backwards) = (List::<[Vertex; 2]>::new(), List::new());
    while lines.advance()? {
        let (line, vertex) = (lines.text(), line_numbers.len() as Vertex);
        if is_comment(line) || (vertex == header.names.count() && line.trim_ascii().is_empty()) {
            continue;
        }
        if vertex == header.names.count() {
            return malformed(format!(
                "the header promises {vertex} vertices, but here is another"
            ));
        }
        line_numbers.push(lines.number());
        let mut words = words(line);
        read_vertex_weights(&mut words, vertex, &header, &mut collector)?;
        while let Some(word) = words.next() {
            let other = header.names.resolve(word)?;
            let weight =
                if header.has_edge_weights { Some(next_weight(&mut words)?) } else { None };
            if let (Some(weight), Some(_)) = (weight, collector.limit) {
                let weight = score(weight)?;
                edge_weights.push(([vertex.min(other), vertex.max(other)], weight));
            }
            if other < vertex {
                backwards.push([other, vertex]);
            } else {
                forwards.extend((other > vertex).then_some([vertex, other]));
                collector.add_with_field(vertex, other, weight)?;
            }
        }
    }
    check_edge_weights(edge_weights)?;
    // An editor may strip blank lines from the end. That is harmless if their vertices have no edges and no weights.
    let missing_rows = header.names.count() as usize - line_numbers.len();
    if forwards.iter().any(|&[_, later]| later as usize >= line_numbers.len())
        || (missing_rows > 0 && header.vertex_weights > 0)
    {
        let (promised, found) = (header.names.count(), line_numbers.len());
        return malformed(format!(
            "the header promises {promised} vertices, but {found} were found"
        ));
    }
    let distinct = check_symmetry([forwards, backwards], &line_numbers)?;
    // Writers differ in whether the header counts self-loops, repeats and both directions.
    if ![distinct, distinct + collector.loops, collector.listed(), 2 * distinct]
        .contains(&header.edges)
    {
        let promised = counted(header.edges, "edge");
        return malformed(format!("the header promises {promised}, but {distinct} were found"));
    }
    if missing_rows > 0 {
        let missing = counted(missing_rows as u64, "missing line");
        collector.notes.note(format!("took {missing} at the end as blank"));
    }
    collector.finish(header.names)
}

/// Checks that both ends list each edge, and returns the number of distinct edges.
fn check_symmetry(listings: [List<[Vertex; 2]>; 2], line_numbers: &[u64]) -> Result<u64> {
    let [forwards, backwards] =
        listings.map(|pairs| Adjacency::from_edges(line_numbers.len(), &pairs));
    if let Some(vertex) = forwards
        .vertices()
        .find(|&vertex| forwards.neighbours(vertex) != backwards.neighbours(vertex))
    {
        let mut near = forwards.neighbours(vertex).iter().chain(backwards.neighbours(vertex));
        let other = near
            .find(|&&other| forwards.adjacent(vertex, other) != backwards.adjacent(vertex, other))
            .map_or(0, |other| other + 1);
        let cause = format!("only one of {} and {other} lists the other", vertex + 1);
        return Kind::Malformed.says(cause).at_line(line_numbers[vertex as usize]).refuse();
    }
    Ok(forwards.edge_count() as u64)
}

/// Refuses an edge with two different weights, since a limit (`threshold` or `max-distance`) could pass one and fail the other.
/// `edge_weights` is filled only if there is a limit.
fn check_edge_weights(mut edge_weights: List<([Vertex; 2], f64)>) -> Result<()> {
    edge_weights.sort_unstable_by_key(|&(edge, _)| edge);
    for pair in edge_weights.windows(2) {
        let ((edge @ [u, v], one), (next_edge, other)) = (pair[0], pair[1]);
        if edge == next_edge && one != other {
            return malformed(format!(
                "the edge between {} and {} has the weights {one} and {other}: both ends must list the same",
                u + 1,
                v + 1
            ));
        }
    }
    Ok(())
}

fn next_weight<'a>(words: &mut impl Iterator<Item = &'a [u8]>) -> Result<&'a [u8]> {
    words
        .next()
        .map_or_else(|| malformed("a weight or a size is missing at the end of the line"), Ok)
}

/// Consumes the size and the vertex weights at the start of a line, and takes the first weight as the cost.
fn read_vertex_weights<'a>(
    words: &mut impl Iterator<Item = &'a [u8]>,
    vertex: Vertex,
    header: &MetisHeader,
    collector: &mut Collector,
) -> Result<()> {
    for place in 0..header.vertex_weights.saturating_add(header.has_sizes.into()) {
        let weight = cost(next_weight(words)?)?;
        if place == u64::from(header.has_sizes) {
            collector.costs.set(vertex as usize, weight);
        }
    }
    Ok(())
}
