//! What a file calls its vertices.

use std::fmt;

use super::decode::text_of;
use super::fields::{Parsed, quoted, whole_number};
use crate::base::graph::Vertex;
use crate::host::memory::List;

/// The most vertices in a file.
pub(super) const MAX_VERTICES: u64 = 500_000_000;

/// The name of each vertex of a graph file.
///
/// Names that are text are numbered in sorted order: digits alone come first, by length and value.
#[derive(Clone, Debug)]
pub struct Names {
    count: u32,
    /// `None` in a numbered format.
    texts: Option<Texts>,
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

/// UTF-8 strings, end to end.
#[derive(Clone, Debug, Default)]
pub(super) struct Texts {
    bytes: List<u8>,
    ends: List<usize>,
}

impl Texts {
    pub fn push(&mut self, text: &[u8]) -> Parsed<Vertex> {
        if self.ends.len() as u64 == MAX_VERTICES {
            return Err(format!("the names are past the limit of {MAX_VERTICES} vertices"));
        }
        self.bytes.extend_from_slice(text);
        self.ends.push(self.bytes.len());
        Ok(self.ends.len() as Vertex - 1)
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.ends.len() as Vertex).filter_map(|vertex| str::from_utf8(self.get(vertex)).ok())
    }

    pub fn get(&self, vertex: Vertex) -> &[u8] {
        &self.bytes[vertex.checked_sub(1).map_or(0, |previous| self.ends[previous as usize])
            ..self.ends[vertex as usize]]
    }
}

fn sort_key(name: &[u8]) -> (usize, &[u8]) {
    (if name.iter().all(u8::is_ascii_digit) { name.len() } else { usize::MAX }, name)
}

impl Names {
    pub(super) fn numbered(count: u32) -> Self {
        Self { count, texts: None }
    }

    /// Sorts all the vertices of `texts`, given in `order`, and returns the new number of each.
    pub(super) fn sorted(texts: &Texts, mut order: List<Vertex>) -> (Self, List<Vertex>) {
        order.sort_unstable_by_key(|&vertex| sort_key(texts.get(vertex)));
        let (mut sorted, mut numbers) = (Texts::default(), List::filled(order.len(), 0));
        for (number, &vertex) in (0..).zip(&order) {
            numbers[vertex as usize] = number;
            _ = sorted.push(texts.get(vertex));
        }
        (Self { count: order.len() as u32, texts: Some(sorted) }, numbers)
    }

    /// The number of vertices.
    pub fn count(&self) -> u32 {
        self.count
    }

    /// The name of `vertex`, or `None` if the file has no such vertex.
    pub fn get(&self, vertex: Vertex) -> Option<Name<'_>> {
        match &self.texts {
            _ if vertex >= self.count => None,
            None => Some(Name::Number(vertex + 1)),
            Some(texts) => str::from_utf8(texts.get(vertex)).ok().map(Name::Text),
        }
    }

    /// All names, in the order of the vertices.
    pub fn iter(&self) -> impl Iterator<Item = Name<'_>> {
        (0..).map_while(|vertex| self.get(vertex))
    }

    /// The vertex of this name.
    pub fn find(&self, name: &str) -> Option<Vertex> {
        self.resolve(name.as_bytes()).ok()
    }

    pub(super) fn are_text(&self) -> bool {
        self.texts.is_some()
    }

    #[inline]
    pub(super) fn resolve(&self, word: &[u8]) -> Parsed<Vertex> {
        let Some(texts) = &self.texts else {
            return self.numbered_vertex(
                whole_number(word)
                    .ok_or_else(|| format!("{} is not a vertex number", quoted(word)))?,
            );
        };
        let name = text_of(word);
        let (key, mut range) = (sort_key(name.as_bytes()), 0..self.count);
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            match sort_key(texts.get(middle)).cmp(&key) {
                std::cmp::Ordering::Less => range.start = middle + 1,
                std::cmp::Ordering::Greater => range.end = middle,
                std::cmp::Ordering::Equal => return Ok(middle),
            }
        }
        Err(format!("the graph has no vertex {}", quoted(name.as_bytes())))
    }

    #[inline]
    pub(super) fn numbered_vertex(&self, number: u64) -> Parsed<Vertex> {
        match number {
            0 => Err("there is no vertex 0: ids start at 1 in this format".to_owned()),
            _ if number <= u64::from(self.count) => Ok(number as Vertex - 1),
            _ => Err(format!(
                "vertex {number} is out of range: the graph has {} vertices",
                self.count
            )),
        }
    }
}
