//! A greedy search for *squares*, which are induced 4-cycles, among the neighbours of the 2-approximation's current root.
//!
//! Every solution deletes at least half of a square, or of a K₃,₃, so either gives the inequality for one step of the
//! 2-approximation. The paper builds the subgraph on a root's neighbours for each step, which is too slow if that subgraph is
//! large and a step removes only one vertex. With this shortcut, one subgraph serves many steps.
//!
//! A square `[corner, left, opposite, right]` is two missing edges, `corner`-`opposite` and `left`-`right`, whose ends are
//! otherwise all adjacent. These are its two *sides*, as a K₂,₂. In a near-clique almost any two missing edges make a square.
//! A square is grown to a K₃,₃ where that is easy: the six vertices then give a bound of 3, and not just the square's 2.
//!
//! The search may overlook squares, which is safe: `step.rs` then goes on to the paper's cases. So giving up a vertex, or the
//! whole search, only saves time. Vertices are indices into the subgraph, whose rows are closed neighbourhoods.

use crate::base::bits::{BitMatrix, BitSet, Bits, first_where};
use crate::host::memory::List;

/// A *miss* is a vertex that was tried as `left` and had no `right`. The search may have this many for each vertex of the subgraph,
/// and for each square that it finds. A try reads one row, so a fruitless search costs about as much as building the subgraph did.
const MISSES_PER_VERTEX: usize = 2;

#[derive(Default)]
pub(crate) struct Squares {
    /// A stack of `(number of non-neighbours, vertex)` for the vertices that have a non-neighbour, the fewest on top. Taking
    /// those first pairs up more vertices, as in a greedy matching, and so gives a higher bound. The numbers are those at `start`.
    candidates: List<(usize, usize)>,
    /// The candidates that have been neither removed from the graph nor given up. The stack may still hold the others.
    usable: BitSet,
    /// Scratch: the usable vertices that are adjacent to both ends of one missing edge.
    common: BitSet,
    /// The search ends when this is zero.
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

    /// Tries the top candidate as a corner, with only its first usable non-neighbour as the opposite corner. A candidate that
    /// fails is given up. One that succeeds stays on top, since the step might leave it in the graph.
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
        // A vertex on the side of `a` and `b` is adjacent to neither of them, and to both `c` and `d`. It is none of the
        // four, since rows are closed and `c` is not adjacent to `d`.
        let extend_side = |rows| first_where(rows, |[usable, a, b, c, d]| usable & !a & !b & c & d);
        let first = extend_side([&self.usable, corner, opposite, left, right])?;
        let second = extend_side([&self.usable, left, right, corner, opposite])?;
        graph.row(first).has(second).then_some([first, second])
    }

    /// Two usable common neighbours of `corner` and `opposite` that are not adjacent to each other. `None` if there are none, or
    /// if the misses run out.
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
            // `left` is adjacent to all of `common`, so it cannot be a `right` either.
            self.common.remove(left);
            let is_in_no_square = non_neighbour(graph, left, &self.usable).is_none();
            if is_in_no_square {
                // This happens at most once to each vertex, so it need not count as a miss.
                self.usable.remove(left);
            } else if self.misses_left == 0 {
                return None;
            } else {
                self.misses_left -= 1;
            }
        }
        None
    }
}

/// The first vertex of `within` that is neither `vertex` nor adjacent to it.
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
        // `counts[k]` is the number of finds with `k` vertices. Sets of vertices are bit masks.
        let (mut squares, mut counts) = (Squares::default(), [0; 7]);
        for _ in 0..4000 {
            let small = Small::random(&mut rng, 20);
            let (graph, mut alive) = (small.adjacency().bit_rows(), small.all());
            let mut found = squares.start(&graph);
            while let Some(members) = found {
                let set = members.iter().fold(0u32, |set, vertex| set | 1 << vertex);
                assert!(set & !alive == 0 && set.count_ones() as usize == members.len());
                // The optimum on the members must be half of them, as the step's inequality claims.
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
        // The 100 missing edges, from `u` to `u + 100`, make 50 squares. `start` finds one. `next` is told that the last square
        // is wholly removed, and finds the other 49.
        assert!(squares.start(&graph).is_some());
        assert_eq!(
            std::iter::from_fn(|| squares.next(&graph, |_| false).map(<[_]>::len)).count(),
            49
        );
    }
}
