//! Chooses the leaves of a star: a greedy stable (independent) set among the neighbours of its centre.
//!
//! A *place* is an index into the centre's neighbours. The [stars](super::stars) and the odd-cycle bound both call this.

use super::hubs::{ADJACENCY_TEST_WORK, is_hub_among};
use crate::base::bits::{BitSet, Bits};
use crate::base::graph::{Topology, Vertex};
use crate::host::memory::List;

#[derive(Default)]
pub(crate) struct StableSets {
    /// Each has the bits of its sort key in the high half, and its place in the low half. Keys are not negative, so their
    /// bits sort as they do.
    candidates: List<u64>,
    /// The leaves whose whole lists of neighbours were marked in `blocked`, and must be cleared again.
    leaves: List<Vertex>,
    /// The vertices that are adjacent to a chosen leaf. Empty between calls.
    blocked: BitSet,
}

impl StableSets {
    /// `candidates` pairs places with keys that are not negative. Goes through them by rising key, and reports the place of
    /// each that is adjacent to no earlier leaf. Returns the work done.
    #[inline(always)]
    pub fn choose(
        &mut self,
        topology: Topology,
        centre: Vertex,
        candidates: impl Iterator<Item = (u32, f32)>,
        mut report: impl FnMut(usize),
    ) -> usize {
        let (graph, neighbours) = (topology.graph, topology.graph.neighbours(centre));
        if self.blocked.len() != graph.order().div_ceil(64) {
            self.blocked.reset(graph.order());
        }
        self.candidates.refill(
            candidates.map(|(place, key)| u64::from(key.to_bits()) << 32 | u64::from(place)),
        );
        self.candidates.sort_unstable();
        self.leaves.clear();
        let mut work = 20 * self.candidates.len();
        let places = self.candidates.iter().map(|&key| key as u32 as usize);
        let candidates = places.clone().map(|place| neighbours[place]);
        let is_hub = |leaf: Vertex| is_hub_among(graph, leaf, candidates.len());
        for (place, leaf) in places.zip(candidates.clone()) {
            if self.blocked.has(leaf as usize) {
                continue;
            }
            report(place);
            // Block the leaf's neighbours in the cheapest way: by its bit row, candidate by candidate, or by its list.
            if let Some(rows) = topology.rows {
                self.blocked.unite(rows.row(leaf as usize));
            } else if is_hub(leaf) {
                let adjacent = candidates.clone().filter(|&other| graph.adjacent(leaf, other));
                adjacent.for_each(|other| self.blocked.insert(other as usize));
                work += ADJACENCY_TEST_WORK * candidates.len();
            } else {
                graph
                    .neighbours(leaf)
                    .iter()
                    .for_each(|&other| self.blocked.insert(other as usize));
                self.leaves.push(leaf);
                work += 3 * graph.degree(leaf);
            }
        }
        // Empty `blocked`. In a sparse graph only the words that may have been written are cleared.
        if topology.rows.is_some() {
            self.blocked.fill(0);
        } else {
            let reached = self.leaves.iter().flat_map(|&leaf| graph.neighbours(leaf)).copied();
            reached.chain(candidates).for_each(|other| self.blocked[other as usize / 64] = 0);
        }
        work
    }
}
