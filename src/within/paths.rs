//! Separation of path inequalities: every solution deletes a vertex of each path of edges between a *far* pair,
//! which is a pair that is not near. The edges are the graph `close` of [`PairGraphs`].
//!
//! With a fractional solution as the lengths of the vertices, a violated inequality is such a path of length below 1.
//! Dijkstra's algorithm finds those paths, from one source at a time. It may miss some, which only weakens the bound. But
//! each reported path must join a far pair.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;

use super::PairGraphs;
use crate::base::bits::{BitSet, Bits, ones_where};
use crate::base::graph::{Inequality, Vertex};
use crate::host::memory::{List, heap_for};

/// Only a path shorter than this is reported. A smaller violation is within the error of the packing's first-order steps.
const MOST_LENGTH: f64 = 0.98;
/// Each vertex is longer by a random amount of up to this. That favours paths of few vertices, and varies the paths from one
/// search to the next.
const LENGTH_NOISE: f64 = 0.01;
/// A search ends after this many paths. More paths add rows faster, but make each search and each sweep of the packing longer.
const PATHS_PER_SOURCE: usize = 2;

pub(super) struct PathFinder {
    /// The vertices of `tree`, as a set. It is empty between searches.
    reached: BitSet,
    /// The shortest-path tree: each reached vertex, with the index of its predecessor in this list. The source comes first.
    tree: List<(Vertex, usize)>,
    /// The heap of Dijkstra's algorithm: the bits of a distance, and an index into `tree`. Floats that are not negative are
    /// ordered like their bits.
    frontier: BinaryHeap<Reverse<(u64, usize)>>,
    /// The inequality of the last path.
    found: Inequality,
    rng: Rng,
}

impl PathFinder {
    pub fn new(order: usize, seed: u64) -> Self {
        let ((tree, found), frontier) = (Default::default(), heap_for(order));
        Self { reached: BitSet::empty(order), tree, frontier, found, rng: Rng::with_seed(seed) }
    }

    /// Reports the inequalities of the shortest few paths from `source` to vertices that are far from it, if `length` sums to
    /// less than `MOST_LENGTH` on them. No length may be negative. No path goes on past a far vertex. Returns the work done.
    pub fn search(
        &mut self,
        graphs: PairGraphs,
        source: Vertex,
        length: impl Fn(Vertex) -> f64,
        mut report: impl FnMut(&mut Inequality),
    ) -> usize {
        // The source has the index 0, and is its own predecessor.
        self.tree.refill([(source, 0)]);
        self.frontier.clear();
        self.frontier.push(Reverse((length(source).to_bits(), 0)));
        self.reached.insert(source as usize);
        let (mut work, mut paths) = (20, 0);
        while paths < PATHS_PER_SOURCE
            && let Some(Reverse((bits, index))) = self.frontier.pop()
            && let distance = f64::from_bits(bits)
            && distance < MOST_LENGTH
        {
            let (vertex, _) = self.tree[index];
            work += 30 + 2 * (1 + self.frontier.len()).ilog2() as usize;
            if vertex != source && !graphs.near.adjacent(source, vertex) {
                self.trace_path(graphs, index);
                report(&mut self.found);
                paths += 1;
                continue;
            }
            let first_new = self.tree.len();
            work += self.reach_from(graphs, vertex, index);
            // The lengths are on the vertices, so the first path to reach a vertex is the shortest, and no distance is ever
            // lowered.
            for (new_index, &(other, _)) in self.tree.iter().enumerate().skip(first_new) {
                self.reached.insert(other as usize);
                let new_distance = distance + length(other) + LENGTH_NOISE * self.rng.f64();
                if new_distance < MOST_LENGTH {
                    self.frontier.push(Reverse((new_distance.to_bits(), new_index)));
                }
            }
        }
        self.tree.iter().for_each(|&(vertex, _)| self.reached.remove(vertex as usize));
        work + 10 * self.tree.len()
    }

    /// Appends the unreached neighbours of `vertex` to `tree`, where `vertex` has `index`. Returns the work done.
    fn reach_from(&mut self, graphs: PairGraphs, vertex: Vertex, index: usize) -> usize {
        if let Some(rows) = graphs.close.rows {
            let new =
                ones_where([rows.row(vertex as usize), &self.reached], |[row, old]| row & !old);
            self.tree.extend(new.map(|other| (other as Vertex, index)));
            return 2 * self.reached.len(); // The set's length is in words.
        }
        let neighbours = graphs.close.graph.neighbours(vertex);
        let new = neighbours.iter().filter(|&&other| !self.reached.has(other as usize));
        self.tree.extend(new.map(|&other| (other, index)));
        2 * neighbours.len()
    }

    /// Sets `found` to the path that ends at `tree[index]`. The path is followed back only to the first vertex that is far from
    /// the end, which is the source at the latest. A shorter path gives a stronger inequality.
    fn trace_path(&mut self, graphs: PairGraphs, mut index: usize) {
        let (end, _) = self.tree[index];
        self.found.terms.refill([(end, 1)]);
        self.found.bound = 1;
        loop {
            assert!(index > 0, "a path must join a far pair, or its row is invalid");
            (_, index) = self.tree[index];
            let (vertex, _) = self.tree[index];
            self.found.terms.push((vertex, 1));
            if !graphs.near.adjacent(end, vertex) {
                return;
            }
        }
    }
}
