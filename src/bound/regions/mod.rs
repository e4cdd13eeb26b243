//! The bound from *regions*: induced subgraphs that are small enough to solve exactly.
//!
//! The regions share no vertex, and a solution restricts to a solution of each. So their optima add up to a bound. A *pass*
//! partitions the graph anew and solves every region. Each pass has fewer and larger regions than the last, until there would be
//! only one. A new partition may give a lower sum, so the bound is the greatest sum of a finished pass.

mod partition;
#[cfg(test)]
mod tests;

use fastrand::Rng;

use crate::base::graph::{Jagged, Vertex, Weighted};
use crate::evidence::Steps;
use crate::host::memory::List;
use crate::work::control::Meter;
use partition::Partitioner;

/// Partitioning takes time in the square of the order.
const MOST_ORDER: usize = 4000;
/// The number of vertices in a region of the first pass. Such a region is solved in well under a millisecond.
pub(crate) const FIRST_REGION_SIZE: usize = 32;
/// Each pass divides the number of regions by this, and rounds down. Even so small a growth makes a region several times as
/// slow to solve.
const GROWTH: f64 = 1.15;

/// Whether a graph of this order fills two first regions, and can be partitioned quickly.
pub(crate) fn suits_regions(order: usize) -> bool {
    (2 * FIRST_REGION_SIZE..=MOST_ORDER).contains(&order)
}

/// Solves one region exactly. The searches implement it. They are in a layer above the bounds, so they come in as a type
/// parameter.
pub(crate) trait RegionSolver {
    /// With a `proof_shift` the solver keeps evidence. The region's weights are coarse, and the evidence is for the exact weights,
    /// which are at least `2^proof_shift` times as great.
    fn new(region: Weighted<i64>, seed: u64, proof_shift: Option<u64>, meter: &mut Meter) -> Self;

    /// Returns the optimum, or `None` if the meter stops first. A later call goes on from there.
    fn advance(&mut self, meter: &mut Meter) -> Option<i64>;

    /// The proof of the optimum, in the region's numbering, once `advance` has returned it.
    fn evidence(&self) -> &Steps;
}

/// How far the current pass has come.
#[derive(Default)]
struct Pass {
    /// The vertices of each region. `None` until the pass has partitioned the graph.
    members: Option<Jagged>,
    /// The regions are solved in order, so this is also the number of the current one.
    solved_count: usize,
    /// The sum of the solved regions' optima.
    sum: i64,
    /// The proof of `sum`.
    evidence: Steps,
}

pub(crate) struct Regions<S> {
    partitioner: Partitioner,
    /// The weights that the bound is for.
    weights: List<i64>,
    /// For the current pass.
    region_count: usize,
    pass: Pass,
    /// The current region's solver, kept while it is paused. `None` between two regions.
    solver: Option<S>,
    /// The greatest sum of a finished pass.
    bound: i64,
    /// Set before the first pass if a proof is asked for. See [`RegionSolver::new`].
    pub proof_shift: Option<u64>,
    /// The proof of `bound`.
    pub evidence: Steps,
    rng: Rng,
}

impl<S: RegionSolver> Regions<S> {
    /// Bounds the graph of `problem` under `weights`, of which some may be zero. The weights of `problem` itself must be positive,
    /// so they may be too high for a bound, and only guide the partition. The first regions have about `first_order` vertices.
    pub fn new(problem: &Weighted<i64>, weights: &[i64], first_order: usize, seed: u64) -> Self {
        Self {
            partitioner: Partitioner::new(problem),
            weights: weights.into(),
            region_count: weights.len().div_ceil(first_order).max(2),
            pass: Pass::default(),
            solver: None,
            bound: 0,
            proof_shift: None,
            evidence: Steps::default(),
            rng: Rng::with_seed(seed),
        }
    }

    pub fn bound(&self) -> i64 {
        self.bound
    }

    /// Whether no pass is left, because the next region would be the whole graph.
    pub fn is_exhausted(&self) -> bool {
        self.region_count < 2
    }

    /// Works until a pass ends or the meter stops. Returns whether a pass ended. `problem` must be that of [`Self::new`].
    pub fn advance(&mut self, problem: &Weighted<i64>, meter: &mut Meter) -> bool {
        while !self.is_exhausted() && meter.is_running() {
            if self.pass.members.is_none() {
                self.pass.members = self.partition(meter);
            }
            self.work_on_region(problem, meter);
            if self.pass.solved_count == self.region_count {
                self.end_pass();
                return true;
            }
        }
        false
    }

    /// The vertices of each region of a new partition, or `None` if the solve is halted meanwhile.
    fn partition(&mut self, meter: &mut Meter) -> Option<Jagged> {
        let labels = self.partitioner.regions(self.region_count, &mut self.rng, meter).ok()?;
        // A region's solver needs positive weights. A vertex of weight zero is free to delete, so it changes no optimum.
        let positive = labels
            .iter()
            .copied()
            .zip(0..)
            .filter(|&(_, vertex)| self.weights[vertex as usize] > 0);
        let mut members = Jagged::default();
        members.group(self.region_count, positive);
        Some(members)
    }

    /// Advances the current region's solver, until it has the optimum or the meter stops. Does nothing without a partition.
    fn work_on_region(&mut self, problem: &Weighted<i64>, meter: &mut Meter) {
        let Some(members) = &self.pass.members else { return };
        let members: &[Vertex] = members.get(self.pass.solved_count);
        let solver = self.solver.get_or_insert_with(|| {
            let degrees: usize = members.iter().map(|&member| problem.graph.degree(member)).sum();
            meter.charge(problem.order() + 5 * degrees);
            let weights = members.iter().map(|&member| self.weights[member as usize]).collect();
            S::new(
                Weighted::new(problem.graph.subgraph(members), weights),
                self.rng.u64(..),
                self.proof_shift,
                meter,
            )
        });
        if let Some(optimum) = solver.advance(meter) {
            self.pass.evidence.append_renamed(solver.evidence(), members);
            self.pass.sum += optimum;
            self.pass.solved_count += 1;
            self.solver = None;
        }
    }

    /// Keeps the pass's sum if it is the best so far, and prepares the next pass.
    fn end_pass(&mut self) {
        let Pass { sum, evidence, .. } = std::mem::take(&mut self.pass);
        if sum > self.bound {
            (self.bound, self.evidence) = (sum, evidence);
        }
        self.region_count = (self.region_count as f64 / GROWTH) as usize;
    }
}
