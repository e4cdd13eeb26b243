//! Branch and reduce: a depth-first search that keeps or deletes one vertex at a time.
//!
//! Only solutions below the incumbent's cost, the *cutoff*, are sought. A node waits on a stack as a [`Branch`], which is its
//! parent and some decisions. It then goes through these steps, and is pruned as soon as its bound reaches the cutoff:
//!
//! 1. Its decisions are applied, and its graph is reduced ([`node`]). What both have cost is the node's `offset`.
//! 2. Its *relaxation*, a packing or a cover that starts from the parent's, is iterated until it stalls ([`node_bound`]).
//! 3. Now and then the relaxation's fractional solution is rounded, to improve the incumbent.
//! 4. If its graph has several components, they are solved apart ([`decomposition`]). Otherwise it branches ([`branching`]).
//!
//! A relaxation leaves out the offset, and works on *coarse* weights: the weights divided by two to the power of the node's
//! `shift`, and rounded down to fit `i64`. So its figures are `i64`, while each `W` that is called a bound is a cost of the
//! root's problem.

mod branching;
mod decomposition;
mod node;
mod node_bound;
mod proof_log;

use fastrand::Rng;

use super::incumbent::Incumbent;
use super::team::{Team, Worker, team_of};
use crate::base::cost::Weight;
use crate::base::graph::Weighted;
use crate::bound::cover::Cover;
use crate::evidence::{Checker, Rule, Steps};
use crate::host::memory::{List, boxed, shared};
use crate::improve::round_and_polish;
use crate::work::control::Meter;
use decomposition::Decomposition;
use node::{Branch, Node, Parent};
use node_bound::NodeBound;
pub(crate) use node_bound::SavedRelaxation;
use proof_log::{Child, NodeLog, TreeLog};

/// A relaxation gets at least this many iterations. It has stalled once the later half of its iterations so far has gained no
/// more than [`LEAST_GAIN`] times what it still lacks to prune the node. More patience makes fewer nodes, but dearer ones.
const LEAST_ITERATIONS: usize = 5;
const LEAST_GAIN: f64 = 0.5;
/// About one part in this many of the work goes to rounding the nodes' fractional solutions, and not to the proof.
const ROUNDING_DIVISOR: u64 = 20;

/// A search of `problem` with a worker for each of `threads`. The first worker gets the root, and the others wait for branches.
///
/// `saved` is the root's warm start, in the coarse weights of `shift`. Its kind, packing or cover, is used by all nodes. `bound`
/// is a known lower bound. With a `checker`, the search logs a proof.
pub(crate) fn tree_team<W: Weight>(
    problem: Weighted<W>,
    saved: SavedRelaxation,
    shift: u64,
    bound: W,
    threads: usize,
    seed: u64,
    checker: Option<Checker>,
) -> Box<dyn Team<W>> {
    let mut trees: List<_> = (0..threads as u64).map(|index| Tree::new(seed ^ index)).collect();
    trees[0].push_root(problem, saved, shift, bound, checker);
    team_of(trees)
}

/// One worker of the search.
struct Tree<W> {
    /// The stack of nodes that are yet to be made, with the shallowest first.
    open: List<Branch<W>>,
    current: Option<Box<ActiveNode<W>>>,
    rng: Rng,
    /// All work so far, of which `rounding_work` is a part.
    work: u64,
    rounding_work: u64,
    tree_log: TreeLog,
    /// For the first line of the proof. `Some` only in the worker that was given the root, and only if a proof is asked
    /// for.
    root_weights: Option<List<W>>,
}

/// The node that a worker is bounding or decomposing.
struct ActiveNode<W> {
    node: Node<W>,
    relaxation: NodeBound,
    /// The bound that the node had as a branch. It is zero while a proof is written, since no step certifies it.
    inherited_bound: W,
    /// `Some` once the bound has stalled on a graph of several components.
    decomposition: Option<Decomposition<W>>,
    log: NodeLog,
}

impl<W: Weight> ActiveNode<W> {
    /// The best bound on the node's solutions, as a cost of the root's problem.
    fn bound(&self) -> W {
        let own = self.decomposition.as_ref().map_or_else(
            || self.node.total_bound(self.relaxation.bound()),
            |decomposition| decomposition.bound.clone(),
        );
        own.max(self.inherited_bound.clone())
    }
}

// `enter_next`, `prune`, `raise_bound` and `solve_components` are the steps of `advance`. Each returns the worker's new
// `current`: the node if it needs another step, and otherwise `None`.
impl<W: Weight> Tree<W> {
    fn new(seed: u64) -> Self {
        Self {
            open: List::new(),
            current: None,
            rng: Rng::with_seed(seed),
            work: 0,
            rounding_work: 0,
            tree_log: TreeLog::default(),
            root_weights: None,
        }
    }

    /// Pushes a branch without decisions, whose parent is the whole `problem`. See [`tree_team`] for the arguments.
    fn push_root(
        &mut self,
        problem: Weighted<W>,
        saved: SavedRelaxation,
        shift: u64,
        bound: W,
        checker: Option<Checker>,
    ) {
        self.root_weights = checker.map(|_| problem.weights.clone());
        let log = NodeLog::root(problem.order(), checker);
        self.open.push(Branch::new(
            shared(Parent { node: Node::root(problem, shift), saved }),
            bound,
            log,
        ));
    }

    /// Pops the deepest open branch and makes its node.
    fn enter_next(
        &mut self,
        best: &mut Incumbent<W>,
        meter: &mut Meter,
    ) -> Option<Box<ActiveNode<W>>> {
        // A set-up cannot pause. Its work is estimated by that of a cover, whichever kind the relaxation is.
        let setup_work = Cover::setup_work(&self.open.last()?.parent.node.problem.graph);
        if !meter.has_time_for(setup_work) {
            // The call has halted the solve, which ends the loop of `advance`. The branch stays open, so its bound still counts.
            return None;
        }
        let mut branch = self.open.pop()?;
        let mut log = std::mem::take(&mut branch.log);
        let Some((node, relaxation)) =
            self.make_node_and_relaxation(&branch, best, &mut log, meter)
        else {
            self.tree_log.add_closed(log);
            return None;
        };
        Some(boxed(ActiveNode {
            node,
            relaxation,
            inherited_bound: branch.bound,
            decomposition: None,
            log,
        }))
    }

    /// `None` if the branch needs no search: it has no solution below the cutoff, or the reductions have solved it.
    fn make_node_and_relaxation(
        &mut self,
        branch: &Branch<W>,
        best: &mut Incumbent<W>,
        log: &mut NodeLog,
        meter: &mut Meter,
    ) -> Option<(Node<W>, NodeBound)> {
        if branch.bound >= best.cutoff {
            return None;
        }
        let node = branch.make_node(&best.cutoff, log, meter)?;
        if node.problem.order() == 0 {
            best.offer(node.offset.clone(), || node.lift(List::new()));
            return None;
        }
        let relaxation = branch.make_bound(&node, &best.cutoff, self.rng.u64(..), log, meter)?;
        Some((node, relaxation))
    }

    /// Ends a node whose bound has reached the cutoff, and logs the certificates of that bound.
    fn prune(&mut self, active: ActiveNode<W>) -> Option<Box<ActiveNode<W>>> {
        let ActiveNode { node, relaxation, decomposition, mut log, .. } = active;
        log.write(|steps| {
            steps.append(&match decomposition {
                // The solved components have logged their own proofs.
                Some(decomposition) => {
                    relaxation.best_bounds().evidence(decomposition.unsolved, node.shift)
                }
                None => relaxation.best_bounds().all_evidence(node.shift),
            })
        });
        self.tree_log.add_closed(log);
        None
    }

    /// Works on an iteration of the relaxation. If that has stalled, goes on to rounding, and then decomposes or branches.
    fn raise_bound(
        &mut self,
        mut active: Box<ActiveNode<W>>,
        best: &mut Incumbent<W>,
        meter: &mut Meter,
    ) -> Option<Box<ActiveNode<W>>> {
        let ActiveNode { node, relaxation, .. } = &mut *active;
        // The greatest coarse bound that does not yet prune the node.
        let threshold = node.coarse_target(&best.cutoff) - 1;
        let has_iteration_ended = relaxation.advance(node.problem.topology(), meter);
        // The next step resumes the iteration, or prunes the node.
        if !has_iteration_ended || relaxation.bound() > threshold {
            return Some(active);
        }
        // The relaxation's value is rounded up to give its bound, so the value need only pass `threshold`.
        if !relaxation.has_stalled(threshold, LEAST_ITERATIONS, LEAST_GAIN) {
            return Some(active);
        }
        if self.rounding_work <= self.work / ROUNDING_DIVISOR {
            self.offer_rounding(node, relaxation.point(), best, meter);
        }
        if relaxation.components().count() > 1 {
            active.decomposition = Some(Decomposition::new(node, relaxation));
            return Some(active);
        }
        let bound = active.bound();
        // The rounding may have lowered the cutoff. The next step then prunes the node.
        if bound >= best.cutoff {
            return Some(active);
        }
        let ActiveNode { node, relaxation, mut log, .. } = *active;
        branching::branch(node, relaxation, bound, &best.cutoff, &mut log, &mut self.open, meter);
        self.tree_log.add(log);
        None
    }

    /// Rounds `point` to a solution of `node`, and offers that to `best` as a solution of the root's problem.
    fn offer_rounding(
        &mut self,
        node: &Node<W>,
        point: &[f64],
        best: &mut Incumbent<W>,
        meter: &mut Meter,
    ) {
        let spent_before = meter.spent();
        let deleted = round_and_polish(
            &node.problem.with_weights(&node.problem.coarse_weights(node.shift)),
            point,
            self.rng.u64(..),
            meter,
        );
        best.offer(node.offset.plus(&node.problem.weight_of(&deleted)), || node.lift(deleted));
        self.rounding_work += meter.spent() - spent_before;
    }

    /// Works on the smaller components of a node that has a decomposition. Once they are solved, pushes the node's only child.
    /// That child drops their kept vertices at no cost and pays for their deleted ones, so only the largest component is left in
    /// it.
    fn solve_components(
        &mut self,
        mut active: Box<ActiveNode<W>>,
        cutoff: &W,
        meter: &mut Meter,
    ) -> Option<Box<ActiveNode<W>>> {
        let ActiveNode { node, relaxation, decomposition, log, .. } = &mut *active;
        let decomposition = decomposition.as_mut()?;
        if !decomposition.has_only_largest_left() {
            decomposition.advance(node, relaxation, cutoff, &mut self.rng, log, meter);
            return Some(active);
        }
        let bound = active.bound();
        let Decomposition { kept, deleted, .. } = active.decomposition?;
        let parent = shared(Parent { node: active.node, saved: active.relaxation.into_saved() });
        self.open.push(Branch {
            solved: kept,
            delete: deleted,
            ..Branch::new(parent, bound, active.log.child(Child::First))
        });
        self.tree_log.add(active.log);
        None
    }
}

impl<W: Weight> Worker<W> for Tree<W> {
    /// Searches until no node is left or the meter stops, and offers solutions to `best`.
    fn advance(&mut self, best: &mut Incumbent<W>, meter: &mut Meter) {
        while !self.is_idle() && meter.is_running() {
            let spent_before = meter.spent();
            self.current = match self.current.take() {
                None => self.enter_next(best, meter),
                Some(active) if active.bound() >= best.cutoff => self.prune(*active),
                Some(active) if active.decomposition.is_some() => {
                    self.solve_components(active, &best.cutoff, meter)
                }
                Some(active) => self.raise_bound(active, best, meter),
            };
            self.work += meter.spent() - spent_before;
        }
    }

    fn is_idle(&self) -> bool {
        self.open.is_empty() && self.current.is_none()
    }

    fn evidence_bytes(&self) -> usize {
        self.tree_log.bytes
    }

    /// The proof of `bound`: a `part` step (see docs/proof-format.md) that claims it for the root's weights, and then the steps
    /// of all nodes. `None` if no proof is asked for.
    fn evidence(workers: &mut [Self], bound: &W) -> Option<Steps> {
        assert!(workers.iter().all(Self::is_idle), "every branch of a proof is closed");
        let (weights, mut steps) = (workers[0].root_weights.take()?, Steps::default());
        steps.line(Rule::Part).number(bound).terms((0..).zip(weights));
        TreeLog::merge(
            workers.iter_mut().map(|tree| std::mem::take(&mut tree.tree_log)),
            &mut steps,
        );
        Some(steps)
    }

    /// Gives `idle` the shallowest open branch, which is likely to hold the most work.
    fn share(&mut self, idle: &mut Self) {
        // A worker without a current node keeps one branch, or it would become idle itself.
        if self.open.len() > usize::from(self.current.is_none()) {
            self.open.rotate_left(1);
            idle.open.extend(self.open.pop());
        }
    }

    /// Trees have nothing to exchange, so this only returns the least bound of any node that is left, or `None` if none is.
    fn synchronise(workers: &mut [Self]) -> Option<W> {
        let open = workers.iter().flat_map(|tree| &tree.open).map(|branch| branch.bound.clone());
        open.chain(workers.iter().flat_map(|tree| &tree.current).map(|active| active.bound())).min()
    }
}
