//! Tests a graph for chordality, and finds a *hole* if it fails: an induced cycle of four vertices or more.
//!
//! A hole among the neighbours of a vertex makes a wheel (Section 2.1 of the paper). `step.rs` and `polyhedral/cuts/wheels.rs`
//! look for those. The rows of the graph are closed neighbourhoods.

use crate::base::bits::{BitMatrix, BitSet, Bits, first_where, ones_where};
use crate::host::memory::List;

#[derive(Default)]
pub(crate) struct HoleFinder {
    unvisited: List<usize>,
    visited: BitSet,
    /// For each unvisited vertex, the number of its visited neighbours, and the neighbour that was visited last.
    visited_neighbours: List<(u32, usize)>,
    /// The vertices that the hole may pass through, apart from the vertex that failed the test and that vertex's two
    /// neighbours.
    interior: BitSet,
    /// The output of `search_component`: a component with its neighbours, and the component alone in breadth-first order.
    reach: BitSet,
    queue: List<usize>,
    hole: List<usize>,
}

impl HoleFinder {
    /// A hole inside `within`, in the order of the cycle, or `None` if the graph on `within` is chordal.
    ///
    /// This is the maximum cardinality search of Tarjan and Yannakakis, which always visits a vertex with most visited
    /// neighbours. A graph is chordal exactly if the visited neighbours of each vertex are then a clique.
    pub fn find(&mut self, graph: &BitMatrix, within: &[u64]) -> Option<&[usize]> {
        self.unvisited.refill(within.ones());
        if self.unvisited.len() < 4 {
            return None;
        }
        self.visited.reset(graph.order());
        self.visited_neighbours.refill((0..graph.order()).map(|_| (0, 0)));
        while let Some(best) = (0..self.unvisited.len())
            .max_by_key(|&index| self.visited_neighbours[self.unvisited[index]].0)
        {
            let vertex = self.unvisited.swap_remove(best);
            let (row, (visited_count, latest)) =
                (graph.row(vertex), self.visited_neighbours[vertex]);
            // `latest` has passed this test, so its earlier neighbours are a clique. Hence the visited neighbours of `vertex`
            // are a clique exactly if all are adjacent to `latest`.
            let rows = [row, &self.visited, graph.row(latest)];
            if visited_count > 1
                && first_where(rows, |[row, visited, latest]| row & visited & !latest).is_some()
            {
                self.trace_hole(graph, vertex);
                return Some(&self.hole);
            }
            self.visited.insert(vertex);
            for other in ones_where([row, within, &self.visited], |[row, within, visited]| {
                row & within & !visited
            }) {
                let (count, latest) = &mut self.visited_neighbours[other];
                (*count, *latest) = (*count + 1, vertex);
            }
        }
        None
    }

    /// Sets `hole`. The visited vertices are chordal, and with `last_vertex` they are not, so a hole runs through
    /// `last_vertex`. It goes on through two neighbours of `last_vertex` that are not adjacent, and joins them through one
    /// component of the visited non-neighbours. The components are tried in turn.
    fn trace_hole(&mut self, graph: &BitMatrix, last_vertex: usize) {
        self.interior.assign(&self.visited);
        self.interior.subtract(graph.row(last_vertex));
        loop {
            let start = self.interior.least().expect("one of the components closes a hole");
            graph.search_component(start, &self.interior, &mut self.reach, &mut self.queue);
            // Rules this component out for the next try.
            self.interior.subtract(&self.reach);
            // The border is the visited neighbours of `last_vertex` that touch this component.
            let border = &mut self.reach;
            border.intersect(&self.visited);
            border.intersect(graph.row(last_vertex));
            let ends = border.ones().find_map(|from| {
                let to = first_where([border, graph.row(from)], |[border, row]| border & !row)?;
                Some((from, to))
            });
            if let Some((from, to)) = ends {
                // The hole runs through this component alone.
                self.interior.fill(0);
                self.queue.iter().for_each(|&member| self.interior.insert(member));
                return self.close_cycle(graph, last_vertex, from, to);
            }
        }
    }

    /// Sets `hole` to `last_vertex` and a shortest path from `to` through `interior` to `from`. A shortest path has no chord.
    fn close_cycle(&mut self, graph: &BitMatrix, last_vertex: usize, from: usize, to: usize) {
        graph.search_component(from, &self.interior, &mut self.reach, &mut self.queue);
        self.hole.refill([last_vertex, to]);
        let mut tip = to;
        while tip != from {
            // The queue is in breadth-first order, so the first neighbour in the queue is the nearest to `from`.
            let nearer = self.queue.iter().find(|&&vertex| graph.row(tip).has(vertex));
            tip = *nearer.expect("the component joins both ends");
            self.hole.push(tip);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Small, members};

    /// Chordal graphs are those that can be taken apart one simplicial vertex at a time.
    fn is_chordal(small: &Small, mut left: u32) -> bool {
        let is_simplicial = |vertex: u32, left: u32| {
            let near: Vec<_> =
                members(left).into_iter().filter(|&other| small.adjacent(vertex, other)).collect();
            near.iter().all(|&a| near.iter().all(|&b| a == b || small.adjacent(a, b)))
        };
        while let Some(vertex) =
            members(left).into_iter().find(|&vertex| is_simplicial(vertex, left))
        {
            left ^= 1 << vertex;
        }
        left == 0
    }

    #[test]
    fn a_hole_is_found_exactly_when_there_is_one() {
        let mut rng = fastrand::Rng::with_seed(6);
        let mut finder = HoleFinder::default();
        let mut lengths = [0; 20];
        for _ in 0..5000 {
            let small = Small::random(&mut rng, 18);
            let within = (rng.u32(..) | rng.u32(..) | rng.u32(..)) & small.all();
            let words = &[u64::from(within)][..small.order().div_ceil(64)];
            let hole = finder.find(&small.adjacency().bit_rows(), words).unwrap_or_default();
            assert_eq!(hole.is_empty(), is_chordal(&small, within), "{small:?}");
            for (i, &u) in hole.iter().enumerate() {
                assert!(words.has(u));
                for (j, &v) in hole[..i].iter().enumerate() {
                    let consecutive = i - j == 1 || i - j == hole.len() - 1;
                    assert!(
                        u != v && small.adjacent(u as u32, v as u32) == consecutive,
                        "{small:?}"
                    );
                }
            }
            lengths[hole.len()] += 1;
        }
        assert_eq!(lengths[1..4], [0; 3]);
        assert!([0, 4, 5, 6, 7].iter().all(|&length| lengths[length] > 10), "{lengths:?}");
    }
}
