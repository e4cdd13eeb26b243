//! The remaining graph on sorted arrays.
//!
//! The arrays never change, so a removal costs nothing. The price is that a hub's array must not be
//! walked at every step: hubs are probed by binary search or in cached bit rows, and scans resume where they stopped.

use super::Remaining;
use super::row_cache::RowCache;
use crate::base::bits::{BitMatrix, BitSet, Bits, ones_where, prefetch};
use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::List;

/// A neighbour is a hub if its array is this many times longer than the root's neighbourhood.
const HUB_FACTOR: usize = 6;
/// Below this degree, the whole neighbourhood costs no more than the search for a square.
const SQUARE_MIN_DEGREE: usize = 8;
const SIEVE_BITS: usize = 2048;
/// One turn of the search for a distinguisher costs as much as comparing this many words of two rows.
const WORDS_PER_TURN: usize = 16;

/// States other than these two are places in the list of the root's neighbours.
const REMOVED: u32 = u32::MAX;
const FAR: u32 = u32::MAX - 1;

pub(crate) struct Lists<'g> {
    graph: &'g Adjacency,
    rows: RowCache<'g>,
    states: List<u32>,
    alive: BitSet,
    /// Where the last scan of each array stopped.
    cursors: List<u32>,
    root: Vertex,
    neighbours: List<Vertex>,
    hubs: List<usize>,
}

impl<'g> Lists<'g> {
    pub fn new(graph: &'g Adjacency) -> Self {
        Self {
            graph,
            rows: RowCache::new(graph),
            states: List::filled(graph.order(), FAR),
            alive: BitSet::full(graph.order()),
            cursors: List::filled(graph.order(), 0),
            root: 0,
            neighbours: List::new(),
            hubs: List::new(),
        }
    }

    /// Drops the removed neighbours, and gives the others their places.
    #[inline]
    fn renumber(&mut self) {
        let mut place = 0;
        for index in 0..self.neighbours.len() {
            let vertex = self.neighbours[index];
            let state = &mut self.states[vertex as usize];
            let is_alive = *state != REMOVED;
            *state = if is_alive { place } else { REMOVED };
            self.neighbours[place as usize] = vertex;
            place += u32::from(is_alive);
        }
        self.neighbours.truncate(place as usize);
    }

    /// Moves the cursor of `vertex` to its next entry at distance 2, if it has one.
    #[inline]
    fn next_far_neighbour(&mut self, vertex: Vertex) -> Option<Vertex> {
        let (array, cursor) = (self.graph.neighbours(vertex), &mut self.cursors[vertex as usize]);
        let is_far = |&entry: &Vertex| self.states[entry as usize] == FAR && entry != self.root;
        let (before, after) = array.split_at(*cursor as usize);
        let index = match after.iter().position(is_far) {
            Some(offset) => before.len() + offset,
            None => before.iter().position(is_far)?,
        };
        *cursor = index as u32;
        Some(array[index])
    }

    /// The entry under the cursor of `vertex`, if it is at distance 2, and is adjacent to `other` or not as wanted.
    /// Otherwise the cursor moves on.
    #[inline(always)]
    fn probe(&mut self, vertex: Vertex, other: Vertex, wants_adjacent: bool) -> Option<Vertex> {
        let (array, cursor) = (self.graph.neighbours(vertex), &mut self.cursors[vertex as usize]);
        let entry = array[*cursor as usize];
        if self.states[entry as usize] == FAR
            && entry != self.root
            && self.rows.adjacent(other, entry, other) == wants_adjacent
        {
            return Some(entry);
        }
        *cursor = if *cursor as usize + 1 == array.len() { 0 } else { *cursor + 1 };
        None
    }
}

impl Remaining for Lists<'_> {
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
    fn adjacent(&mut self, anchor: Vertex, other: Vertex) -> bool {
        self.rows.adjacent(anchor, other, other)
    }

    #[inline]
    fn focus(&mut self, root: Vertex) {
        for &vertex in &self.neighbours {
            let state = &mut self.states[vertex as usize];
            *state = FAR.max(*state);
        }
        self.root = root;
        self.neighbours.refill(self.graph.neighbours(root).iter().copied());
    }

    #[inline]
    fn prefetch<A>(&self, roots: &[Vertex], costs: &[A]) {
        if !self.graph.outgrows_cache() {
            return;
        }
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
    fn square(&mut self) -> Option<[Vertex; 4]> {
        if self.neighbours.len() < SQUARE_MIN_DEGREE {
            return None;
        }
        self.renumber();
        let (&left, others) = self.neighbours.split_first()?;
        let right =
            others.iter().copied().rfind(|&other| !self.rows.adjacent(left, other, left))?;
        let probes = self.neighbours.len();
        let far = (0..probes).find_map(|_| self.probe(left, right, true))?;
        Some([self.root, left, far, right])
    }

    #[inline]
    fn neighbourhood(&mut self, links: &mut BitMatrix) -> (&[Vertex], bool) {
        self.renumber();
        let degree = self.neighbours.len();
        let mut has_link = false;
        let mut link = |a: usize, b: usize| {
            if !std::mem::replace(&mut has_link, true) {
                links.reset(degree);
            }
            links.join(a, b);
        };
        // The low bits of the neighbours' ids turn most entries away without a look at their states.
        let mut sieve = [0; SIEVE_BITS / 64];
        self.neighbours.iter().for_each(|&vertex| sieve.insert(vertex as usize % SIEVE_BITS));
        self.hubs.clear();
        for (place, &vertex) in self.neighbours.iter().enumerate() {
            let array = self.graph.neighbours(vertex);
            if degree == 1 || array.len() > HUB_FACTOR * degree {
                for &hub in &self.hubs {
                    if self.rows.adjacent(vertex, self.neighbours[hub], vertex) {
                        link(place, hub);
                    }
                }
                self.hubs.push(place);
            } else {
                for &other in array.iter().filter(|&&other| sieve.has(other as usize % SIEVE_BITS))
                {
                    let state = self.states[other as usize];
                    if state < FAR {
                        link(place, state as usize);
                    }
                }
            }
        }
        (&self.neighbours, has_link)
    }

    #[inline]
    fn distinguisher(&mut self, u: Vertex, v: Vertex) -> Option<Vertex> {
        if u == self.root {
            return self.next_far_neighbour(v);
        }
        // In turns, so that an array with nothing to find costs no more than the other.
        let (u_degree, v_degree) = (self.graph.degree(u), self.graph.degree(v));
        let turns_for_rows = self.alive.len() / WORDS_PER_TURN;
        for turn in 0..u_degree.max(v_degree) {
            if turn >= turns_for_rows
                && let (Some(u_row), Some(v_row)) = (self.rows.row(u), self.rows.row(v))
            {
                let odd = ones_where([u_row, v_row, &self.alive], |[u, v, alive]| (u ^ v) & alive);
                return odd.map(|it| it as Vertex).find(|&it| self.states[it as usize] == FAR);
            }
            for (scanned, other, degree) in [(u, v, u_degree), (v, u, v_degree)] {
                if turn < degree
                    && let Some(found) = self.probe(scanned, other, false)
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

    /// The root's neighbours are hubs that share nearly all their other neighbours, so they soon have rows.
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
            let mut lists = Lists::new(&graph);
            lists.focus(0);
            lists.neighbourhood(&mut BitMatrix::default());
            for _ in 0..100 {
                let u = rng.u32(1..hubs - 1);
                let v = rng.u32(u + 1..hubs);
                let found = lists.distinguisher(u, v);
                let tells_apart = |other| {
                    lists.contains(other) && graph.adjacent(u, other) != graph.adjacent(v, other)
                };
                match found {
                    Some(other) => assert!(other >= hubs && tells_apart(other)),
                    None => assert!(!(hubs..order).any(tells_apart)),
                }
                found.filter(|_| rng.u8(..4) == 0).inspect(|&other| lists.remove(other));
                *(if found.is_some() { &mut distinguished } else { &mut twins }) += 1;
            }
            assert!((1..hubs).any(|hub| lists.rows.row(hub).is_some()));
        }
        assert!(twins > 100 && distinguished > 100, "{twins} {distinguished}");
    }
}
