//! Adjacency tests in a sparse graph, with cached bit rows for the vertices that are tested again and again.
//!
//! A vertex gets a row once the binary searches for that vertex have cost about as much as writing the row, as in ski rental.
//! So the rows at most double the time of the searches. Where the same hubs are tested many times, they save most of that time.

use crate::base::bits::Bits;
use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::List;

/// A shorter array lies in a few cache lines, so a row would save little.
const LEAST_DEGREE: usize = 64;
/// One binary search costs as much as this many writes to a row. Writing a row takes a write for each word and each neighbour.
const WRITES_PER_SEARCH: usize = 64;

#[derive(Clone, Copy)]
enum RowState {
    /// The vertex has no row, and has been charged this many binary searches.
    Searches(u32),
    /// The index of the vertex's row.
    Row(u32),
}

pub(super) struct RowCache<'g> {
    graph: &'g Adjacency,
    /// Indexed by vertex. It is empty until the first search is counted.
    states: List<RowState>,
    /// The vertex of each row.
    owners: List<Vertex>,
    /// All rows, one after another, each of `row_words` words.
    words: List<u64>,
    row_words: usize,
}

impl<'g> RowCache<'g> {
    pub fn new(graph: &'g Adjacency) -> Self {
        let (states, owners, words) = Default::default();
        Self { graph, states, owners, words, row_words: graph.order().div_ceil(64) }
    }

    /// The neighbours of `vertex` in the whole graph, if `vertex` has a row.
    #[inline(always)]
    pub fn row(&self, vertex: Vertex) -> Option<&[u64]> {
        let &RowState::Row(number) = self.states.get(vertex as usize)? else { return None };
        Some(&self.words[number as usize * self.row_words..][..self.row_words])
    }

    /// Whether `repeated` and `other` are adjacent. `repeated` is the vertex that is likely to be tested again, and so may earn
    /// a row. `just_read` is whichever of the two has had its array read last: a search of that array saves a cache miss.
    #[inline(always)]
    pub fn adjacent(&mut self, repeated: Vertex, other: Vertex, just_read: Vertex) -> bool {
        if let Some(row) = self.row(repeated) {
            return row.has(other as usize);
        }
        match self.graph.neighbours(just_read) {
            array if array.len() < LEAST_DEGREE => {
                array.binary_search(if just_read == repeated { &other } else { &repeated }).is_ok()
            }
            _ => self.search(repeated, other),
        }
    }

    /// The test when `repeated` has no row, and the array at hand is long.
    fn search(&mut self, repeated: Vertex, other: Vertex) -> bool {
        if self.graph.degree(repeated) >= LEAST_DEGREE {
            if let Some(row) = self.row(other) {
                return row.has(repeated as usize);
            }
            self.count_search(repeated);
        }
        self.graph.adjacent(repeated, other)
    }

    #[inline]
    fn count_search(&mut self, vertex: Vertex) {
        if self.states.is_empty() {
            self.states.resize(self.graph.order(), RowState::Searches(0));
        }
        let RowState::Searches(count) = &mut self.states[vertex as usize] else { return };
        *count += 1;
        if *count as usize * WRITES_PER_SEARCH >= self.row_words + self.graph.degree(vertex) {
            self.add_row(vertex);
        }
    }

    /// Gives `vertex` a row. To bound the memory, all rows are first dropped if they already take a word for each edge of the
    /// graph.
    #[cold]
    fn add_row(&mut self, vertex: Vertex) {
        if self.words.len() >= self.graph.edge_count() {
            self.owners
                .iter()
                .for_each(|&owner| self.states[owner as usize] = RowState::Searches(0));
            self.owners.clear();
            self.words.clear();
        }
        let first = self.words.len();
        self.words.resize(first + self.row_words, 0);
        let row = &mut self.words[first..];
        self.graph.neighbours(vertex).iter().for_each(|&other| row.insert(other as usize));
        self.states[vertex as usize] = RowState::Row(self.owners.len() as u32);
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
                let (repeated, other, rows) = (rng.u32(..160), rng.u32(..160), cache.owners.len());
                let just_read = if rng.bool() { repeated } else { other };
                by_row += usize::from(cache.row(repeated).is_some());
                assert_eq!(
                    cache.adjacent(repeated, other, just_read),
                    graph.adjacent(repeated, other)
                );
                assert!(cache.words.len() < graph.edge_count() + cache.row_words);
                drops += usize::from(cache.owners.len() < rows);
            }
        }
        assert!(by_row > 10_000 && drops > 10, "{by_row} {drops}");
    }
}
