//! Stars: a kept centre keeps one of its `k` independent neighbours at most, so
//! `(k − 1)·x(centre) + Σ x(leaf) ≥ k − 1`. Two leaves make a P3.

use fastrand::Rng;

use super::stable_sets::StableSets;
use crate::base::bits::prefetch;
use crate::base::graph::{Adjacency, Inequality, Topology, Vertex};

/// A centre that is kept less than this gives nothing worth its row.
const LEAST_ROOM: f64 = 0.01;

#[derive(Default)]
pub(crate) struct Stars {
    stable_sets: StableSets,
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
        let neighbours = topology.graph.neighbours(centre);
        let shares = (0..).zip(neighbours).map(|(place, &leaf)| (place, point[leaf as usize]));
        let candidates = shares.filter(|&(_, share)| share < room);
        let keys = candidates.map(|(place, share)| (place, share as f32 + noise * rng.f32()));
        let (mut violation, mut work) = (-room, 30 + 3 * neighbours.len());
        star.terms.clear();
        work += self.stable_sets.choose(topology, centre, keys, |place| {
            star.terms.push((neighbours[place], 1));
            violation += room - point[neighbours[place] as usize];
        });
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
