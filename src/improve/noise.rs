//! The annealer's random numbers, and its rule for accepting a move.
//!
//! A *move* keeps a deleted vertex, and deletes the kept vertices that conflict with it. The move is accepted if its *loss*, the
//! rise in cost, is at most a random *threshold*: the temperature `T` times a sample of the logistic distribution. So it is
//! accepted with the probability `1 / (1 + exp(loss / T))`, which is Glauber's heat-bath rule.
//! A move without loss is made half of the time. Metropolis' rule would always make such a move, and in a pass over the vertices
//! in fixed order, the vertex that the move deletes would then always move back at its own turn.

use fastrand::Rng;

use super::kept::{BLOCK, Block};
use crate::host::memory::List;

/// Samples are read from a table of this many quantiles, since a logarithm would cost more than a move.
const QUANTILES: usize = 1024;

pub(super) struct Noise {
    pub rng: Rng,
    /// The quantiles in random order. The first `BLOCK` are repeated at the end, so that a block can be read from any start.
    samples: List<f32>,
}

impl Noise {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        // The value that a sample exceeds with the probability `p = (index + 0.5) / QUANTILES` is `ln(1/p − 1)`.
        let quantile = |index| libm::logf(QUANTILES as f32 / (index as f32 + 0.5) - 1.0);
        let mut samples: List<f32> = (0..QUANTILES).map(quantile).collect();
        rng.shuffle(&mut samples);
        samples.extend(List::from(&samples[..BLOCK]));
        Self { rng, samples }
    }

    /// A sample of the standard logistic distribution.
    #[inline(always)]
    pub fn sample(&mut self) -> f32 {
        self.samples[self.rng.u32(..) as usize % QUANTILES]
    }

    /// A threshold for each of `BLOCK` consecutive vertices, from a single random draw.
    #[inline(always)]
    pub fn thresholds(&mut self, temperature: f32) -> Block {
        let samples = &self.samples[self.rng.u32(..) as usize % QUANTILES..][..BLOCK];
        let mut thresholds = [temperature; BLOCK];
        thresholds.iter_mut().zip(samples).for_each(|(threshold, sample)| *threshold *= sample);
        thresholds
    }
}
