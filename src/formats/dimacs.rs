//! PACE and DIMACS files, which differ only in a letter before each edge.
//!
//! `c` starts a comment, `p WORD VERTICES EDGES` is the header, and `n VERTEX COST` sets a cost.
//! An edge (`e`) or an arc (`a`) may have a weight, which is its score.
//!
//! The specification has `v` lines for coordinates, after a line `d DIMENSION METRIC`. The weighted
//! clique benchmarks have `v VERTEX COST` instead.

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

/// The lines that may give costs. They are held until the end of the file, which alone shows whether `v` lines are costs.
#[derive(Default)]
struct CostLines {
    n_lines: List<CostLine>,
    v_lines: List<CostLine>,
    /// Whether the `v` lines are known to be coordinates.
    has_coordinates: bool,
    /// How many lines of an appended solution were passed over.
    solution_lines: u64,
}

impl CostLines {
    /// Takes the costs from the `n` lines, or failing those from the `v` lines. Two different costs for one vertex are
    /// refused.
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
    // Look ahead for a `d` line among the remarks before the header, since `parse_header_line` skips those.
    let has_coordinates = lines.head_lines().take_while(|line| is_remark(line)).any(is_geometry);
    let mut costs = CostLines { has_coordinates, ..CostLines::default() };
    let (names, promised) = lines.parse_header_line(is_remark, parse_header)?;
    let mut collector = Collector::new(options, Reading::of("PACE or DIMACS", "dimacs"));
    loop {
        // Runs of lines such as `1 2` or `e 1 2` take the fast path, and `read_line` gets every other line.
        lines.advance_over_pairs((b"", b' '), |pair| collector.add_numbered(&names, pair))?;
        lines.advance_over_pairs((b"e ", b' '), |pair| collector.add_numbered(&names, pair))?;
        if !lines.advance()? {
            break;
        }
        read_line(lines, &names, &mut collector, &mut costs)?;
    }
    costs.apply(&mut collector)?;
    let (listed, loops) = (collector.listed(), collector.loops);
    let file = collector.finish(names)?;
    // A file may list both directions, so its header may count the lines, or the distinct edges with or without the loops.
    let distinct = file.graph.edge_count()? as u64;
    if ![listed, distinct, distinct + loops].contains(&promised) {
        let promised = counted(promised, "edge");
        return malformed(format!("the header promises {promised}, but {listed} were found"));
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
    costs: &mut CostLines,
) -> Result<()> {
    let line = lines.text();
    let mut words = words(line);
    match [(); 5].map(|()| words.next()) {
        [Some(u @ [b'0'..=b'9', ..]), Some(v), weight @ None, ..]
        | [Some(b"e" | b"E" | b"a"), Some(u), Some(v), weight, None] => {
            collector.add_with_field(names.resolve(u)?, names.resolve(v)?, weight)
        }
        [Some(b"n" | b"N"), Some(vertex), Some(value), None, _] => {
            costs.n_lines.push((names.resolve(vertex)?, lines.number(), stored_cost(value)?));
            Ok(())
        }
        [Some(b"v"), Some(vertex), Some(value), None, _] => {
            // An unknown vertex shows that the `v` lines are coordinates. Until that is known, a bad cost is an error.
            match (names.resolve(vertex), stored_cost(value)) {
                (Ok(vertex), Ok(value)) => costs.v_lines.push((vertex, lines.number(), value)),
                (Ok(_), Err(cause)) if !costs.has_coordinates => return Err(cause),
                _ => costs.has_coordinates = true,
            }
            Ok(())
        }
        [Some(b"p" | b"P"), ..] => malformed("this is a second header"),
        // DIMACS lets a solution, its bound and its labels follow the graph.
        [Some(b"s" | b"b" | b"l"), Some(_), ..] => {
            costs.solution_lines += 1;
            Ok(())
        }
        _ if is_remark(line) => {
            costs.has_coordinates |= is_geometry(line);
            Ok(())
        }
        _ => malformed(format!("{} is not an edge", quoted(line))),
    }
}
