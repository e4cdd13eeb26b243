//! The blackboard of one part: the incumbent, the bound and the hints that the part's techniques share.
//!
//! Techniques never call each other. During a round their jobs only read the blackboard. After the round, each technique
//! posts its results in a fixed order, so the outcome does not depend on the timing of threads.

use super::coarse::CoarseWeights;
use super::record::Inheritance;
use super::settings::Settings;
use crate::base::cost::Weight;
use crate::base::graph::{Clusters, Jagged, Weighted};
use crate::evidence::{Checker, MOST_VERIPB_BYTES, Steps, veripb_bytes};
use crate::host::memory::List;
use crate::improve::cross_over;

/// Vertices are in the part's own numbering. Amounts of type `W` are exact weights.
pub(super) struct Blackboard<'g, W> {
    pub problem: &'g Weighted<W>,
    pub coarse: &'g CoarseWeights,
    /// What the overlapping parts of a `Solver`'s last solve, the *ancestors*, hand on to this part.
    pub inheritance: &'g Inheritance<'g>,
    pub settings: Settings,
    /// The incumbent: for each vertex, whether it is deleted.
    pub solution: List<bool>,
    /// The weight of `solution`.
    pub cost: W,
    /// The best lower bound on the part's optimum.
    pub bound: W,
    /// The proof steps behind `bound`. Empty unless a proof is asked for.
    pub evidence: Steps,
    /// Set while a technique posts its results, if that technique's evidence has grown too large. The part then clears the
    /// flag and drops the technique.
    pub has_too_much_evidence: bool,
    /// A solution of the part that weighs this or more is of no use to the caller.
    pub cutoff: Option<W>,
    /// The value of the best LP relaxation, in coarse weights and not rounded. Zero until a relaxation has posted a `point`.
    pub relaxation_value: f64,
    /// The fractional solution of the best relaxation: how much of each vertex is deleted. Empty until there is one.
    pub point: List<f64>,
    /// The cliques that have a high price in the cover bound, once that bound is close to the cost. Local search focuses its
    /// moves on them.
    pub focus_cliques: Jagged,
    pub versions: Versions,
}

/// How often each of these fields of the blackboard has been written. Local search compares the counts to find what is new.
#[derive(Clone, Copy, Default)]
pub(super) struct Versions {
    pub solution: u64,
    pub point: u64,
    pub focus_cliques: u64,
}

impl<'g, W: Weight> Blackboard<'g, W> {
    /// `start` is a solution of the part. A copy of it takes the ancestors' fates on the shared vertices, and is repaired
    /// and merged into `start`. The inherited bound is at most the optimum, so it fits `W`.
    pub fn new(
        problem: &'g Weighted<W>,
        coarse: &'g CoarseWeights,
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
            has_too_much_evidence: false,
            cutoff: None,
            relaxation_value: 0.0,
            point: List::new(),
            focus_cliques: Jagged::default(),
            versions: Versions::default(),
        };
        if !inheritance.ancestors.is_empty() {
            let mut old_fates = board.solution.clone();
            inheritance.overlay(&mut old_fates);
            let repaired =
                Clusters::minimal_solution(&problem.graph, std::iter::empty(), &old_fates);
            board.post_solution(&repaired);
        }
        board
    }

    /// Merges the solution `found` into the incumbent: each island of their difference follows `found` if that is no dearer.
    pub fn post_solution(&mut self, found: &[bool]) {
        let saved_weight = cross_over(self.problem, &mut self.solution, found);
        self.cost -= &saved_weight;
        self.versions.solution += 1;
    }

    /// Takes `bound` if it is an improvement. If a proof is asked for, a bound counts only if `evidence` gives its steps,
    /// and for VeriPB only if those fit in [`Self::veripb_room`].
    pub fn post_bound(&mut self, bound: W, evidence: impl FnOnce() -> Option<Steps>) {
        if bound <= self.bound {
            return;
        }
        if let Some(checker) = self.settings.checker {
            let Some(evidence) = evidence() else { return };
            if checker == Checker::Veripb
                && veripb_bytes(&self.problem.graph, &evidence) > self.veripb_room()
            {
                self.has_too_much_evidence = true;
                return;
            }
            self.evidence = evidence;
        }
        self.bound = bound;
    }

    /// How many bytes of a VeriPB proof this part may fill. The limit on the whole proof is divided among the parts by size.
    pub fn veripb_room(&self) -> u64 {
        (MOST_VERIPB_BYTES as f64 * self.problem.size() as f64 / self.settings.reduced_size as f64)
            as u64
    }

    /// Called when a relaxation has ended an iteration. The `point` of the best relaxation is kept, for local search to
    /// round.
    pub fn post_relaxation(&mut self, value: f64, point: &[f64]) {
        if value >= self.relaxation_value && !point.is_empty() {
            self.relaxation_value = value;
            self.point.refill(point.iter().copied());
            self.versions.point += 1;
        }
    }

    /// The exact searches look only for solutions that weigh less than this.
    pub fn search_cutoff(&self) -> W {
        self.cutoff.as_ref().map_or(&self.cost, |cutoff| cutoff.min(&self.cost)).clone()
    }

    /// Converts an exact weight to coarse weights.
    pub fn to_coarse(&self, weight: &W) -> f64 {
        weight.coarse(self.coarse.shift) as f64
    }

    /// The gap as a share of the cost.
    pub fn relative_gap(&self) -> f64 {
        let cost = self.to_coarse(&self.cost);
        (cost - self.to_coarse(&self.bound)) / cost.max(1.0)
    }
}
