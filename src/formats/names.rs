//! What a file calls its vertices. A *numbered* format, such as PACE, declares a count and calls them 1, 2 and so on, so no name
//! is stored. In every other format a name is *text*, even if that text is digits. A `Vertex` counts from 0 in both cases.
//!
//! Text names get their vertices in the order of [`name_sort_key`]. So the graph does not depend on the order of the file's rows,
//! and a name is found by binary search. A name is stored as the file first spelt it, which may be in either Unicode form:
//! *composed* (NFC), where `é` is one character, or *decomposed* (NFD), where it is two.

use std::fmt;

use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::fields::{malformed, text, whole_number};
use crate::base::graph::Vertex;
use crate::base::text::append;
use crate::diagnostic::quoted;
use crate::error::Result;
use crate::host::memory::List;

/// The most vertices in a file.
pub(super) const MAX_VERTICES: u64 = 500_000_000;

/// The name of each vertex of a graph file.
///
/// Names that are text are numbered in sorted order: digits alone come first, by length and value.
#[derive(Clone, Debug)]
pub struct Names {
    count: u32,
    /// The name of each vertex, in sorted order. `None` in a numbered format.
    texts: Option<Texts>,
    /// In a numbered format, the name of vertex 0, which is 1 or 0. Unused if the names are text.
    first: u32,
}

/// The name of one vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Name<'a> {
    /// In a format that numbers its vertices. The numbers start at 1, except in graph6 and sparse6, where they start at 0.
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

/// A list of UTF-8 strings in one allocation. Each string names a vertex, so an index has the type `Vertex`.
#[derive(Clone, Debug, Default)]
pub(super) struct Texts {
    bytes: List<u8>,
    /// For each string, where it ends in `bytes`. The next string starts there.
    ends: List<usize>,
}

impl Texts {
    /// Appends a string, and returns its index. Fails if the list has `MAX_VERTICES` strings already.
    pub fn push(&mut self, text: &[u8]) -> Result<Vertex> {
        if self.ends.len() as u64 == MAX_VERTICES {
            return malformed(format!("the names are past the limit of {MAX_VERTICES} vertices"));
        }
        self.bytes.extend_from_slice(text);
        self.ends.push(self.bytes.len());
        Ok(self.ends.len() as Vertex - 1)
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.ends.len() as Vertex).map(|vertex| text(self.get(vertex)))
    }

    pub fn get(&self, index: Vertex) -> &[u8] {
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous as usize]);
        &self.bytes[start..self.ends[index as usize]]
    }

    /// The index of exactly these bytes. The strings must be sorted by [`name_sort_key`].
    fn binary_search(&self, name: &[u8]) -> Option<Vertex> {
        let (key, mut range) = (name_sort_key(name), 0..self.len() as Vertex);
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            match name_sort_key(self.get(middle)).cmp(&key) {
                std::cmp::Ordering::Less => range.start = middle + 1,
                std::cmp::Ordering::Greater => range.end = middle,
                std::cmp::Ordering::Equal => return Some(middle),
            }
        }
        None
    }
}

/// The name in the composed form, or `None` if it is in that form already. ASCII always is, and is quicker to test for.
#[inline]
pub(super) fn composed(name: &[u8]) -> Option<List<u8>> {
    (!name.is_ascii() && !is_nfc(text(name))).then(|| in_utf8(text(name).nfc()))
}

fn in_utf8(letters: impl Iterator<Item = char>) -> List<u8> {
    let mut bytes = List::new();
    letters.for_each(|letter| append(&mut bytes, letter));
    bytes
}

/// The key that orders the vertices of a file. Names of digits alone come first, shorter before longer, which is numeric
/// order unless they have leading zeros. Other names follow in the order of their bytes: `9`, `10`, `007`, `B`, `a`.
pub(crate) fn name_sort_key(name: &[u8]) -> (usize, &[u8]) {
    (if name.iter().all(u8::is_ascii_digit) { name.len() } else { usize::MAX }, name)
}

impl Names {
    /// The names `1..=count`.
    pub(super) fn numbered(count: u32) -> Self {
        Self { count, texts: None, first: 1 }
    }

    /// Turns the names `1..=count` into `0..count`.
    pub(super) fn counting_from_zero(self) -> Self {
        Self { first: 0, ..self }
    }

    /// Sorts the names in `texts`, and also returns the vertex for each index of `texts`. The names must be distinct, or `find`
    /// would miss a vertex. `indices` lists every index of `texts` once. Its order changes only the speed: sorted is quickest.
    pub(super) fn sorted(texts: &Texts, mut indices: List<Vertex>) -> (Self, List<Vertex>) {
        indices.sort_unstable_by_key(|&index| name_sort_key(texts.get(index)));
        let (mut sorted, mut vertices) = (Texts::default(), List::filled(indices.len(), 0));
        for (vertex, &index) in (0..).zip(&indices) {
            vertices[index as usize] = vertex;
            // `push` fails only past `MAX_VERTICES`, and `texts` has no more strings than that.
            _ = sorted.push(texts.get(index));
        }
        (Self { count: indices.len() as u32, texts: Some(sorted), first: 0 }, vertices)
    }

    /// The number of vertices.
    pub fn count(&self) -> u32 {
        self.count
    }

    /// The name of `vertex`, or `None` if the file has no such vertex.
    pub fn get(&self, vertex: Vertex) -> Option<Name<'_>> {
        match &self.texts {
            _ if vertex >= self.count => None,
            None => Some(Name::Number(vertex + self.first)),
            Some(texts) => Some(Name::Text(text(texts.get(vertex)))),
        }
    }

    /// All names, in the order of the vertices.
    pub fn iter(&self) -> impl Iterator<Item = Name<'_>> {
        (0..).map_while(|vertex| self.get(vertex))
    }

    /// The vertex of this name, whether the name is given in Unicode's composed or decomposed form.
    pub fn find(&self, name: &str) -> Option<Vertex> {
        let Some(texts) = &self.texts else {
            return self.numbered_vertex(whole_number(name.as_bytes())?).ok();
        };
        let as_given = texts.binary_search(name.as_bytes());
        // ASCII has only one form. For other text, the stored form is not known, so both are tried.
        if as_given.is_some() || name.is_ascii() {
            return as_given;
        }
        texts
            .binary_search(&in_utf8(name.nfc()))
            .or_else(|| texts.binary_search(&in_utf8(name.nfd())))
    }

    pub(super) fn are_text(&self) -> bool {
        self.texts.is_some()
    }

    /// The names in the order of the vertices. Empty in a numbered format.
    pub(super) fn texts(&self) -> impl Iterator<Item = &str> + Clone {
        self.texts.iter().flat_map(Texts::iter)
    }

    /// Two names for a message, as in `"a" and "b"`.
    pub(super) fn quoted_pair(&self, pair: [Vertex; 2]) -> String {
        let name = |vertex| quoted(self.get(vertex).map_or(String::new(), |name| name.to_string()));
        pair.map(name).join(" and ")
    }

    /// As [`find`](Self::find), for a word of a file. An unknown name is an error. `find` would handle a numbered format
    /// too, but would drop the message of `numbered_vertex`, which gives the valid range.
    #[inline]
    pub(super) fn resolve(&self, word: &[u8]) -> Result<Vertex> {
        match whole_number(word).filter(|_| !self.are_text()) {
            Some(number) => self.numbered_vertex(number),
            None => self
                .find(text(word))
                .map_or_else(|| malformed(format!("the graph has no vertex {}", quoted(word))), Ok),
        }
    }

    /// The vertex that a numbered format calls `number`.
    #[inline]
    pub(super) fn numbered_vertex(&self, number: u64) -> Result<Vertex> {
        let count = self.count;
        // A number below `first` wraps past `count`, so one comparison tests both ends. The only such number is 0.
        match number.wrapping_sub(self.first.into()) {
            vertex if vertex < u64::from(count) => Ok(vertex as Vertex),
            _ if number < self.first.into() => {
                malformed("there is no vertex 0: ids start at 1 in this format")
            }
            _ => malformed(format!(
                "vertex {number} is out of range: the graph has {count} vertices"
            )),
        }
    }
}
