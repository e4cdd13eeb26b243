//! The remaining graph of a sparse input, on its sorted adjacency arrays.
//!
//! The arrays never change, so a removal only sets a mark. An array thus stays long, and must not be walked for every query.
//! So adjacency is tested by binary search or in a cached bit row, and a scan resumes at the array's *cursor*, where the last scan
//! stopped. A *probe* tests the one entry under a cursor.
//!
//! The 2-approximation builds each inequality around one vertex, the *root*. An *outsider* is a remaining vertex that is neither
//! the root nor a neighbour of the root. Three queries serve it:
//!
//! - `find_square`: an induced 4-cycle through the root. This is only a shortcut, so the search may miss a cycle.
//! - `neighbourhood`: the exact subgraph on the root's neighbours, and whether it has an edge.
//! - `distinguisher`: an outsider that is adjacent to just one of `u` and `v`, which are twins inside the root's closed
//!   neighbourhood. None may be missed, since the two are otherwise merged as true twins.

use super::Remaining;
use super::row_cache::RowCache;
use crate::base::bits::{BitMatrix, BitSet, Bits, ones_where, prefetch};
use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::List;

/// A neighbour is a *hub* if its array is more than this many times as long as the list of the root's neighbours. Adjacency
/// tests are then cheaper than a scan of the array.
const HUB_FACTOR: usize = 6;
/// Below this degree of the root, building the whole neighbourhood costs no more than the search for a square.
const SQUARE_MIN_DEGREE: usize = 8;
/// The length of the filter in `neighbourhood`. A longer filter has fewer false hits, but takes longer to clear at each call.
const FILTER_BITS: usize = 2048;
/// One turn of the search for a distinguisher costs as much as comparing this many words of two rows.
const WORDS_PER_TURN: usize = 16;

/// The two special values in `states`. Both are greater than any index.
const REMOVED: u32 = u32::MAX;
const NOT_NEIGHBOUR: u32 = u32::MAX - 1;

/// What a probe of one vertex's array looks for: an outsider that is adjacent to a second vertex too, or one that is not.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    Shared,
    Unshared,
}

pub(crate) struct SparseRemaining<'g> {
    graph: &'g Adjacency,
    /// `rows.adjacent(a, b, hint)` tests the edge `ab`, and may cache a bit row for `a`. The hint, `a` or `b`, is the end whose
    /// array is likely to be in the cache, and affects only the speed. A row has all neighbours, removed or not.
    rows: RowCache<'g>,
    /// For each vertex: `REMOVED`, `NOT_NEIGHBOUR` for the root and the outsiders, or else the vertex's index in `neighbours`.
    /// From `set_root` until `index_neighbours`, the new root's remaining neighbours are `NOT_NEIGHBOUR` too. So every search
    /// for an outsider must come after `index_neighbours`.
    states: List<u32>,
    /// The vertices that are not `REMOVED`, as a mask for bit rows.
    alive: BitSet,
    /// For each vertex, its cursor. Scans wrap around, so a cursor may stand anywhere in its array, and is never reset.
    cursors: List<u32>,
    root: Vertex,
    /// The root's neighbours. Removed vertices stay in the list until `index_neighbours`.
    neighbours: List<Vertex>,
    /// Scratch for `neighbourhood`: the indices of the hubs among `neighbours`.
    hubs: List<usize>,
}

impl<'g> SparseRemaining<'g> {
    pub fn new(graph: &'g Adjacency) -> Self {
        Self {
            graph,
            rows: RowCache::new(graph),
            states: List::filled(graph.order(), NOT_NEIGHBOUR),
            alive: BitSet::full(graph.order()),
            cursors: List::filled(graph.order(), 0),
            root: 0,
            neighbours: List::new(),
            hubs: List::new(),
        }
    }

    /// Drops the removed vertices from `neighbours`, and writes the indices of the others to `states`. The loop has no branch:
    /// it copies every vertex forward, and the next vertex overwrites a removed one.
    #[inline]
    fn index_neighbours(&mut self) {
        let mut local_index = 0;
        for index in 0..self.neighbours.len() {
            let vertex = self.neighbours[index];
            let state = &mut self.states[vertex as usize];
            let is_alive = *state != REMOVED;
            *state = if is_alive { local_index } else { REMOVED };
            self.neighbours[local_index as usize] = vertex;
            local_index += u32::from(is_alive);
        }
        self.neighbours.truncate(local_index as usize);
    }

    /// An outsider that is adjacent to `vertex`, if there is any. The scan starts at the cursor, wraps around, and leaves the
    /// cursor on the outsider.
    #[inline]
    fn next_outsider(&mut self, vertex: Vertex) -> Option<Vertex> {
        let (array, cursor) = (self.graph.neighbours(vertex), &mut self.cursors[vertex as usize]);
        let is_outsider =
            |&entry: &Vertex| self.states[entry as usize] == NOT_NEIGHBOUR && entry != self.root;
        let (before, after) = array.split_at(*cursor as usize);
        let index = match after.iter().position(is_outsider) {
            Some(offset) => before.len() + offset,
            None => before.iter().position(is_outsider)?,
        };
        *cursor = index as u32;
        Some(array[index])
    }

    /// Returns the entry under the cursor of `vertex` if it is an outsider, and is adjacent to `other` or not, as `wanted`.
    /// Otherwise moves the cursor on, wrapping around. `vertex` is a neighbour of the root, so its array is not empty.
    #[inline(always)]
    fn probe(&mut self, vertex: Vertex, other: Vertex, wanted: Wanted) -> Option<Vertex> {
        let (array, cursor) = (self.graph.neighbours(vertex), &mut self.cursors[vertex as usize]);
        let entry = array[*cursor as usize];
        let is_outsider = self.states[entry as usize] == NOT_NEIGHBOUR && entry != self.root;
        if is_outsider && self.rows.adjacent(other, entry, other) == (wanted == Wanted::Shared) {
            return Some(entry);
        }
        *cursor = if *cursor as usize + 1 == array.len() { 0 } else { *cursor + 1 };
        None
    }
}

impl Remaining for SparseRemaining<'_> {
    #[inline]
    fn contains(&self, vertex: Vertex) -> bool {
        self.states[vertex as usize] != REMOVED
    }

    #[inline]
    fn remove(&mut self, vertex: Vertex) {
        self.states[vertex as usize] = REMOVED;
        self.alive.remove(vertex as usize);
    }

    #[inline(always)]
    fn adjacent(&mut self, u: Vertex, v: Vertex) -> bool {
        self.rows.adjacent(u, v, v)
    }

    #[inline]
    fn set_root(&mut self, root: Vertex) {
        // The old root's neighbours lose their indices. `max` leaves `REMOVED` as it is.
        for &vertex in &self.neighbours {
            let state = &mut self.states[vertex as usize];
            *state = NOT_NEIGHBOUR.max(*state);
        }
        self.root = root;
        self.neighbours.refill(self.graph.neighbours(root).iter().copied());
    }

    #[inline]
    fn prefetch<C>(&self, roots: &[Vertex], costs: &[C]) {
        if !self.graph.outgrows_cache() {
            return;
        }
        // Each stage reads what an earlier call has requested. Farthest ahead come a root's array and its own state and cost. Then
        // come its neighbours' states (4 roots ahead), their costs and the starts of their arrays (2), and those arrays (1).
        self.graph.prefetch_along(|ahead| roots.get(ahead).copied());
        let around = |ahead: usize| {
            let root = roots.get(ahead).filter(|&&root| self.contains(root));
            root.map_or(&[][..], |&root| self.graph.neighbours(root))
        };
        around(4).iter().for_each(|&vertex| prefetch(&self.states[vertex as usize]));
        let alive = |ahead| around(ahead).iter().copied().filter(|&vertex| self.contains(vertex));
        for vertex in alive(2) {
            self.graph.prefetch_start(vertex);
            prefetch(&costs[vertex as usize]);
        }
        alive(1).for_each(|vertex| self.graph.prefetch_row(vertex));
        roots.get(8).inspect(|&&root| {
            prefetch(&self.states[root as usize]);
            prefetch(&costs[root as usize]);
        });
    }

    #[inline]
    fn find_square(&mut self) -> Option<[Vertex; 4]> {
        if self.neighbours.len() < SQUARE_MIN_DEGREE {
            return None;
        }
        self.index_neighbours();
        // Two non-adjacent neighbours and an outsider that they share make the cycle induced. To keep the search short, only one
        // pair is tried, and only as many probes as the root has neighbours.
        let (&left, others) = self.neighbours.split_first()?;
        let right =
            others.iter().copied().rfind(|&other| !self.rows.adjacent(left, other, left))?;
        let probes = self.neighbours.len();
        let opposite = (0..probes).find_map(|_| self.probe(left, right, Wanted::Shared))?;
        Some([self.root, left, opposite, right])
    }

    #[inline]
    fn neighbourhood(&mut self, subgraph: &mut BitMatrix) -> (&[Vertex], bool) {
        self.index_neighbours();
        let degree = self.neighbours.len();
        let mut has_edge = false;
        // `subgraph` is cleared only at the first edge, since the caller does not read it if there is none.
        let mut add_edge = |a: usize, b: usize| {
            if !std::mem::replace(&mut has_edge, true) {
                subgraph.reset(degree);
            }
            subgraph.join(a, b);
        };
        // A Bloom filter on the low bits of the neighbours' numbers. It rejects most entries without a cache miss in `states`.
        let mut filter = [0; FILTER_BITS / 64];
        self.neighbours.iter().for_each(|&vertex| filter.insert(vertex as usize % FILTER_BITS));
        self.hubs.clear();
        for (local_index, &vertex) in self.neighbours.iter().enumerate() {
            let array = self.graph.neighbours(vertex);
            // The array of a hub is not scanned. Edges between hubs are tested pair by pair, and a hub's other edges are found
            // from their other ends. A single neighbour can have no edge, so treating it as a hub spares its scan.
            let is_hub = degree == 1 || array.len() > HUB_FACTOR * degree;
            if is_hub {
                for &hub in &self.hubs {
                    if self.rows.adjacent(vertex, self.neighbours[hub], vertex) {
                        add_edge(local_index, hub);
                    }
                }
                self.hubs.push(local_index);
            } else {
                for &other in
                    array.iter().filter(|&&other| filter.has(other as usize % FILTER_BITS))
                {
                    let state = self.states[other as usize];
                    let is_neighbour = state < NOT_NEIGHBOUR;
                    if is_neighbour {
                        add_edge(local_index, state as usize);
                    }
                }
            }
        }
        (&self.neighbours, has_edge)
    }

    #[inline]
    fn distinguisher(&mut self, u: Vertex, v: Vertex) -> Option<Vertex> {
        // Only `u` may be the root. No outsider is adjacent to the root, so any outsider at `v` then distinguishes the two.
        if u == self.root {
            return self.next_outsider(v);
        }
        // A *turn* probes both arrays, so that an array without a distinguisher costs no more than the other array. `degree` failed
        // probes go once round an array, so none is missed. Once the turns have cost as much as a comparison of two bit rows, that
        // comparison gives the answer, if both rows are cached.
        let (u_degree, v_degree) = (self.graph.degree(u), self.graph.degree(v));
        let words_per_row = self.alive.len();
        let turns_before_rows = words_per_row / WORDS_PER_TURN;
        for turn in 0..u_degree.max(v_degree) {
            if turn >= turns_before_rows
                && let (Some(u_row), Some(v_row)) = (self.rows.row(u), self.rows.row(v))
            {
                // `differing` has `u` and `v` themselves, which the state excludes. It lacks the root, which is adjacent to both.
                let differing =
                    ones_where([u_row, v_row, &self.alive], |[u, v, alive]| (u ^ v) & alive);
                return differing
                    .map(|vertex| vertex as Vertex)
                    .find(|&vertex| self.states[vertex as usize] == NOT_NEIGHBOUR);
            }
            for (scanned, other, degree) in [(u, v, u_degree), (v, u, v_degree)] {
                if turn < degree
                    && let Some(found) = self.probe(scanned, other, Wanted::Unshared)
                {
                    return Some(found);
                }
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The vertices `0..hubs` are a clique, with the root 0. Each of the root's neighbours is adjacent to all but about two of
    /// the outsiders `hubs..order`. So the scans are long, and the neighbours soon have rows.
    #[test]
    fn near_twins_are_told_apart_by_a_vertex_that_is_left_or_are_true_twins() {
        let mut rng = fastrand::Rng::with_seed(30);
        let (mut twins, mut distinguished) = (0, 0);
        for _ in 0..30 {
            let (hubs, order) = (12, rng.u32(100..3000));
            let pairs = (0..order).flat_map(|v| (0..v.min(hubs)).map(move |u| [u, v]));
            let is_edge = |&[u, v]: &[u32; 2]| v < hubs || u > 0 && rng.u32(..order) > 1;
            let edges: Vec<_> = pairs.filter(is_edge).collect();
            let graph = Adjacency::from_edges(order as usize, &edges);
            let mut remaining = SparseRemaining::new(&graph);
            remaining.set_root(0);
            remaining.neighbourhood(&mut BitMatrix::default());
            for _ in 0..100 {
                let u = rng.u32(1..hubs - 1);
                let v = rng.u32(u + 1..hubs);
                let found = remaining.distinguisher(u, v);
                let tells_apart = |other| {
                    remaining.contains(other)
                        && graph.adjacent(u, other) != graph.adjacent(v, other)
                };
                match found {
                    Some(other) => assert!(other >= hubs && tells_apart(other)),
                    None => assert!(!(hubs..order).any(tells_apart)),
                }
                found.filter(|_| rng.u8(..4) == 0).inspect(|&other| remaining.remove(other));
                *(if found.is_some() { &mut distinguished } else { &mut twins }) += 1;
            }
            assert!((1..hubs).any(|hub| remaining.rows.row(hub).is_some()));
        }
        assert!(twins > 100 && distinguished > 100, "{twins} {distinguished}");
    }
}
