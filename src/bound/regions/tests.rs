//! Region bounds alone, against brute force.

use fastrand::Rng;

use super::Regions;
use crate::search::Subsolver;
use crate::testing::Small;
use crate::work::control::Halt;

/// A very heavy vertex stands for a vertex that is fixed as kept, and weight zero for a vertex that is fixed as deleted.
#[test]
fn no_bound_is_above_its_optimum_under_weights_and_fixings() {
    let mut rng = Rng::with_seed(49);
    let mut tight = 0;
    for seed in 0..1500 {
        let mut small = Small::random_positive(&mut rng, 13);
        for cost in &mut small.costs {
            match rng.u8(..12) {
                0 => *cost = 0.into(),
                1 => *cost = 10_000.into(),
                _ => {}
            }
        }
        // `problem` only guides the partition, and `with_weights` raises its zeros to 1. The bound is for the true weights.
        let (problem, optimum) =
            (small.weighted().with_weights(&small.weights()), small.optimum().to_f64() as i64);
        // The first regions have about 2 to 7 vertices.
        let mut regions =
            Regions::<Subsolver>::new(&problem, &small.weights(), rng.usize(2..8), seed);
        let allowance = 1 << rng.u8(8..20);
        while !regions.is_exhausted() {
            regions.advance(&problem, &mut Halt::default().meter(allowance));
        }
        assert!(regions.bound() <= optimum, "{small:?}");
        tight += usize::from(optimum > 0 && regions.bound() == optimum);
    }
    assert!(tight > 150, "{tight}");
}
