//! One component that is too wide, with its best solution and its bound.

use fastrand::Rng;
use num_traits::ToPrimitive;

use super::PairGraphs;
use super::anneal::Annealer;
use super::tree::{Incumbent, Tree};
use crate::base::answer::Answer;
use crate::base::cost::{Cost, Costs, Scaled};
use crate::base::graph::{Adjacency, Weighted};
use crate::host::memory::List;
use crate::improve::cross_over;
use crate::work::control::Meter;

/// The weights sum to less than two to this power, which leaves the floats of the packing some precision.
const WEIGHT_BITS: u32 = 40;

/// Exact costs may need memory that cannot fail softly. So the jobs, which may run on any thread, know weights
/// alone, and leave their finds for [`collect`](Self::collect).
pub(super) struct Piece {
    pub answer: Answer,
    costs: Costs,
    scaled: Scaled<i64>,
    /// Both have the weights, with a zero raised to one.
    close: Weighted<i64>,
    near: Weighted<i64>,
    annealer: Annealer,
    tree: Tree,
    finds: Finds,
}

/// The solutions of the tree that may be cheaper than the answer.
struct Finds {
    floors: List<i64>,
    /// By less than this, a cost is above its weight. It is zero if the weights are exact.
    rounding: i64,
    cutoff: i64,
    solutions: List<List<bool>>,
}

impl Incumbent for Finds {
    fn cutoff(&self) -> i64 {
        self.cutoff
    }

    fn offer(&mut self, deleted: List<bool>) {
        let weight: i64 =
            self.floors.iter().zip(&deleted).map(|(floor, &paid)| floor * i64::from(paid)).sum();
        if weight < self.cutoff {
            self.cutoff = self.cutoff.min(weight + self.rounding);
            self.solutions.push(deleted);
        }
    }
}

impl Piece {
    /// `start` is a solution of a positive cost.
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
        let mut scaled = Scaled::new(&costs.capped_for(&answer.cost), order, WEIGHT_BITS)
            .narrowed(|weight| weight as i64);
        let floors = std::mem::take(&mut scaled.weights);
        let positive: List<i64> = floors.iter().map(|&floor| floor.max(1)).collect();
        let rounding = if scaled.is_exact { 0 } else { order as i64 };
        let mut piece = Self {
            annealer: Annealer::new(&positive, &answer.deleted, seeds.u64(..)),
            tree: Tree::new(floors.clone(), must_prove, seeds.u64(..)),
            finds: Finds { floors, rounding, cutoff: 0, solutions: List::new() },
            close: Weighted::new(close, positive.clone()),
            near: Weighted::new(near, positive),
            answer,
            costs,
            scaled,
        };
        piece.collect();
        piece
    }

    /// Its vertices and near pairs.
    pub fn size(&self) -> usize {
        self.near.size()
    }

    pub fn is_proved(&self) -> bool {
        self.answer.bound == self.answer.cost
    }

    /// A job for the solution, and one for the bound.
    pub fn jobs(&mut self) -> (impl FnMut(&mut Meter) + Send, impl FnMut(&mut Meter) + Send) {
        let Self { close, near, annealer, tree, finds, .. } = self;
        let (graphs, close) =
            (PairGraphs { close: close.topology(), near: near.topology() }, &*close);
        (
            move |meter: &mut Meter| while annealer.advance(graphs, close, meter) {},
            move |meter: &mut Meter| tree.advance(graphs, finds, meter),
        )
    }

    /// Takes in what the jobs have found, and passes it on to both.
    pub fn collect(&mut self) {
        while let Some(found) = self.finds.solutions.pop() {
            cross_over(&self.close, &mut self.annealer.best, &found);
            self.answer.offer(&self.costs, found);
        }
        self.answer.offer(&self.costs, self.annealer.best.clone());
        let cutoff = self.answer.cost.in_steps_up(&self.scaled.step);
        self.finds.cutoff = cutoff.to_i64().expect("it is within the total weight");
        // The tree has ruled out only solutions that are no cheaper than one of its finds, or than the answer.
        let unseen = self.tree.bound().map(|bound| self.scaled.cost_of(bound));
        self.answer.raise_bound(unseen.into_iter().fold(self.answer.cost.clone(), Cost::min));
    }
}
