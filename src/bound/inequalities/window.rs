//! Up to 64 vertices near a root, as a graph of single words.

use fastrand::Rng;

use super::hubs::{ADJACENCY_TEST_WORK, is_hub_among};
use crate::base::bits::Bits;
use crate::base::graph::{Topology, Vertex};
use crate::host::memory::List;

pub(crate) const WINDOW: usize = 64;
/// How many vertices the root brings in, and how many each later vertex.
const ROOT_INTAKE: usize = 24;
const LATER_INTAKE: usize = 4;
const MOST_DELETED: f64 = 0.95;
/// The places held back for fixed vertices, and how many of the first vertices bring those in.
const FIXED_RESERVE: usize = 4;
const FIXED_SCOUTS: usize = 6;
const OUTSIDE: u8 = u8::MAX;

pub(crate) struct Window {
    /// The most kept vertices come first.
    pub vertices: List<Vertex>,
    /// Closed neighbourhoods.
    pub rows: [u64; WINDOW],
    /// How much of each vertex the point keeps.
    pub kept: [f32; WINDOW],
    /// The first this many are fixed as kept.
    pub fixed_count: usize,
    places: List<u8>,
}

impl Default for Window {
    fn default() -> Self {
        Self {
            vertices: List::new(),
            rows: [0; WINDOW],
            kept: [0.0; WINDOW],
            fixed_count: 0,
            places: List::new(),
        }
    }
}

impl Window {
    /// Gathers, breadth first, vertices that `point` keeps in good part. Returns the work done.
    /// `fixed` marks those that are fixed as kept, and may be empty.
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
        self.places[root as usize] = 0;
        let (mut next, mut work) = (0, 0);
        let (has_fixed, is_fixed) =
            (!fixed.is_empty(), |vertex: Vertex| fixed.get(vertex as usize) == Some(&true));
        let reserve = if has_fixed { FIXED_RESERVE } else { 0 };
        while next < self.vertices.len() && reserve + self.vertices.len() < WINDOW {
            let neighbours = topology.graph.neighbours(self.vertices[next]);
            let (late, early) = neighbours.split_at(rng.usize(..=neighbours.len()));
            let limit = (WINDOW - reserve)
                .min(self.vertices.len() + if next == 0 { ROOT_INTAKE } else { LATER_INTAKE });
            for &other in early.iter().chain(late) {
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
        // Fixed vertices make pairs of their neighbours exclude each other, so they get the last places.
        if reserve > 0 {
            for index in 0..self.vertices.len().min(FIXED_SCOUTS) {
                let neighbours = topology.graph.neighbours(self.vertices[index]);
                work += neighbours.len();
                for &other in neighbours.iter().filter(|&&other| is_fixed(other)) {
                    if self.places[other as usize] == OUTSIDE && self.vertices.len() < WINDOW {
                        self.places[other as usize] = 0;
                        self.vertices.push(other);
                    }
                }
            }
        }
        self.vertices.sort_unstable_by_key(|&vertex| {
            if is_fixed(vertex) { 0 } else { point[vertex as usize].to_bits() + 1 }
        });
        self.fixed_count = self.vertices.partition_point(|&vertex| is_fixed(vertex));
        for (place, &vertex) in self.vertices.iter().enumerate() {
            self.places[vertex as usize] = place as u8;
            self.kept[place] = 1.0 - point[vertex as usize] as f32;
        }
        for (place, &vertex) in self.vertices.iter().enumerate() {
            let neighbours = topology.graph.neighbours(vertex);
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
