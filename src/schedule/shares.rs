//! What each technique claims of the work.
//!
//! A claim is what the technique is expected to gain if its work is doubled. When work follows such claims, a unit of
//! it comes to gain the same everywhere. Until a technique's curve shows where it is heading, it claims by the gap.
//! A search has no curve, and takes a steady share.

use super::account::Account;
use super::engines::Role;

/// A first look lasts until the curve spans this many doublings. It claims this share of the gap, times its urgency.
const LOOK_SPAN: f64 = 1.5;
const LOOK_CLAIM: f64 = 0.25;
/// See [`work_before_a_look`].
const WAIT_PER_ELEMENT: f64 = 15.0;
const SIZE_WITHOUT_A_WAIT: usize = 20_000;
/// A curve may turn, so no technique's claim falls below this share of the best.
const LEAST_SHARE: f64 = 0.03;
const SHARE_BESIDE_A_TREE: f64 = 0.5;
/// A better solution comes in rare lumps. Its search keeps up with the bounds until it has had about this much work.
const PATIENCE_FOR_A_SOLUTION: f64 = 1.2e8;
/// It gets this share of their claim where earlier solves have already searched.
const SHARE_ONCE_CAUGHT_UP: f64 = 0.2;

/// The searches' share where a proof is in reach: beside bounds that have stalled, and beside ones that have not.
const SHARES_FOR_A_PROOF: [f64; 2] = [0.96, 0.4];
const SHARES_FOR_A_SMALL_GAP: [f64; 2] = [0.45, 0.3];
/// A proof is in reach on a part of this order, or with a gap of about this many vertices.
const PROVABLE_ORDER: usize = 300;
const PROVABLE_GAP: f64 = 15.0;
/// However far a proof seems, the searches get this much, so that `exact` ends.
const LEAST_HOPE: f64 = 0.02;
/// The search that needs no bound takes from the least to the most of the searches' share between these slacks.
const SLACKS: [f64; 2] = [1.1, 1.3];
const SHARES_ALONE: [f64; 2] = [0.15, 0.95];
/// Its pace is taken over this many doublings of its work. Up to about the first number of further ones its end is
/// near, and past the second it is out of reach. Searches speed up, so that is far more than any solve has.
const SEARCH_LOOK_SPAN: f64 = 4.0;
const DOUBLINGS: [f64; 2] = [5.0, 40.0];
const SHARE_NEAR_THE_END: f64 = 0.6;
const LEAST_CHANCE: f64 = 0.1;
/// Checking a proof should take a fraction of finding it.
const MOST_SHARE_IF_CHECKED: f64 = 0.25;
/// What proved nearly the same part is likely to do so again. It claims this many times what all others do, if it is a
/// search, and if it is a bound, which needs a solution to meet.
const FAVOURS: [f64; 2] = [15.0, 8.0];
/// The trees start once no bound promises this share of what it needs for a proof. That counts as this share of the
/// gap at least, or a bound that creeps up to just short of a proof would never stall.
const STALLED: f64 = 0.5;
const LEAST_NEED: f64 = 0.1;

/// A technique that has work.
pub(super) struct Claimant<'a> {
    pub role: Role,
    pub urgency: f64,
    pub odds: f64,
    /// Whether it proved the part's parent, or leads to what did.
    pub is_favoured: bool,
    pub account: &'a mut Account,
}

/// What has been measured of a part, in its coarse weights.
pub(super) struct Standing {
    pub order: usize,
    pub mean_weight: f64,
    pub cost: f64,
    pub gap: f64,
    /// The best bound, not rounded.
    pub lead: f64,
    /// The weight that the relaxations allow to be kept, over what the solution keeps.
    pub slack: f64,
    /// The work of the solve that this one goes on from, if any, and whether the part is as well solved as by a fresh one.
    pub earlier_work: u64,
    pub has_caught_up: bool,
    pub must_prove: bool,
    /// Whether a verifier will repeat the search that needs no bound.
    pub is_checked: bool,
}

impl Standing {
    fn is_provable(&self) -> bool {
        hope(self, false) >= 0.5
    }

    /// Even when nothing promises a gain, the part must get work.
    fn least_claim(&self) -> f64 {
        0.01 * self.gap
    }
}

impl Claimant<'_> {
    fn is_looking(&self) -> bool {
        self.account.curve.span() < LOOK_SPAN
    }

    /// How many more doublings of its work a search needs, at the pace of the last ones.
    fn doublings_left(&self) -> Option<f64> {
        let curve = &self.account.curve;
        (curve.span() >= SEARCH_LOOK_SPAN).then(|| {
            SEARCH_LOOK_SPAN * (1.0 - curve.value()) / curve.gain_in(SEARCH_LOOK_SPAN).max(1e-9)
        })
    }

    fn promise(&self, standing: &Standing) -> f64 {
        let curve = &self.account.curve;
        curve
            .promise(if self.role == Role::Bound { standing.lead } else { curve.value() })
            .min(standing.gap)
    }
}

/// What the claims say of a part.
#[derive(Default)]
pub(super) struct Verdict {
    /// What its best bound expects to gain, if its work is doubled.
    pub promise: f64,
    pub is_provable: bool,
    pub should_branch: bool,
}

/// Setting a bound up takes time and memory in proportion to the part. So on a large part it waits, the longer the less
/// `urgency` it has beside the most urgent one.
pub(super) fn work_before_a_look(urgency: f64, size: usize) -> u64 {
    let wait = WAIT_PER_ELEMENT * (1.0 / (urgency * urgency) - 1.0);
    (wait * size.saturating_sub(SIZE_WITHOUT_A_WAIT) as f64) as u64
}

/// Sets each claim.
pub(super) fn stake_claims(claimants: &mut [Claimant], standing: &Standing) -> Verdict {
    let measured = claimants.iter().filter(|it| !it.role.is_search() && !it.is_looking());
    let best_bound = measured
        .filter(|it| it.role == Role::Bound)
        .map(|it| it.promise(standing))
        .reduce(f64::max);
    let best = best_bound.unwrap_or(LOOK_CLAIM * standing.gap).max(standing.least_claim());
    let has_tree =
        standing.is_provable() && claimants.iter().any(|it| it.role == Role::SearchOnBound);
    for claimant in claimants.iter_mut().filter(|it| !it.role.is_search()) {
        let least = match claimant.role {
            Role::Solution if standing.has_caught_up => SHARE_ONCE_CAUGHT_UP * best,
            _ if claimant.is_looking() => claimant.urgency * best,
            Role::Solution => {
                let work = claimant.account.work + standing.earlier_work;
                best / (1.0 + work as f64 / PATIENCE_FOR_A_SOLUTION)
            }
            // The trees start from its rows, and get their share by its value.
            _ if has_tree => SHARE_BESIDE_A_TREE * best,
            _ => 0.0,
        };
        claimant.account.claim = claimant.promise(standing).max(least).max(LEAST_SHARE * best);
    }
    // A bound is rounded up, so it is enough to pass one less than the cost.
    let needed = (standing.cost - 1.0 - standing.lead).max(LEAST_NEED * standing.gap);
    let vigour = best_bound.map_or(1.0, |promise| (promise / (STALLED * needed)).min(1.0));
    share_among_searches(claimants, standing, vigour);
    let total: f64 = claimants.iter().map(|it| it.account.claim).sum();
    for claimant in claimants.iter_mut().filter(|it| it.is_favoured) {
        let favour = FAVOURS[usize::from(!claimant.role.is_search())];
        claimant.account.claim =
            claimant.account.claim.max(favour * (total - claimant.account.claim));
    }
    let is_unseen =
        claimants.iter().any(|it| it.role == Role::Bound && it.urgency == 1.0 && it.is_looking());
    Verdict {
        promise: if is_unseen { best.max(LOOK_CLAIM * standing.gap) } else { best },
        is_provable: standing.is_provable(),
        should_branch: vigour < 1.0 && (standing.must_prove || hope(standing, false) > LEAST_HOPE),
    }
}

/// The `vigour` of the bounds is from 0 to 1.
fn share_among_searches(claimants: &mut [Claimant], standing: &Standing, vigour: f64) {
    let odds_of =
        |role| claimants.iter().filter(|it| it.role == role).map(|it| it.odds).sum::<f64>();
    let odds_on_bound = odds_of(Role::SearchOnBound);
    let lone = claimants.iter().find(|it| it.role == Role::SearchAlone);
    let (has_alone, alone) = (lone.is_some(), lone.map_or(0.0, |it| share_alone(it, standing)));
    let alone = if standing.is_checked { alone.min(MOST_SHARE_IF_CHECKED) } else { alone };
    let shares = if standing.must_prove { SHARES_FOR_A_PROOF } else { SHARES_FOR_A_SMALL_GAP };
    let whole = blend(shares, vigour) * hope(standing, has_alone);
    let share = |claimant: &Claimant| match claimant.role {
        Role::SearchAlone => whole * alone,
        Role::SearchOnBound => whole * (1.0 - alone) * claimant.odds / odds_on_bound,
        Role::Solution | Role::Bound => 0.0,
    };
    let others: f64 =
        claimants.iter().filter(|it| !it.role.is_search()).map(|it| it.account.claim).sum();
    let searches: f64 = claimants.iter().map(share).sum();
    let total = others.max(standing.least_claim()) / (1.0 - searches);
    for claimant in claimants.iter_mut().filter(|it| it.role.is_search()) {
        claimant.account.claim = share(claimant) * total;
    }
}

/// By the slack of the bounds, until the search shows its own pace.
fn share_alone(search: &Claimant, standing: &Standing) -> f64 {
    let by_slack = blend(SHARES_ALONE, (standing.slack - SLACKS[0]) / (SLACKS[1] - SLACKS[0]));
    let Some(left) = search.doublings_left() else { return by_slack };
    let [is_near, is_in_reach] =
        DOUBLINGS.map(|doublings| 1.0 / (1.0 + num_traits::pow(left / doublings, 4)));
    (by_slack * is_in_reach.max(LEAST_CHANCE)).max(SHARE_NEAR_THE_END * is_near)
}

/// How likely a search is to end.
fn hope(standing: &Standing, needs_no_bound: bool) -> f64 {
    if standing.order < PROVABLE_ORDER || standing.must_prove && needs_no_bound {
        return 1.0;
    }
    hope_at(standing.gap / standing.mean_weight).max(LEAST_HOPE)
}

/// The same for a gap of this many vertices.
pub(super) fn hope_at(gap: f64) -> f64 {
    1.0 / (1.0 + num_traits::pow(gap / PROVABLE_GAP, 2))
}

/// From one end at 0 to the other at 1, and no further.
fn blend([from, to]: [f64; 2], share: f64) -> f64 {
    from + share.clamp(0.0, 1.0) * (to - from)
}
