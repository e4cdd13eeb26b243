//! Results in the terms of the graph's file.

use std::fmt::{self, Display, Write as _};
use std::io::{self, Write};

use super::{GraphFile, Name};
use crate::base::graph::{DELETED, Vertex};
use crate::solve::{Groups, Solution};

const CLUSTER_COLOURS: [&str; 8] =
    ["#a6cee3", "#b2df8a", "#fdbf6f", "#cab2d6", "#ffff99", "#8dd3c7", "#fccde5", "#d9d9d9"];

/// A name as one field of a table, in quotes unless it is plainly a word or a number.
struct Field<'a> {
    name: Name<'a>,
    /// What goes before a name that is text.
    prefix: &'static str,
}

impl<'a> Field<'a> {
    fn plain(name: Name<'a>) -> Self {
        Self { name, prefix: "" }
    }

    fn for_spreadsheet(name: Name<'a>) -> Self {
        let Name::Text(text) = name else { return Self::plain(name) };
        let is_number = text.strip_prefix('-').is_some_and(|digits| {
            !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
        });
        let needs_guard = !is_number
            && (text.trim_start().starts_with(['=', '+', '-', '@'])
                || text.starts_with(['\'', '\t', '\r']));
        Self { name, prefix: if needs_guard { "'" } else { "" } }
    }
}

impl Display for Field<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Name::Text(text) = self.name else { return self.name.fmt(out) };
        let is_word = text.chars().all(|each| each.is_alphanumeric() || "_-.".contains(each));
        if is_word && self.prefix.is_empty() {
            return out.write_str(text);
        }
        write!(out, "\"{}", self.prefix)?;
        for part in text.split_inclusive('"') {
            write!(out, "{part}{}", if part.ends_with('"') { "\"" } else { "" })?;
        }
        out.write_char('"')
    }
}

/// A cluster's number, or none for a deleted vertex.
struct Cluster(Option<u32>);

impl Display for Cluster {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some(number) => number.fmt(out),
            None => out.write_str("deleted"),
        }
    }
}

/// `labels` below are a solution's [`cluster_labels`](crate::Solution::cluster_labels).
impl GraphFile {
    /// Writes these vertices as [`read_vertices`](Self::read_vertices) reads them.
    pub fn write_vertices(&self, vertices: &[Vertex], out: &mut dyn Write) -> io::Result<()> {
        vertices
            .iter()
            .filter_map(|&vertex| self.names.get(vertex))
            .try_for_each(|name| writeln!(out, "{}", Field::plain(name)))
    }

    /// Writes a fractional solution as [`read_point`](Self::read_point) reads it.
    pub fn write_point(&self, point: &[f64], out: &mut dyn Write) -> io::Result<()> {
        self.names
            .iter()
            .zip(point)
            .try_for_each(|(name, share)| writeln!(out, "{}\t{share:.9}", Field::plain(name)))
    }

    /// Writes each vertex with its cluster, counted from 1, or with `deleted`, as CSV.
    ///
    /// A spreadsheet would run a name that starts with `=`, `+`, `-` or `@`. Such a name gets an apostrophe
    /// before it, and so does one that starts with an apostrophe.
    pub fn write_clusters(&self, labels: &[u32], out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "vertex,cluster")?;
        for (name, &label) in self.names.iter().zip(labels) {
            writeln!(out, "{},{}", Field::for_spreadsheet(name), Cluster(label.checked_add(1)))?;
        }
        Ok(())
    }

    /// As [`write_clusters`](Self::write_clusters), with the solution's [numbers](Solution::cluster_numbers).
    ///
    /// If it has groups, each vertex also has its group and its role there: `core` if it is kept, `attached` if it
    /// is deleted and the group has a core, and otherwise `loose`.
    pub fn write_solution(&self, solution: &Solution, out: &mut dyn Write) -> io::Result<()> {
        let (labels, groups) = (solution.cluster_labels(), solution.groups());
        let mut has_core = vec![false; groups.map_or(0, |groups| groups.numbers().len())];
        for (&label, &group) in labels.iter().zip(groups.map_or(&[][..], Groups::labels)) {
            has_core[group as usize] |= label != DELETED;
        }
        writeln!(out, "vertex,cluster{}", if groups.is_some() { ",group,role" } else { "" })?;
        for (vertex, (name, &label)) in self.names.iter().zip(labels).enumerate() {
            let number = solution.cluster_numbers().get(label as usize).copied();
            write!(out, "{},{}", Field::for_spreadsheet(name), Cluster(number))?;
            if let Some(groups) = groups {
                let group = groups.labels()[vertex] as usize;
                let role = match (number, has_core[group]) {
                    (Some(_), _) => "core",
                    (None, true) => "attached",
                    (None, false) => "loose",
                };
                write!(out, ",{},{role}", groups.numbers()[group])?;
            }
            writeln!(out)?;
        }
        Ok(())
    }

    /// As [`write_dot`](Self::write_dot), with names and colours that follow the solution's [numbers](Solution::cluster_numbers).
    pub fn write_solution_dot(&self, solution: &Solution, out: &mut dyn Write) -> io::Result<()> {
        let lasting = |&label: &u32| {
            solution.cluster_numbers().get(label as usize).map_or(DELETED, |number| number - 1)
        };
        self.write_dot(&solution.cluster_labels().iter().map(lasting).collect::<Vec<_>>(), out)
    }

    /// Writes the graph for Graphviz, with a colour and a subgraph for each cluster, and with the deleted
    /// vertices and their edges dashed. A label `k` gives the subgraph `cluster_{k + 1}`.
    pub fn write_dot(&self, labels: &[u32], out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "graph cvd {{\n  node [style=filled];")?;
        for ((vertex, name), &label) in (0..).zip(self.names.iter()).zip(labels) {
            let node = format_args!("v{vertex} [label=\"{}\"", DotText(name));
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
struct DotText<'a>(Name<'a>);

impl Display for DotText<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Name::Text(text) = self.0 else { return self.0.fmt(out) };
        for (index, each) in text.char_indices() {
            match each {
                '\\' | '"' => write!(out, "\\{each}")?,
                '&' => out.write_str("&amp;")?,
                '\r' if text[index..].starts_with("\r\n") => {}
                '\r' | '\n' => out.write_str("\\n")?,
                _ => out.write_char(each)?,
            }
        }
        Ok(())
    }
}
