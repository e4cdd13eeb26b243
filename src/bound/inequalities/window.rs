//! A *window*: the subgraph on up to 64 vertices near a root, in which [lifting](super::lifting) grows its inequalities.
//!
//! A *place* is an index into the window's vertices, so a set of them fits one word. Any choice of vertices gives valid
//! inequalities, as long as the bit rows are exact. So all rules for that choice only aim at finding violated inequalities.
//!
//! The *point* is the fractional solution that the inequalities should cut off, and gives each vertex's deleted share. A *fixed*
//! vertex is one that every solution keeps. Two non-adjacent neighbours of a fixed vertex cannot both be kept, which strengthens
//! an inequality.

use fastrand::Rng;

use super::hubs::{ADJACENCY_TEST_WORK, is_hub_among};
use crate::base::bits::Bits;
use crate::base::graph::{Topology, Vertex};
use crate::host::memory::List;

pub(crate) const WINDOW_ORDER: usize = 64;
/// The most new neighbours that the root brings in, and that each later vertex does. Low values make the window reach further.
const ROOT_INTAKE: usize = 24;
const LATER_INTAKE: usize = 4;
/// A vertex that the point deletes this much or more is not gathered, since it adds almost nothing to a violation.
const MOST_DELETED: f64 = 0.95;
/// How many places the breadth-first search leaves empty, for fixed vertices that it has missed.
const FIXED_RESERVE: usize = 4;
/// Those are sought among the neighbours of this many vertices: the root, and the first that were gathered after it.
const MOST_SCANNED_FOR_FIXED: usize = 6;
/// The place of a vertex that is not in the window.
const OUTSIDE: u8 = u8::MAX;
/// Stands in for the place of a gathered vertex until the vertices are sorted.
const GATHERED: u8 = 0;

pub(crate) struct Window {
    /// The fixed vertices, and then the others from the most kept to the least.
    pub vertices: List<Vertex>,
    /// For each place, the places of the vertex and its neighbours. Here and in `kept_shares`, unused places hold stale entries.
    pub rows: [u64; WINDOW_ORDER],
    /// For each place, how much of the vertex the point keeps.
    pub kept_shares: [f32; WINDOW_ORDER],
    /// How many of the first places hold fixed vertices.
    pub fixed_count: usize,
    /// The place of each vertex of the graph, or [`OUTSIDE`].
    places: List<u8>,
}

impl Default for Window {
    fn default() -> Self {
        Self {
            vertices: List::new(),
            rows: [0; WINDOW_ORDER],
            kept_shares: [0.0; WINDOW_ORDER],
            fixed_count: 0,
            places: List::new(),
        }
    }
}

impl Window {
    /// Moves the window to `root`, and returns the work done. `fixed` has a flag for each vertex, or is empty if none is fixed.
    #[inline(always)]
    pub fn open(
        &mut self,
        topology: Topology,
        point: &[f64],
        fixed: &[bool],
        root: Vertex,
        rng: &mut Rng,
    ) -> usize {
        self.vertices.iter().for_each(|&vertex| self.places[vertex as usize] = OUTSIDE);
        self.places.resize(point.len().max(self.places.len()), OUTSIDE);
        self.vertices.refill([root]);
        self.places[root as usize] = GATHERED;
        let reserve = if fixed.is_empty() { 0 } else { FIXED_RESERVE };
        let mut work = self.gather_breadth_first(topology, point, WINDOW_ORDER - reserve, rng);
        if !fixed.is_empty() {
            work += self.gather_fixed(topology, fixed);
        }
        self.assign_places(point, fixed);
        work += self.build_rows(topology);
        work + 40 * self.vertices.len()
    }

    /// Grows the window from its root to at most `most_vertices`. Returns the work done.
    #[inline(always)]
    fn gather_breadth_first(
        &mut self,
        topology: Topology,
        point: &[f64],
        most_vertices: usize,
        rng: &mut Rng,
    ) -> usize {
        let (mut next, mut work) = (0, 0);
        while next < self.vertices.len() && self.vertices.len() < most_vertices {
            let neighbours = topology.graph.neighbours(self.vertices[next]);
            // Start at a random neighbour and wrap round, so that the windows at one root differ.
            let (before_start, from_start) = neighbours.split_at(rng.usize(..=neighbours.len()));
            let intake = if next == 0 { ROOT_INTAKE } else { LATER_INTAKE };
            let count_when_done = most_vertices.min(self.vertices.len() + intake);
            for &other in from_start.iter().chain(before_start) {
                work += 3;
                if point[other as usize] < MOST_DELETED && self.places[other as usize] == OUTSIDE {
                    self.places[other as usize] = GATHERED;
                    self.vertices.push(other);
                    if self.vertices.len() == count_when_done {
                        break;
                    }
                }
            }
            next += 1;
        }
        work
    }

    /// Gives the places that are left to fixed vertices near the root. Returns the work done.
    #[inline(always)]
    fn gather_fixed(&mut self, topology: Topology, fixed: &[bool]) -> usize {
        let mut work = 0;
        for index in 0..self.vertices.len().min(MOST_SCANNED_FOR_FIXED) {
            let neighbours = topology.graph.neighbours(self.vertices[index]);
            work += neighbours.len();
            for &other in neighbours.iter().filter(|&&other| is_fixed(fixed, other)) {
                if self.places[other as usize] == OUTSIDE && self.vertices.len() < WINDOW_ORDER {
                    self.places[other as usize] = GATHERED;
                    self.vertices.push(other);
                }
            }
        }
        work
    }

    /// Sorts `vertices`, and sets `fixed_count`, `places` and `kept_shares` to match.
    #[inline(always)]
    fn assign_places(&mut self, point: &[f64], fixed: &[bool]) {
        // Shares are not negative, so their bits sort as they do. The key 0 is left for the fixed vertices.
        self.vertices.sort_unstable_by_key(|&vertex| {
            if is_fixed(fixed, vertex) { 0 } else { point[vertex as usize].to_bits() + 1 }
        });
        self.fixed_count = self.vertices.partition_point(|&vertex| is_fixed(fixed, vertex));
        for (place, &vertex) in self.vertices.iter().enumerate() {
            self.places[vertex as usize] = place as u8;
            self.kept_shares[place] = 1.0 - point[vertex as usize] as f32;
        }
    }

    /// Fills `rows`, and returns the work done. The three ways give the same row, and the choice is only for speed.
    #[inline(always)]
    fn build_rows(&mut self, topology: Topology) -> usize {
        let (order, mut work) = (self.vertices.len(), 0);
        for (place, &vertex) in self.vertices.iter().enumerate() {
            let neighbours = topology.graph.neighbours(vertex);
            // The folds over the window shift in the last place first, so that place `p` ends at bit `p`.
            let last_to_first = self.vertices.iter().rev();
            self.rows[place] = match topology.rows {
                // Look the window's vertices up in the graph's bit row, which has the bit of `vertex` itself too.
                Some(rows) if neighbours.len() > order => {
                    let row = rows.row(vertex as usize);
                    work += 2 * order;
                    last_to_first
                        .fold(0, |word, &other| word << 1 | u64::from(row.has(other as usize)))
                }
                // Look them up by binary search in a very long list of neighbours.
                None if is_hub_among(topology.graph, vertex, order) => {
                    work += ADJACENCY_TEST_WORK * order;
                    let bit = |other: Vertex| u64::from(topology.graph.adjacent(vertex, other));
                    last_to_first.fold(0, |word, &other| word << 1 | bit(other)) | 1 << place
                }
                // Walk the neighbours. A shift by `OUTSIDE` overflows, and so gives no bit.
                _ => {
                    work += 2 * neighbours.len();
                    let bit = |other: Vertex| {
                        1u64.checked_shl(self.places[other as usize].into()).unwrap_or(0)
                    };
                    neighbours.iter().fold(1 << place, |word, &other| word | bit(other))
                }
            };
        }
        work
    }

    /// `vertex` must be in the window.
    pub fn place_of(&self, vertex: Vertex) -> usize {
        self.places[vertex as usize].into()
    }
}

#[inline(always)]
fn is_fixed(fixed: &[bool], vertex: Vertex) -> bool {
    fixed.get(vertex as usize) == Some(&true)
}
