//! Chordality, with a hole as the witness when it fails.

use crate::base::bits::{BitMatrix, BitSet, Bits, first_where, ones_where};
use crate::host::memory::List;

#[derive(Default)]
pub(crate) struct HoleFinder {
    waiting: List<usize>,
    visited: BitSet,
    /// For each waiting vertex, how many visited neighbours it has, and the latest of them.
    tallies: List<(u32, usize)>,
    beyond: BitSet,
    reach: BitSet,
    queue: List<usize>,
    hole: List<usize>,
}

impl HoleFinder {
    /// An induced cycle of at least four vertices inside `within`, in order.
    ///
    /// By Tarjan and Yannakakis, a graph is chordal exactly when a maximum cardinality search
    /// finds the visited neighbours of each vertex to be a clique.
    pub fn find(&mut self, graph: &BitMatrix, within: &[u64]) -> Option<&[usize]> {
        self.waiting.refill(within.ones());
        if self.waiting.len() < 4 {
            return None;
        }
        self.visited.reset(graph.order());
        self.tallies.refill((0..graph.order()).map(|_| (0, 0)));
        while let Some(best) =
            (0..self.waiting.len()).max_by_key(|&index| self.tallies[self.waiting[index]].0)
        {
            let vertex = self.waiting.swap_remove(best);
            let (row, (count, latest)) = (graph.row(vertex), self.tallies[vertex]);
            // Those visited before `latest` and adjacent to it are a clique already.
            let rows = [row, &self.visited, graph.row(latest)];
            if count > 1
                && first_where(rows, |[row, visited, latest]| row & visited & !latest).is_some()
            {
                self.trace_hole(graph, vertex);
                return Some(&self.hole);
            }
            self.visited.insert(vertex);
            for other in ones_where([row, within, &self.visited], |[row, within, visited]| {
                row & within & !visited
            }) {
                self.tallies[other] = (self.tallies[other].0 + 1, vertex);
            }
        }
        None
    }

    /// The visited vertices are chordal, and with `apex` they are not. So a hole runs through
    /// `apex`, two of its neighbours, and one component of the visited vertices beyond them.
    fn trace_hole(&mut self, graph: &BitMatrix, apex: usize) {
        self.beyond.assign(&self.visited);
        self.beyond.subtract(graph.row(apex));
        loop {
            let start = self.beyond.least().expect("one of the components closes a hole");
            graph.spread(start, &self.beyond, &mut self.reach, &mut self.queue);
            self.beyond.subtract(&self.reach);
            self.reach.intersect(&self.visited);
            self.reach.intersect(graph.row(apex));
            let ends = self.reach.ones().find_map(|from| {
                Some((
                    from,
                    first_where([&self.reach, graph.row(from)], |[border, row]| border & !row)?,
                ))
            });
            if let Some((from, to)) = ends {
                self.beyond.fill(0);
                self.queue.iter().for_each(|&member| self.beyond.insert(member));
                return self.close_cycle(graph, [to, apex], from);
            }
        }
    }

    /// Completes the hole with a shortest path from `from` through `beyond`, which has no chord.
    fn close_cycle(&mut self, graph: &BitMatrix, [to, apex]: [usize; 2], from: usize) {
        graph.spread(from, &self.beyond, &mut self.reach, &mut self.queue);
        self.hole.refill([apex, to]);
        let mut tip = to;
        while tip != from {
            // The queue is in breadth-first order, so the first neighbour in it is the nearest.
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
