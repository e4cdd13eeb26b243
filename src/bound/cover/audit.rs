//! The *audit* turns the floating-point prices of the cover's linear programme into a valid bound, in exact integer arithmetic.
//!
//! The programme's columns are clusters, and its rows are sets of vertices, each with a price. A *clique row* pays its price once
//! to a cluster that shares a vertex with it, and at most one cluster of a solution does. A *rank row* pays its price for each
//! vertex that it shares with a cluster, and a solution keeps at most `rank` of its vertices. So a row pays a solution at most
//! *capacity* times: once, or `rank` times. A cluster's *excess* is its weight less what it is paid. Its *root* is its member of
//! least degree, and its other members lie in the root's [cone](super::cones).
//!
//! Any prices that are not negative will do. The audit visits every root, finds the greatest excess of a cluster there by
//! [pricing](super::pricing), and adds that amount to the price of a clique that holds the root. Prices only rise, so after
//! the last root no cluster has a positive excess. So no solution keeps more than the sum of the prices times their
//! capacities, and the total weight less that sum is the bound.
//!
//! The cover calls [`Audit::begin`], then [`Audit::visit`] for every root, and only then reads the results.

use super::cones::{Cone, Cones};
use super::pool::Pool;
use super::pricing::Pricing;
use super::programme::RowKind;
use super::tuning::CoverSettings;
use crate::base::bits::prefetch;
use crate::base::graph::{Components, Jagged, Vertex, stages_ahead};
use crate::evidence::{Rule, Steps};
use crate::host::memory::List;
use crate::work::control::Meter;

/// Weights are scaled up until their sum is about two to this power, so that rounding a price to a whole number loses
/// little.
const TOTAL_BITS: u32 = 56;
/// A cap on the sum of the prices, which keeps every sum inside `i64`. Prices beyond the total weight prove nothing anyway.
const MOST_PRICE_SUM: i64 = 1 << (TOTAL_BITS + 2);
/// In mean weights. If the bound is further than this from the target, [`Audit::survivors`] would rule out too few vertices
/// to repay its search.
const MOST_SLACK: f64 = 1.5;

pub(super) struct Audit {
    /// The vertices' weights times two to the power `fraction_bits`. All amounts in this struct have that scale.
    weights: List<i64>,
    fraction_bits: u32,
    total_weight: i64,
    mean_weight: f64,
    /// Holds the audited prices, and searches the clusters at a root.
    pricing: Pricing,
    /// For each vertex, the clique rows that hold it and began with a positive price. Pricing sees no other clique row.
    cliques_at: Jagged,
    /// The index of each vertex's component. No row has members in two components, so each component has its own bound.
    pub labels: List<u32>,
    component_weights: List<i64>,
    /// For each component, the sum of its prices, each times its row's capacity. After the last root, no solution keeps
    /// more.
    most_kept: List<i128>,
    /// The plain sum of all prices, those of `singleton_prices` included, to compare with [`MOST_PRICE_SUM`].
    price_sum: i128,
    /// Roots whose excess could not go to a clique row, each with that excess. Each counts as a priced clique of one
    /// vertex. Pricing does not see these prices, and so may overestimate a later excess, which is safe.
    singleton_prices: List<(Vertex, i64)>,
}

impl Audit {
    /// The sum of `weights` must be below `2^(TOTAL_BITS + 1)`.
    pub fn new(weights: &[i64], components: &Components) -> Self {
        let total = weights.iter().sum::<i64>();
        let fraction_bits = TOTAL_BITS - total.max(1).ilog2();
        let total_of = |members: &[Vertex]| {
            members.iter().map(|&member| weights[member as usize] << fraction_bits).sum()
        };
        Self {
            labels: components.labels(),
            component_weights: components.iter().map(total_of).collect(),
            weights: weights.iter().map(|weight| weight << fraction_bits).collect(),
            fraction_bits,
            total_weight: total << fraction_bits,
            mean_weight: (total << fraction_bits) as f64 / weights.len() as f64,
            pricing: Pricing::default(),
            cliques_at: Jagged::default(),
            most_kept: List::filled(components.count(), 0),
            price_sum: 0,
            singleton_prices: List::new(),
        }
    }

    /// Starts an audit of `prices`, which has a price for each row, in units of the mean weight.
    pub fn begin(&mut self, rows: &Pool<RowKind>, prices: &[f32], settings: &CoverSettings) {
        let (pricing, mut room) = (&mut self.pricing, MOST_PRICE_SUM);
        pricing.work_limit = settings.root_work_limit;
        // Each price is rounded down, and cut to the `room` that the earlier ones have left under the cap.
        let whole = |&price: &f32| {
            let whole = ((f64::from(price) * self.mean_weight) as i64).clamp(0, room);
            room -= whole;
            whole
        };
        pricing.residual.prices.refill(prices.iter().map(whole));
        pricing.weights.clone_from(&self.weights);
        self.most_kept.fill(0);
        self.singleton_prices.clear();
        self.price_sum = (MOST_PRICE_SUM - room).into();
        for ((row, members), &price) in
            rows.entries.iter().zip(rows.members.iter()).zip(&pricing.residual.prices)
        {
            self.most_kept[self.labels[members[0] as usize] as usize] +=
                i128::from(price) * i128::from(row.kind.capacity());
            // A rank row pays its price for each member, so pricing sees it only as lower weights.
            if row.kind != RowKind::Clique {
                for &member in members {
                    // A vertex that is paid too much counts as paid in full, which only weakens the bound.
                    let weight = &mut pricing.weights[member as usize];
                    *weight = (*weight - price).max(0);
                }
            }
        }
        let is_priced_clique = |row: usize| {
            rows.entries[row].kind == RowKind::Clique && pricing.residual.prices[row] > 0
        };
        rows.index(&mut self.cliques_at, is_priced_clique);
        pricing.residual.index_cliques(&self.cliques_at);
    }

    /// Starts to load what the visits of the coming `roots` will read, which affects only the speed. The three *stages* are
    /// the visits 2, 4 and 6 roots ahead. Data is loaded for the root of each stage, and for the members of its cone.
    #[inline(always)]
    pub fn prefetch(&self, cones: &Cones, roots: &[Vertex]) {
        let root_stages = stages_ahead(
            #[inline(always)]
            |ahead| roots.get(ahead..=ahead).unwrap_or(&[]),
        );
        // A weight takes a single read, so the middle stage is early enough for it.
        root_stages[1].iter().for_each(|&root| prefetch(&self.weights[root as usize]));
        for stages in [cones.ahead(roots), root_stages] {
            stages[1].iter().for_each(|&vertex| prefetch(&self.pricing.weights[vertex as usize]));
            self.pricing.residual.prefetch(stages);
        }
    }

    /// Raises a price until no cluster at `root` has a positive excess. Reports as new columns the best clusters found,
    /// at most one for each slot of `Pricing::best_clusters`. Returns the work done.
    pub fn visit(
        &mut self,
        rows: &Pool<RowKind>,
        (root, cone): (Vertex, &Cone),
        settings: &CoverSettings,
        report: impl FnMut(&[Vertex]),
    ) -> usize {
        // Even the best cluster is reported only with an excess above `floor`. The margin admits slightly overpaid ones.
        let floor = -((settings.column_margin * self.weights[root as usize] as f64) as i64);
        let (excess, work) = self.pricing.search(root, cone, floor, report);
        // `excess` is an upper bound, and never negative. It is added to the price of a clique, whose capacity is 1.
        self.most_kept[self.labels[root as usize] as usize] += i128::from(excess);
        self.price_sum += i128::from(excess);
        if excess > 0 {
            // Any clique that holds the root pays every cluster at this root. The largest is the most likely to pay for clusters
            // at later roots too. If there is none, or if pricing's sums could overflow, the root alone serves as the clique.
            let cliques = self.cliques_at.get(root as usize);
            let is_below_cap = self.price_sum < i128::from(MOST_PRICE_SUM);
            match cliques.iter().max_by_key(|&&clique| rows.members.get(clique as usize).len()) {
                Some(&largest) if is_below_cap => {
                    self.pricing.residual.prices[largest as usize] += excess;
                }
                _ => self.singleton_prices.push((root, excess)),
            }
        }
        work
    }

    /// Reduced-cost fixing, after a finished audit. A vertex is marked false only if every solution lighter than `target`
    /// deletes it. All are marked true if the search is not worthwhile, or if the solve is halted meanwhile.
    pub fn survivors(&mut self, cones: &Cones, target: i64, meter: &mut Meter) -> List<bool> {
        // A lighter solution costs at most `target − 1`, and so keeps `least_kept` or more. It keeps at most `most_kept` plus the
        // excesses of its clusters, none of which is positive. So none of its clusters has an excess below `−slack`.
        let least_kept =
            i128::from(self.total_weight) - (i128::from(target - 1) << self.fraction_bits);
        let slack = self.most_kept.iter().sum::<i128>() - least_kept;
        // With a negative slack the bound has reached `target`, so there is nothing left to search for.
        let is_worthwhile = (0.0..MOST_SLACK * self.mean_weight).contains(&(slack as f64));
        let order = self.weights.len();
        if !is_worthwhile {
            return List::filled(order, true);
        }
        // A vertex survives if some cluster with enough excess holds it. That is known only after the last root.
        let mut survives = List::filled(order, false);
        for root in 0..order as Vertex {
            if !meter.has_time_for(0) {
                return List::filled(order, true);
            }
            meter.charge(self.pricing.mark_survivors(
                root,
                &cones.of(root),
                -(slack as i64),
                &mut survives,
            ));
        }
        survives
    }

    /// Writes the finished audit as a dual certificate for each component whose entry in `certificates` is `Some`. The
    /// first line gives the prices' unit and the unscaled weights, and each later line a row with a positive price. The caller
    /// adds the closing line.
    pub fn write(
        &self,
        components: &Components,
        rows: &Pool<RowKind>,
        certificates: &mut [Option<Steps>],
    ) {
        for (members, certificate) in components.iter().zip(&mut *certificates) {
            let Some(certificate) = certificate else { continue };
            certificate.line(Rule::Weigh).power_of_two(self.fraction_bits.into());
            certificate.terms(
                members
                    .iter()
                    .map(|&member| (member, self.weights[member as usize] >> self.fraction_bits)),
            );
        }
        let priced =
            rows.entries.iter().zip(rows.members.iter()).zip(&self.pricing.residual.prices);
        let singletons = self
            .singleton_prices
            .iter()
            .map(|(root, price)| (RowKind::Clique, std::slice::from_ref(root), price));
        for (kind, members, price) in
            priced.map(|((row, members), price)| (row.kind, members, price)).chain(singletons)
        {
            let Some(certificate) = certificates[self.labels[members[0] as usize] as usize]
                .as_mut()
                .filter(|_| *price > 0)
            else {
                continue;
            };
            match kind {
                RowKind::Clique => certificate.line(Rule::Clique).number(price),
                RowKind::Rank(rank) => {
                    // A proof states the row by how many members are deleted at least.
                    let bound = members.len().saturating_sub(rank.into());
                    certificate.line(Rule::Row).number(price).number(&(bound as i64))
                }
            }
            .vertices(members.iter().copied());
        }
    }

    /// Each row's price, with what the audit has added, in units of the mean weight.
    pub fn prices(&self) -> impl Iterator<Item = f32> {
        self.pricing.residual.prices.iter().map(|&price| (price as f64 / self.mean_weight) as f32)
    }

    /// The bound of each component after a finished audit, in unscaled weights. Those are whole, so the most that can be
    /// kept is rounded down. Poor prices may sum to more than the total weight, and the bound is then zero.
    pub fn bounds(&self) -> impl Iterator<Item = i64> {
        let bound = |(&total, &most_kept): (&i64, &i128)| {
            (total >> self.fraction_bits)
                - (most_kept.min(total.into()) as i64 >> self.fraction_bits)
        };
        self.component_weights.iter().zip(&self.most_kept).map(bound)
    }

    /// The bound of the whole graph before rounding, which shows progress of less than a unit.
    pub fn value(&self) -> f64 {
        (i128::from(self.total_weight) - self.most_kept.iter().sum::<i128>()) as f64
            / (1u64 << self.fraction_bits) as f64
    }
}
