//! The bound of a set of prices, in exact integer arithmetic.
//!
//! Any prices that are not negative will do. Whatever the clusters at a root are short of is added, and
//! then the prices together are at least what any solution keeps.

use super::cones::{Cone, Cones};
use super::pool::Pool;
use super::pricing::Pricing;
use super::programme::Row;
use super::tuning::Pace;
use crate::base::bits::prefetch;
use crate::base::graph::{Components, Jagged, Vertex, stages_ahead};
use crate::evidence::{Rule, Steps};
use crate::host::memory::List;
use crate::work::control::Meter;

/// Weights are scaled up to sum to about two to this power, so that prices can be whole.
const TOTAL_BITS: u32 = 56;
/// Prices that pass the total weight prove nothing. Cutting them off here keeps every sum inside `i64`.
const MOST_PRICES: i64 = 1 << (TOTAL_BITS + 2);
/// With more room than this many mean weights between the bound and the target, nearly every vertex survives.
const MOST_SLACK: f64 = 1.5;

pub(super) struct Audit {
    /// Scaled up by two to the power `fraction_bits`, as are all amounts here.
    weights: List<i64>,
    fraction_bits: u32,
    total_weight: i64,
    mean_weight: f64,
    pricing: Pricing,
    /// The cliques with a price, at each vertex.
    cliques_at: Jagged,
    /// Each vertex's component. No row has members in two.
    pub labels: List<u32>,
    /// For each component its weight, and what the prices allow to be kept once every root has been visited.
    totals: List<i64>,
    most_kept: List<i128>,
    /// All prices together.
    price_sum: i128,
    /// The roots whose excess went to no clique, with that excess.
    lone_prices: List<(Vertex, i64)>,
}

impl Audit {
    pub fn new(weights: &[i64], components: &Components) -> Self {
        let total = weights.iter().sum::<i64>();
        let fraction_bits = TOTAL_BITS - total.max(1).ilog2();
        let total_of = |members: &[Vertex]| {
            members.iter().map(|&member| weights[member as usize] << fraction_bits).sum()
        };
        Self {
            labels: components.labels(),
            totals: components.iter().map(total_of).collect(),
            weights: weights.iter().map(|weight| weight << fraction_bits).collect(),
            fraction_bits,
            total_weight: total << fraction_bits,
            mean_weight: (total << fraction_bits) as f64 / weights.len() as f64,
            pricing: Pricing::default(),
            cliques_at: Jagged::default(),
            most_kept: List::filled(components.count(), 0),
            price_sum: 0,
            lone_prices: List::new(),
        }
    }

    /// Takes the rows' `prices`, which are in units of the mean weight.
    pub fn begin(&mut self, rows: &Pool<Row>, prices: &[f32], pace: &Pace) {
        let (pricing, mut room) = (&mut self.pricing, MOST_PRICES);
        pricing.work_limit = pace.pricing_work;
        let whole = |&price: &f32| {
            let whole = ((f64::from(price) * self.mean_weight) as i64).clamp(0, room);
            room -= whole;
            whole
        };
        pricing.purse.prices.refill(prices.iter().map(whole));
        pricing.weights.clone_from(&self.weights);
        self.most_kept.fill(0);
        self.lone_prices.clear();
        self.price_sum = (MOST_PRICES - room).into();
        for ((row, members), &price) in
            rows.entries.iter().zip(rows.members.iter()).zip(&pricing.purse.prices)
        {
            self.most_kept[self.labels[members[0] as usize] as usize] +=
                i128::from(price) * i128::from(row.kind.capacity());
            if row.kind != Row::Clique {
                for &member in members {
                    // A vertex that is paid too much counts as paid in full, which only weakens the bound.
                    let weight = &mut pricing.weights[member as usize];
                    *weight = (*weight - price).max(0);
                }
            }
        }
        let is_priced_clique =
            |row: usize| rows.entries[row].kind == Row::Clique && pricing.purse.prices[row] > 0;
        rows.index(&mut self.cliques_at, is_priced_clique);
        pricing.purse.fill(&self.cliques_at);
    }

    /// Starts to load what the visits of the coming `roots` will read.
    #[inline(always)]
    pub fn prefetch(&self, cones: &Cones, roots: &[Vertex]) {
        let alone = stages_ahead(
            #[inline(always)]
            |ahead| roots.get(ahead..=ahead).unwrap_or(&[]),
        );
        alone[1].iter().for_each(|&root| prefetch(&self.weights[root as usize]));
        for groups in [cones.ahead(roots), alone] {
            groups[1].iter().for_each(|&it| prefetch(&self.pricing.weights[it as usize]));
            self.pricing.purse.prefetch(groups);
        }
    }

    /// Pays for the clusters at `root`, and reports the worst paid of them. Returns the work done.
    pub fn visit(
        &mut self,
        rows: &Pool<Row>,
        (root, cone): (Vertex, &Cone),
        pace: &Pace,
        report: impl FnMut(&[Vertex]),
    ) -> usize {
        let floor = -((pace.column_margin * self.weights[root as usize] as f64) as i64);
        let (excess, work) = self.pricing.search(root, cone, floor, report);
        // A solution has one cluster with this root at most, so this alone would do. But all of them
        // touch the root's cliques, and the price of a large one helps the next roots too.
        self.most_kept[self.labels[root as usize] as usize] += i128::from(excess);
        self.price_sum += i128::from(excess);
        if excess > 0 {
            let cliques = self.cliques_at.get(root as usize);
            match cliques.iter().max_by_key(|&&clique| rows.members.get(clique as usize).len()) {
                Some(&largest) if self.price_sum < i128::from(MOST_PRICES) => {
                    self.pricing.purse.prices[largest as usize] += excess;
                }
                _ => self.lone_prices.push((root, excess)),
            }
        }
        work
    }

    /// After every root has been visited: the vertices that a solution lighter than `target` may keep, and some more.
    pub fn survivors(&mut self, cones: &Cones, target: i64, meter: &mut Meter) -> List<bool> {
        let least_kept =
            i128::from(self.total_weight) - (i128::from(target - 1) << self.fraction_bits);
        let slack = self.most_kept.iter().sum::<i128>() - least_kept;
        let is_worthwhile = (0.0..MOST_SLACK * self.mean_weight).contains(&(slack as f64));
        let mut marks = List::filled(self.weights.len(), !is_worthwhile);
        for root in (0..marks.len() as Vertex).filter(|_| is_worthwhile) {
            if !meter.has_time_for(0) {
                return List::filled(marks.len(), true);
            }
            meter.charge(self.pricing.mark_survivors(
                root,
                &cones.of(root),
                -(slack as i64),
                &mut marks,
            ));
        }
        marks
    }

    /// After every root has been visited, fills in the certificates of the components that have one.
    pub fn write(
        &self,
        components: &Components,
        rows: &Pool<Row>,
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
        let priced = rows.entries.iter().zip(rows.members.iter()).zip(&self.pricing.purse.prices);
        let lone = self
            .lone_prices
            .iter()
            .map(|(root, price)| (Row::Clique, std::slice::from_ref(root), price));
        for (kind, members, price) in
            priced.map(|((row, members), price)| (row.kind, members, price)).chain(lone)
        {
            let Some(certificate) = certificates[self.labels[members[0] as usize] as usize]
                .as_mut()
                .filter(|_| *price > 0)
            else {
                continue;
            };
            match kind {
                Row::Clique => certificate.line(Rule::Clique).number(price),
                Row::Rank(rank) => {
                    let bound = members.len().saturating_sub(rank.into());
                    certificate.line(Rule::Row).number(price).number(&(bound as i64))
                }
            }
            .vertices(members.iter().copied());
        }
    }

    /// The rows' prices with what has been added, in units of the mean weight.
    pub fn prices(&self) -> impl Iterator<Item = f32> {
        self.pricing.purse.prices.iter().map(|&price| (price as f64 / self.mean_weight) as f32)
    }

    /// For each component, after every root has been visited. Weights are whole, so what can be kept is rounded
    /// down.
    pub fn bounds(&self) -> impl Iterator<Item = i64> {
        let bound = |(&total, &most_kept): (&i64, &i128)| {
            (total >> self.fraction_bits)
                - (most_kept.min(total.into()) as i64 >> self.fraction_bits)
        };
        self.totals.iter().zip(&self.most_kept).map(bound)
    }

    /// The whole bound before rounding, to follow its progress.
    pub fn value(&self) -> f64 {
        (i128::from(self.total_weight) - self.most_kept.iter().sum::<i128>()) as f64
            / (1u64 << self.fraction_bits) as f64
    }
}
