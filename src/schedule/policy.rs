//! The policy: how the techniques of one part share its work. [`plan`] is a pure function, which each open part calls before
//! each round.
//!
//! Every technique gets a *priority*, and the round's work is split in proportion to the priorities, across all open parts. A
//! priority is mostly a *forecast*: how much of the *gap*, the incumbent's cost less the bound, would close if the technique's work
//! were doubled. A unit of work then gains about the same wherever it goes. No mistake here can make an answer invalid.
//!
//! A technique's *prior* says how well it suits the part's shape, and a low prior delays its start. Its progress [`Curve`] is
//! *trusted* once it spans `TRUSTED_SPAN` doublings of the work. The rules apply in this order, since each builds on those before:
//!
//! 1. **A bound** is forecast from its curve, or until that is trusted, from the gap and its prior. The best forecast, with a
//!    floor, is the *top priority*. A level curve may rise again, so a bound whose value is close to the best gets nearly that.
//! 2. **Local search** is forecast from its curve too, but gets at least a share of the top priority. It gets more if the bounds
//!    promise next to nothing and the incumbent may be what is weak.
//! 3. **The exact searches** gain nothing until they end, so they get a share of the total instead. They are *enumeration* (the
//!    Russian dolls) and the branch-and-bound *trees*, each of which has one bound's relaxation as its *root*. The share grows
//!    with the chance of a proof, and in `exact` as the bounds *stall*: their forecast is small beside what a proof still needs.
//! 4. **A warm start** trusts the *parent*, which is the same part in the last solve, and its *leader*, the technique that last
//!    raised its bound. A leader that proved the parent optimal is the *prover*, and gets most of the work.
//!
//! A bound and its tree form a *family*. If this solve continues the parent's work, the leader first gets a *trial*: for a while,
//! no bound or exact search of another family runs.
//!
//! [`tuning`](super::tuning) has the values, and [`stopping`](super::stopping) decides when a solve ends.

use super::curve::Curve;
use super::role::{Role, TechniqueId};
use super::tuning::*;
use crate::host::memory::List;

/// One technique on the part, as the policy sees it.
pub(super) struct Candidate<'a> {
    pub id: TechniqueId,
    /// How well the technique suits the part: above 0, and at most 1.
    pub prior: f64,
    /// False for a tree that has no root yet, and for a bound that can rise no further.
    pub has_work: bool,
    /// Against the technique's work: a bound's value, the weight that local search has saved, or the share of its steps that
    /// enumeration has done.
    pub curve: &'a Curve,
}

/// The state of the part. Weights, costs and bounds are in the part's coarse weights.
pub(super) struct PartSummary {
    /// The number of vertices.
    pub order: usize,
    /// The number of vertices plus edges.
    pub size: usize,
    pub total_weight: f64,
    pub cost: f64,
    pub bound: f64,
    /// The value of the best relaxation, not rounded, or zero before any has a fractional solution.
    pub relaxation_value: f64,
    /// The work of all techniques on the part so far.
    pub work: u64,
    pub parent: Option<ParentSummary>,
    /// Whether to aim at a proof more than at a small gap: in `exact`, and on a very small part.
    pub must_prove: bool,
    /// Whether a proof is asked for, so that a verifier will repeat the enumeration.
    pub is_checked: bool,
}

/// How the last solve went on the part's parent.
#[derive(Clone, Copy)]
pub(super) struct ParentSummary {
    /// The technique that last raised the parent's bound.
    pub leader: TechniqueId,
    pub work: u64,
    pub is_proved: bool,
    /// Whether both solves end by the default budget, so that this solve continues the parent's work.
    pub is_continued: bool,
}

pub(super) struct RoundPlan {
    /// Indexed like the candidates, in coarse weights. A candidate with priority zero does not run.
    pub priorities: List<f64>,
    /// The highest forecast of any running bound.
    pub forecast: f64,
    /// Whether a proof is more likely than not.
    pub is_provable: bool,
    /// A tree that should be given its root relaxation now.
    pub tree_to_start: Option<TechniqueId>,
}

pub(super) fn plan(candidates: &[Candidate], part: &PartSummary) -> RoundPlan {
    let mut policy = Policy {
        candidates,
        part,
        // Set below, since it depends on `is_eligible`.
        top_prior: 0.0,
        leader_on_trial: leader_on_trial(candidates, part),
    };
    let eligible_bounds = policy.bounds().filter(|bound| policy.is_eligible(bound));
    policy.top_prior = eligible_bounds.map(|bound| bound.prior).fold(0.0, f64::max);
    policy.plan()
}

/// The parent's leader, while its trial lasts. A leader whose family has no work, as when it is switched off, gets no trial.
fn leader_on_trial(candidates: &[Candidate], part: &PartSummary) -> Option<TechniqueId> {
    let ParentSummary { leader, work: parent_work, is_continued, .. } = part.parent?;
    let has_work = candidates
        .iter()
        .any(|candidate| candidate.has_work && candidate.id.family() == leader.family());
    (is_continued && has_work && part.work < LEADER_TRIAL_LENGTH * parent_work).then_some(leader)
}

impl Candidate<'_> {
    fn is_untrusted(&self) -> bool {
        self.curve.span() < TRUSTED_SPAN
    }
}

struct Policy<'a> {
    candidates: &'a [Candidate<'a>],
    part: &'a PartSummary,
    /// The highest prior among the eligible bounds.
    top_prior: f64,
    leader_on_trial: Option<TechniqueId>,
}

impl Policy<'_> {
    fn plan(&self) -> RoundPlan {
        let running_bounds = self.bounds().filter(|bound| self.runs(bound));
        let forecast = running_bounds.map(|bound| self.forecast(bound)).fold(0.0, f64::max);
        let stall = self.stall(forecast);
        // Even when nothing promises a gain, the part must get work.
        let top_priority = forecast.max(LEAST_SHARE * self.part.gap());
        let by_forecast = |candidate: &Candidate| match candidate.id.role {
            _ if !self.runs(candidate) => 0.0,
            Role::Bound => self.bound_priority(candidate, top_priority),
            Role::LocalSearch => self.local_search_priority(candidate, forecast, top_priority),
            Role::Tree(_) | Role::Enumeration => 0.0,
        };
        let mut priorities: List<f64> = self.candidates.iter().map(by_forecast).collect();

        // The exact searches are added on top, each with its share of the new total: total = the others + Σ shares × total. The
        // shares sum to less than 1. The others count as at least `top_priority`, so the searches get work even if they run alone.
        let shares = self.search_shares(stall);
        let total =
            priorities.iter().sum::<f64>().max(top_priority) / (1.0 - shares.iter().sum::<f64>());
        priorities.iter_mut().zip(&shares).for_each(|(priority, share)| *priority += share * total);
        if let Some(priority) = self.favourite().map(|index| &mut priorities[index]) {
            *priority = priority.max(PROVER_PRIORITY_FACTOR * (total - *priority));
        }
        RoundPlan {
            priorities,
            forecast,
            is_provable: self.part.chance_of_a_proof() >= 0.5,
            tree_to_start: self.tree_to_start(stall),
        }
    }

    /// A bound's forecast, or a floor that falls with its distance from the best bound. A bound without a value yet has no
    /// such distance, and gets only the least floor.
    fn bound_priority(&self, bound: &Candidate, top_priority: f64) -> f64 {
        let has_value = bound.curve.value() > 0.0;
        let floor = if has_value { top_priority } else { LEAST_SHARE * self.part.gap() };
        self.forecast(bound).max(floor * self.closeness(bound))
    }

    /// Local search's forecast, or a floor. `bound_forecast` is the highest forecast of any bound.
    fn local_search_priority(
        &self,
        search: &Candidate,
        bound_forecast: f64,
        top_priority: f64,
    ) -> f64 {
        let gap = self.part.gap();
        // Local search does best from a rounded fractional solution. So after its first improvement it gets little work until a
        // bound supplies one.
        let awaits_point = search.curve.value() > 0.0 && self.part.relaxation_value == 0.0;
        let mut floor = top_priority * if awaits_point { LEAST_SHARE } else { LOCAL_SEARCH_SHARE };
        // The incumbent may be what is weak if local search has hardly run, or if the bound is so near that it may be the optimum.
        let is_gap_tiny = gap <= TIGHT_GAP * self.part.cost;
        if search.is_untrusted() || is_gap_tiny {
            // 0 while the bounds' forecast is at least `LEAST_SHARE` of the gap, and 1 once they promise nothing.
            let bounds_exhaustion = 1.0 - bound_forecast / top_priority;
            floor = floor.max(FIRST_FORECAST * gap * bounds_exhaustion);
        }
        self.forecast(search).max(floor)
    }

    fn bounds(&self) -> impl Iterator<Item = &Candidate<'_>> {
        self.candidates.iter().filter(|candidate| candidate.id.role == Role::Bound)
    }

    /// The best value of any bound, not rounded.
    fn best_bound_value(&self) -> f64 {
        self.bounds().map(|bound| bound.curve.value()).fold(0.0, f64::max)
    }

    /// Whether `candidate` has work to do, and is not shut out by another family's trial. No trial shuts out local search.
    fn is_eligible(&self, candidate: &Candidate) -> bool {
        let is_rival = |leader: TechniqueId| leader.family() != candidate.id.family();
        candidate.has_work
            && (candidate.id.role == Role::LocalSearch
                || !self.leader_on_trial.is_some_and(is_rival))
    }

    /// Whether `candidate` is eligible and has waited long enough. Setting up costs work for each vertex and edge, so a technique
    /// whose prior is below `top_prior` waits, and the longer the lower its prior. The family that proved the parent need not wait.
    fn runs(&self, candidate: &Candidate) -> bool {
        let wait = WAIT_PER_ELEMENT * (num_traits::pow(self.top_prior / candidate.prior, 2) - 1.0);
        let has_proved = |parent: ParentSummary| {
            parent.is_proved && parent.leader.family() == candidate.id.family()
        };
        let has_waited = self.part.work as f64 >= wait * self.part.size as f64;
        self.is_eligible(candidate) && (has_waited || self.part.parent.is_some_and(has_proved))
    }

    /// How much of the gap a bound or local search is predicted to close if its work is doubled. A curve forecasts its gain
    /// beyond a given value: for a bound the best bound, and for local search its own value.
    fn forecast(&self, candidate: &Candidate) -> f64 {
        let forecast = match candidate.id.role {
            Role::Bound if candidate.is_untrusted() => {
                FIRST_FORECAST * self.part.gap() * self.closeness(candidate) * candidate.prior
                    / self.top_prior
            }
            Role::Bound => candidate.curve.forecast(self.best_bound_value()),
            _ => candidate.curve.forecast(candidate.curve.value()),
        };
        forecast.min(self.part.gap())
    }

    /// How close `bound` is to the best bound, from 0 to 1: the cube of the part's gap over the gap that this bound alone
    /// leaves. A bound without a value yet gets 1.
    fn closeness(&self, bound: &Candidate) -> f64 {
        let (value, gap) = (bound.curve.value(), self.part.gap());
        if value == 0.0 { 1.0 } else { num_traits::pow(gap / gap.max(self.part.cost - value), 3) }
    }

    /// How far the bounds have stalled, given their best `forecast`. It is 0 while the forecast is at least `STALL_THRESHOLD` of
    /// the rise that a proof needs, and 1 once the forecast is zero.
    fn stall(&self, forecast: f64) -> f64 {
        // There is no stall before the bound that suits the part best has a trusted curve, since it may yet rise fast. But if
        // that bound is far behind, it gets too little work ever to have one, and is not awaited.
        let is_awaited = |bound: &Candidate| {
            let suits_best = bound.prior == self.top_prior;
            let keeps_up = self.closeness(bound) > CLOSE_BOUND;
            self.runs(bound) && suits_best && bound.is_untrusted() && keeps_up
        };
        if self.bounds().any(is_awaited) {
            return 0.0;
        }
        // Bounds are rounded up to whole weights, so a proof needs a value above `cost − 1`. The floor makes a bound that
        // creeps up to just short of that value stall too.
        let needed =
            (self.part.cost - 1.0 - self.best_bound_value()).max(LEAST_SHARE * self.part.gap());
        1.0 - (forecast / (STALL_THRESHOLD * needed)).min(1.0)
    }

    /// For each candidate, the share of all the part's work that it gets as an exact search. Enumeration takes its fraction of the
    /// searches' share, and the trees divide the rest by their priors and their root gaps. Without a tree, that rest lapses.
    fn search_shares(&self, stall: f64) -> List<f64> {
        let part = self.part;
        let enumeration = self
            .candidates
            .iter()
            .find(|candidate| candidate.id.role == Role::Enumeration && self.runs(candidate));
        // A tree's chance depends on the gap, but enumeration can end whatever the gap is. `exact` must end, so it counts on that.
        let chance =
            if part.must_prove && enumeration.is_some() { 1.0 } else { part.chance_of_a_proof() };
        // In `exact` the searches take over the work of stalled bounds, all but `LEAST_SHARE`. `improve` wants a small gap
        // more than a proof, so there the bounds keep their share.
        let taken_over =
            if part.must_prove { stall * (1.0 - LEAST_SHARE - SEARCH_SHARE) } else { 0.0 };
        let for_searches = (SEARCH_SHARE + taken_over) * chance.max(LEAST_SHARE);

        let for_enumeration =
            enumeration.map_or(0.0, |candidate| part.enumeration_share(candidate.curve));
        let chance_of_tree = |candidate: &Candidate| match self.root_value(candidate) {
            Some(value) if self.runs(candidate) => {
                candidate.prior * part.chance_to_close(part.cost - value)
            }
            _ => 0.0,
        };
        // A running tree has a positive chance, so `share` never divides by zero.
        let all_trees: f64 = self.candidates.iter().map(chance_of_tree).sum();
        let share = |candidate: &Candidate| match candidate.id.role {
            _ if !self.runs(candidate) => 0.0,
            Role::Enumeration => for_searches * for_enumeration,
            Role::Tree(_) => {
                for_searches * (1.0 - for_enumeration) * chance_of_tree(candidate) / all_trees
            }
            Role::LocalSearch | Role::Bound => 0.0,
        };
        self.candidates.iter().map(share).collect()
    }

    /// The value of the relaxation that the tree `candidate` branches on, or zero if that bound is switched off. `None` if
    /// `candidate` is no tree.
    fn root_value(&self, candidate: &Candidate) -> Option<f64> {
        let Role::Tree(root) = candidate.id.role else { return None };
        let at_root = self.bounds().find(|bound| bound.id.technique == root);
        Some(at_root.map_or(0.0, |bound| bound.curve.value()))
    }

    /// A tree without a root that should get one now. The prover comes first, as soon as its relaxation has a value. The tree on
    /// the best relaxation starts once the bounds begin to stall, if a proof is required or plausible.
    fn tree_to_start(&self, stall: f64) -> Option<TechniqueId> {
        // Each tree, started or not, with the value of its relaxation.
        let trees =
            || self.candidates.iter().filter_map(|tree| Some((tree, self.root_value(tree)?)));
        let prover =
            trees().find(|&(tree, value)| Some(tree.id) == self.part.prover() && value > 0.0);
        let may_end = self.part.must_prove || self.part.chance_of_a_proof() > LEAST_SHARE;
        // `min_by` on the reversed order gives the first of equal values, where `max_by` would give the last.
        let leading = trees()
            .min_by(|(_, one), (_, other)| other.total_cmp(one))
            .filter(|_| stall > 0.0 && may_end);
        let lacks_root = |(tree, _): &(&Candidate, f64)| !tree.has_work;
        prover.into_iter().chain(leading).find(lacks_root).map(|(tree, _)| tree.id)
    }

    /// The index of the candidate that gets most of the work: the prover, or the prover's relaxation while the prover is a
    /// tree without a root.
    fn favourite(&self) -> Option<usize> {
        let prover = self.part.prover()?;
        let index_of = |is_wanted: &dyn Fn(TechniqueId) -> bool| {
            self.candidates
                .iter()
                .position(|candidate| is_wanted(candidate.id) && self.runs(candidate))
        };
        index_of(&|id| id == prover).or_else(|| index_of(&|id| id.technique == prover.family()))
    }
}

impl PartSummary {
    /// The cost less the bound, but at least half of `cost / order`. Priorities scale with the gap, so without this floor a
    /// nearly proved part would starve.
    fn gap(&self) -> f64 {
        (self.cost - self.bound).max(0.5 * self.cost.max(1.0) / self.order as f64)
    }

    fn chance_of_a_proof(&self) -> f64 {
        self.chance_to_close(self.gap())
    }

    /// A guess at the chance that a tree closes `gap`. The chance falls with the square of the gap, counted in vertices of
    /// mean weight.
    fn chance_to_close(&self, gap: f64) -> f64 {
        let vertices = gap * self.order as f64 / self.total_weight;
        1.0 / (1.0 + num_traits::pow(vertices / PROVABLE_GAP, 2))
    }

    /// Enumeration's fraction of the work of all exact searches. The curve `progress` has the share of its steps that it has
    /// done.
    fn enumeration_share(&self, progress: &Curve) -> f64 {
        let (least, most) = (LEAST_SHARE, 1.0 - LEAST_SHARE);
        // The weight that the relaxation keeps, over the weight that the incumbent keeps. A loose relaxation prunes little,
        // and so raises the odds of enumeration against the trees. The odds are even at `1 + LOOSE_RELAXATION`. Here and below,
        // the exponent only sets how sharply the work switches.
        let looseness =
            (self.total_weight - self.relaxation_value) / (self.total_weight - self.cost).max(1.0);
        // These odds are clamped to about those of the shares `least` and `most`, so that the pace below can still overturn them.
        let mut odds = num_traits::pow((looseness - 1.0).max(0.0) / LOOSE_RELAXATION, 4)
            .clamp(least, most / least);
        // Enumeration's steps are more uneven than a bound's iterations, so its pace is measured over a longer span.
        let span = 2.0 * TRUSTED_SPAN;
        if progress.span() >= span {
            // The share that is left, over the share that a recent doubling has done. An end within reach raises the odds.
            let doublings_left = span * (1.0 - progress.value()) / progress.gain_in(span).max(1e-9);
            odds *= num_traits::pow(REACHABLE_DOUBLINGS / doublings_left.max(1.0), 3);
        }
        let most = if self.is_checked { MOST_ENUMERATION_IF_CHECKED } else { most };
        (odds / (1.0 + odds)).clamp(least, most)
    }

    /// The technique that proved the parent optimal. It loses that status once this part has had as much work as the parent
    /// without a proof.
    fn prover(&self) -> Option<TechniqueId> {
        let parent = self.parent.filter(|parent| parent.is_proved && self.work <= parent.work)?;
        Some(parent.leader)
    }
}
