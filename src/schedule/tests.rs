//! The scheduler's rules, each by itself. Whole solves test them together.

use fastrand::Rng;

use super::Division;
use super::account::Account;
use super::curve::Curve;
use super::engines::Role;
use super::shares::{Claimant, Standing, stake_claims, work_before_a_look};
use super::stopping::{Outlook, Stopping, usual_budget};
use crate::base::graph::{Clusters, Weighted};
use crate::check::label_cliques;
use crate::host::memory::List;
use crate::improve::round_and_polish;
use crate::testing::Band;
use crate::work::control::Halt;

/// A value after each doubling of the work.
fn account_of(values: &[f64]) -> Account {
    let mut account = Account::default();
    for (doublings, &value) in values.iter().enumerate() {
        account.work = 1_000_000_000 << doublings;
        account.curve.push(account.work, value);
    }
    account
}

/// The share of each, on a large part whose solution costs 1000.
fn shares<const N: usize>(techniques: [(Role, &[f64]); N], must_prove: bool) -> [f64; N] {
    let mut accounts = techniques.map(|(_, values)| account_of(values));
    let bounds = techniques.iter().filter(|technique| technique.0 == Role::Bound);
    let lead = bounds.flat_map(|technique| technique.1).copied().fold(0.0, f64::max);
    let standing = Standing {
        order: 2000,
        mean_weight: 1.0,
        cost: 1000.0,
        gap: 1000.0 - lead,
        lead,
        slack: 1.0,
        is_checked: false,
        earlier_work: 0,
        has_caught_up: false,
        must_prove,
    };
    let claimant = |(account, (role, _))| Claimant {
        role,
        urgency: 1.0,
        odds: 1.0,
        is_favoured: false,
        account,
    };
    stake_claims(
        &mut accounts.iter_mut().zip(techniques).map(claimant).collect::<Vec<_>>(),
        &standing,
    );
    let total: f64 = accounts.iter().map(|account| account.claim).sum();
    accounts.map(|account| account.claim / total)
}

#[test]
fn a_curve_tells_what_its_last_doublings_gained() {
    let mut curve = Curve::default();
    [(100, 10.0), (400, 50.0), (800, 60.0), (1600, 55.0)]
        .into_iter()
        .for_each(|(work, value)| curve.push(work, value));
    assert!((curve.span() - 4.0).abs() < 1e-9 && curve.value() == 60.0);
    for (doublings, gain) in [(1.0, 0.0), (2.0, 10.0), (3.0, 30.0), (4.0, 50.0)] {
        assert!((curve.gain_in(doublings) - gain).abs() < 1e-9, "{doublings}");
    }
}

#[test]
fn work_goes_to_the_bound_that_is_heading_highest() {
    let (level, rising, crawling) = (
        &[790.0, 799.0, 800.0, 800.0],
        &[100.0, 400.0, 620.0, 780.0],
        &[300.0, 340.0, 360.0, 370.0],
    );
    let [of_level, of_rising, of_crawling] =
        shares([(Role::Bound, level), (Role::Bound, rising), (Role::Bound, crawling)], false);
    assert!(
        of_rising > 0.9 && of_level > 0.0 && of_crawling > 0.0,
        "{of_level} {of_rising} {of_crawling}"
    );
}

#[test]
fn an_untried_bound_gets_a_look_and_a_fruitless_local_search_fades() {
    let [leading, untried, fruitless] = shares(
        [(Role::Bound, &[500.0, 700.0, 800.0]), (Role::Bound, &[]), (Role::Solution, &[90.0; 4])],
        false,
    );
    assert!(untried >= leading && fruitless < 0.05 * leading, "{leading} {untried} {fruitless}");
}

#[test]
fn only_an_unlikely_bound_on_a_large_part_waits_for_its_look() {
    assert_eq!(work_before_a_look(0.05, 1000), 0);
    assert_eq!([1.0, 20.0, f64::INFINITY].map(|it| work_before_a_look(it, 1_000_000)), [0; 3]);
    let [sooner, later] = [0.2, 0.05].map(|it| work_before_a_look(it, 1_000_000));
    assert!(0 < sooner && sooner < later && later < 2 * usual_budget(1_000_000));
}

#[test]
fn a_search_always_has_a_share_and_most_of_the_work_near_a_proof() {
    let search =
        |bound: &[f64]| shares([(Role::Bound, bound), (Role::SearchOnBound, &[])], true)[1];
    assert!(search(&[998.0; 4]) > 0.9);
    assert!((0.01..0.05).contains(&search(&[200.0, 350.0, 450.0, 500.0])));
}

#[test]
fn the_default_goes_on_while_work_pays_up_to_a_linear_cap() {
    let work_for_each = |size: usize, gap_after: fn(f64) -> f64| {
        let mut stopping = Stopping::new(0.0, size, [size, 0], gap_after(0.0));
        let outlook =
            |rounds: f64| Outlook { cost: 1.0, gap: gap_after(rounds), ..Outlook::default() };
        100 * (1..)
            .find(|&rounds| stopping.is_due(100 * size as u64, &outlook(rounds.into())))
            .unwrap()
    };
    let (level, falling) = (|_: f64| 0.5, |rounds: f64| 1.0 - rounds / 500.0);
    assert!(4 * work_for_each(1000, level) < work_for_each(1000, falling));
    assert!(
        work_for_each(1000, falling) == work_for_each(1_000_000_000, falling)
            && work_for_each(1000, falling) < 20_000
    );
}

#[test]
fn areas_share_out_a_part_and_their_solutions_are_stitched_into_one() {
    let (mut rng, halt) = (Rng::with_seed(76), Halt::default());
    for seed in 0..10 {
        let (band, meter) = (Band::random(&mut rng, 6000), &mut halt.meter(u64::MAX));
        let parts = [band.weighted()];
        let start = Clusters::maximal(&parts[0].graph, std::iter::empty(), &[true; 6000]);
        let (mut division, areas, _) = Division::new(&parts, List::from(&[start][..]), 5000, meter);
        assert!(areas.len() >= 4 && areas.iter().map(Weighted::order).sum::<usize>() == 6000);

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
        assert!(100 * division.cost(&costs) <= 101 * costs.iter().sum::<i64>());
    }
}
