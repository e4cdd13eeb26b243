//! Writes lists of vertices, fractional solutions and Graphviz drawings, with the names that the graph's file uses. The table
//! of results is written by `clusters`.

use std::fmt::{self, Display, Write as _};
use std::io::{self, Write};

use super::clusters::NameField;
use super::{GraphFile, Name};
use crate::base::graph::{DELETED, Vertex};
use crate::solve::Solution;

/// Pale fills, on which black labels stay legible. A cluster's number picks its colour, so the colour lasts from run to run.
const CLUSTER_COLOURS: [&str; 8] =
    ["#a6cee3", "#b2df8a", "#fdbf6f", "#cab2d6", "#ffff99", "#8dd3c7", "#fccde5", "#d9d9d9"];

impl GraphFile {
    /// Writes these vertices as [`read_vertices`](Self::read_vertices) reads them.
    pub fn write_vertices(&self, vertices: &[Vertex], out: &mut dyn Write) -> io::Result<()> {
        let mut names = vertices.iter().filter_map(|&vertex| self.names.get(vertex));
        names.try_for_each(|name| writeln!(out, "{}", NameField::plain(name)))
    }

    /// Writes a fractional solution as [`read_point`](Self::read_point) reads it.
    pub fn write_point(&self, point: &[f64], out: &mut dyn Write) -> io::Result<()> {
        let mut rows = self.names.iter().zip(point);
        rows.try_for_each(|(name, share)| writeln!(out, "{}\t{share:.9}", NameField::plain(name)))
    }

    /// Writes the graph for Graphviz, with a colour and a subgraph for each of the solution's
    /// [numbers](Solution::cluster_numbers), and with the deleted vertices and their edges dashed.
    pub fn write_dot(&self, solution: &Solution, out: &mut dyn Write) -> io::Result<()> {
        let labels = solution.cluster_labels();
        writeln!(out, "graph cvd {{\n  node [style=filled];")?;
        for ((vertex, name), &label) in (0..).zip(self.names.iter()).zip(labels) {
            let node = format_args!("v{vertex} [label=\"{}\"", DotText(name));
            // The label of a deleted vertex is `DELETED`, which is past the last cluster. Numbers start at 1.
            let Some(&number) = solution.cluster_numbers().get(label as usize) else {
                writeln!(out, "  {node}, class=deleted, style=dashed, color=red, fontcolor=red];")?;
                continue;
            };
            let colour = CLUSTER_COLOURS[(number - 1) as usize % CLUSTER_COLOURS.len()];
            writeln!(
                out,
                "  subgraph cluster_{number} {{ color=gray; {node}, fillcolor=\"{colour}\"]; }}"
            )?;
        }
        for u in 0..self.graph.vertex_count() {
            let neighbours = self.graph.neighbours(u).map_err(io::Error::other)?;
            for &v in neighbours.iter().filter(|&&v| u < v) {
                let is_cut = [u, v].iter().any(|&end| labels.get(end as usize) == Some(&DELETED));
                let style = if is_cut { " [style=dashed, color=gray]" } else { "" };
                writeln!(out, "  v{u} -- v{v}{style};")?;
            }
        }
        writeln!(out, "}}")
    }
}

/// A name, escaped for a quoted label. Graphviz reads both backslash escapes and HTML entities there, and would copy control
/// characters into its SVG.
struct DotText<'a>(Name<'a>);

impl Display for DotText<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Name::Text(text) = self.0 else { return self.0.fmt(out) };
        for (index, letter) in text.char_indices() {
            match letter {
                '\\' | '"' => write!(out, "\\{letter}")?,
                '&' => out.write_str("&amp;")?,
                '\r' if text[index..].starts_with("\r\n") => {}
                '\r' | '\n' => out.write_str("\\n")?,
                _ if letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}') => {
                    write!(out, "\\{}", letter.escape_default())?
                }
                _ => out.write_char(letter)?,
            }
        }
        Ok(())
    }
}
