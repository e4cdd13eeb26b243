//! Paths of edges between far pairs. Every solution deletes a vertex of each.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;

use super::PairGraphs;
use crate::base::bits::{BitSet, Bits, ones_where};
use crate::base::graph::{Inequality, Vertex};
use crate::host::memory::{List, heap_for};

/// A smaller violation is within the noise of the first-order steps.
const LONGEST: f64 = 0.98;
/// A vertex adds up to this much at random, which keeps paths short, and varies them from cycle to cycle.
const NOISE: f64 = 0.01;
const PATHS_PER_SOURCE: usize = 2;

pub(super) struct PathFinder {
    /// Empty between searches.
    reached: BitSet,
    /// The reached vertices, each with the place here of the one before it.
    tree: List<(Vertex, usize)>,
    /// The places in `tree` that are yet to be visited, behind the bits of their distances. Those are not negative, so
    /// their bits are in their order.
    frontier: BinaryHeap<Reverse<(u64, usize)>>,
    found: Inequality,
    rng: Rng,
}

impl PathFinder {
    pub fn new(order: usize, seed: u64) -> Self {
        let ((tree, found), frontier) = (Default::default(), heap_for(order));
        Self { reached: BitSet::empty(order), tree, frontier, found, rng: Rng::with_seed(seed) }
    }

    /// Reports the shortest paths from `source` to far vertices, by Dijkstra's algorithm, if `length` sums to
    /// less than 1 on them. It goes on only from vertices that are near the source. Returns the work done.
    pub fn search(
        &mut self,
        graphs: PairGraphs,
        source: Vertex,
        length: impl Fn(Vertex) -> f64,
        mut report: impl FnMut(&mut Inequality),
    ) -> usize {
        self.tree.refill([(source, 0)]);
        self.frontier.clear();
        self.frontier.push(Reverse((length(source).to_bits(), 0)));
        self.reached.insert(source as usize);
        let (mut work, mut paths) = (20, 0);
        while paths < PATHS_PER_SOURCE
            && let Some(Reverse((bits, place))) = self.frontier.pop()
            && let distance = f64::from_bits(bits)
            && distance < LONGEST
        {
            let vertex = self.tree[place].0;
            work += 30 + 2 * (1 + self.frontier.len()).ilog2() as usize;
            if vertex != source && !graphs.near.adjacent(source, vertex) {
                self.trace(graphs, place);
                report(&mut self.found);
                paths += 1;
                continue;
            }
            let first_new = self.tree.len();
            work += self.reach_from(graphs, vertex, place);
            // The lengths are on the vertices, so the first way to one is the shortest.
            for (new_place, &(other, _)) in self.tree.iter().enumerate().skip(first_new) {
                self.reached.insert(other as usize);
                let further = distance + length(other) + NOISE * self.rng.f64();
                if further < LONGEST {
                    self.frontier.push(Reverse((further.to_bits(), new_place)));
                }
            }
        }
        self.tree.iter().for_each(|&(vertex, _)| self.reached.remove(vertex as usize));
        work + 10 * self.tree.len()
    }

    fn reach_from(&mut self, graphs: PairGraphs, vertex: Vertex, place: usize) -> usize {
        if let Some(rows) = graphs.close.rows {
            let new =
                ones_where([rows.row(vertex as usize), &self.reached], |[row, old]| row & !old);
            self.tree.extend(new.map(|other| (other as Vertex, place)));
            return 2 * self.reached.len();
        }
        let neighbours = graphs.close.graph.neighbours(vertex);
        let new = neighbours.iter().filter(|&&other| !self.reached.has(other as usize));
        self.tree.extend(new.map(|&other| (other, place)));
        2 * neighbours.len()
    }

    /// Follows the path back from `place` to the first vertex that is far from its end. The source is one.
    fn trace(&mut self, graphs: PairGraphs, mut place: usize) {
        let end = self.tree[place].0;
        self.found.terms.refill([(end, 1)]);
        self.found.bound = 1;
        loop {
            assert!(place > 0, "a path must join a far pair, or its row is invalid");
            place = self.tree[place].1;
            self.found.terms.push((self.tree[place].0, 1));
            if !graphs.near.adjacent(end, self.tree[place].0) {
                return;
            }
        }
    }
}
