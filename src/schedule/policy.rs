//! The policy: how the techniques of one part share its work.
//!
//! The techniques form a portfolio. Before each round every one gets a *priority*, and the round's work is split in
//! proportion to the priorities, across all open parts. A priority is a *forecast*: how much of the gap would close if
//! the technique's work were doubled. A unit of work then comes to gain about the same wherever it goes.
//!
//! 1. **A bound** is forecast from its own curve. While that is too short, it is forecast from the gap and its *prior*,
//!    which says how well it suits the part's shape. One with a low prior starts later. A level curve may rise again,
//!    so the closer a bound is to the best one, the closer it comes to the highest priority of any bound.
//! 2. **Local search** is forecast from its curve too, but gets a fixed share of the best bound's priority at least.
//!    If the bounds stall while its curve is still short, it is forecast from the gap.
//! 3. **The exact searches** gain nothing until they end, so they get a share of the total instead. It grows as the
//!    bounds stall, and with the chance of a proof. Enumeration gets most of it if the relaxations are loose or its
//!    end is near, and the trees share the rest by their priors and gaps. Once the bounds stall, the leading relaxation
//!    becomes a tree's root.
//! 4. **A warm start** trusts the *parent*, which is the same part in the last solve. The technique that led there runs
//!    without rival bounds for a while. If it proved the parent, it also gets most of the work.
//!
//! [`tuning`](super::tuning) has the values, and [`stopping`](super::stopping) decides when a solve ends.

use super::curve::Curve;
use super::role::{Member, Role};
use super::tuning::*;
use crate::host::memory::List;

/// One technique on the part.
pub(super) struct Candidate<'a> {
    pub member: Member,
    /// Above 0, and at most 1.
    pub prior: f64,
    /// False for a tree that has no root yet, and for a bound that can rise no further.
    pub has_work: bool,
    pub curve: &'a Curve,
}

/// What has been measured of the part, in its coarse weights.
pub(super) struct Standing {
    pub order: usize,
    /// Its vertices and edges.
    pub size: usize,
    pub total_weight: f64,
    pub cost: f64,
    pub bound: f64,
    /// The value of the best relaxation, not rounded, or zero before any has a fractional solution.
    pub relaxed: f64,
    pub work: u64,
    pub parent: Option<Parent>,
    /// Whether only a proof will end the work on this part.
    pub must_prove: bool,
    /// Whether a verifier will repeat the enumeration.
    pub is_checked: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Parent {
    /// What last raised its bound.
    pub leader: Member,
    pub work: u64,
    pub is_proved: bool,
    /// Whether both solves end by the default budget, so that this one carries the other on.
    pub is_continued: bool,
}

pub(super) struct Plan {
    /// That of each candidate, in order.
    pub priorities: List<f64>,
    /// That of the most promising bound.
    pub forecast: f64,
    /// Whether a proof is more likely than not.
    pub is_provable: bool,
    /// A tree that is to get its root now.
    pub tree_to_start: Option<Member>,
}

pub(super) fn plan(all: &[Candidate], part: &Standing) -> Plan {
    let mut policy = Policy { all, part, top_prior: 0.0, trial: trial(all, part) };
    let eligible_bounds = policy.bounds().filter(|bound| policy.is_eligible(bound));
    policy.top_prior = eligible_bounds.map(|bound| bound.prior).fold(0.0, f64::max);
    policy.plan()
}

/// The family that led on the parent, while it works without rivals.
fn trial(all: &[Candidate], part: &Standing) -> Option<Member> {
    let Parent { leader, work, is_continued, .. } = part.parent?;
    let has_work = all.iter().any(|it| it.has_work && it.member.family() == leader.family());
    (is_continued && has_work && part.work < LEADERS_TRIAL * work).then_some(leader)
}

struct Policy<'a> {
    all: &'a [Candidate<'a>],
    part: &'a Standing,
    /// The greatest among the eligible bounds.
    top_prior: f64,
    trial: Option<Member>,
}

impl Policy<'_> {
    fn plan(&self) -> Plan {
        let running_bounds = self.bounds().filter(|bound| self.runs(bound));
        let forecast = running_bounds.map(|bound| self.forecast(bound)).fold(0.0, f64::max);
        let stall = self.stall(forecast);
        // Even when nothing promises a gain, the part must get work.
        let best = forecast.max(LEAST_SHARE * self.part.gap());

        let of_others = |it: &Candidate| match it.member.role {
            _ if !self.runs(it) => 0.0,
            Role::Bound => {
                let least =
                    if it.curve.value() > 0.0 { best } else { LEAST_SHARE * self.part.gap() };
                self.forecast(it).max(least * self.closeness(it))
            }
            Role::LocalSearch => {
                let least = self.local_search_share(it) * best;
                // If the bounds stall before it has a curve, or close to the cost, the gap is probably in the cost.
                let is_new = it.curve.span() < TRUSTED_SPAN;
                let first = FIRST_FORECAST * self.part.gap() * (1.0 - forecast / best);
                let is_tight = self.part.gap() <= TIGHT_GAP * self.part.cost;
                self.forecast(it).max(if is_new || is_tight { least.max(first) } else { least })
            }
            Role::Tree(_) | Role::Enumeration => 0.0,
        };
        let mut priorities: List<f64> = self.all.iter().map(of_others).collect();
        let shares = self.search_shares(stall);
        let total = priorities.iter().sum::<f64>().max(best) / (1.0 - shares.iter().sum::<f64>());
        priorities.iter_mut().zip(&shares).for_each(|(own, share)| *own += share * total);
        if let Some(own) = self.favourite().map(|place| &mut priorities[place]) {
            *own = own.max(FAVOUR * (total - *own));
        }
        Plan {
            priorities,
            forecast,
            is_provable: self.part.chance_of_a_proof() >= 0.5,
            tree_to_start: self.tree_to_start(stall),
        }
    }

    fn bounds(&self) -> impl Iterator<Item = &Candidate<'_>> {
        self.all.iter().filter(|it| it.member.role == Role::Bound)
    }

    /// The best value of any bound, not rounded.
    fn lead(&self) -> f64 {
        self.bounds().map(|bound| bound.curve.value()).fold(0.0, f64::max)
    }

    /// Whether it has work, and is no rival of a leader on trial.
    fn is_eligible(&self, it: &Candidate) -> bool {
        let is_rival = |leader: Member| leader.family() != it.member.family();
        it.has_work && (it.member.role == Role::LocalSearch || !self.trial.is_some_and(is_rival))
    }

    /// Whether it is eligible, and has waited as long as its prior asks. What proved the parent need not wait.
    fn runs(&self, it: &Candidate) -> bool {
        let wait = WAIT_PER_ELEMENT * (num_traits::pow(self.top_prior / it.prior, 2) - 1.0);
        let has_proved =
            |parent: Parent| parent.is_proved && parent.leader.family() == it.member.family();
        self.is_eligible(it)
            && (self.part.work as f64 >= wait * self.part.size as f64
                || self.part.parent.is_some_and(has_proved))
    }

    fn forecast(&self, it: &Candidate) -> f64 {
        let forecast = match it.member.role {
            Role::Bound if it.curve.span() < TRUSTED_SPAN => {
                FIRST_FORECAST * self.part.gap() * self.closeness(it) * it.prior / self.top_prior
            }
            Role::Bound => it.curve.forecast(self.lead()),
            _ => it.curve.forecast(it.curve.value()),
        };
        forecast.min(self.part.gap())
    }

    /// Its best starts are roundings. So once it has had a first success, it waits for a fractional solution.
    fn local_search_share(&self, it: &Candidate) -> f64 {
        let awaits_point = it.curve.value() > 0.0 && self.part.relaxed == 0.0;
        if awaits_point { LEAST_SHARE } else { LOCAL_SEARCH_SHARE }
    }

    /// 1 for the best bound, and for one that has no value yet. It falls with the cube of the bound's own gap.
    fn closeness(&self, bound: &Candidate) -> f64 {
        let (value, gap) = (bound.curve.value(), self.part.gap());
        if value == 0.0 { 1.0 } else { num_traits::pow(gap / gap.max(self.part.cost - value), 3) }
    }

    /// 0 while the bounds are new or still head for a proof, and 1 once their `forecast` is nothing.
    fn stall(&self, forecast: f64) -> f64 {
        let is_new = |it: &Candidate| it.prior == self.top_prior && it.curve.span() < TRUSTED_SPAN;
        // One that is far behind gets too little work ever to have a curve, so nothing may wait for it.
        if self.bounds().any(|it| self.runs(it) && is_new(it) && self.closeness(it) > 0.5) {
            return 0.0;
        }
        // A bound is rounded up, so a proof needs it to pass one less than the cost. One that creeps up to just
        // short of that must stall too.
        let needed = (self.part.cost - 1.0 - self.lead()).max(LEAST_SHARE * self.part.gap());
        1.0 - (forecast / (STALLED * needed)).min(1.0)
    }

    /// For each candidate, the share of all the part's work that it gets as an exact search.
    fn search_shares(&self, stall: f64) -> List<f64> {
        let part = self.part;
        let enumeration =
            self.all.iter().find(|it| it.member.role == Role::Enumeration && self.runs(it));
        // Enumeration ends whatever the gap is, and `exact` must end.
        let chance =
            if part.must_prove && enumeration.is_some() { 1.0 } else { part.chance_of_a_proof() };
        // `improve` wants a small gap more than a proof, so it leaves the bounds their share even when they stall.
        let taken_over =
            if part.must_prove { stall * (1.0 - LEAST_SHARE - SEARCH_SHARE) } else { 0.0 };
        let whole = (SEARCH_SHARE + taken_over) * chance.max(LEAST_SHARE);

        let for_enumeration = enumeration.map_or(0.0, |it| part.enumeration_share(it.curve));
        let chance_of_tree = |it: &Candidate| match self.root_value(it) {
            Some(value) if self.runs(it) => it.prior * part.chance_to_close(part.cost - value),
            _ => 0.0,
        };
        let all_trees: f64 = self.all.iter().map(chance_of_tree).sum();
        let share = |it: &Candidate| match it.member.role {
            _ if !self.runs(it) => 0.0,
            Role::Enumeration => whole * for_enumeration,
            Role::Tree(_) => whole * (1.0 - for_enumeration) * chance_of_tree(it) / all_trees,
            Role::LocalSearch | Role::Bound => 0.0,
        };
        self.all.iter().map(share).collect()
    }

    /// For a tree, the value of the relaxation at its root. It is zero if that is switched off.
    fn root_value(&self, it: &Candidate) -> Option<f64> {
        let Role::Tree(root) = it.member.role else { return None };
        let at_root = self.bounds().find(|bound| bound.member.technique == root);
        Some(at_root.map_or(0.0, |bound| bound.curve.value()))
    }

    /// The tree that proved the parent starts as soon as its relaxation has a value. Any other waits for a stall.
    fn tree_to_start(&self, stall: f64) -> Option<Member> {
        let trees = || self.all.iter().filter_map(|it| Some((it, self.root_value(it)?)));
        let prover =
            trees().find(|&(it, value)| Some(it.member) == self.part.prover() && value > 0.0);
        let may_end = self.part.must_prove || self.part.chance_of_a_proof() > LEAST_SHARE;
        // The first among equals.
        let leading = trees().min_by(|a, b| b.1.total_cmp(&a.1)).filter(|_| stall > 0.0 && may_end);
        prover.into_iter().chain(leading).find(|(it, _)| !it.has_work).map(|(it, _)| it.member)
    }

    /// The place of what proved the parent. If that is a tree without a root yet, its relaxation stands in.
    fn favourite(&self) -> Option<usize> {
        let prover = self.part.prover()?;
        let place_of = |is_it: &dyn Fn(Member) -> bool| {
            self.all.iter().position(|it| is_it(it.member) && self.runs(it))
        };
        place_of(&|it| it == prover).or_else(|| place_of(&|it| it.technique == prover.family()))
    }
}

impl Standing {
    /// However small the gap is, a proof is worth half a vertex, or the part would starve.
    fn gap(&self) -> f64 {
        (self.cost - self.bound).max(0.5 * self.cost.max(1.0) / self.order as f64)
    }

    fn chance_of_a_proof(&self) -> f64 {
        self.chance_to_close(self.gap())
    }

    fn chance_to_close(&self, gap: f64) -> f64 {
        let vertices = gap * self.order as f64 / self.total_weight;
        1.0 / (1.0 + num_traits::pow(vertices / PROVABLE_GAP, 2))
    }

    /// Enumeration's part of the searches' share. Its `progress` is the share of its steps that it has done.
    fn enumeration_share(&self, progress: &Curve) -> f64 {
        let (least, most) = (LEAST_SHARE, 1.0 - LEAST_SHARE);
        let looseness =
            (self.total_weight - self.relaxed) / (self.total_weight - self.cost).max(1.0);
        let mut odds = num_traits::pow((looseness - 1.0).max(0.0) / LOOSE_RELAXATION, 4)
            .clamp(least, most / least);
        // Its steps are more uneven than a bound's cycles, so its pace is taken over a longer span.
        let span = 2.0 * TRUSTED_SPAN;
        if progress.span() >= span {
            let doublings_left = span * (1.0 - progress.value()) / progress.gain_in(span).max(1e-9);
            odds *= num_traits::pow(REACHABLE_DOUBLINGS / doublings_left.max(1.0), 3);
        }
        let most = if self.is_checked { MOST_ENUMERATION_IF_CHECKED } else { most };
        (odds / (1.0 + odds)).clamp(least, most)
    }

    /// What proved the parent, until this part has had as much work without a proof.
    fn prover(&self) -> Option<Member> {
        let parent = self.parent.filter(|parent| parent.is_proved && self.work <= parent.work)?;
        Some(parent.leader)
    }
}
