//! Separation of odd cycles, by Dijkstra's algorithm on two copies of the graph (its bipartite double cover).
//!
//! `x(v)` says how much of a vertex is deleted, and `y(uv)` how much of an edge is kept. An odd cycle of `k` edges has the row
//! `Σ x + Σ y ≥ (k + 1) / 2`. With the *slack* `x(u) + x(v) + y(uv) − 1` of each edge, that is `Σ slack + Σ y ≥ 1`. The
//! search leaves out `Σ y`, and seeks cycles with little slack. It may miss a violated cycle or return one that is not
//! violated. Neither harms the bound, since the row of any odd cycle is valid.
//!
//! `point` holds both kinds of variable: `x(v)` at index `v`, and after all vertices each `y`, at the index called `edge`.
//!
//! A *pass* lists the arcs of every vertex, and then searches from each vertex in turn, the *root*. An arc is an edge in one
//! direction, and its length is about its slack. Every constant here trades the cycles that are found against time.
//!
//! A *state* is a vertex with the parity of the path to it, and has the number `2 × vertex + parity`. Two paths from the root
//! that reach one vertex with different parities close an odd walk. Without their common start that walk is a cycle, unless
//! the paths cross.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use fastrand::Rng;

use crate::base::graph::Vertex;
use crate::host::memory::{List, heap_for};

/// An edge with more slack is left out, since it is on few violated cycles.
const MOST_SLACK: f32 = 0.6;
/// An arc's length is its slack plus a random one to two times this, which keeps cycles short and varies them.
const BASE_ARC_LENGTH: f32 = 0.03;
/// Only cycles whose total length is less are sought. A violated cycle has a slack below 1, and the excess over 1 makes up
/// for the base lengths.
const MOST_CYCLE_LENGTH: f32 = 1.1;
/// A vertex keeps only this many arcs, the shortest. So an edge may have an arc in one direction only.
const MOST_ARCS: usize = 30;
/// A search expands no more states once it has scanned this many arcs. More find stronger cycles, but fewer in the same time.
const MOST_SCANNED_ARCS: usize = 400;
/// A search starts only at a vertex whose share is in this range. A violated cycle has fractional vertices.
const ROOT_SHARES: Range<f64> = 0.05..0.95;

#[derive(Clone, Copy)]
struct Arc {
    length: f32,
    head: Vertex,
    /// The edge's variable.
    edge: u32,
}

/// Dijkstra's label of a state: the shortest known path to it.
#[derive(Clone, Copy, Default)]
struct Label {
    /// The label is valid only while this equals [`OddCycleFinder::stamp`].
    stamp: u32,
    distance: f32,
    /// The state before, and the variable of the edge from there.
    from: u32,
    edge: u32,
}

pub(super) struct OddCycleFinder {
    /// The arcs out of vertex `v` are `arcs[starts[v]..starts[v + 1]]`, the shortest first.
    arcs: List<Arc>,
    starts: List<usize>,
    /// Indexed by vertex, and then by parity.
    labels: List<[Label; 2]>,
    /// Whether each vertex is on a cycle that this pass has found. A search from such a vertex would often find that cycle
    /// again.
    is_covered: List<bool>,
    /// Raised for each search, which clears all labels at once. Each pass restarts it, and resets the labels.
    stamp: u32,
    /// The states to expand, the nearest first, as made by [`frontier_key`].
    frontier: BinaryHeap<Reverse<u64>>,
    /// Scratch: the states of the even and of the odd path, from the meeting vertex back toward the root.
    paths: [List<u32>; 2],
}

impl OddCycleFinder {
    pub fn new(order: usize) -> Self {
        let (arcs, starts, is_covered, paths) = Default::default();
        let labels = List::filled(order, Default::default());
        // The heap must never grow. A search pushes the root and at most one entry for each arc that it scans, and its last
        // state can exceed the most scanned arcs by one vertex's arcs.
        let frontier = heap_for(MOST_SCANNED_ARCS + MOST_ARCS + 1);
        Self { arcs, starts, labels, is_covered, stamp: 0, frontier, paths }
    }

    /// Lists the arcs out of `tail`, from its neighbours and their edge variables. Must be called for all vertices in
    /// ascending order before the searches. Vertex 0 starts a new pass. Returns the work done.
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
            self.stamp = 0;
        }
        let (start, mut work) = (self.arcs.len(), 10);
        for (head, edge) in edges {
            let slack =
                (point[tail as usize] + point[head as usize] + point[edge as usize] - 1.0) as f32;
            if slack < MOST_SLACK {
                // The slack is negative where the point violates an edge's own row, but a length must not be negative.
                self.arcs.push(Arc {
                    length: slack.max(0.0) + BASE_ARC_LENGTH * (1.0 + rng.f32()),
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
        self.labels[tail as usize] = Default::default();
        work
    }

    /// Seeks a short odd cycle near `root`. Makes `row` the cycle's vertices in their order and then its edge variables, or
    /// empty if none is found. Returns the work done.
    pub fn search(&mut self, root: Vertex, point: &[f64], row: &mut List<u32>) -> usize {
        row.clear();
        if self.is_covered[root as usize] || !ROOT_SHARES.contains(&point[root as usize]) {
            return 3;
        }
        self.stamp += 1;
        self.labels[root as usize][0] = Label { stamp: self.stamp, ..Label::default() };
        self.frontier.clear();
        self.frontier.push(frontier_key(0.0, 2 * root));
        // `shortest` is the length of the shortest odd walk so far, and `meeting` is the vertex at which its two paths end.
        let (mut shortest, mut meeting) = (MOST_CYCLE_LENGTH, None);
        let (mut scanned_arcs, mut work) = (0, 30);
        while scanned_arcs < MOST_SCANNED_ARCS
            && let Some(Reverse(key)) = self.frontier.pop()
        {
            let (distance, state) = (f32::from_bits((key >> 32) as u32), key as u32);
            let (vertex, parity) = (state as usize / 2, state as usize % 2);
            work += 25;
            // Every state nearer than half of `shortest` has been expanded, so both halves of a shorter cycle would be known.
            if 2.0 * distance > shortest {
                break;
            }
            // The entry is stale: a shorter path to the state was found after it was pushed.
            if distance > self.labels[vertex][parity].distance {
                continue;
            }
            let head_parity = 1 - parity;
            for arc in &self.arcs[self.starts[vertex]..self.starts[vertex + 1]] {
                let (labels, head_distance) =
                    (&mut self.labels[arc.head as usize], distance + arc.length);
                scanned_arcs += 1;
                let is_no_shorter = labels[head_parity].stamp == self.stamp
                    && labels[head_parity].distance <= head_distance;
                if is_no_shorter {
                    continue;
                }
                labels[head_parity] = Label {
                    stamp: self.stamp,
                    distance: head_distance,
                    from: state,
                    edge: arc.edge,
                };
                // A known path to the head with the other parity closes an odd walk with the new path.
                let other_path = &labels[parity];
                if other_path.stamp == self.stamp && head_distance + other_path.distance < shortest
                {
                    (shortest, meeting) = (head_distance + other_path.distance, Some(arc.head));
                }
                // A state that is further away would only end the search when it is popped.
                if 2.0 * head_distance <= shortest {
                    let head_state = 2 * arc.head + head_parity as u32;
                    self.frontier.push(frontier_key(head_distance, head_state));
                    work += 8;
                }
            }
        }
        if let Some(meeting) = meeting {
            self.trace(root, meeting, row);
        }
        work + 4 * scanned_arcs + 10 * row.len()
    }

    /// Makes `row` the cycle that the two paths to `meeting` close. Leaves `row` empty if the paths cross, or if one path is
    /// the start of the other.
    fn trace(&mut self, root: Vertex, meeting: Vertex, row: &mut List<u32>) {
        let label = |state: u32| self.labels[state as usize / 2][state as usize % 2];
        for (parity, path) in (0..).zip(&mut self.paths) {
            let states =
                std::iter::successors(Some(2 * meeting + parity), |&state| Some(label(state).from));
            path.refill(states.take_while(|&state| state != 2 * root));
        }
        let [even, odd] = &mut self.paths;
        // Drop the common start of the paths, which is at the end of both lists. `fork` is its last vertex.
        let mut fork = root;
        while let Some(&state) = even.last().filter(|&state| Some(state) == odd.last()) {
            fork = state / 2;
            _ = (even.pop(), odd.pop());
        }
        // A path is empty now if the other path follows it to `meeting` and then loops back there, or if `meeting` is the root.
        if even.is_empty() || odd.is_empty() {
            return;
        }
        // From the fork along the even path to `meeting`, and back along the odd path. Both lists begin with `meeting`.
        row.push(fork);
        row.extend(even.iter().rev().chain(&odd[1..]).map(|state| state / 2));
        let edges = List::from_iter(even.iter().chain(&*odd).map(|&state| label(state).edge));
        // The labels are no longer needed. So a new stamp on each vertex's even label serves to find a vertex that occurs twice.
        self.stamp += 1;
        let is_new = |&vertex: &u32| {
            std::mem::replace(&mut self.labels[vertex as usize][0].stamp, self.stamp) != self.stamp
        };
        if !row.iter().all(is_new) {
            return row.clear();
        }
        assert!(row.len() % 2 == 1 && row.len() == edges.len(), "the row is that of an odd cycle");
        row.iter().for_each(|&vertex| self.is_covered[vertex as usize] = true);
        row.extend_from_slice(&edges);
    }
}

/// An entry of the frontier, with the bits of `distance` in its high half and `state` in its low half. Distances are not negative,
/// so their bits sort as they do.
#[inline(always)]
fn frontier_key(distance: f32, state: u32) -> Reverse<u64> {
    Reverse(u64::from(distance.to_bits()) << 32 | u64::from(state))
}
