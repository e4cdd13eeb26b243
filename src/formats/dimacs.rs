//! PACE and DIMACS files, which differ only in a letter before each edge.
//!
//! | line | meaning |
//! | --- | --- |
//! | `p WORD VERTICES EDGES` | the header, before which only *remarks* may stand |
//! | `U V` | an edge in PACE, which takes no weight |
//! | `e U V [WEIGHT]`, `a U V [WEIGHT]` | an edge or an arc in DIMACS, whose weight is its score |
//! | `n VERTEX COST` | a cost |
//! | `v VERTEX NUMBER` | a cost in the weighted clique benchmarks, but a coordinate in the specification |
//! | `s ...`, `b ...`, `l ...` | an appended solution, its bound and its labels, which are dropped with a note |
//! | `c ...`, `d ...`, `x ...`, any other `v ...` | remarks, which are skipped: comments, geometry, a generator's parameters |
//!
//! The `v` lines count as costs unless the file has `n` lines or shows that it has coordinates. It shows that by a line
//! `d DIMENSION METRIC`, or by a `v` line whose first number is no vertex.

use super::collector::{Collector, declared_vertices};
use super::fields::{cost, count, counted, malformed, words};
use super::lines::Lines;
use super::{GraphFile, Names, ReadOptions, Reading};
use crate::base::cost::Cost;
use crate::base::graph::Vertex;
use crate::base::sort::SharedSort;
use crate::diagnostic::{Kind, quoted};
use crate::error::Result;
use crate::host::memory::List;

/// A vertex, the line that gives its cost, and that cost.
type CostLine = (Vertex, u64, Cost);

/// What the lines other than edges have said. It is held until the end of the file, since any line may still show that the
/// `v` lines are no costs.
#[derive(Default)]
struct OtherLines {
    n_lines: List<CostLine>,
    v_lines: List<CostLine>,
    /// Whether the `v` lines are known to be coordinates.
    has_coordinates: bool,
    /// How many lines of an appended solution were passed over.
    solution_lines: u64,
}

impl OtherLines {
    /// Gives `collector` the costs, and the notes on these lines. A cost may be repeated, but two different costs for one
    /// vertex are refused.
    fn apply(self, collector: &mut Collector) -> Result<()> {
        collector.notes.dropped(self.solution_lines, "solution line", "");
        let takes_v_lines = self.n_lines.is_empty() && !self.has_coordinates;
        if !self.v_lines.is_empty() {
            let verb = if takes_v_lines { "took" } else { "did not take" };
            collector.notes.note(format!("{verb} the v lines as costs"));
        }
        let mut given = if takes_v_lines { self.v_lines } else { self.n_lines };
        given.shared_sort_by_key(|&(vertex, line, _)| (vertex, line));
        for pair in given.windows(2) {
            if let [(vertex, _, earlier), (other, line, later)] = pair
                && vertex == other
                && earlier != later
            {
                let cause = format!("vertex {} already has the cost {earlier}", vertex + 1);
                return Kind::Ambiguous
                    .says(cause)
                    .edit("keep one of the two lines")
                    .at_line(*line)
                    .refuse();
            }
        }
        given.into_iter().for_each(|(vertex, _, cost)| collector.costs.set(vertex as usize, cost));
        Ok(())
    }
}

/// Parses a cost that will be stored, and checks that there is memory for a long one.
fn stored_cost(word: &[u8]) -> Result<Cost> {
    cost(word).inspect(Cost::require_memory)
}

/// Whether this is a line `d DIMENSION METRIC`.
fn is_geometry(line: &[u8]) -> bool {
    words(line).next() == Some(b"d") && words(line).count() > 2
}

pub(super) fn read(lines: &mut Lines, options: &ReadOptions) -> Result<GraphFile> {
    // `parse_header_line` skips the remarks before the header, so first look for a `d` line in those that are buffered.
    let has_coordinates = lines.head_lines().take_while(|line| is_remark(line)).any(is_geometry);
    let mut others = OtherLines { has_coordinates, ..OtherLines::default() };
    let (names, promised) = lines.parse_header_line(is_remark, parse_header)?;
    let mut collector = Collector::new(options, Reading::of("PACE or DIMACS", "dimacs"));
    loop {
        // Runs of lines such as `1 2` or `e 1 2` take the fast path, and `read_line` gets every other line.
        lines.advance_over_pairs((b"", b' '), |pair| collector.add_numbered(&names, pair))?;
        lines.advance_over_pairs((b"e ", b' '), |pair| collector.add_numbered(&names, pair))?;
        if !lines.advance()? {
            break;
        }
        read_line(lines, &names, &mut collector, &mut others)?;
    }
    others.apply(&mut collector)?;
    let (listed, loops) = (collector.listed(), collector.loops);
    let file = collector.finish(names)?;
    // A count that does not match is a sign of a truncated file. But a file may list each edge in both directions, so the
    // header may count the edge lines (`listed`), or the distinct edges with or without the loops.
    let distinct = file.graph.edge_count()? as u64;
    if ![listed, distinct, distinct + loops].contains(&promised) {
        let promised = counted(promised, "edge");
        return malformed(format!("the header promises {promised}, but {listed} were found"));
    }
    Ok(file)
}

/// Whether the line is blank or a remark. A `v` line counts, so `read_line` looks for a cost before it asks this.
pub(super) fn is_remark(line: &[u8]) -> bool {
    matches!(words(line).next(), None | Some([b'c' | b'C' | b'#' | b'%', ..] | b"d" | b"v" | b"x"))
}

/// Whether this is a line `p WORD VERTICES EDGES`, with any word.
pub(super) fn is_header(line: &[u8]) -> bool {
    let mut words = words(line);
    matches!(words.next(), Some(b"p" | b"P"))
        && words.clone().count() == 3
        && words.skip(1).all(|word| word.iter().all(u8::is_ascii_digit))
}

/// Returns the vertices, and the number of edges that the header promises.
fn parse_header(line: &[u8]) -> Result<(Names, u64)> {
    if !is_header(line) {
        let cause = format!("{} is not a header such as \"p edge VERTICES EDGES\"", quoted(line));
        return Kind::Malformed.says(cause).give("format", "if it is in another").refuse();
    }
    let mut words = words(line);
    Ok((declared_vertices(count(words.nth(2), "vertices")?)?, count(words.next(), "edges")?))
}

/// Reads the current line, which comes after the header.
#[inline]
fn read_line(
    lines: &Lines,
    names: &Names,
    collector: &mut Collector,
    others: &mut OtherLines,
) -> Result<()> {
    let line = lines.text();
    let mut words = words(line);
    // No line with data has over four words, so a `None` in the patterns marks the end of the line.
    match [(); 5].map(|()| words.next()) {
        [Some(u @ [b'0'..=b'9', ..]), Some(v), weight @ None, ..]
        | [Some(b"e" | b"E" | b"a"), Some(u), Some(v), weight, None] => {
            collector.add_with_field(names.resolve(u)?, names.resolve(v)?, weight)
        }
        [Some(b"n" | b"N"), Some(vertex), Some(value), None, _] => {
            others.n_lines.push((names.resolve(vertex)?, lines.number(), stored_cost(value)?));
            Ok(())
        }
        [Some(b"v"), Some(vertex), Some(value), None, _] => {
            match (names.resolve(vertex), stored_cost(value)) {
                (Ok(vertex), Ok(value)) => others.v_lines.push((vertex, lines.number(), value)),
                (Err(_), _) => others.has_coordinates = true,
                // A coordinate need not be a valid cost. Without a sign of coordinates so far, the line is a faulty cost.
                (Ok(_), Err(_)) if others.has_coordinates => (),
                (Ok(_), Err(cause)) => return Err(cause),
            }
            Ok(())
        }
        [Some(b"p" | b"P"), ..] => malformed("this is a second header"),
        [Some(b"s" | b"b" | b"l"), Some(_), ..] => {
            others.solution_lines += 1;
            Ok(())
        }
        _ if is_remark(line) => {
            others.has_coordinates |= is_geometry(line);
            Ok(())
        }
        _ => malformed(format!("{} is not an edge", quoted(line))),
    }
}
