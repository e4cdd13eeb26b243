//! The randomness of the annealer. A move may lose the temperature times a sample of the logistic distribution. Under
//! Metropolis' rule, a sweep in fixed order would undo each level move at once.

use fastrand::Rng;

use super::kept::{BLOCK, Block};
use crate::host::memory::List;

/// Samples are read from a table of this many quantiles, since a logarithm would cost more than a move.
const QUANTILES: usize = 1024;

pub(super) struct Luck {
    pub rng: Rng,
    /// The quantiles in random order, and then the first block of them again.
    samples: List<f32>,
}

impl Luck {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let quantile = |index| libm::logf(QUANTILES as f32 / (index as f32 + 0.5) - 1.0);
        let mut samples: List<f32> = (0..QUANTILES).map(quantile).collect();
        rng.shuffle(&mut samples);
        samples.extend(List::from(&samples[..BLOCK]));
        Self { rng, samples }
    }

    #[inline(always)]
    pub fn sample(&mut self) -> f32 {
        self.samples[self.rng.u32(..) as usize % QUANTILES]
    }

    /// What each vertex of a block may lose.
    #[inline(always)]
    pub fn leeways(&mut self, temperature: f32) -> Block {
        let samples = &self.samples[self.rng.u32(..) as usize % QUANTILES..][..BLOCK];
        let mut leeways = [temperature; BLOCK];
        leeways.iter_mut().zip(samples).for_each(|(leeway, sample)| *leeway *= sample);
        leeways
    }
}
