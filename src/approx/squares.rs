//! The induced 4-cycles inside one neighbourhood.
//!
//! A step may remove a single vertex, so a large neighbourhood is too dear to build for each. In a
//! near-clique almost any two missing edges make a 4-cycle, and one build yields them all.
//! Each comes as a K₂,₂, or grown to a K₃,₃, which uses up two triangles of missing edges whole.

use crate::base::bits::{BitMatrix, BitSet, Bits, first_where};
use crate::host::memory::List;

/// How many vertices the search may try in vain, for each that it starts with and each 4-cycle that
/// it finds. A try reads one row, so a search that finds nothing costs no more than the build.
const MISSES_PER_VERTEX: usize = 2;

#[derive(Default)]
pub(crate) struct Squares {
    /// The vertices that miss an edge, with how many they miss, the fewest last. Taking those first
    /// pairs up more of them, as in a greedy matching, and so gives a higher bound.
    candidates: List<(usize, usize)>,
    /// The candidates that are still worth a try.
    open: BitSet,
    /// The open vertices that are adjacent to both ends of one missing edge.
    common: BitSet,
    misses_left: usize,
    /// What the last search found, with the two sides in turns.
    found: List<usize>,
}

impl Squares {
    /// Starts a search of `graph`.
    pub fn first(&mut self, graph: &BitMatrix) -> Option<&[usize]> {
        let counts =
            (0..graph.order()).map(|vertex| (graph.order() - graph.row(vertex).size(), vertex));
        self.candidates.refill(counts.filter(|&(missing, _)| missing > 0));
        self.candidates.sort_unstable_by(|a, b| b.cmp(a));
        self.open.reset(graph.order());
        self.candidates.iter().for_each(|&(_, vertex)| self.open.insert(vertex));
        self.misses_left = MISSES_PER_VERTEX * graph.order();
        self.search(graph)
    }

    /// Goes on in the same graph, which has since lost only vertices of the last find. After a
    /// `None`, the graph is not read again.
    #[inline]
    pub fn next(&mut self, graph: &BitMatrix, is_left: impl Fn(usize) -> bool) -> Option<&[usize]> {
        if self.found.is_empty() {
            return None;
        }
        for &vertex in self.found.iter().filter(|&&vertex| !is_left(vertex)) {
            self.open.remove(vertex);
        }
        self.misses_left += MISSES_PER_VERTEX;
        self.search(graph)
    }

    fn search(&mut self, graph: &BitMatrix) -> Option<&[usize]> {
        self.found.clear();
        while self.misses_left > 0 {
            let near = self.candidates.last()?.1;
            if self.open.has(near)
                && let Some(far) = non_neighbour(graph, near, &self.open)
                && let Some([left, right]) = self.missing_edge_between(graph, near, far)
            {
                let square = [near, left, far, right];
                self.found.extend(square);
                self.found.extend(self.third_pair(graph, square).into_iter().flatten());
                return Some(&self.found);
            }
            self.open.remove(near);
            self.candidates.pop();
        }
        None
    }

    /// A further vertex for each side of a 4-cycle, if the first ones tried make a K₃,₃.
    fn third_pair(&self, graph: &BitMatrix, square: [usize; 4]) -> Option<[usize; 2]> {
        let [near, left, far, right] = square.map(|vertex| graph.row(vertex));
        let beside = |rows| first_where(rows, |[open, a, b, c, d]| open & !a & !b & c & d);
        let first = beside([&self.open, near, far, left, right])?;
        let second = beside([&self.open, left, right, near, far])?;
        graph.row(first).has(second).then_some([first, second])
    }

    /// Two common neighbours of `near` and `far` that are not adjacent.
    fn missing_edge_between(
        &mut self,
        graph: &BitMatrix,
        near: usize,
        far: usize,
    ) -> Option<[usize; 2]> {
        self.common.assign(&self.open);
        self.common.intersect(graph.row(near));
        self.common.intersect(graph.row(far));
        if self.common.size() < 2 {
            return None;
        }
        for &(_, left) in self.candidates.iter().rev() {
            if !self.common.has(left) {
                continue;
            }
            if let Some(right) = non_neighbour(graph, left, &self.common) {
                return Some([left, right]);
            }
            self.common.remove(left);
            if non_neighbour(graph, left, &self.open).is_none() {
                self.open.remove(left);
            } else {
                self.misses_left = self.misses_left.checked_sub(1)?;
            }
        }
        None
    }
}

#[inline]
fn non_neighbour(graph: &BitMatrix, vertex: usize, within: &[u64]) -> Option<usize> {
    first_where([within, graph.row(vertex)], |[within, row]| within & !row)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::graph::Adjacency;
    use crate::testing::Small;

    #[test]
    fn each_find_loses_half_its_vertices_and_avoids_what_was_removed() {
        let mut rng = fastrand::Rng::with_seed(10);
        let (mut squares, mut counts) = (Squares::default(), [0; 7]);
        for _ in 0..4000 {
            let small = Small::random(&mut rng, 20);
            let (graph, mut alive) = (small.adjacency().bit_rows(), small.all());
            let mut found = squares.first(&graph);
            while let Some(members) = found {
                let set = members.iter().fold(0u32, |set, vertex| set | 1 << vertex);
                assert!(set & !alive == 0 && set.count_ones() as usize == members.len());
                // So half of the members is a bound, and all of them are no more than twice that.
                let least = small.minimal_solutions(set).into_iter().map(u32::count_ones).min();
                assert_eq!(least, Some(set.count_ones() / 2), "{small:?}");
                counts[members.len()] += 1;
                alive ^= 1 << members[rng.usize(..members.len())];
                found = squares.next(&graph, |vertex| alive >> vertex & 1 == 1);
            }
        }
        assert!(counts[4] > 500 && counts[6] > 20, "{counts:?}");
    }

    #[test]
    fn one_search_pairs_up_all_the_edges_of_a_missing_matching() {
        let pairs = (0..300).flat_map(|v| (0..v).map(move |u| [u, v]));
        let edges: Vec<_> = pairs.filter(|&[u, v]| u < 100 || v != u + 100).collect();
        let graph = Adjacency::from_edges(300, &edges).bit_rows();
        let mut squares = Squares::default();
        assert!(squares.first(&graph).is_some());
        assert_eq!(
            std::iter::from_fn(|| squares.next(&graph, |_| false).map(<[_]>::len)).count(),
            49
        );
    }
}
