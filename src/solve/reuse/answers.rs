//! The answers of earlier solves of one graph, by their costs.
//!
//! The optimum is a minimum of linear functions of the costs. So it never falls when a cost rises, and it is
//! concave: between two sets of costs, it is at least the same mixture of their bounds. In a search for a price,
//! that bound often meets an earlier solution, and then nothing is left to solve.

use super::bounds::{BoundTree, Fixings};
use crate::base::answer::Answer;
use crate::base::cost::{Cost, Costs, Scaled, WIDE_WEIGHT_BITS};
use crate::base::graph::Adjacency;
use crate::host::memory::{List, Shared};

/// Each solve takes a few passes over the vertices for each set of costs.
const MOST_COST_SETS: usize = 16;

pub(super) struct KnownAnswers {
    pub graph: Shared<Adjacency>,
    /// The one that was solved last comes first.
    by_costs: List<UnderCosts>,
}

struct UnderCosts {
    costs: Costs,
    bounds: BoundTree,
    last_solution: List<bool>,
    /// Those under which the last solution is minimal.
    last_fixings: Fixings,
}

impl KnownAnswers {
    pub fn new(graph: Shared<Adjacency>) -> Self {
        Self { graph, by_costs: List::new() }
    }

    pub fn bytes(&self) -> usize {
        let own = |it: &UnderCosts| {
            it.costs.bytes() + it.bounds.bytes() + it.last_solution.len() + it.last_fixings.bytes()
        };
        self.graph.bytes() + self.by_costs.iter().map(own).sum::<usize>()
    }

    pub fn insert(&mut self, costs: &Costs, fixings: &Fixings, answer: &Answer) {
        let order = self.graph.order();
        let is_own = |known: &UnderCosts| known.costs.all_pairs(costs, order, Cost::eq);
        let (last_solution, last_fixings) = (answer.deleted.clone(), fixings.clone());
        let own = match self.by_costs.iter().position(is_own) {
            Some(own) => {
                let known = &mut self.by_costs[own];
                (known.last_solution, known.last_fixings) = (last_solution, last_fixings);
                own
            }
            None => {
                let (costs, bounds) = (costs.clone(), BoundTree::new());
                self.by_costs.push(UnderCosts { costs, bounds, last_solution, last_fixings });
                self.by_costs.len() - 1
            }
        };
        self.by_costs[..=own].rotate_right(1);
        self.by_costs[0].bounds.insert(fixings, &answer.bound);
        if self.by_costs.len() > MOST_COST_SETS {
            self.forget_oldest_costs();
        }
    }

    /// Tells whether it had more than one set. The lowest costs are spared: they are the host's own, and outlast
    /// any search for prices.
    pub fn forget_oldest_costs(&mut self) -> bool {
        let count = self.by_costs.len();
        if count < 2 {
            return false;
        }
        let (others, oldest) = (&self.by_costs[..count - 1], &self.by_costs[count - 1]);
        let is_lowest = others.iter().all(|other| self.is_below(&oldest.costs, &other.costs));
        self.by_costs.swap_remove(count - 1 - usize::from(is_lowest));
        true
    }

    /// The solution of the last solve, with its fixings.
    pub fn last_solution(&self) -> Option<(&[bool], &Fixings)> {
        self.by_costs.first().map(|known| (&known.last_solution[..], &known.last_fixings))
    }

    /// Of the last solutions under each set of costs, the cheapest under these.
    pub fn cheapest_solution(&self, costs: &Costs) -> Option<&[bool]> {
        // It only makes a choice, so floats will do.
        let costs: List<f64> = costs.first(self.graph.order()).map(Cost::to_f64).collect();
        let priced = self.by_costs.iter().map(|UnderCosts { last_solution, .. }| {
            let deleted = costs.iter().zip(last_solution).filter(|&(_, &is_deleted)| is_deleted);
            (deleted.map(|(cost, _)| cost).sum::<f64>(), &last_solution[..])
        });
        priced.min_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, solution)| solution)
    }

    /// The greatest bound that follows from the earlier ones, for these costs and fixings.
    pub fn bound(&self, costs: &Costs, fixings: &Fixings) -> Cost {
        let known = self.by_costs.iter().map(|known| (&known.costs, known.bounds.best(fixings)));
        let below = known.clone().filter(|(known, _)| self.is_below(known, costs));
        let Some((low_costs, low_bound)) = below.max_by_key(|&(_, bound)| bound) else {
            return Cost::ZERO;
        };
        let mixtures =
            known.filter(|&(_, bound)| bound > low_bound).map(|(high_costs, high_bound)| {
                let share = greatest_share(self.graph.order(), [low_costs, costs, high_costs]);
                low_bound + &high_bound.saturating_minus(low_bound).times(&share)
            });
        mixtures.max().map_or_else(|| low_bound.clone(), |bound| self.in_whole_units(bound, costs))
    }

    fn is_below(&self, lower: &Costs, upper: &Costs) -> bool {
        lower.all_pairs(upper, self.graph.order(), Cost::le)
    }

    /// Every solution costs a multiple of the costs' common unit, so a bound can be rounded up to one.
    fn in_whole_units(&self, bound: Cost, costs: &Costs) -> Cost {
        let scaled = Scaled::new(costs, self.graph.order(), WIDE_WEIGHT_BITS);
        if scaled.is_exact { scaled.cost_of(bound.in_steps_up(&scaled.step)) } else { bound }
    }
}

/// How far one can go from `low` towards `high`, from 0 to 1, before some cost passes that of `target`, which is
/// not below `low`. Every float is rounded to the safe side.
fn greatest_share(order: usize, [low, target, high]: [&Costs; 3]) -> Cost {
    let passing = (0..order).filter(|&vertex| high.get(vertex) > target.get(vertex));
    let share = passing.fold(1.0, |share: f64, vertex| {
        let [low, target, high] = [low, target, high].map(|costs| costs.get(vertex).to_f64());
        let room = (target.next_down() - low.next_up()).next_down();
        let way = (high.next_up() - low.next_down()).next_up();
        // With costs beyond the floats this may be NaN, which `max` turns into 0.
        share.min((room / way).next_down().max(0.0))
    });
    Cost::from_f64(share).expect("it is from 0 to 1")
}
