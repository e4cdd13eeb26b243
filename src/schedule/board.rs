//! What is known of one part. Its techniques read it during a round, and post to it afterwards.

use super::Settings;
use super::coarse::Coarse;
use super::record::{Inheritance, RowRecords};
use crate::base::cost::Weight;
use crate::base::graph::Weighted;
use crate::bound::packing::Packing;
use crate::evidence::{Checker, MOST_VERIPB_BYTES, Steps, veripb_bytes};
use crate::host::memory::List;
use crate::improve::cross_over;

pub(super) struct Board<'g, W> {
    pub problem: &'g Weighted<W>,
    pub coarse: &'g Coarse,
    pub inheritance: &'g Inheritance<'g>,
    pub settings: Settings,
    pub solution: List<bool>,
    /// The weight of `solution`.
    pub cost: W,
    pub bound: W,
    /// For the bound, if a proof is asked for.
    pub evidence: Steps,
    /// Set while a technique is collected, if its evidence has grown too large. It then gets no more work.
    pub is_overwhelmed: bool,
    /// A solution that weighs this or more does not matter.
    pub cutoff: Option<W>,
    /// The values of the packing and of the cover, not rounded.
    pub relaxed: [f64; 2],
    /// The fractional solution of the better of them, or empty.
    pub point: List<f64>,
    /// How often the solution and the point have changed.
    pub versions: [u64; 2],
    /// The rows that the trees start from. They are copied only once it is time to branch.
    pub roots: RowRecords,
}

/// The bounds that have rows and a point.
#[derive(Clone, Copy)]
pub(super) enum Relaxation {
    Packing,
    Cover,
}

impl<W: Weight> Board<'_, W> {
    /// Takes from `found`, which is a solution, whatever is no dearer.
    pub fn post_solution(&mut self, found: &[bool]) {
        self.cost -= &cross_over(self.problem, &mut self.solution, found);
        self.versions[0] += 1;
    }

    /// If a proof is asked for, a bound counts only with its evidence.
    pub fn post_bound(&mut self, bound: W, evidence: impl FnOnce() -> Option<Steps>) {
        if bound <= self.bound {
            return;
        }
        if let Some(checker) = self.settings.checker {
            let Some(evidence) = evidence() else { return };
            if checker == Checker::Veripb
                && veripb_bytes(&self.problem.graph, &evidence) > self.veripb_room()
            {
                self.is_overwhelmed = true;
                return;
            }
            self.evidence = evidence;
        }
        self.bound = bound;
    }

    /// Each part has its share of the limit.
    pub fn veripb_room(&self) -> u64 {
        (MOST_VERIPB_BYTES as f64 * self.problem.size() as f64 / self.settings.kernel_size as f64)
            as u64
    }

    /// A relaxation has ended a cycle. If it leads the other, it has the best guess at a solution.
    pub fn post_relaxation(&mut self, relaxation: Relaxation, value: f64, point: &[f64]) {
        self.relaxed[relaxation as usize] = value;
        if self.relaxed.iter().all(|&other| value >= other) && !point.is_empty() {
            self.point.refill(point.iter().copied());
            self.versions[1] += 1;
        }
    }

    /// It is time to branch. The cover's nodes are dear, so it gets a tree only once it leads.
    pub fn plant_trees(&mut self, rows: impl FnOnce() -> RowRecords) {
        let [packed, covered] = self.relaxed;
        let wants_cover = covered > packed && self.roots.cover.is_none();
        if wants_cover || self.roots.packing.is_none() {
            let RowRecords { cover, packing } = rows();
            let order = self.problem.order();
            self.roots.packing.get_or_insert_with(|| {
                packing
                    .or_else(|| self.inheritance.packing(order, self.coarse.shift))
                    .unwrap_or_else(|| Packing::new(order))
            });
            self.roots.cover = cover.filter(|_| wants_cover);
        }
    }

    /// What the searches must beat.
    pub fn search_cutoff(&self) -> W {
        self.cutoff.as_ref().map_or(&self.cost, |cutoff| cutoff.min(&self.cost)).clone()
    }

    /// In coarse weights.
    pub fn roughly(&self, weight: &W) -> f64 {
        weight.coarse(self.coarse.shift) as f64
    }
}
