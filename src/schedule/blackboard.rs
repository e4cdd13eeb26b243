//! The blackboard of one part: what its techniques share. That is the best solution (the *incumbent*), the best lower bound, and
//! two *hints* from the bounds to local search: a fractional solution, and cliques to focus on. No hint can make a result wrong.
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

/// Vertices are in the part's own numbering. Amounts of type `W` are exact weights, and the LP relaxations work in coarse weights.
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
    /// Set while a technique posts its results, if its proof steps have grown too large. `part.rs` then drops that technique, and
    /// clears the flag before the next one posts.
    pub has_too_much_evidence: bool,
    /// Set before each round if the scheduler seeks only solutions that weigh less than some total. It is then
    /// `total − Σ bounds of the other parts`, and only a solution of this part that weighs less can matter.
    pub cutoff: Option<W>,
    /// The value of the relaxation that posted `point`, in coarse weights and not rounded. It is zero before the first point, and
    /// `part.rs` resets it when it drops a technique, so that a weaker relaxation can post again.
    pub relaxation_value: f64,
    /// The fractional solution of the best relaxation, for local search to round. Empty until there is one.
    pub point: List<f64>,
    /// The cliques that have a high price in the cover bound. The cover writes them itself, once the gap is small.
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
    /// `start` is a solution of the part. The first bound is the inherited one, which is zero without ancestors. It is at most the
    /// optimum, so it fits `W`. It needs no evidence, since a solve with a proof inherits nothing.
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
            board.post_inherited_solution();
        }
        board
    }

    /// Gives a copy of the incumbent the ancestors' fates, on the vertices that they share with the part. That mixture need
    /// not be a solution, so it is repaired before it is posted.
    fn post_inherited_solution(&mut self) {
        let mut fates = self.solution.clone();
        self.inheritance.overlay(&mut fates);
        let kept_first = std::iter::empty();
        let repaired = Clusters::minimal_solution(&self.problem.graph, kept_first, &fates);
        self.post_solution(&repaired);
    }

    /// Merges the solution `found` into the incumbent: each island of their difference follows `found` if that is no dearer. An
    /// island is a whole component of the vertices that either solution keeps, so no P3 spans two, and the result is a solution.
    pub fn post_solution(&mut self, found: &[bool]) {
        let saved_weight = cross_over(self.problem, &mut self.solution, found);
        self.cost -= &saved_weight;
        // An island of equal weight changes the incumbent too, though it saves nothing.
        self.versions.solution += 1;
    }

    /// Takes `bound` if it is an improvement. If a proof is asked for, `self.bound` must stay provable. The bound is then ignored
    /// if `evidence` gives no steps, as a search with open branches does, or if a VeriPB proof would exceed [`Self::veripb_room`].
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

    /// How many bytes of a VeriPB proof this part may fill. The parts divide the total in proportion to their sizes.
    pub fn veripb_room(&self) -> u64 {
        (MOST_VERIPB_BYTES as f64 * self.problem.size() as f64 / self.settings.reduced_size as f64)
            as u64
    }

    /// Takes the `point` of a relaxation that has ended an iteration, unless an earlier point had a greater `value`. The point is
    /// empty if the relaxation has none yet, as after the cover's first iteration.
    pub fn post_relaxation(&mut self, value: f64, point: &[f64]) {
        if value >= self.relaxation_value && !point.is_empty() {
            self.relaxation_value = value;
            self.point.refill(point.iter().copied());
            self.versions.point += 1;
        }
    }

    /// The exact searches look only for solutions that weigh less than this: the lesser of `cost` and `cutoff`.
    pub fn search_cutoff(&self) -> W {
        self.cutoff.as_ref().map_or(&self.cost, |cutoff| cutoff.min(&self.cost)).clone()
    }

    /// Converts an exact weight to coarse weights.
    pub fn to_coarse(&self, weight: &W) -> f64 {
        weight.coarse(self.coarse.shift) as f64
    }

    /// `(cost − bound) / cost`, or zero if the coarse cost is zero.
    pub fn relative_gap(&self) -> f64 {
        let cost = self.to_coarse(&self.cost);
        (cost - self.to_coarse(&self.bound)) / cost.max(1.0)
    }
}
