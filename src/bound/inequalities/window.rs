//! A *window*: the subgraph on up to 64 vertices near a root, in which [lifting](super::lifting) grows its inequalities.
//!
//! A *place* is an index into the window's vertices, so a set of them fits one word. Any choice of vertices gives valid
//! inequalities, as long as the bit rows are exact.

use fastrand::Rng;

use super::hubs::{ADJACENCY_TEST_WORK, is_hub_among};
use crate::base::bits::Bits;
use crate::base::graph::{Topology, Vertex};
use crate::host::memory::List;

pub(crate) const WINDOW_ORDER: usize = 64;
/// How many neighbours the root brings in, and how many each later vertex. Low values make the window reach further.
const ROOT_INTAKE: usize = 24;
const LATER_INTAKE: usize = 4;
/// A vertex that the point deletes this much or more is not gathered, since it adds almost nothing to a violation.
const MOST_DELETED: f64 = 0.95;
/// How many places are held back for vertices that are fixed as kept.
const FIXED_RESERVE: usize = 4;
/// Fixed vertices are sought among the neighbours of this many of the first vertices.
const MOST_SCANNED_FOR_FIXED: usize = 6;
/// The place of a vertex that is not in the window.
const OUTSIDE: u8 = u8::MAX;

pub(crate) struct Window {
    /// The fixed vertices, and then the others from the most kept to the least.
    pub vertices: List<Vertex>,
    /// For each place, the places of the vertex and its neighbours.
    pub rows: [u64; WINDOW_ORDER],
    /// For each place, how much of the vertex the point keeps.
    pub kept_shares: [f32; WINDOW_ORDER],
    /// How many of the first places hold vertices that are fixed as kept.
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
    /// Moves the window to `root`: gathers vertices breadth first, sorts them, and builds their bit rows. `fixed` marks the
    /// vertices that are fixed as kept, and may be empty. Returns the work done.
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
        // Until the vertices are sorted, place 0 only marks a vertex as gathered.
        self.places[root as usize] = 0;
        let (mut next, mut work) = (0, 0);
        let (has_fixed, is_fixed) =
            (!fixed.is_empty(), |vertex: Vertex| fixed.get(vertex as usize) == Some(&true));
        let reserve = if has_fixed { FIXED_RESERVE } else { 0 };
        while next < self.vertices.len() && reserve + self.vertices.len() < WINDOW_ORDER {
            let neighbours = topology.graph.neighbours(self.vertices[next]);
            // Start at a random neighbour, so that the windows at one root differ.
            let (before, from_start) = neighbours.split_at(rng.usize(..=neighbours.len()));
            let limit = (WINDOW_ORDER - reserve)
                .min(self.vertices.len() + if next == 0 { ROOT_INTAKE } else { LATER_INTAKE });
            for &other in from_start.iter().chain(before) {
                work += 3;
                if point[other as usize] < MOST_DELETED && self.places[other as usize] == OUTSIDE {
                    self.places[other as usize] = 0;
                    self.vertices.push(other);
                    if self.vertices.len() == limit {
                        break;
                    }
                }
            }
            next += 1;
        }
        // Two non-adjacent neighbours of a fixed vertex exclude each other, which strengthens a row. So fixed vertices get
        // the places that are left.
        if reserve > 0 {
            for index in 0..self.vertices.len().min(MOST_SCANNED_FOR_FIXED) {
                let neighbours = topology.graph.neighbours(self.vertices[index]);
                work += neighbours.len();
                for &other in neighbours.iter().filter(|&&other| is_fixed(other)) {
                    if self.places[other as usize] == OUTSIDE && self.vertices.len() < WINDOW_ORDER
                    {
                        self.places[other as usize] = 0;
                        self.vertices.push(other);
                    }
                }
            }
        }
        // Shares are not negative, so their bits sort as they do. The key 0 is left for the fixed vertices.
        self.vertices.sort_unstable_by_key(|&vertex| {
            if is_fixed(vertex) { 0 } else { point[vertex as usize].to_bits() + 1 }
        });
        self.fixed_count = self.vertices.partition_point(|&vertex| is_fixed(vertex));
        for (place, &vertex) in self.vertices.iter().enumerate() {
            self.places[vertex as usize] = place as u8;
            self.kept_shares[place] = 1.0 - point[vertex as usize] as f32;
        }
        for (place, &vertex) in self.vertices.iter().enumerate() {
            let neighbours = topology.graph.neighbours(vertex);
            // Test each pair in the window (in the graph's bit rows, if it has any), or walk the neighbours if that is less work.
            self.rows[place] = match topology.rows {
                Some(rows) if neighbours.len() > self.vertices.len() => {
                    let row = rows.row(vertex as usize);
                    work += 2 * self.vertices.len();
                    self.vertices
                        .iter()
                        .rev()
                        .fold(0, |word, &other| word << 1 | u64::from(row.has(other as usize)))
                }
                None if is_hub_among(topology.graph, vertex, self.vertices.len()) => {
                    work += ADJACENCY_TEST_WORK * self.vertices.len();
                    let bit = |other: Vertex| u64::from(topology.graph.adjacent(vertex, other));
                    self.vertices.iter().rev().fold(0, |word, &other| word << 1 | bit(other))
                        | 1 << place
                }
                _ => {
                    work += 2 * neighbours.len();
                    // A shift by `OUTSIDE` overflows, and so gives no bit.
                    let bit = |other: Vertex| {
                        1u64.checked_shl(self.places[other as usize].into()).unwrap_or(0)
                    };
                    neighbours.iter().fold(1 << place, |word, &other| word | bit(other))
                }
            };
        }
        work + 40 * self.vertices.len()
    }

    pub fn place_of(&self, vertex: Vertex) -> usize {
        self.places[vertex as usize].into()
    }
}
