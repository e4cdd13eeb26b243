//! The bound from *regions*: induced subgraphs that are small enough to solve exactly.
//!
//! The regions share no vertex, and a solution restricts to a solution of each. So their optima add up to a bound. A *pass*
//! partitions the graph and solves every region. Each pass has fewer and larger regions than the last, until there would be
//! only one.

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
/// Regions of this size are solved in well under a millisecond.
pub(crate) const FIRST_REGION_SIZE: usize = 32;
/// Each pass divides the number of regions by this, and rounds down. Even so small a growth makes a region several times as
/// slow to solve.
const GROWTH: f64 = 1.15;

pub(crate) fn suits_regions(order: usize) -> bool {
    (2 * FIRST_REGION_SIZE..=MOST_ORDER).contains(&order)
}

/// Solves one region exactly. The searches implement it. They are in a layer above the bounds, so they come in as a type
/// parameter.
pub(crate) trait RegionSolver {
    /// With a `proof_shift` the solver keeps evidence. The true weights are then the region's times two to that power.
    fn new(region: Weighted<i64>, seed: u64, proof_shift: Option<u64>, meter: &mut Meter) -> Self;

    /// Returns the optimum, or `None` if the meter stops first. A later call goes on from there.
    fn advance(&mut self, meter: &mut Meter) -> Option<i64>;

    /// The proof of the optimum, in the region's numbering, once `advance` has returned it.
    fn evidence(&self) -> &Steps;
}

pub(crate) struct Regions<S> {
    partitioner: Partitioner,
    weights: List<i64>,
    /// For the current pass.
    region_count: usize,
    /// The vertices of each region, without those of weight zero. `None` until the pass has partitioned the graph.
    members: Option<Jagged>,
    /// The number of the region being solved.
    region: usize,
    solver: Option<S>,
    /// The sum of the optima of this pass so far.
    pass_sum: i64,
    /// The greatest sum of a finished pass.
    bound: i64,
    /// Set before the first pass if a proof is asked for. See [`RegionSolver::new`].
    pub proof_shift: Option<u64>,
    /// The proof of `pass_sum`.
    pass_evidence: Steps,
    /// The proof of `bound`.
    pub evidence: Steps,
    rng: Rng,
}

impl<S: RegionSolver> Regions<S> {
    /// Bounds the graph of `problem` under `weights`, of which some may be zero. The weights that `problem` itself holds only
    /// guide the partition. The first regions have about `size` vertices.
    pub fn new(problem: &Weighted<i64>, weights: &[i64], size: usize, seed: u64) -> Self {
        Self {
            partitioner: Partitioner::new(problem),
            weights: weights.into(),
            region_count: weights.len().div_ceil(size).max(2),
            members: None,
            region: 0,
            solver: None,
            pass_sum: 0,
            bound: 0,
            proof_shift: None,
            pass_evidence: Steps::default(),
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

    /// Works until a pass ends or the meter stops. Returns whether a pass ended.
    pub fn advance(&mut self, problem: &Weighted<i64>, meter: &mut Meter) -> bool {
        while !self.is_exhausted() && meter.is_running() {
            self.work_on_region(problem, meter);
            if self.region == self.region_count {
                let pass_evidence = std::mem::take(&mut self.pass_evidence);
                if self.pass_sum > self.bound {
                    (self.bound, self.evidence) = (self.pass_sum, pass_evidence);
                }
                (self.members, self.region, self.pass_sum) = (None, 0, 0);
                self.region_count = (self.region_count as f64 / GROWTH) as usize;
                return true;
            }
        }
        false
    }

    /// Partitions the graph if the pass has just begun, and then advances the current region's solver. Partitioning fails
    /// only if the solve is halted.
    fn work_on_region(&mut self, problem: &Weighted<i64>, meter: &mut Meter) {
        if self.members.is_none()
            && let Ok(labels) = self.partitioner.regions(self.region_count, &mut self.rng, meter)
        {
            let positive = labels
                .iter()
                .copied()
                .zip(0..)
                .filter(|&(_, vertex)| self.weights[vertex as usize] > 0);
            self.members.insert(Jagged::default()).group(self.region_count, positive);
        }
        let Some(members) = &self.members else { return };
        let members: &[Vertex] = members.get(self.region);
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
            self.pass_evidence.append_renamed(solver.evidence(), members);
            (self.pass_sum, self.region, self.solver) =
                (self.pass_sum + optimum, self.region + 1, None);
        }
    }
}
