//! The bound from regions that are small enough to solve exactly.
//!
//! A *pass* solves every region and adds up the optima. Regions that overlap then trade weight for a few
//! more passes. After that they are drawn anew, and larger, until there would be only one.

mod partition;
mod shares;
#[cfg(test)]
mod tests;

use fastrand::Rng;

use crate::base::cost::search_weight_bits;
use crate::base::graph::{Vertex, Weighted};
use crate::bound::packing::Packing;
use crate::host::memory::List;
use crate::work::control::Meter;
use partition::Partitioner;
use shares::Shares;

/// Drawing the regions takes time in the square of the order.
const MOST_ORDER: usize = 4000;
/// The first regions are solved in well under a millisecond.
pub(crate) const FIRST_CORE_SIZE: usize = 32;
/// Weights are split in units of at most one over two to this power.
const FRACTION_BITS: u32 = 10;

/// Each drawing makes the regions at least this much larger, and them several times as slow.
const GROWTH: f64 = 1.15;
/// Regions overlap only if that makes them at most this many times as large.
const MOST_OVERLAP: f64 = 1.8;
const OVERLAPPING_PASSES: usize = 4;
/// The share of a vertex's weight that moves after a pass.
const SHIFT_PER_PASS_LEFT: f64 = 0.01;

pub(crate) fn suits_regions(order: usize) -> bool {
    (2 * FIRST_CORE_SIZE..=MOST_ORDER).contains(&order)
}

/// Solves one region exactly. The searches do that, and as they need a bound themselves, they are handed in.
pub(crate) trait RegionSolver {
    fn new(region: Weighted<i64>, seed: u64, meter: &mut Meter) -> Self;

    /// The optimum and a solution, unless the meter stops first.
    fn advance(&mut self, meter: &mut Meter) -> Option<(i64, &[bool])>;
}

pub(crate) struct Regions<S> {
    partitioner: Partitioner,
    /// The weights, times two to the power `fraction_bits`.
    weights: List<i64>,
    fraction_bits: u32,
    /// A packing for the weights, if the regions are to overlap along its rows.
    packing: Packing,
    count: usize,
    shares: Option<Shares>,
    passes_left: usize,
    /// The region in hand, and the optima of those before it.
    region: u32,
    subsolver: Option<S>,
    sum: i64,
    passes: usize,
    bound: i64,
    rng: Rng,
}

impl<S: RegionSolver> Regions<S> {
    /// Bounds the graph of `problem` under `weights`, starting with cores of about `size` vertices.
    pub fn new(problem: &Weighted<i64>, weights: &[i64], size: usize, seed: u64) -> Self {
        let total_bits = weights.iter().sum::<i64>().max(1).ilog2() + 1;
        let fraction_bits =
            FRACTION_BITS.min(search_weight_bits(weights.len()).saturating_sub(total_bits));
        Self {
            partitioner: Partitioner::new(problem),
            weights: weights.iter().map(|weight| weight << fraction_bits).collect(),
            fraction_bits,
            packing: Packing::default(),
            count: weights.len().div_ceil(size).max(2),
            shares: None,
            passes_left: 0,
            region: 0,
            subsolver: None,
            sum: 0,
            passes: 0,
            bound: 0,
            rng: Rng::with_seed(seed),
        }
    }

    pub fn bound(&self) -> i64 {
        self.bound
    }

    pub fn passes(&self) -> usize {
        self.passes
    }

    /// Whether larger regions would be the whole graph.
    pub fn is_exhausted(&self) -> bool {
        self.count < 2
    }

    /// Whether the next pass has new regions.
    pub fn draws_next(&self) -> bool {
        self.shares.is_none()
    }

    /// The next regions will follow these rows, if that does not make them too large.
    pub fn follow(&mut self, packing: &Packing) {
        self.packing.clone_from(packing);
    }

    /// Whether a pass came to its end before the meter stopped.
    pub fn advance(&mut self, problem: &Weighted<i64>, meter: &mut Meter) -> bool {
        while !self.is_exhausted() && meter.is_running() {
            if self.shares.is_none() {
                self.draw(meter);
            }
            self.work_on_region(problem, meter);
            if self.region as usize == self.count {
                self.end_pass();
                return true;
            }
        }
        false
    }

    fn draw(&mut self, meter: &mut Meter) {
        let cores = self.partitioner.cores(self.count, &mut self.rng, meter);
        let scale = f64::from(1 << self.fraction_bits);
        let overlapping = Shares::new(&self.weights, cores, &self.packing, scale);
        meter.charge(10 * self.packing.pass_work());
        let overlap = overlapping.share_count() as f64 / cores.len() as f64;
        let (shares, passes) = if overlap > 1.0 && overlap <= MOST_OVERLAP {
            (overlapping, OVERLAPPING_PASSES)
        } else {
            (Shares::new(&self.weights, cores, &Packing::default(), scale), 1)
        };
        (self.shares, self.passes_left) = (Some(shares), passes);
    }

    fn work_on_region(&mut self, problem: &Weighted<i64>, meter: &mut Meter) {
        let Some(shares) = &mut self.shares else { return };
        let shares = shares.of_region(self.region);
        let subsolver = self.subsolver.get_or_insert_with(|| {
            let paid = shares.iter().filter(|share| share.weight > 0);
            let members: List<Vertex> = paid.clone().map(|share| share.vertex).collect();
            meter.charge(
                problem.order()
                    + 5 * members.iter().map(|&member| problem.graph.degree(member)).sum::<usize>(),
            );
            let region = Weighted::new(
                problem.graph.subgraph(&members),
                paid.map(|share| share.weight).collect(),
            );
            S::new(region, self.rng.u64(..), meter)
        });
        let Some((optimum, deleted)) = subsolver.advance(meter) else { return };
        let mut deleted = deleted.iter();
        for share in shares {
            share.is_deleted = share.weight == 0 || deleted.next() == Some(&true);
        }
        self.sum += optimum;
        self.region += 1;
        self.subsolver = None;
    }

    fn end_pass(&mut self) {
        // Weights are whole, so the bound is rounded up.
        let bound = (self.sum + (1 << self.fraction_bits) - 1) >> self.fraction_bits;
        self.bound = self.bound.max(bound);
        (self.region, self.sum) = (0, 0);
        self.passes += 1;
        self.passes_left -= 1;
        match &mut self.shares {
            Some(shares) if self.passes_left > 0 => {
                shares.shift(&self.weights, SHIFT_PER_PASS_LEFT * self.passes_left as f64)
            }
            _ => {
                self.shares = None;
                self.count = (self.count as f64 / GROWTH) as usize;
            }
        }
    }
}
