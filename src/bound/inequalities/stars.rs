//! Stars: a kept centre keeps one of its `k` independent neighbours at most, so
//! `(k − 1)·x(centre) + Σ x(leaf) ≥ k − 1`. Two leaves make a P3.

use fastrand::Rng;

use super::hubs::{ADJACENCY_TEST_WORK, is_hub_among};
use crate::base::bits::{BitSet, Bits, prefetch};
use crate::base::graph::{Adjacency, Inequality, Topology, Vertex};
use crate::host::memory::List;

/// A centre that is kept less than this gives nothing worth its row.
const LEAST_ROOM: f64 = 0.01;

#[derive(Default)]
pub(crate) struct Stars {
    /// Neighbours that would add to the violation, each behind its sort key.
    candidates: List<u64>,
    /// The neighbours of the leaves so far. Empty between calls.
    blocked: BitSet,
}

impl Stars {
    /// Builds a greedy star at `centre`. Returns by how much `point` violates it, and the work done.
    #[inline(always)]
    pub fn separate(
        &mut self,
        topology: Topology,
        point: &[f64],
        centre: Vertex,
        noise: f32,
        rng: &mut Rng,
        star: &mut Inequality,
    ) -> (f64, usize) {
        if topology.graph.outgrows_cache() {
            prefetch_after(topology.graph, point, centre);
        }
        let room = 1.0 - point[centre as usize];
        if room < LEAST_ROOM {
            return (0.0, 2);
        }
        if self.blocked.len() != point.len().div_ceil(64) {
            self.blocked.reset(point.len());
        }
        let neighbours = topology.graph.neighbours(centre);
        let key = |&leaf: &Vertex| {
            u64::from((point[leaf as usize] as f32 + noise * rng.f32()).to_bits()) << 32
                | u64::from(leaf)
        };
        self.candidates
            .refill(neighbours.iter().filter(|&&leaf| point[leaf as usize] < room).map(key));
        self.candidates.sort_unstable();
        let mut work = 30 + 3 * neighbours.len() + 20 * self.candidates.len();
        let mut violation = -room;
        star.terms.clear();
        let (graph, candidates) =
            (topology.graph, self.candidates.iter().map(|&key| key as Vertex));
        let is_hub = |leaf: Vertex| is_hub_among(graph, leaf, candidates.len());
        for leaf in candidates.clone() {
            if self.blocked.has(leaf as usize) {
                continue;
            }
            star.terms.push((leaf, 1));
            violation += room - point[leaf as usize];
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
                work += 3 * graph.degree(leaf);
            }
        }
        if topology.rows.is_some() {
            self.blocked.fill(0);
        } else {
            let walked = star.terms.iter().filter(|&&(leaf, _)| !is_hub(leaf));
            let reached = walked.flat_map(|&(leaf, _)| graph.neighbours(leaf)).copied();
            reached
                .chain(candidates.clone())
                .for_each(|other| self.blocked[other as usize / 64] = 0);
        }
        star.bound = (star.terms.len() as u64).saturating_sub(1);
        star.terms.push((centre, star.bound));
        (violation, work)
    }
}

/// Centres come in order. Starts to load the leaves of later ones, and then the leaves' neighbours.
#[inline(always)]
fn prefetch_after(graph: &Adjacency, point: &[f64], centre: Vertex) {
    let later = |ahead: usize| {
        let centre = centre as usize + ahead;
        let room = point.get(centre).map_or(0.0, |share| 1.0 - share);
        (room, if room < LEAST_ROOM { &[][..] } else { graph.neighbours(centre as Vertex) })
    };
    for &leaf in later(4).1 {
        prefetch(&point[leaf as usize]);
        graph.prefetch_start(leaf);
    }
    let (room, leaves) = later(2);
    for &leaf in leaves.iter().filter(|&&leaf| point[leaf as usize] < room) {
        graph.prefetch_row(leaf);
    }
}
