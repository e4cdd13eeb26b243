//! Branch and reduce, depth first. Every node is reduced, and bounded by a packing or a cover that
//! starts from its parent's.

mod branching;
mod fragments;
mod journal;
mod node;
mod node_bound;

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
use fragments::Fragments;
use journal::{Journal, Page};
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
    checker: Option<Checker>,
) -> Box<dyn Team<W>> {
    let mut trees: List<_> = (0..threads as u64).map(|index| Tree::new(seed ^ index)).collect();
    trees[0].plant(problem, rows, shift, bound, checker);
    team_of(trees)
}

struct Tree<W> {
    open: List<Branch<W>>,
    current: Option<Box<Visit<W>>>,
    rng: Rng,
    work: u64,
    rounding_work: u64,
    journal: Journal,
    /// The root's weights, if it was planted here and keeps evidence.
    root_weights: Option<List<W>>,
}

/// The node in hand.
struct Visit<W> {
    node: Node<W>,
    relaxation: NodeBound,
    inherited_bound: W,
    fragments: Option<Fragments<W>>,
    page: Page,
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
            journal: Journal::default(),
            root_weights: None,
        }
    }

    fn plant(
        &mut self,
        problem: Weighted<W>,
        rows: Rows,
        shift: u64,
        bound: W,
        checker: Option<Checker>,
    ) {
        self.root_weights = checker.map(|_| problem.weights.clone());
        let page = Page::first(problem.order(), checker);
        self.open.push(Branch::new(
            shared(Parent { node: Node::root(problem, shift), rows }),
            bound,
            page,
        ));
    }

    fn enter_next(&mut self, best: &mut Incumbent<W>, meter: &mut Meter) -> Option<Box<Visit<W>>> {
        let setup_work = Cover::setup_work(&self.open.last()?.parent.node.problem.graph);
        let mut branch = meter.has_time_for(setup_work).then(|| self.open.pop())??;
        let mut page = std::mem::take(&mut branch.page);
        let Some((node, relaxation)) = self.make(&branch, best, &mut page, meter) else {
            self.journal.close(page);
            return None;
        };
        Some(boxed(Visit {
            node,
            relaxation,
            inherited_bound: branch.bound,
            fragments: None,
            page,
        }))
    }

    /// `None` if nothing is left to search.
    fn make(
        &mut self,
        branch: &Branch<W>,
        best: &mut Incumbent<W>,
        page: &mut Page,
        meter: &mut Meter,
    ) -> Option<(Node<W>, NodeBound)> {
        if branch.bound >= best.cutoff {
            return None;
        }
        let node = branch.make_node(&best.cutoff, page, meter)?;
        if node.problem.order() == 0 {
            best.offer(node.offset.clone(), || node.lift(List::new()));
            return None;
        }
        let relaxation = branch.make_bound(&node, &best.cutoff, self.rng.u64(..), page, meter)?;
        Some((node, relaxation))
    }

    /// Its bound has reached the cutoff.
    fn prune(&mut self, visit: Visit<W>) -> Option<Box<Visit<W>>> {
        let Visit { node, relaxation, fragments, mut page, .. } = visit;
        page.write(|steps| {
            steps.append(&match fragments {
                Some(fragments) => relaxation.ledger().evidence(fragments.unsolved, node.shift),
                None => relaxation.ledger().all_evidence(node.shift),
            })
        });
        self.journal.close(page);
        None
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
        if relaxation.components().count() > 1 {
            visit.fragments = Some(Fragments::new(node, relaxation));
            return Some(visit);
        }
        let bound = visit.bound();
        if bound >= best.cutoff {
            return Some(visit);
        }
        let Visit { node, relaxation, mut page, .. } = *visit;
        branching::branch(node, relaxation, bound, &best.cutoff, &mut page, &mut self.open, meter);
        self.journal.file(page);
        None
    }

    fn solve_fragments(
        &mut self,
        mut visit: Box<Visit<W>>,
        cutoff: &W,
        meter: &mut Meter,
    ) -> Option<Box<Visit<W>>> {
        let Visit { node, relaxation, fragments, page, .. } = &mut *visit;
        if !fragments.as_mut()?.advance(node, relaxation, cutoff, &mut self.rng, page, meter) {
            return Some(visit);
        }
        let bound = visit.bound();
        let Fragments { kept: solved, deleted: delete, .. } = visit.fragments?;
        let parent = shared(Parent { node: visit.node, rows: visit.relaxation.into_rows() });
        self.open.push(Branch {
            solved,
            delete,
            ..Branch::new(parent, bound, visit.page.child(0))
        });
        self.journal.file(visit.page);
        None
    }
}

impl<W: Weight> Worker<W> for Tree<W> {
    fn advance(&mut self, best: &mut Incumbent<W>, meter: &mut Meter) {
        while !self.is_idle() && meter.is_running() {
            let spent_before = meter.spent();
            self.current = match self.current.take() {
                None => self.enter_next(best, meter),
                Some(visit) if visit.bound() >= best.cutoff => self.prune(*visit),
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

    fn evidence_bytes(&self) -> usize {
        self.journal.bytes
    }

    fn evidence(workers: &mut [Self], bound: &W) -> Option<Steps> {
        assert!(workers.iter().all(Self::is_idle), "every branch of a proof is closed");
        let (weights, mut steps) = (workers[0].root_weights.take()?, Steps::default());
        steps.line(Rule::Part).number(bound).terms((0..).zip(weights));
        Journal::bind(workers.iter_mut().map(|tree| std::mem::take(&mut tree.journal)), &mut steps);
        Some(steps)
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
