//! The bound from regions that are small enough to solve exactly.
//!
//! The regions share no vertex, and a solution restricts to a solution of each. So their optima add up to a bound.
//! A *pass* solves them all. After it they are drawn anew, and larger, until there would be only one.

mod partition;
#[cfg(test)]
mod tests;

use fastrand::Rng;

use crate::base::graph::{Jagged, Vertex, Weighted};
use crate::evidence::Steps;
use crate::host::memory::List;
use crate::work::control::Meter;
use partition::Partitioner;

/// Drawing the regions takes time in the square of the order.
const MOST_ORDER: usize = 4000;
/// The first regions are solved in well under a millisecond.
pub(crate) const FIRST_REGION_SIZE: usize = 32;
/// Each drawing makes the regions at least this much larger, and them several times as slow.
const GROWTH: f64 = 1.15;

pub(crate) fn suits_regions(order: usize) -> bool {
    (2 * FIRST_REGION_SIZE..=MOST_ORDER).contains(&order)
}

/// Solves one region exactly. The searches do that, and as they need a bound themselves, they are handed in.
pub(crate) trait RegionSolver {
    /// With a `proof_shift` it keeps evidence, for true weights of two to that power times these.
    fn new(region: Weighted<i64>, seed: u64, proof_shift: Option<u64>, meter: &mut Meter) -> Self;

    /// The optimum, unless the meter stops first.
    fn advance(&mut self, meter: &mut Meter) -> Option<i64>;

    /// Once it has given the optimum.
    fn evidence(&self) -> &Steps;
}

pub(crate) struct Regions<S> {
    partitioner: Partitioner,
    weights: List<i64>,
    count: usize,
    /// The members of each region of the pass in hand, if one has begun.
    members: Option<Jagged>,
    /// The region in hand, and the optima of those before it.
    region: usize,
    solver: Option<S>,
    sum: i64,
    bound: i64,
    /// If a proof is asked for: see [`RegionSolver::new`]. Then the evidence for `sum` and for `bound`.
    pub proof_shift: Option<u64>,
    draft: Steps,
    pub evidence: Steps,
    rng: Rng,
}

impl<S: RegionSolver> Regions<S> {
    /// Bounds the graph of `problem` under `weights`, starting with regions of about `size` vertices.
    pub fn new(problem: &Weighted<i64>, weights: &[i64], size: usize, seed: u64) -> Self {
        Self {
            partitioner: Partitioner::new(problem),
            weights: weights.into(),
            count: weights.len().div_ceil(size).max(2),
            members: None,
            region: 0,
            solver: None,
            sum: 0,
            bound: 0,
            proof_shift: None,
            draft: Steps::default(),
            evidence: Steps::default(),
            rng: Rng::with_seed(seed),
        }
    }

    pub fn bound(&self) -> i64 {
        self.bound
    }

    /// Whether larger regions would be the whole graph.
    pub fn is_exhausted(&self) -> bool {
        self.count < 2
    }

    /// Whether a pass came to its end before the meter stopped.
    pub fn advance(&mut self, problem: &Weighted<i64>, meter: &mut Meter) -> bool {
        while !self.is_exhausted() && meter.is_running() {
            self.work_on_region(problem, meter);
            if self.region == self.count {
                let draft = std::mem::take(&mut self.draft);
                if self.sum > self.bound {
                    (self.bound, self.evidence) = (self.sum, draft);
                }
                (self.members, self.region, self.sum) = (None, 0, 0);
                self.count = (self.count as f64 / GROWTH) as usize;
                return true;
            }
        }
        false
    }

    fn work_on_region(&mut self, problem: &Weighted<i64>, meter: &mut Meter) {
        if self.members.is_none()
            && let Ok(labels) = self.partitioner.regions(self.count, &mut self.rng, meter)
        {
            let paid = labels
                .iter()
                .copied()
                .zip(0..)
                .filter(|&(_, vertex)| self.weights[vertex as usize] > 0);
            self.members.insert(Jagged::default()).group(self.count, paid);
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
            self.draft.append_renamed(solver.evidence(), members);
            (self.sum, self.region, self.solver) = (self.sum + optimum, self.region + 1, None);
        }
    }
}
