//! Bit rows for the vertices whose adjacency is asked for again and again.
//!
//! A vertex gets its row once the binary searches for it have cost about as much as the row will. So rows at most
//! double the time of those searches, and where dear hubs last for many steps they save most of it.

use crate::base::bits::Bits;
use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::List;

/// A shorter array lies in a few cache lines, so a row would save little.
const LEAST_DEGREE: usize = 64;
/// A search costs as much as writing this many bits or words of a row.
const WRITES_PER_SEARCH: usize = 64;

#[derive(Clone, Copy)]
enum Entry {
    Searches(u32),
    Row(u32),
}

pub(super) struct RowCache<'g> {
    graph: &'g Adjacency,
    /// For each vertex, or empty before the first long search.
    entries: List<Entry>,
    owners: List<Vertex>,
    words: List<u64>,
    row_words: usize,
}

impl<'g> RowCache<'g> {
    pub fn new(graph: &'g Adjacency) -> Self {
        let (entries, owners, words) = Default::default();
        Self { graph, entries, owners, words, row_words: graph.order().div_ceil(64) }
    }

    /// The neighbours of `vertex`, if it has a row.
    #[inline(always)]
    pub fn row(&self, vertex: Vertex) -> Option<&[u64]> {
        let &Entry::Row(number) = self.entries.get(vertex as usize)? else { return None };
        Some(&self.words[number as usize * self.row_words..][..self.row_words])
    }

    /// `anchor` is the vertex that is likely to be asked about again. `near` is one of the two, whose array has just been
    /// read: to search that array saves a cache miss.
    #[inline(always)]
    pub fn adjacent(&mut self, anchor: Vertex, other: Vertex, near: Vertex) -> bool {
        if let Some(row) = self.row(anchor) {
            return row.has(other as usize);
        }
        match self.graph.neighbours(near) {
            array if array.len() < LEAST_DEGREE => {
                array.binary_search(if near == anchor { &other } else { &anchor }).is_ok()
            }
            _ => self.search(anchor, other),
        }
    }

    fn search(&mut self, anchor: Vertex, other: Vertex) -> bool {
        if self.graph.degree(anchor) >= LEAST_DEGREE {
            if let Some(row) = self.row(other) {
                return row.has(anchor as usize);
            }
            self.count_search(anchor);
        }
        self.graph.adjacent(anchor, other)
    }

    #[inline]
    fn count_search(&mut self, vertex: Vertex) {
        if self.entries.is_empty() {
            self.entries.resize(self.graph.order(), Entry::Searches(0));
        }
        let Entry::Searches(count) = &mut self.entries[vertex as usize] else { return };
        *count += 1;
        if *count as usize * WRITES_PER_SEARCH >= self.row_words + self.graph.degree(vertex) {
            self.add_row(vertex);
        }
    }

    /// Once the rows have a word for each edge of the graph, all are dropped.
    #[cold]
    fn add_row(&mut self, vertex: Vertex) {
        if self.words.len() >= self.graph.edge_count() {
            self.owners.iter().for_each(|&owner| self.entries[owner as usize] = Entry::Searches(0));
            self.owners.clear();
            self.words.clear();
        }
        let first = self.words.len();
        self.words.resize(first + self.row_words, 0);
        let row = &mut self.words[first..];
        self.graph.neighbours(vertex).iter().for_each(|&other| row.insert(other as usize));
        self.entries[vertex as usize] = Entry::Row(self.owners.len() as u32);
        self.owners.push(vertex);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn answers_are_the_graphs_while_rows_come_and_go_within_their_memory() {
        let mut rng = fastrand::Rng::with_seed(29);
        let (mut by_row, mut drops) = (0, 0);
        for order in [200, 10_000].repeat(10) {
            let pairs = (0..150).flat_map(|v| (0..v).map(move |u| [u, v]));
            let edges: Vec<_> = pairs.filter(|_| rng.f64() < 0.45).collect();
            let graph = Adjacency::from_edges(order, &edges);
            let mut cache = RowCache::new(&graph);
            for _ in 0..10_000 {
                let (anchor, other, rows) = (rng.u32(..160), rng.u32(..160), cache.owners.len());
                let near = if rng.bool() { anchor } else { other };
                by_row += usize::from(cache.row(anchor).is_some());
                assert_eq!(cache.adjacent(anchor, other, near), graph.adjacent(anchor, other));
                assert!(cache.words.len() < graph.edge_count() + cache.row_words);
                drops += usize::from(cache.owners.len() < rows);
            }
        }
        assert!(by_row > 10_000 && drops > 10, "{by_row} {drops}");
    }
}
