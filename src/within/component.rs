//! The solver of one component under two limits: its best solution and bound, an annealer, and a branch and bound (the *tree*).
//!
//! The annealer and the tree run as jobs, on any thread. Exact costs may allocate through other crates, which is not allowed
//! while helper threads are at work. So the jobs see only *weights*: each cost is capped at twice the cost of the start, divided
//! by a common *step* (`Scaled::step`), and rounded down. Between two turns of the jobs, [`ComponentSolver::collect`] turns their
//! results into exact costs.
//!
//! Capping and rounding only lower a cost, so a solution costs at least `weight × step`, and a bound on the weights gives a bound
//! on the costs. The *cutoff* is a weight such that the best known solution costs at most `cutoff × step`. So the tree loses no
//! cheaper solution if it prunes every weight from the cutoff on.

use fastrand::Rng;
use num_traits::ToPrimitive;

use super::PairGraphs;
use super::anneal::NarrowAnnealer;
use super::tree::{BranchAndBound, Incumbent};
use crate::base::answer::Answer;
use crate::base::cost::{Cost, Costs, Scaled};
use crate::base::graph::{Adjacency, Weighted};
use crate::host::memory::List;
use crate::improve::cross_over;
use crate::work::control::Meter;

/// The weights sum to less than two to this power. The tree computes its bound in floats, which need some bits for fractions.
const WEIGHT_BITS: u32 = 40;

pub(super) struct ComponentSolver {
    /// The best solution and bound, in exact costs and the component's numbering.
    pub answer: Answer,
    costs: Costs,
    /// The step that turns weights back into costs. Its list of weights has been moved out.
    scaled: Scaled<i64>,
    /// The edges (*close* pairs) and the near pairs. Their weights have each zero raised to one, as the annealer needs. That
    /// would make a bound invalid, so the tree takes only the topology from here, and has the true weights.
    close: Weighted<i64>,
    near: Weighted<i64>,
    annealer: NarrowAnnealer,
    tree: BranchAndBound,
    tree_solutions: TreeSolutions,
}

/// The tree's view of the incumbent during a turn. It stores the tree's solutions until their exact costs can be compared.
struct TreeSolutions {
    weights: List<i64>,
    /// The exact cost of a solution below the cutoff, in steps, exceeds its weight by at most this. The cap adds no error, since
    /// a capped vertex alone weighs the cutoff or more.
    rounding_error: i64,
    cutoff: i64,
    /// The solutions that may be cheaper than the answer. All are stored, since after rounding the lightest need not be the
    /// cheapest.
    solutions: List<List<bool>>,
}

impl Incumbent for TreeSolutions {
    fn cutoff(&self) -> i64 {
        self.cutoff
    }

    fn offer(&mut self, deleted: List<bool>) {
        let total: i64 = self
            .weights
            .iter()
            .zip(&deleted)
            .map(|(weight, &is_deleted)| weight * i64::from(is_deleted))
            .sum();
        if total < self.cutoff {
            self.cutoff = self.cutoff.min(total + self.rounding_error);
            self.solutions.push(deleted);
        }
    }
}

impl ComponentSolver {
    /// `start` must be a solution with a positive cost. With `must_prove`, the tree branches however wide the gap is.
    pub fn new(
        close: Adjacency,
        near: Adjacency,
        costs: Costs,
        start: List<bool>,
        must_prove: bool,
        seed: u64,
    ) -> Self {
        let (order, mut seeds) = (close.order(), Rng::with_seed(seed));
        let answer = Answer::new(&costs, start, Cost::ZERO);
        assert!(answer.cost > Cost::ZERO, "the costs are capped by that of the start");
        // No optimum deletes a capped vertex. Without the cap, one huge cost would make the step too coarse for the others.
        let mut scaled = Scaled::new(&costs.capped_for(&answer.cost), order, WEIGHT_BITS)
            .narrowed(|weight| weight as i64);
        let weights = std::mem::take(&mut scaled.weights);
        let positive_weights: List<i64> = weights.iter().map(|&weight| weight.max(1)).collect();
        // Rounding takes less than one step from each vertex.
        let rounding_error = if scaled.is_exact { 0 } else { order as i64 };
        let mut solver = Self {
            annealer: NarrowAnnealer::new(&positive_weights, &answer.deleted, seeds.u64(..)),
            tree: BranchAndBound::new(weights.clone(), must_prove, seeds.u64(..)),
            tree_solutions: TreeSolutions {
                weights,
                rounding_error,
                cutoff: 0,
                solutions: List::new(),
            },
            close: Weighted::new(close, positive_weights.clone()),
            near: Weighted::new(near, positive_weights),
            answer,
            costs,
            scaled,
        };
        // This sets the first cutoff.
        solver.collect();
        solver
    }

    /// The number of vertices and near pairs.
    pub fn size(&self) -> usize {
        self.near.size()
    }

    pub fn is_proved(&self) -> bool {
        self.answer.bound == self.answer.cost
    }

    /// The annealer's job and the tree's job, which share no mutable data. A job pauses when its meter stops. The annealer's
    /// `advance` returns true at the end of each run, so its job starts one run after another until then.
    pub fn jobs(&mut self) -> (impl FnMut(&mut Meter) + Send, impl FnMut(&mut Meter) + Send) {
        let Self { close, near, annealer, tree, tree_solutions, .. } = self;
        let (graphs, close) =
            (PairGraphs { close: close.topology(), near: near.topology() }, &*close);
        (
            move |meter: &mut Meter| while annealer.advance(graphs, close, meter) {},
            move |meter: &mut Meter| tree.advance(graphs, tree_solutions, meter),
        )
    }

    /// Takes the jobs' solutions and the tree's bound into `answer`. The tree gets a new cutoff, and its solutions are crossed
    /// into the annealer's. Each cluster of a crossover is a cluster of one of its parents, so all its pairs are near.
    pub fn collect(&mut self) {
        while let Some(found) = self.tree_solutions.solutions.pop() {
            cross_over(&self.close, &mut self.annealer.best, &found);
            self.answer.offer(&self.costs, found);
        }
        self.answer.offer(&self.costs, self.annealer.best.clone());
        let cutoff = self.answer.cost.div_ceil(&self.scaled.step);
        // The answer deletes no capped vertex, so the cutoff is at most the total weight plus `rounding_error`.
        self.tree_solutions.cutoff = cutoff.to_i64().expect("it is within the total weight");
        // The tree has ruled out only solutions that are no cheaper than the answer. So the optimum is at least the lesser of
        // the answer's cost and the bound of the open nodes, if any are left.
        let cost = self.answer.cost.clone();
        let bound = match self.tree.bound() {
            Some(open_bound) => Cost::min(cost, self.scaled.cost_of(open_bound)),
            None => cost,
        };
        self.answer.raise_bound(bound);
    }
}
