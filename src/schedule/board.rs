//! What is known of one part. Its techniques read it during a round, and post to it afterwards.

use super::coarse::Coarse;
use super::record::Inheritance;
use super::settings::Settings;
use crate::base::cost::Weight;
use crate::base::graph::{Clusters, Jagged, Weighted};
use crate::evidence::{Checker, MOST_VERIPB_BYTES, Steps, veripb_bytes};
use crate::host::memory::List;
use crate::improve::cross_over;

pub(super) struct Board<'g, W> {
    pub problem: &'g Weighted<W>,
    pub coarse: &'g Coarse,
    pub inheritance: &'g Inheritance<'g>,
    pub settings: Settings,
    /// The incumbent.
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
    /// The value of the best relaxation, in coarse weights and not rounded.
    pub relaxed: f64,
    /// Its fractional solution, or empty.
    pub point: List<f64>,
    /// The cover's priced cliques, once its bound is nearly tight.
    pub tight_cliques: Jagged,
    pub versions: Versions,
}

/// How often each has changed.
#[derive(Clone, Copy, Default)]
pub(super) struct Versions {
    pub solution: u64,
    pub point: u64,
    pub tight_cliques: u64,
}

impl<'g, W: Weight> Board<'g, W> {
    /// `start` is a solution. The inherited one is repaired and merged into it.
    pub fn new(
        problem: &'g Weighted<W>,
        coarse: &'g Coarse,
        start: List<bool>,
        inheritance: &'g Inheritance,
        settings: Settings,
    ) -> Self {
        let mut board = Self {
            problem,
            coarse,
            inheritance,
            settings,
            cost: problem.weight_of(&start),
            solution: start,
            bound: W::from_i128(inheritance.bound).expect("a bound is within the total weight"),
            evidence: Steps::default(),
            is_overwhelmed: false,
            cutoff: None,
            relaxed: 0.0,
            point: List::new(),
            tight_cliques: Jagged::default(),
            versions: Versions::default(),
        };
        if !inheritance.ancestors.is_empty() {
            let mut old = board.solution.clone();
            inheritance.overlay(&mut old);
            board.post_solution(&Clusters::maximal(&problem.graph, std::iter::empty(), &old));
        }
        board
    }

    /// Takes from `found`, which is a solution, whatever is no dearer.
    pub fn post_solution(&mut self, found: &[bool]) {
        self.cost -= &cross_over(self.problem, &mut self.solution, found);
        self.versions.solution += 1;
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
        (MOST_VERIPB_BYTES as f64 * self.problem.size() as f64 / self.settings.reduced_size as f64)
            as u64
    }

    /// A relaxation has ended a cycle. If it leads, its `point` is the best guess at a solution.
    pub fn post_relaxation(&mut self, value: f64, point: &[f64]) {
        if value >= self.relaxed && !point.is_empty() {
            self.relaxed = value;
            self.point.refill(point.iter().copied());
            self.versions.point += 1;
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

    /// As a share of the cost.
    pub fn relative_gap(&self) -> f64 {
        let cost = self.roughly(&self.cost);
        (cost - self.roughly(&self.bound)) / cost.max(1.0)
    }
}
