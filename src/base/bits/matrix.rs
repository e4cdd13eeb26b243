//! A graph as an adjacency matrix of bits: the form for dense graphs and for small subgraphs.
//!
//! A set of vertices, such as a row or an argument `within`, is a slice of words: vertex `v` is bit `v % 64` of word `v / 64`.
//! `first_where` and `ones_where` combine several sets word by word with a closure, and give the least or all members of the result.

use std::cmp::Ordering;

use bitvec::boxed::BitBox;
use bitvec::vec::BitVec;

use super::{BitSet, Bits, first_where, ones_where};
use crate::host::memory::{List, vec_of};

/// Row `v` is the *closed* neighbourhood of `v`: it holds `v` itself. So true twins have equal rows, and so do the members
/// of a cluster. The matrix is symmetric, and the bits of a row past the last vertex are zero.
#[derive(Debug, Default)]
pub(crate) struct BitMatrix {
    /// The rows, end to end. Words past the last row are left over from a larger graph.
    bits: BitBox<u64>,
    /// The number of vertices.
    order: usize,
    /// The number of words in each row.
    row_words: usize,
}

impl BitMatrix {
    /// Becomes the graph of `order` vertices and no edge. Keeps the allocation if it is large enough.
    #[inline]
    pub fn reset(&mut self, order: usize) {
        (self.order, self.row_words) = (order, order.div_ceil(64));
        let words = order * self.row_words;
        match self.bits.as_raw_mut_slice().get_mut(..words) {
            Some(used) => used.fill(0),
            None => {
                self.bits =
                    BitVec::from_vec(vec_of(std::iter::repeat_n(0, words))).into_boxed_bitslice()
            }
        }
        for vertex in 0..order {
            self.row_mut(vertex).insert(vertex);
        }
    }

    #[inline(always)]
    pub fn order(&self) -> usize {
        self.order
    }

    #[inline(always)]
    pub fn row(&self, vertex: usize) -> &[u64] {
        &self.bits.as_raw_slice()[vertex * self.row_words..][..self.row_words]
    }

    /// For filling the matrix row by row. The caller must leave it symmetric, with each vertex in its own row.
    #[inline(always)]
    pub fn row_mut(&mut self, vertex: usize) -> &mut [u64] {
        &mut self.bits.as_raw_mut_slice()[vertex * self.row_words..][..self.row_words]
    }

    /// Adds the edge between `u` and `v`.
    #[inline(always)]
    pub fn join(&mut self, u: usize, v: usize) {
        self.row_mut(u).insert(v);
        self.row_mut(v).insert(u);
    }

    /// Removes the row and the column of `vertex`. The number of each later vertex falls by one.
    pub fn remove(&mut self, vertex: usize) {
        let (old_words, new_words) = (self.row_words, (self.order - 1).div_ceil(64));
        let words = self.bits.as_raw_mut_slice();
        // The word of a row that holds the column of `vertex`, and the bits of that word below the column.
        let (split_index, bits_below) = (vertex / 64, (1u64 << (vertex % 64)) - 1);
        // This works in place, because no word is written to a later position than it is read from.
        for new_row in 0..self.order - 1 {
            let old_row = new_row + usize::from(new_row >= vertex);
            let (from, to) = (old_row * old_words, new_row * new_words);
            for index in 0..new_words {
                let word = words[from + index];
                let next = if index + 1 < old_words { words[from + index + 1] } else { 0 };
                // The columns before `vertex` stay. The others take the bit of the column after, which may be in the next word.
                let shifted = word >> 1 | next << 63;
                let staying = match index.cmp(&split_index) {
                    Ordering::Less => u64::MAX,
                    Ordering::Equal => bits_below,
                    Ordering::Greater => 0,
                };
                words[to + index] = word & staying | shifted & !staying;
            }
        }
        (self.order, self.row_words) = (self.order - 1, new_words);
    }

    /// The least vertex of `within` that is in exactly one of the closed neighbourhoods of `u` and `v`. `None` if the two
    /// are true twins inside `within`.
    #[inline(always)]
    pub fn distinguisher(&self, u: usize, v: usize, within: &[u64]) -> Option<usize> {
        first_where([self.row(u), self.row(v), within], |[u, v, within]| (u ^ v) & within)
    }

    /// An induced P3 inside `within`, with its middle vertex second. `None` if `within` induces disjoint cliques.
    ///
    /// With all rows cut down to `within`, an edge lies in a P3 exactly if its ends have different rows. It is enough to compare
    /// each vertex `u` with `least(u)`, the least vertex in its row. For suppose that those rows always agree, and take an edge
    /// `uv`. Then `v` is in the row of `least(u)`, so by symmetry `least(u)` is in the row of `v`, and `least(v) ≤ least(u)`.
    /// Likewise `least(u) ≤ least(v)`. So `u` and `v` both have the row of that one least vertex.
    pub fn find_path(&self, within: &[u64]) -> Option<[usize; 3]> {
        within.ones().find_map(|vertex| {
            // This is never `None`, since the row holds `vertex` itself.
            let least = first_where([self.row(vertex), within], |[row, within]| row & within)?;
            let third = self.distinguisher(vertex, least, within)?;
            // The rows differ, so `least` is a neighbour of `vertex`. The middle is the one of them that is adjacent to `third`.
            Some(if self.row(vertex).has(third) {
                [least, vertex, third]
            } else {
                [vertex, least, third]
            })
        })
    }

    /// Finds the component of `start` in the subgraph on `within` plus `start`, by breadth-first search. There are two results,
    /// whose old contents are dropped. `queue` lists the component in the order of the visit. `reach` holds the component and all
    /// its neighbours, also those outside `within`.
    pub fn search_component(
        &self,
        start: usize,
        within: &[u64],
        reach: &mut BitSet,
        queue: &mut List<usize>,
    ) {
        reach.reset(self.order);
        reach.insert(start);
        queue.refill([start]);
        let mut next = 0;
        while let Some(&vertex) = queue.get(next) {
            let row = self.row(vertex);
            // A vertex of `within` is queued when it enters `reach`, so `reach` also serves as the set of seen vertices.
            queue.extend(ones_where([row, within, reach], |[row, within, seen]| {
                row & within & !seen
            }));
            reach.unite(row);
            next += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::base::graph::Adjacency;
    use crate::testing::random_edges;

    #[test]
    fn removing_vertices_leaves_the_subgraph_on_the_others() {
        let mut rng = fastrand::Rng::with_seed(5);
        // The rows start with three words, so the removals cross the ends of words and shorten the rows.
        let graph = Adjacency::from_edges(140, &random_edges(&mut rng, 140));
        let (mut rows, mut left): (_, Vec<u32>) = (graph.bit_rows(), graph.vertices().collect());
        while !left.is_empty() {
            let place = rng.usize(..left.len());
            rows.remove(place);
            left.remove(place);
            let expected = graph.subgraph(&left).bit_rows();
            assert!(
                rows.order() == left.len()
                    && (0..left.len()).all(|row| rows.row(row) == expected.row(row))
            );
        }
    }
}
