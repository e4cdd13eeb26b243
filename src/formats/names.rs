//! What a file calls its vertices.

use std::fmt;

use super::fields::{Parsed, quoted, whole_number};
use crate::graph::Vertex;

/// The name of each vertex of a graph file.
#[derive(Clone, Debug)]
pub struct Names {
    count: u32,
}

/// The name of one vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Name<'a> {
    /// In a format that numbers its vertices from 1.
    Number(u32),
    /// In a format where any text names a vertex.
    Text(&'a str),
}

impl fmt::Display for Name<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(formatter),
            Self::Text(text) => text.fmt(formatter),
        }
    }
}

impl Names {
    pub(super) fn numbered(count: u32) -> Self {
        Self { count }
    }

    /// The number of vertices.
    pub fn count(&self) -> u32 {
        self.count
    }

    /// The name of `vertex`, or `None` if the file has no such vertex.
    pub fn get(&self, vertex: Vertex) -> Option<Name<'_>> {
        (vertex < self.count).then(|| Name::Number(vertex + 1))
    }

    /// The vertex of this name.
    pub fn find(&self, name: &str) -> Option<Vertex> {
        self.resolve(name.as_bytes()).ok()
    }

    /// Writes each vertex with its value, as [`read_point`](super::GraphFile::read_point) reads them.
    pub fn write_values(
        &self,
        values: &[f64],
        out: &mut dyn std::io::Write,
    ) -> std::io::Result<()> {
        (0..)
            .map_while(|vertex| self.get(vertex))
            .zip(values)
            .try_for_each(|(name, value)| writeln!(out, "{name}\t{value:.9}"))
    }

    #[inline]
    pub(super) fn resolve(&self, word: &[u8]) -> Parsed<Vertex> {
        match whole_number(word) {
            Some(number) if number.wrapping_sub(1) < u64::from(self.count) => {
                Ok(number as Vertex - 1)
            }
            Some(0) => Err("there is no vertex 0: ids start at 1 in this format".to_owned()),
            Some(number) => Err(format!(
                "vertex {number} is out of range: the graph has {} vertices",
                self.count
            )),
            None => Err(format!("{} is not a vertex number", quoted(word))),
        }
    }
}
