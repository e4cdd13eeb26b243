//! A greedy search for *squares*, which are induced 4-cycles, in the subgraph on the neighbours of the *root*: the
//! vertex around which the 2-approximation builds the inequality of its next step.
//!
//! This is a shortcut that the paper does not have. A step may remove only one vertex, so building a large neighbourhood for
//! each step would be too slow. A square is two missing edges whose ends are otherwise all adjacent. In a near-clique almost
//! any two missing edges make a square, so one subgraph yields the inequalities of many steps.
//!
//! A square is a K₂,₂. Where a third vertex for each side is at hand, it is grown to a K₃,₃, whose inequality uses up two whole
//! triangles of missing edges. The search may overlook squares, which is safe: `step.rs` then goes on to the paper's cases.
//!
//! Vertices are indices into the subgraph, whose rows are closed neighbourhoods. A square is `[corner, left, opposite, right]`.

use crate::base::bits::{BitMatrix, BitSet, Bits, first_where};
use crate::host::memory::List;

/// The budget of failed tries for `left`: this many for each vertex of the subgraph, and for each square that is found. A try
/// reads one row, so a search that finds nothing costs about as much as building the subgraph did.
const MISSES_PER_VERTEX: usize = 2;

#[derive(Default)]
pub(crate) struct Squares {
    /// A stack of `(number of non-neighbours, vertex)` for the vertices that have a non-neighbour, the fewest on top. Taking
    /// those first pairs up more vertices, as in a greedy matching, and so gives a higher bound.
    candidates: List<(usize, usize)>,
    /// The candidates that have been neither removed from the graph nor given up.
    usable: BitSet,
    /// Scratch: the usable vertices that are adjacent to both ends of one missing edge.
    common: BitSet,
    /// What is left of the budget of failed tries.
    misses_left: usize,
    /// The last K₂,₂ or K₃,₃, alternating between its two sides. It is empty once the search has ended.
    found: List<usize>,
}

impl Squares {
    /// Starts a search of `graph`, and returns the first K₂,₂ or K₃,₃.
    pub fn start(&mut self, graph: &BitMatrix) -> Option<&[usize]> {
        let counts =
            (0..graph.order()).map(|vertex| (graph.order() - graph.row(vertex).size(), vertex));
        self.candidates.refill(counts.filter(|&(missing, _)| missing > 0));
        self.candidates.sort_unstable_by(|a, b| b.cmp(a));
        self.usable.reset(graph.order());
        self.candidates.iter().for_each(|&(_, vertex)| self.usable.insert(vertex));
        self.misses_left = MISSES_PER_VERTEX * graph.order();
        self.search(graph)
    }

    /// The next K₂,₂ or K₃,₃ of the same `graph`. Only vertices of the last result may have been removed since, and
    /// `is_remaining` tells which are left. Once the search has ended, this returns `None` without reading `graph`.
    #[inline]
    pub fn next(
        &mut self,
        graph: &BitMatrix,
        is_remaining: impl Fn(usize) -> bool,
    ) -> Option<&[usize]> {
        if self.found.is_empty() {
            return None;
        }
        for &vertex in self.found.iter().filter(|&&vertex| !is_remaining(vertex)) {
            self.usable.remove(vertex);
        }
        self.misses_left += MISSES_PER_VERTEX;
        self.search(graph)
    }

    /// Tries the top candidate as a corner, with its first non-neighbour as the opposite corner. A candidate that fails is
    /// given up.
    fn search(&mut self, graph: &BitMatrix) -> Option<&[usize]> {
        self.found.clear();
        while self.misses_left > 0 {
            let &(_, corner) = self.candidates.last()?;
            if self.usable.has(corner)
                && let Some(opposite) = non_neighbour(graph, corner, &self.usable)
                && let Some([left, right]) = self.missing_edge_between(graph, corner, opposite)
            {
                let square = [corner, left, opposite, right];
                self.found.extend(square);
                self.found.extend(self.third_pair(graph, square).into_iter().flatten());
                return Some(&self.found);
            }
            self.usable.remove(corner);
            self.candidates.pop();
        }
        None
    }

    /// A further vertex for each side of a 4-cycle, if the first ones tried make a K₃,₃.
    fn third_pair(&self, graph: &BitMatrix, square: [usize; 4]) -> Option<[usize; 2]> {
        let [corner, left, opposite, right] = square.map(|vertex| graph.row(vertex));
        // A vertex on the side of `a` and `b` is adjacent to neither of them, and to both `c` and `d`.
        let extend_side = |rows| first_where(rows, |[usable, a, b, c, d]| usable & !a & !b & c & d);
        let first = extend_side([&self.usable, corner, opposite, left, right])?;
        let second = extend_side([&self.usable, left, right, corner, opposite])?;
        graph.row(first).has(second).then_some([first, second])
    }

    /// Two common neighbours of `corner` and `opposite` that are not adjacent to each other.
    fn missing_edge_between(
        &mut self,
        graph: &BitMatrix,
        corner: usize,
        opposite: usize,
    ) -> Option<[usize; 2]> {
        self.common.assign(&self.usable);
        self.common.intersect(graph.row(corner));
        self.common.intersect(graph.row(opposite));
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
            // A vertex without a usable non-neighbour is in no square. It is dropped for good, so that try is free.
            if non_neighbour(graph, left, &self.usable).is_none() {
                self.usable.remove(left);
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
            let mut found = squares.start(&graph);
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
        // The 100 missing edges make 50 squares: `start` finds one, and `next` the other 49.
        assert!(squares.start(&graph).is_some());
        assert_eq!(
            std::iter::from_fn(|| squares.next(&graph, |_| false).map(<[_]>::len)).count(),
            49
        );
    }
}
