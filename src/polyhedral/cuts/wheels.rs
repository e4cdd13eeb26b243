//! Wheels: with a hole of length `h` around a centre, `(h − 4)·x(centre) + Σ x(hole) ≥ h − 2`.

use crate::approx::{HoleFinder, wheel};
use crate::base::bits::{BitMatrix, BitSet, Bits};
use crate::base::graph::{Adjacency, Inequality, Vertex};
use crate::base::sort::SharedSort;
use crate::host::memory::List;

/// Holes are sought among this many of the least deleted neighbours, the fewest first.
const RIM_CANDIDATES: [usize; 4] = [6, 12, 24, 48];

#[derive(Default)]
pub(super) struct Wheels {
    neighbours: List<Vertex>,
    links: BitMatrix,
    within: BitSet,
    holes: HoleFinder,
    found: Inequality,
}

impl Wheels {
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
        self.links.reset(self.neighbours.len().min(RIM_CANDIDATES[3]));
        self.within.reset(self.links.order());
        let mut linked = 0;
        for count in RIM_CANDIDATES.map(|count| count.min(self.links.order())) {
            for place in std::mem::replace(&mut linked, count)..count {
                self.within.insert(place);
                for earlier in (0..place).filter(|&earlier| {
                    graph.adjacent(self.neighbours[earlier], self.neighbours[place])
                }) {
                    self.links.join(earlier, place);
                }
            }
            if let Some(hole) = self.holes.find(&self.links, &self.within) {
                wheel(centre, hole.iter().map(|&place| self.neighbours[place]), &mut self.found);
                return Some(&self.found);
            }
        }
        None
    }
}
