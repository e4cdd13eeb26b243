//! A graph as an adjacency matrix of bits: the form for dense graphs and for small subgraphs.

use std::cmp::Ordering;

use bitvec::boxed::BitBox;
use bitvec::vec::BitVec;

use super::{BitSet, Bits, first_where, ones_where};
use crate::host::memory::{List, vec_of};

/// Row `v` is the *closed* neighbourhood of `v`: it holds `v` itself. So true twins have equal rows, and so do the members
/// of a cluster.
#[derive(Debug, Default)]
pub(crate) struct BitMatrix {
    /// The rows, end to end. Words past the last row are left over from a larger graph.
    bits: BitBox<u64>,
    /// The number of vertices.
    order: usize,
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

    /// Removes the row and the column of `vertex`. The id of each later vertex falls by one.
    pub fn remove(&mut self, vertex: usize) {
        let (old_words, new_words) = (self.row_words, (self.order - 1).div_ceil(64));
        let (bits, below) = (self.bits.as_raw_mut_slice(), (1 << (vertex % 64)) - 1);
        // This works in place, because no word is written to a later position than it is read from.
        for row in 0..self.order - 1 {
            let from = (row + usize::from(row >= vertex)) * old_words;
            for index in 0..new_words {
                let (word, next) = (
                    bits[from + index],
                    if index + 1 < old_words { bits[from + index + 1] } else { 0 },
                );
                // The columns before `vertex` stay. The others shift down by one bit, and the top bit comes from the next
                // word.
                let staying = match index.cmp(&(vertex / 64)) {
                    Ordering::Less => u64::MAX,
                    Ordering::Equal => below,
                    Ordering::Greater => 0,
                };
                bits[row * new_words + index] =
                    word & staying | (word >> 1 | next << 63) & !staying;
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
    pub fn find_path(&self, within: &[u64]) -> Option<[usize; 3]> {
        // Inside `within`, it is enough to compare each vertex `u` with `least(u)`, the least vertex in its row. Suppose that
        // their rows always agree, and take an edge `uv`. Then `v` is in the row of `least(u)`, so `least(v) ≤ least(u)`, and
        // likewise the other way. So `u` and `v` have equal rows, and an edge whose ends have equal rows lies in no P3.
        within.ones().find_map(|vertex| {
            let least = first_where([self.row(vertex), within], |[row, within]| row & within)?;
            let third = self.distinguisher(vertex, least, within)?;
            Some(if self.row(vertex).has(third) {
                [least, vertex, third]
            } else {
                [vertex, least, third]
            })
        })
    }

    /// Breadth-first search inside `within` from `start`, which may lie outside. Then `queue` lists the component of `start`,
    /// in the order of the visit. `reach` holds that component and all its neighbours, also those outside `within`.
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
