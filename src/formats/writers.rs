//! Results in the terms of the graph's file.

use std::borrow::Cow;
use std::io::{self, Write};

use super::{GraphFile, Name};
use crate::graph::{DELETED, Vertex};

const CLUSTER_COLOURS: [&str; 8] =
    ["#a6cee3", "#b2df8a", "#fdbf6f", "#cab2d6", "#ffff99", "#8dd3c7", "#fccde5", "#d9d9d9"];

/// A name as one field of a table, in quotes unless it is plainly a word or a number.
fn field(name: &str) -> Cow<'_, str> {
    if name.chars().all(|each| each.is_alphanumeric() || "_-.".contains(each)) {
        return Cow::Borrowed(name);
    }
    Cow::Owned(format!("\"{}\"", name.replace('"', "\"\"")))
}

/// `labels` below are a solution's [`cluster_labels`](crate::Solution::cluster_labels).
impl GraphFile {
    /// Writes these vertices as [`read_vertices`](Self::read_vertices) reads them.
    pub fn write_vertices(&self, vertices: &[Vertex], out: &mut dyn Write) -> io::Result<()> {
        vertices
            .iter()
            .filter_map(|&vertex| self.names.get(vertex))
            .try_for_each(|name| writeln!(out, "{}", field(&name.to_string())))
    }

    /// Writes a fractional solution as [`read_point`](Self::read_point) reads it.
    pub fn write_point(&self, point: &[f64], out: &mut dyn Write) -> io::Result<()> {
        self.names
            .iter()
            .zip(point)
            .try_for_each(|(name, share)| writeln!(out, "{}\t{share:.9}", field(&name.to_string())))
    }

    /// Writes each vertex with its cluster, counted from 1, or with `deleted`, as CSV.
    ///
    /// A spreadsheet would run a name that starts with `=`, `+`, `-` or `@`. Such a name gets an apostrophe
    /// before it, and so does one that starts with an apostrophe.
    pub fn write_clusters(&self, labels: &[u32], out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "vertex,cluster")?;
        for (name, &label) in self.names.iter().zip(labels) {
            let name = name.to_string();
            let is_number = name.strip_prefix('-').is_some_and(|digits| {
                !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
            });
            let needs_guard = !is_number
                && (name.trim_start().starts_with(['=', '+', '-', '@'])
                    || name.starts_with(['\'', '\t', '\r']));
            let guarded = if needs_guard { format!("'{name}") } else { name };
            match label {
                DELETED => writeln!(out, "{},deleted", field(&guarded))?,
                _ => writeln!(out, "{},{}", field(&guarded), label + 1)?,
            }
        }
        Ok(())
    }

    /// Writes the graph for Graphviz, with a colour and a subgraph for each cluster, and with the deleted
    /// vertices and their edges dashed.
    pub fn write_dot(&self, labels: &[u32], out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "graph cvd {{\n  node [style=filled];")?;
        for ((vertex, name), &label) in (0..).zip(self.names.iter()).zip(labels) {
            let node = format!("v{vertex} [label=\"{}\"", dot_text(name));
            match label {
                DELETED => writeln!(
                    out,
                    "  {node}, class=deleted, style=dashed, color=red, fontcolor=red];"
                )?,
                _ => {
                    let colour = CLUSTER_COLOURS[label as usize % CLUSTER_COLOURS.len()];
                    writeln!(
                        out,
                        "  subgraph cluster_{} {{ color=gray; {node}, fillcolor=\"{colour}\"]; }}",
                        label + 1
                    )?;
                }
            }
        }
        for u in 0..self.graph.vertex_count() {
            for &v in self.graph.neighbours(u).map_err(io::Error::other)?.iter().filter(|&&v| u < v)
            {
                let is_cut = [u, v].iter().any(|&end| labels.get(end as usize) == Some(&DELETED));
                writeln!(
                    out,
                    "  v{u} -- v{v}{};",
                    if is_cut { " [style=dashed, color=gray]" } else { "" }
                )?;
            }
        }
        writeln!(out, "}}")
    }
}

/// Graphviz reads both backslash escapes and HTML entities in a label.
fn dot_text(name: Name) -> String {
    name.to_string()
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
        .replace("\r\n", "\\n")
        .replace(['\r', '\n'], "\\n")
}
