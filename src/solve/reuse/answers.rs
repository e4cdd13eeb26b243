//! The answers of earlier solves of one graph, grouped by their costs, and the bounds that follow for new costs.
//!
//! Under given fixings, the optimum is a minimum of linear functions of the costs, one for each solution. So it never falls when a
//! cost rises, and it is concave: at a convex combination of two cost vectors, it is at least the same combination of their bounds.
//! This serves a caller who adds varying prices to the costs, as in Lagrangian relaxation. The combined bound often meets an
//! earlier solution, and then nothing is left to solve.

use super::bounds::{BoundTree, Fixings};
use crate::base::answer::Answer;
use crate::base::cost::{Cost, Costs, Scaled, WIDE_WEIGHT_BITS};
use crate::base::graph::Adjacency;
use crate::host::memory::{List, Shared};

/// How many cost vectors are remembered. More give better bounds, but every solve passes over the vertices a few times for
/// each.
const MOST_COST_SETS: usize = 16;

pub(super) struct KnownAnswers {
    pub graph: Shared<Adjacency>,
    /// The most recently solved costs come first.
    by_costs: List<UnderCosts>,
}

/// What is known under one cost vector.
struct UnderCosts {
    costs: Costs,
    /// The bounds under these costs. More fixings never lower the optimum, so each bound holds for any superset of its fixings.
    bounds: BoundTree,
    last_solution: List<bool>,
    /// The fixings under which `last_solution` was found. A later solve may keep a vertex that only these fixed as deleted.
    last_fixings: Fixings,
}

impl KnownAnswers {
    pub fn new(graph: Shared<Adjacency>) -> Self {
        Self { graph, by_costs: List::new() }
    }

    pub fn bytes(&self) -> usize {
        let bytes_of = |known: &UnderCosts| {
            known.costs.bytes()
                + known.bounds.bytes()
                + known.last_solution.len()
                + known.last_fixings.bytes()
        };
        self.graph.bytes() + self.by_costs.iter().map(bytes_of).sum::<usize>()
    }

    /// Records `answer`, and moves the entry for `costs` to the front.
    pub fn insert(&mut self, costs: &Costs, fixings: &Fixings, answer: &Answer) {
        let order = self.graph.order();
        let has_same_costs = |known: &UnderCosts| known.costs.all_pairs(costs, order, Cost::eq);
        let (last_solution, last_fixings) = (answer.deleted.clone(), fixings.clone());
        let index = match self.by_costs.iter().position(has_same_costs) {
            Some(index) => {
                let known = &mut self.by_costs[index];
                (known.last_solution, known.last_fixings) = (last_solution, last_fixings);
                index
            }
            None => {
                let (costs, bounds) = (costs.clone(), BoundTree::new());
                self.by_costs.push(UnderCosts { costs, bounds, last_solution, last_fixings });
                self.by_costs.len() - 1
            }
        };
        self.by_costs[..=index].rotate_right(1);
        self.by_costs[0].bounds.insert(fixings, &answer.bound);
        if self.by_costs.len() > MOST_COST_SETS {
            self.forget_oldest_costs();
        }
    }

    /// Forgets one cost vector and returns true, or returns false if there are fewer than two.
    ///
    /// The oldest costs go, unless they are nowhere above any others. Such costs are likely to be the caller's own, without prices,
    /// and their bounds hold for all the others. So they stay, and the second oldest go. Of two vectors, that is the newer.
    pub fn forget_oldest_costs(&mut self) -> bool {
        let count = self.by_costs.len();
        if count < 2 {
            return false;
        }
        let (others, oldest) = (&self.by_costs[..count - 1], &self.by_costs[count - 1]);
        let is_lowest = others.iter().all(|other| self.is_below(&oldest.costs, &other.costs));
        // `swap_remove` moves at most the oldest entry, which stays last.
        self.by_costs.swap_remove(if is_lowest { count - 2 } else { count - 1 });
        true
    }

    /// The solution of the last solve that is still remembered, with its fixings.
    pub fn last_solution(&self) -> Option<(&[bool], &Fixings)> {
        self.by_costs.first().map(|known| (&known.last_solution[..], &known.last_fixings))
    }

    /// Among the last solutions under each cost vector, the one that is cheapest under `costs`. It may break the new fixings.
    pub fn cheapest_solution(&self, costs: &Costs) -> Option<&[bool]> {
        // Floats will do, since this only chooses a solution, which is weighed exactly later.
        let costs: List<f64> = costs.first(self.graph.order()).map(Cost::to_f64).collect();
        let priced = self.by_costs.iter().map(|UnderCosts { last_solution, .. }| {
            let deleted = costs.iter().zip(last_solution).filter(|&(_, &is_deleted)| is_deleted);
            (deleted.map(|(cost, _)| cost).sum::<f64>(), &last_solution[..])
        });
        priced.min_by(|(one, _), (other, _)| one.total_cmp(other)).map(|(_, solution)| solution)
    }

    /// A lower bound for `costs` and `fixings`. Only bounds that hold under `fixings` take part.
    ///
    /// The *base* is the cost vector with the best bound, among those that are nowhere above `costs`. Without one, the bound is 0.
    /// Each *other* vector with a greater bound is tried in turn, with the greatest `t` for which
    /// `mixed = base + t × (other − base)` is still nowhere above `costs`. By monotonicity and then by concavity,
    ///
    /// `optimum(costs) ≥ optimum(mixed) ≥ base bound + t × (other bound − base bound)`.
    pub fn bound(&self, costs: &Costs, fixings: &Fixings) -> Cost {
        let known = self.by_costs.iter().map(|known| (&known.costs, known.bounds.best(fixings)));
        let below = known.clone().filter(|(known, _)| self.is_below(known, costs));
        let Some((base_costs, base_bound)) = below.max_by_key(|&(_, bound)| bound) else {
            return Cost::ZERO;
        };
        let mixtures =
            known.filter(|&(_, bound)| bound > base_bound).map(|(other_costs, other_bound)| {
                let t = greatest_mixing(self.graph.order(), [base_costs, costs, other_costs]);
                base_bound + &other_bound.saturating_minus(base_bound).times(&t)
            });
        // Rounding only strengthens a bound, so the base bound is valid without it.
        mixtures.max().map_or_else(|| base_bound.clone(), |bound| self.in_whole_units(bound, costs))
    }

    /// Whether no vertex costs more in `lower` than in `upper`.
    fn is_below(&self, lower: &Costs, upper: &Costs) -> bool {
        lower.all_pairs(upper, self.graph.order(), Cost::le)
    }

    /// Every solution costs a multiple of the costs' common unit, so `bound` can be rounded up to such a multiple. `scaled.step`
    /// is that unit only if the scaling is exact.
    fn in_whole_units(&self, bound: Cost, costs: &Costs) -> Cost {
        let scaled = Scaled::new(costs, self.graph.order(), WIDE_WEIGHT_BITS);
        if scaled.is_exact { scaled.cost_of(bound.div_ceil(&scaled.step)) } else { bound }
    }
}

/// The greatest `t` from 0 to 1 for which `base + t × (other − base)` is nowhere above `target`, or slightly less. `target` must
/// be nowhere below `base`.
fn greatest_mixing(order: usize, [base, target, other]: [&Costs; 3]) -> Cost {
    // Only a vertex with `other > target` restricts `t`, to `(target − base) / (other − base)`.
    let above_target = (0..order).filter(|&vertex| other.get(vertex) > target.get(vertex));
    let t = above_target.fold(1.0, |t: f64, vertex| {
        let [base, target, other] = [base, target, other].map(|costs| costs.get(vertex).to_f64());
        // Each conversion and operation rounds to the nearest float, so each result is moved by one float to the safe side.
        let room = (target.next_down() - base.next_up()).next_down();
        let distance = (other.next_up() - base.next_down()).next_up();
        // The quotient may be negative, or NaN for costs beyond the floats. `max` turns both into 0.
        t.min((room / distance).next_down().max(0.0))
    });
    Cost::from_f64(t).expect("it is from 0 to 1")
}
