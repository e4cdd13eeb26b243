//! Heuristic separation of wheel inequalities. A *wheel* is a centre, and a hole (an induced cycle) of length `h ≥ 4` among
//! its neighbours. Its inequality is `(h − 4)·x(centre) + Σ x(hole) ≥ h − 2`.
//!
//! If the centre is kept, its kept neighbours are a clique, so at most two vertices of the hole are kept. If the centre is
//! deleted, the hole by itself still loses two vertices.

use crate::approx::{HoleFinder, wheel};
use crate::base::bits::{BitMatrix, BitSet, Bits};
use crate::base::graph::{Adjacency, Inequality, Vertex};
use crate::base::sort::SharedSort;
use crate::host::memory::List;

/// A hole is sought among the 6 neighbours that the point deletes least, then among 12, and so on. The less the point
/// deletes of a hole, the likelier its wheel is violated. The last count limits the work at a hub.
const RIM_CANDIDATES: [usize; 4] = [6, 12, 24, MOST_RIM_CANDIDATES];
const MOST_RIM_CANDIDATES: usize = 48;

#[derive(Default)]
pub(super) struct WheelSeparator {
    /// The neighbours of the centre that are not wholly deleted, the least deleted first.
    neighbours: List<Vertex>,
    /// The edges among the searched neighbours, by index in `neighbours`.
    adjacency: BitMatrix,
    /// The indices of the neighbours that have been added to the search so far.
    searched: BitSet,
    holes: HoleFinder,
    found: Inequality,
}

impl WheelSeparator {
    /// The inequality of the first wheel found at `centre`. The caller tests whether it is violated.
    pub fn around(
        &mut self,
        graph: &Adjacency,
        point: &[f64],
        centre: Vertex,
    ) -> Option<&Inequality> {
        self.neighbours.refill(
            graph.neighbours(centre).iter().copied().filter(|&other| point[other as usize] < 1.0),
        );
        self.neighbours.shared_sort_by(|&a, &b| point[a as usize].total_cmp(&point[b as usize]));
        self.adjacency.reset(self.neighbours.len().min(MOST_RIM_CANDIDATES));
        self.searched.reset(self.adjacency.order());
        let mut loaded = 0;
        for count in RIM_CANDIDATES.map(|count| count.min(self.adjacency.order())) {
            for place in loaded..count {
                self.searched.insert(place);
                for earlier in (0..place).filter(|&earlier| {
                    graph.adjacent(self.neighbours[earlier], self.neighbours[place])
                }) {
                    self.adjacency.join(earlier, place);
                }
            }
            loaded = count;
            if let Some(hole) = self.holes.find(&self.adjacency, &self.searched) {
                wheel(centre, hole.iter().map(|&place| self.neighbours[place]), &mut self.found);
                return Some(&self.found);
            }
        }
        None
    }
}
