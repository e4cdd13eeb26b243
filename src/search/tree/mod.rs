//! Branch and reduce, depth first. Every node is reduced, and bounded by a packing or a cover that
//! starts from its parent's.

mod branching;
mod fragments;
mod node;
mod node_bound;

use std::ops::ControlFlow;

use fastrand::Rng;

use super::incumbent::Incumbent;
use super::team::{Team, Worker, team_of};
use crate::base::cost::Weight;
use crate::base::graph::Weighted;
use crate::host::memory::{List, boxed, shared};
use crate::improve::round_and_polish;
use crate::work::control::Meter;
use fragments::Fragments;
use node::{Branch, Node, Parent};
use node_bound::NodeBound;
pub(crate) use node_bound::Rows;

/// A node branches when, after this many cycles, its bound closes less than this share of the gap.
const LEAST_CYCLES: usize = 5;
const LEAST_GAIN: f64 = 0.5;
/// One part in this many of the work goes to rounding the nodes' fractional solutions.
const ROUNDING_DIVISOR: u64 = 20;

/// `rows` are for the weights shifted right by `shift`, and `bound` is known to hold.
pub(crate) fn tree_team<W: Weight>(
    problem: Weighted<W>,
    rows: Rows,
    shift: u64,
    bound: W,
    threads: usize,
    seed: u64,
) -> Box<dyn Team<W>> {
    let mut trees: List<_> = (0..threads as u64).map(|index| Tree::new(seed ^ index)).collect();
    trees[0].plant(problem, rows, shift, bound);
    team_of(trees)
}

struct Tree<W> {
    open: List<Branch<W>>,
    current: Option<Box<Visit<W>>>,
    rng: Rng,
    work: u64,
    rounding_work: u64,
}

/// The node in hand.
struct Visit<W> {
    node: Node<W>,
    relaxation: NodeBound,
    inherited_bound: W,
    fragments: Option<Fragments<W>>,
}

impl<W: Weight> Visit<W> {
    fn bound(&self) -> W {
        let own = self.fragments.as_ref().map_or_else(
            || self.node.total_bound(self.relaxation.bound()),
            |fragments| fragments.bound.clone(),
        );
        own.max(self.inherited_bound.clone())
    }
}

/// The steps below return the visit while it has more to do.
impl<W: Weight> Tree<W> {
    fn new(seed: u64) -> Self {
        Self {
            open: List::new(),
            current: None,
            rng: Rng::with_seed(seed),
            work: 0,
            rounding_work: 0,
        }
    }

    fn plant(&mut self, problem: Weighted<W>, rows: Rows, shift: u64, bound: W) {
        let parent = shared(Parent { node: Node::root(problem, shift), rows });
        self.open.push(Branch { parent, keep: List::new(), delete: List::new(), bound });
    }

    fn enter_next(&mut self, best: &mut Incumbent<W>, meter: &mut Meter) -> Option<Box<Visit<W>>> {
        let branch = self.open.pop().filter(|branch| branch.bound < best.cutoff)?;
        let node = branch.make_node(&best.cutoff, meter)?;
        if node.problem.order() == 0 {
            best.offer(node.offset.clone(), || node.lift(List::new()));
            return None;
        }
        let relaxation = branch.make_bound(&node, &best.cutoff, self.rng.u64(..), meter)?;
        Some(boxed(Visit { node, relaxation, inherited_bound: branch.bound, fragments: None }))
    }

    fn raise_bound(
        &mut self,
        mut visit: Box<Visit<W>>,
        best: &mut Incumbent<W>,
        meter: &mut Meter,
    ) -> Option<Box<Visit<W>>> {
        let Visit { node, relaxation, .. } = &mut *visit;
        // A bound is rounded up, so it is enough to pass one less than the target.
        let enough = node.coarse_target(&best.cutoff) - 1;
        if !relaxation.advance(node.problem.topology(), meter)
            || relaxation.bound() > enough
            || !relaxation.has_stalled(enough, LEAST_CYCLES, LEAST_GAIN)
        {
            return Some(visit);
        }
        if self.rounding_work <= self.work / ROUNDING_DIVISOR {
            let spent_before = meter.spent();
            let deleted = round_and_polish(
                &node.problem.with_weights(&node.problem.coarse_weights(node.shift)),
                relaxation.point(),
                self.rng.u64(..),
                meter,
            );
            best.offer(node.offset.plus(&node.problem.weight_of(&deleted)), || node.lift(deleted));
            self.rounding_work += meter.spent() - spent_before;
        }
        if relaxation.components().0.count() > 1 {
            visit.fragments = Some(Fragments::new(node, relaxation));
            return Some(visit);
        }
        let bound = visit.bound();
        if bound < best.cutoff {
            branching::branch(
                visit.node,
                visit.relaxation,
                bound,
                &best.cutoff,
                &mut self.open,
                meter,
            );
        }
        None
    }

    fn solve_fragments(
        &mut self,
        mut visit: Box<Visit<W>>,
        cutoff: &W,
        meter: &mut Meter,
    ) -> Option<Box<Visit<W>>> {
        let Visit { node, relaxation, fragments, .. } = &mut *visit;
        let ControlFlow::Break(delete) =
            fragments.as_mut()?.advance(node, relaxation, cutoff, &mut self.rng, meter)
        else {
            return Some(visit);
        };
        let bound = visit.bound();
        let parent = shared(Parent { node: visit.node, rows: visit.relaxation.into_rows() });
        self.open.push(Branch { parent, keep: List::new(), delete: delete?, bound });
        None
    }
}

impl<W: Weight> Worker<W> for Tree<W> {
    fn advance(&mut self, best: &mut Incumbent<W>, meter: &mut Meter) {
        while !self.is_idle() && meter.is_running() {
            let spent_before = meter.spent();
            self.current = match self.current.take() {
                None => self.enter_next(best, meter),
                Some(visit) if visit.bound() >= best.cutoff => None,
                Some(visit) if visit.fragments.is_some() => {
                    self.solve_fragments(visit, &best.cutoff, meter)
                }
                Some(visit) => self.raise_bound(visit, best, meter),
            };
            self.work += meter.spent() - spent_before;
        }
    }

    fn is_idle(&self) -> bool {
        self.open.is_empty() && self.current.is_none()
    }

    fn share(&mut self, idle: &mut Self) {
        if self.open.len() > usize::from(self.current.is_none()) {
            self.open.rotate_left(1);
            idle.open.extend(self.open.pop());
        }
    }

    fn synchronise(workers: &mut [Self]) -> Option<W> {
        let open = workers.iter().flat_map(|tree| &tree.open).map(|branch| branch.bound.clone());
        open.chain(workers.iter().flat_map(|tree| &tree.current).map(|visit| visit.bound())).min()
    }
}
