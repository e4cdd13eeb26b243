//! Region bounds alone, against brute force.

use fastrand::Rng;

use super::Regions;
use super::shares::Shares;
use crate::base::graph::Weighted;
use crate::bound::packing::{Packer, Packing};
use crate::host::memory::List;
use crate::search::Subsolver;
use crate::testing::{Small, flags};
use crate::work::control::Halt;

fn some_packing(problem: &Weighted<i64>, rng: &mut Rng) -> Packing {
    let packing = Packing::new(problem.order());
    let mut packer =
        Packer::new(problem.topology(), problem.weights.clone(), List::new(), packing, rng.u64(..));
    for _ in 0..rng.u8(..6) {
        packer.advance(problem.topology(), &mut Halt::default().meter(u64::MAX));
    }
    packer.packing
}

/// A vertex fixed as kept is a heavy one, and one fixed as deleted weighs nothing.
#[test]
fn no_bound_is_above_its_optimum_under_weights_fixings_and_overlaps() {
    let mut rng = Rng::with_seed(49);
    let (mut tight, mut overlapping) = (0, 0);
    for seed in 0..1500 {
        let mut small = Small::random_positive(&mut rng, 13);
        for cost in &mut small.costs {
            match rng.u8(..12) {
                0 => *cost = 0.into(),
                1 => *cost = 10_000.into(),
                _ => {}
            }
        }
        let (problem, optimum) =
            (small.weighted().with_weights(&small.weights()), small.optimum().to_f64() as i64);
        let mut regions =
            Regions::<Subsolver>::new(&problem, &small.weights(), rng.usize(2..8), seed);
        if rng.bool() {
            regions.follow(&some_packing(&problem, &mut rng));
        }
        let allowance = 1 << rng.u8(8..20);
        while !regions.is_exhausted() {
            regions.advance(&problem, &mut Halt::default().meter(allowance));
            overlapping += usize::from(regions.passes_left > 1);
        }
        assert!(regions.bound() <= optimum, "{small:?}");
        tight += usize::from(optimum > 0 && regions.bound() == optimum);
    }
    assert!(tight > 150 && overlapping > 150, "{tight} {overlapping}");
}

#[test]
fn the_shares_give_out_each_weight_exactly_once() {
    let mut rng = Rng::with_seed(50);
    for _ in 0..500 {
        let problem = Small::random_positive(&mut rng, 13).weighted();
        let cores: Vec<u32> = (0..problem.order()).map(|_| rng.u32(..3)).collect();
        let mut shares = Shares::new(
            &problem.weights,
            &cores,
            &some_packing(&problem, &mut rng),
            3.0 * rng.f64(),
        );
        for _ in 0..3 {
            let mut totals = vec![0; problem.order()];
            for region in 0..3 {
                let deleted = flags(rng.u32(..), problem.order());
                for share in shares.of_region(region) {
                    assert!(share.weight >= 0);
                    totals[share.vertex as usize] += share.weight;
                    share.is_deleted = deleted[share.vertex as usize];
                }
            }
            assert_eq!(totals, *problem.weights);
            shares.shift(&problem.weights, rng.f64());
        }
    }
}
