//! Separation of odd cycles, by Dijkstra's algorithm on two copies of the graph.
//!
//! The *slack* of an edge is `x(u) + x(v) + y(uv) − 1`. An odd cycle whose slacks sum to less than 1 is likely to be
//! violated. A *state* is a vertex with the parity of the path to it, and two paths from the root that meet with different
//! parities close an odd walk. Without their common start, that walk is a cycle.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;

use crate::base::graph::Vertex;
use crate::host::memory::{List, heap_for};

/// An edge with more slack is on few violated cycles.
const MOST_SLACK: f32 = 0.6;
/// An arc's length is its slack plus from one to two times this, which keeps cycles short and varies them.
const LENGTH_OF_AN_ARC: f32 = 0.03;
/// Of a cycle. It is above 1 to make up for what the arcs add.
const LONGEST: f32 = 1.1;
/// The arcs that a vertex keeps, and that one search follows. More find stronger cycles, but fewer in the same time.
const MOST_ARCS: usize = 30;
const MOST_STEPS: usize = 400;

#[derive(Clone, Copy)]
struct Arc {
    length: f32,
    head: Vertex,
    edge: u32,
}

/// How the search has reached a state.
#[derive(Clone, Copy, Default)]
struct Way {
    search: u32,
    distance: f32,
    from: u32,
    edge: u32,
}

pub(super) struct OddCycles {
    /// Those of each vertex, the shortest first.
    arcs: List<Arc>,
    starts: List<usize>,
    /// For each vertex, by an even path and by an odd one.
    ways: List<[Way; 2]>,
    /// Whether each vertex is on a cycle that this pass has found. Its own search would often find that again.
    is_covered: List<bool>,
    search: u32,
    /// States, behind the bits of their distances. Those are positive, so their bits are in their order.
    frontier: BinaryHeap<Reverse<u64>>,
    paths: [List<u32>; 2],
}

impl OddCycles {
    pub fn new(order: usize) -> Self {
        let (arcs, starts, is_covered, paths) = Default::default();
        let (ways, frontier) =
            (List::filled(order, Default::default()), heap_for(MOST_STEPS + MOST_ARCS + 1));
        Self { arcs, starts, ways, is_covered, search: 0, frontier, paths }
    }

    /// Before the searches of a pass, for each vertex in turn. Returns the work done.
    pub fn list_arcs(
        &mut self,
        tail: Vertex,
        edges: impl Iterator<Item = (Vertex, u32)>,
        point: &[f64],
        rng: &mut Rng,
    ) -> usize {
        if tail == 0 {
            self.arcs.clear();
            self.starts.refill([0]);
            self.is_covered.clear();
            self.search = 0;
        }
        let (start, mut work) = (self.arcs.len(), 10);
        for (head, edge) in edges {
            let slack =
                (point[tail as usize] + point[head as usize] + point[edge as usize] - 1.0) as f32;
            if slack < MOST_SLACK {
                self.arcs.push(Arc {
                    length: slack.max(0.0) + LENGTH_OF_AN_ARC * (1.0 + rng.f32()),
                    head,
                    edge,
                });
            }
            work += 3;
        }
        self.arcs[start..].sort_unstable_by_key(|arc| (arc.length.to_bits(), arc.head));
        work += 15 * (self.arcs.len() - start);
        self.arcs.truncate(start + MOST_ARCS);
        self.starts.push(self.arcs.len());
        self.is_covered.push(false);
        self.ways[tail as usize] = Default::default();
        work
    }

    /// Makes `row` the variables of a short odd cycle near `root`, with its vertices in their order, or else empty.
    /// Returns the work done.
    pub fn search(&mut self, root: Vertex, point: &[f64], row: &mut List<u32>) -> usize {
        row.clear();
        if self.is_covered[root as usize] || !(0.05..0.95).contains(&point[root as usize]) {
            return 3;
        }
        self.search += 1;
        self.ways[root as usize][0] = Way { search: self.search, ..Way::default() };
        self.frontier.clear();
        self.frontier.push(Reverse(2 * u64::from(root)));
        let (mut shortest, mut meeting, mut steps, mut work) = (LONGEST, None, 0, 30);
        while steps < MOST_STEPS
            && let Some(Reverse(key)) = self.frontier.pop()
        {
            let (distance, state) = (f32::from_bits((key >> 32) as u32), key as u32);
            let (vertex, parity) = (state as usize / 2, state as usize % 2);
            work += 25;
            if 2.0 * distance > shortest {
                break;
            }
            if distance > self.ways[vertex][parity].distance {
                continue;
            }
            for arc in &self.arcs[self.starts[vertex]..self.starts[vertex + 1]] {
                let (ways, further) = (&mut self.ways[arc.head as usize], distance + arc.length);
                steps += 1;
                if ways[1 - parity].search == self.search && ways[1 - parity].distance <= further {
                    continue;
                }
                ways[1 - parity] =
                    Way { search: self.search, distance: further, from: state, edge: arc.edge };
                if ways[parity].search == self.search && further + ways[parity].distance < shortest
                {
                    (shortest, meeting) = (further + ways[parity].distance, Some(arc.head));
                }
                if 2.0 * further <= shortest {
                    self.frontier.push(Reverse(
                        u64::from(further.to_bits()) << 32
                            | u64::from(2 * arc.head + 1 - parity as u32),
                    ));
                    work += 8;
                }
            }
        }
        meeting.inspect(|&meeting| self.trace(root, meeting, row));
        work + 4 * steps + 10 * row.len()
    }

    /// Leaves `row` empty if the two paths to `meeting` cross.
    fn trace(&mut self, root: Vertex, meeting: Vertex, row: &mut List<u32>) {
        let way = |state: u32| self.ways[state as usize / 2][state as usize % 2];
        for (parity, path) in (0..).zip(&mut self.paths) {
            let states =
                std::iter::successors(Some(2 * meeting + parity), |&state| Some(way(state).from));
            path.refill(states.take_while(|&state| state != 2 * root));
        }
        let [even, odd] = &mut self.paths;
        let mut fork = root;
        while let Some(&state) = even.last().filter(|&state| Some(state) == odd.last()) {
            fork = state / 2;
            _ = (even.pop(), odd.pop());
        }
        if even.is_empty() || odd.is_empty() {
            return;
        }
        row.push(fork);
        row.extend(even.iter().rev().chain(&odd[1..]).map(|state| state / 2));
        // A new search number marks the vertices that have been seen.
        let edges = List::from_iter(even.iter().chain(&*odd).map(|&state| way(state).edge));
        self.search += 1;
        let is_new = |&vertex: &u32| {
            std::mem::replace(&mut self.ways[vertex as usize][0].search, self.search) != self.search
        };
        if !row.iter().all(is_new) {
            return row.clear();
        }
        assert!(row.len() % 2 == 1 && row.len() == edges.len(), "the row is that of an odd cycle");
        row.iter().for_each(|&vertex| self.is_covered[vertex as usize] = true);
        row.extend_from_slice(&edges);
    }
}
