//! Tests each rule of the scheduler by itself, mostly on made-up progress curves. `solve::tests` covers whole solves.
//!
//! A curve lists a technique's value after each doubling of its work, and is empty if the technique is untried. For a bound the
//! value is the bound itself, against an incumbent of cost 1000, so `[800.0; 4]` has stalled at a gap of 200. For local search
//! it is the weight saved, and for the dolls the share of the search that is done.
//!
//! The header of `policy.rs` states the rules under test, and defines *priority*, *forecast* and *prior*. A bound's *closeness* is
//! the cube of the part's gap over the gap that this bound alone leaves. Its priority is at least that times the top priority.
//! The figures in the comments follow from `tuning.rs`, and the assertions leave room for some tuning.

use fastrand::Rng;

use super::Division;
use super::curve::Curve;
use super::policy::{Candidate, ParentSummary, PartSummary, RoundPlan, plan};
use super::role::{Role, TechniqueId};
use super::stopping::{Batch, BatchProgress, StoppingRule, usual_budget};
use crate::base::graph::{Clusters, Weighted};
use crate::check::label_cliques;
use crate::host::memory::List;
use crate::improve::round_and_polish;
use crate::testing::Band;
use crate::work::control::Halt;
use crate::work::statistics::Technique;

const ANNEALING: TechniqueId =
    TechniqueId { technique: Technique::Annealing, role: Role::LocalSearch };
const COVER: TechniqueId = TechniqueId { technique: Technique::Cover, role: Role::Bound };
const PACKING: TechniqueId = TechniqueId { technique: Technique::Packing, role: Role::Bound };
const REGIONS: TechniqueId = TechniqueId { technique: Technique::Regions, role: Role::Bound };
const DOLLS: TechniqueId = TechniqueId { technique: Technique::Dolls, role: Role::Enumeration };
const COVER_TREE: TechniqueId =
    TechniqueId { technique: Technique::Tree, role: Role::Tree(Technique::Cover) };
const PACKING_TREE: TechniqueId =
    TechniqueId { technique: Technique::Tree, role: Role::Tree(Technique::Packing) };

/// A [`Candidate`] that owns its curve.
struct FakeTechnique {
    id: TechniqueId,
    prior: f64,
    has_work: bool,
    curve: Curve,
}

/// A technique whose curve has these `values`, with a doubling of the work between each two.
fn running(id: TechniqueId, values: &[f64]) -> FakeTechnique {
    let mut curve = Curve::default();
    (0..).zip(values).for_each(|(doublings, &value)| curve.push(1_000_000 << doublings, value));
    FakeTechnique { id, prior: 1.0, has_work: true, curve }
}

/// A tree that has not been given its root relaxation, and so cannot run yet.
fn rootless(tree: TechniqueId) -> FakeTechnique {
    FakeTechnique { has_work: false, ..running(tree, &[]) }
}

/// The plan for a part of 2000 vertices of weight 1, whose incumbent costs 1000. `change` may alter that summary first.
fn plan_for(techniques: &[FakeTechnique], change: impl FnOnce(&mut PartSummary)) -> RoundPlan {
    let bounds = techniques.iter().filter(|technique| technique.id.role == Role::Bound);
    let bound = bounds.map(|technique| technique.curve.value()).fold(0.0, f64::max);
    let mut summary = PartSummary {
        order: 2000,
        size: 100_000,
        total_weight: 2000.0,
        cost: 1000.0,
        bound,
        relaxation_value: bound,
        work: 0,
        parent: None,
        must_prove: false,
        is_checked: false,
    };
    change(&mut summary);
    let candidates = techniques.iter().map(|technique| Candidate {
        id: technique.id,
        prior: technique.prior,
        has_work: technique.has_work,
        curve: &technique.curve,
    });
    plan(&candidates.collect::<Vec<_>>(), &summary)
}

/// Each technique's share of the work under [`plan_for`], in the order of `techniques`.
fn shares<const N: usize>(
    techniques: [FakeTechnique; N],
    change: impl FnOnce(&mut PartSummary),
) -> [f64; N] {
    let priorities = plan_for(&techniques, change).priorities;
    std::array::from_fn(|place| priorities[place] / priorities.iter().sum::<f64>())
}

fn in_exact(summary: &mut PartSummary) {
    summary.must_prove = true;
}

#[test]
fn a_curve_tells_what_its_last_doublings_gained() {
    let mut curve = Curve::default();
    [(100, 10.0), (400, 50.0), (800, 60.0), (1600, 55.0)]
        .into_iter()
        .for_each(|(work, value)| curve.push(work, value));
    // The last value counts as 60. Three doublings back, at work 200, the curve is interpolated to 30.
    assert!((curve.span() - 4.0).abs() < 1e-9 && curve.value() == 60.0);
    for (doublings, gain) in [(1.0, 0.0), (2.0, 10.0), (3.0, 30.0), (4.0, 50.0)] {
        assert!((curve.gain_in(doublings) - gain).abs() < 1e-9, "{doublings}");
    }
}

#[test]
fn a_rising_bound_shares_equally_with_the_best_and_takes_over_once_it_is_far_ahead() {
    let beside_level = |packing: &[f64]| {
        let level = running(COVER, &[790.0, 799.0, 800.0, 800.0]);
        let crawling = running(REGIONS, &[300.0, 340.0, 360.0, 370.0]);
        shares([level, running(PACKING, packing), crawling], |_| ())
    };
    // The rising bound's forecast is the top priority. The level bound is the best, with closeness 1, and so gets that too.
    let [level, rising, crawling] = beside_level(&[100.0, 400.0, 620.0, 780.0]);
    assert!(rising == level && (0.001..0.02).contains(&crawling), "{level} {rising} {crawling}");
    // Now the level bound has the closeness (100 / 200)³ = 1/8.
    let [level, rising, crawling] = beside_level(&[400.0, 620.0, 780.0, 900.0]);
    assert!(rising > 0.85 && level > crawling && crawling > 0.0, "{level} {rising} {crawling}");
}

#[test]
fn a_close_rival_shares_the_work_once_the_best_bound_has_stalled() {
    let rival =
        |value| shares([running(COVER, &[800.0; 4]), running(PACKING, &[value; 4])], |_| ())[1];
    // The closeness is 0.75 at 780, and 1/27 at 400.
    assert!(rival(780.0) > 0.3 && rival(400.0) < 0.05);
}

#[test]
fn a_close_rival_keeps_a_share_beside_a_rising_bound_though_its_curve_is_level() {
    let rising = || running(COVER, &[500.0, 700.0, 800.0]);
    let rival = |value| shares([rising(), running(PACKING, &[value; 4])], |_| ())[1];
    // The closeness is 0.51 at 750.
    assert!(rival(750.0) > 0.3 && rival(400.0) < 0.05);
}

#[test]
fn an_untried_bound_and_a_fruitless_local_search_both_get_work() {
    let techniques = [
        running(COVER, &[500.0, 700.0, 800.0]),
        running(PACKING, &[]),
        running(ANNEALING, &[90.0; 4]),
    ];
    let [leading, untried, fruitless] = shares(techniques, |_| ());
    // The untried bound sets the top priority, by `FIRST_FORECAST`. Local search gets `LOCAL_SEARCH_SHARE` of that.
    assert!(untried > 0.5 * leading && (0.1..0.5).contains(&(fruitless / leading)));
}

#[test]
fn a_new_local_search_takes_over_from_a_bound_that_stalls_far_from_the_cost() {
    let annealing =
        |bound: &[f64]| shares([running(PACKING, bound), running(ANNEALING, &[])], |_| ())[1];
    // Beside the stalled bound, the priorities are `FIRST_FORECAST` and `LEAST_SHARE` of the gap, so annealing gets 7/8. Beside
    // the rising bound it has only `LOCAL_SEARCH_SHARE` of that bound's priority, and gets 1/6.
    assert!(annealing(&[800.0; 4]) > 0.8 && annealing(&[500.0, 700.0, 800.0]) < 0.25);
}

#[test]
fn a_bound_waits_the_longer_the_less_it_suits_the_part() {
    let runs = |prior, work| {
        let techniques = [running(COVER, &[]), FakeTechnique { prior, ..running(PACKING, &[]) }];
        shares(techniques, |summary| summary.work = work)[1] > 0.0
    };
    // For each vertex and edge, the budget is 5300. The wait is 1680 at the prior 0.2, and 27,930 at 0.05.
    let budget = usual_budget(100_000);
    assert!(runs(1.0, 0) && !runs(0.2, 0) && runs(0.2, budget / 2));
    assert!(!runs(0.05, budget) && runs(0.05, 10 * budget));
    // The wait is relative to the highest prior, so a lone bound does not wait.
    assert_eq!(shares([FakeTechnique { prior: 0.05, ..running(COVER, &[]) }], |_| ()), [1.0]);
}

#[test]
fn a_search_always_has_a_share_and_most_of_the_work_near_a_proof() {
    let tree =
        |bound: &[f64]| shares([running(COVER, bound), running(COVER_TREE, &[])], in_exact)[1];
    // The share is proportional to the chance of a proof: nearly 1 at a gap of 2, and the floor `LEAST_SHARE` at a gap of 500.
    assert!(tree(&[998.0; 4]) > 0.9);
    assert!((0.01..0.05).contains(&tree(&[200.0, 350.0, 450.0, 500.0])));
}

#[test]
fn enumeration_gets_more_beside_a_loose_relaxation_and_near_its_end() {
    let dolls = |bound, progress: &[f64]| {
        shares(
            [running(COVER, &[bound; 4]), running(COVER_TREE, &[]), running(DOLLS, progress)],
            in_exact,
        )[2]
    };
    let (ending, stuck) = ([0.1, 0.3, 0.5, 0.7, 0.9, 0.95], [0.1; 6]);
    // The incumbent keeps a weight of 1000. The relaxation keeps 1010 at the bound 990, which is tight, and 1400 at 600, which
    // is loose. That decides for untried dolls, and their own pace then overrules it.
    assert!(dolls(990.0, &[]) < 0.1 && dolls(990.0, &ending) > 0.8);
    assert!(dolls(600.0, &[]) > 0.8 && dolls(600.0, &stuck) < 0.1);
}

#[test]
fn the_leading_relaxation_gets_a_tree_once_the_bounds_stall() {
    let tree = |cover: &[f64], packing: &[f64]| {
        let techniques = [
            running(COVER, cover),
            running(PACKING, packing),
            rootless(PACKING_TREE),
            rootless(COVER_TREE),
        ];
        plan_for(&techniques, in_exact).tree_to_start
    };
    assert!(tree(&[990.0; 4], &[980.0; 4]) == Some(COVER_TREE));
    assert!(tree(&[980.0; 4], &[990.0; 4]) == Some(PACKING_TREE));
    // No stall: first the cover is still rising, and then the curves are too short to be trusted.
    assert!(tree(&[600.0, 800.0, 920.0, 980.0], &[900.0; 4]).is_none());
    assert!(tree(&[990.0], &[980.0]).is_none());
    // A new bound that is far behind must not hold the trees back.
    assert!(tree(&[700.0], &[990.0; 4]) == Some(PACKING_TREE));
    // With every bound switched off, the first tree in the list starts.
    let without_bounds = [rootless(PACKING_TREE), rootless(COVER_TREE)];
    assert!(plan_for(&without_bounds, in_exact).tree_to_start == Some(PACKING_TREE));
}

/// The *parent* is the same part in the last solve, where the packing's tree was the last to raise the bound.
#[test]
fn a_warm_start_trusts_the_parent_for_a_while() {
    let packing_share = |parent: ParentSummary, work: u64| {
        let techniques = [running(COVER, &[]), running(PACKING, &[]), rootless(PACKING_TREE)];
        shares(techniques, |summary| (summary.parent, summary.work) = (Some(parent), work))[1]
    };
    let plain =
        ParentSummary { leader: PACKING_TREE, work: 1000, is_proved: false, is_continued: false };
    let continued = ParentSummary { is_continued: true, ..plain };
    let proved = ParentSummary { is_proved: true, ..plain };
    assert!(packing_share(plain, 0) == 0.5);
    // The leader's trial shuts out the cover.
    assert!(packing_share(continued, 0) == 1.0);
    // The prover has no root yet, so its relaxation gets most of the work.
    assert!(packing_share(proved, 0) > 0.9);
    // Both favours have lapsed at five times the parent's work.
    assert!(packing_share(ParentSummary { is_continued: true, ..proved }, 5000) == 0.5);
}

#[test]
fn the_default_goes_on_while_work_pays_up_to_a_linear_cap() {
    // The work for each vertex and edge at which a batch stops, if `gap_after` gives its gap after each number of rounds. A
    // round takes 100 units for each. `share_of_gap` defaults to 0, which removes the budget's constant term, so `size` must
    // not matter.
    let work_per_element = |size: usize, gap_after: fn(f64) -> f64| {
        let mut stopping =
            StoppingRule::new(Batch { size, gap: gap_after(0.0), ..Batch::default() });
        let progress = |rounds: f64| BatchProgress {
            cost: 1.0,
            gap: gap_after(rounds),
            ..BatchProgress::default()
        };
        100 * (1..)
            .find(|&rounds| stopping.should_stop_after(100 * size as u64, &progress(rounds.into())))
            .unwrap()
    };
    let (level, falling) = (|_: f64| 0.5, |rounds: f64| 1.0 - rounds / 500.0);
    // The level gap stops at `LEAST_WORK_PER_ELEMENT`, 2600, and the falling gap at `MOST_WORK_PER_ELEMENT`, 12,500.
    assert!(4 * work_per_element(1000, level) < work_per_element(1000, falling));
    assert!(
        work_per_element(1000, falling) == work_per_element(1_000_000_000, falling)
            && work_per_element(1000, falling) < 20_000
    );
}

#[test]
fn areas_share_out_a_part_and_their_solutions_are_stitched_into_one() {
    let (mut rng, halt) = (Rng::with_seed(76), Halt::default());
    for seed in 0..10 {
        let (band, meter) = (Band::random(&mut rng, 6000), &mut halt.meter(u64::MAX));
        let parts = [band.weighted()];
        let start = Clusters::minimal_solution(&parts[0].graph, std::iter::empty(), &[true; 6000]);
        // A band has a size of about 18,000 or more, so it takes two levels of bisection at least.
        let (starts, area_size) = (List::from(&[start][..]), 5000);
        let (mut division, areas, _) = Division::new(&parts, starts, area_size, meter);
        assert!(areas.len() >= 4 && areas.iter().map(Weighted::order).sum::<usize>() == 6000);

        // Any good solutions will do, so each area rounds the point that deletes half of every vertex.
        let solve =
            |area: &Weighted<i64>| round_and_polish(area, &vec![0.5; area.order()], seed, meter);
        let solutions: Vec<_> = areas.iter().map(solve).collect();
        let solutions: Vec<&[bool]> = solutions.iter().map(|solution| &solution[..]).collect();
        let costs: Vec<i64> =
            areas.iter().zip(&solutions).map(|(area, solution)| area.weight_of(solution)).collect();
        division.stitch(&parts, &solutions, seed, meter);
        let stitched = division.solutions(&solutions)[0];
        assert!(label_cliques(&parts[0].graph, stitched).is_some());
        assert_eq!(division.cost(&costs), parts[0].weight_of(stitched));
        // Stitching loses at most 1 % against the areas' own solutions.
        assert!(100 * division.cost(&costs) <= 101 * costs.iter().sum::<i64>());
    }
}
