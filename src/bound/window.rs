//! Up to 64 vertices near a root, as a graph of single words.

use fastrand::Rng;

use crate::bits::Bits;
use crate::graph::{Vertex, Weighted};
use crate::memory::List;

pub(crate) const WINDOW: usize = 64;
/// How many vertices the root brings in, and how many each later vertex.
const ROOT_INTAKE: usize = 24;
const LATER_INTAKE: usize = 8;
const MOST_DELETED: f64 = 0.85;
const OUTSIDE: u8 = u8::MAX;

pub(crate) struct Window {
    /// The most kept vertices come first.
    pub vertices: List<Vertex>,
    /// Closed neighbourhoods.
    pub rows: [u64; WINDOW],
    /// How much of each vertex the point keeps.
    pub kept: [f32; WINDOW],
    places: List<u8>,
}

impl Default for Window {
    fn default() -> Self {
        Self { vertices: List::new(), rows: [0; WINDOW], kept: [0.0; WINDOW], places: List::new() }
    }
}

impl Window {
    /// Gathers, breadth first, vertices that `point` keeps in good part. Returns the work done.
    #[inline(always)]
    pub fn open<W>(
        &mut self,
        problem: &Weighted<W>,
        point: &[f64],
        root: Vertex,
        rng: &mut Rng,
    ) -> usize {
        self.vertices.iter().for_each(|&vertex| self.places[vertex as usize] = OUTSIDE);
        self.places.resize(point.len().max(self.places.len()), OUTSIDE);
        self.vertices.refill([root]);
        self.places[root as usize] = 0;
        let (mut next, mut work) = (0, 0);
        while next < self.vertices.len() && self.vertices.len() < WINDOW {
            let neighbours = problem.graph.neighbours(self.vertices[next]);
            let (late, early) = neighbours.split_at(rng.usize(..=neighbours.len()));
            let limit = WINDOW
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
        self.vertices.sort_unstable_by_key(|&vertex| point[vertex as usize].to_bits());
        for (place, &vertex) in self.vertices.iter().enumerate() {
            self.places[vertex as usize] = place as u8;
            self.kept[place] = 1.0 - point[vertex as usize] as f32;
        }
        for (place, &vertex) in self.vertices.iter().enumerate() {
            let neighbours = problem.graph.neighbours(vertex);
            self.rows[place] = match &problem.rows {
                Some(rows) if neighbours.len() > self.vertices.len() => {
                    let row = rows.row(vertex as usize);
                    work += 2 * self.vertices.len();
                    self.vertices
                        .iter()
                        .rev()
                        .fold(0, |word, &other| word << 1 | u64::from(row.has(other as usize)))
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
