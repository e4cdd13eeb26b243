//! Separation of stars. A kept centre keeps at most one of `k` neighbours that are pairwise not adjacent, so
//! `(k − 1)·x(centre) + Σ x(leaf) ≥ k − 1`. Two leaves make a P3.
//!
//! With `centre_kept = 1 − x(centre)`, the violation is `Σ (centre_kept − x(leaf)) − centre_kept`. So only leaves that are
//! deleted by less than `centre_kept` help, and the least deleted are tried first. The choice is greedy, and may miss a
//! violated star, but every star is valid.

use fastrand::Rng;

use super::stable_sets::StableSets;
use crate::base::bits::prefetch;
use crate::base::graph::{Adjacency, Inequality, Topology, Vertex};

/// A centre that is kept less than this is skipped, since its star would hardly be violated.
const LEAST_CENTRE_KEPT: f64 = 0.01;

#[derive(Default)]
pub(crate) struct Stars {
    stable_sets: StableSets,
}

impl Stars {
    /// Makes `star` a greedy star at `centre`. Each leaf's sort key gets a random addition of up to `noise`. Returns the
    /// violation and the work done. `star` is meaningful only if the violation is positive.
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
        let centre_kept = 1.0 - point[centre as usize];
        if centre_kept < LEAST_CENTRE_KEPT {
            return (0.0, 2);
        }
        let neighbours = topology.graph.neighbours(centre);
        let shares = (0..).zip(neighbours).map(|(place, &leaf)| (place, point[leaf as usize]));
        let candidates = shares.filter(|&(_, share)| share < centre_kept);
        let keys = candidates.map(|(place, share)| (place, share as f32 + noise * rng.f32()));
        let (mut violation, mut work) = (-centre_kept, 30 + 3 * neighbours.len());
        star.terms.clear();
        // `choose` goes by rising key, and reports each candidate that is adjacent to no earlier leaf.
        work += self.stable_sets.choose(topology, centre, keys, |place| {
            star.terms.push((neighbours[place], 1));
            violation += centre_kept - point[neighbours[place] as usize];
        });
        star.bound = (star.terms.len() as u64).saturating_sub(1);
        star.terms.push((centre, star.bound));
        (violation, work)
    }
}

/// Callers take the centres in ascending order. Starts to load the leaves of a later centre, and the leaves' neighbours for
/// a nearer centre.
#[inline(always)]
fn prefetch_after(graph: &Adjacency, point: &[f64], centre: Vertex) {
    let later = |ahead: usize| {
        let centre = centre as usize + ahead;
        let centre_kept = point.get(centre).map_or(0.0, |share| 1.0 - share);
        (
            centre_kept,
            if centre_kept < LEAST_CENTRE_KEPT {
                &[][..]
            } else {
                graph.neighbours(centre as Vertex)
            },
        )
    };
    let (_, far_leaves) = later(4);
    for &leaf in far_leaves {
        prefetch(&point[leaf as usize]);
        graph.prefetch_start(leaf);
    }
    let (centre_kept, leaves) = later(2);
    for &leaf in leaves.iter().filter(|&&leaf| point[leaf as usize] < centre_kept) {
        graph.prefetch_row(leaf);
    }
}
