//! Solves the components of a node apart, once its graph is no longer connected.
//!
//! Each component but the largest is solved exactly by a nested tree, the smallest first. The largest then goes on as the
//! node's only child. A nested tree has at most half of the node's vertices, so trees nest to a logarithmic depth.

use std::cmp::Reverse;

use fastrand::Rng;

use super::Tree;
use super::node::Node;
use super::node_bound::NodeBound;
use super::proof_log::NodeLog;
use crate::base::cost::Weight;
use crate::base::graph::Vertex;
use crate::base::sort::SharedSort;
use crate::host::memory::List;
use crate::search::incumbent::Incumbent;
use crate::search::team::Worker;
use crate::work::control::Meter;

pub(super) struct Decomposition<W> {
    /// The numbers of the components that are not solved, from the largest to the smallest.
    pub unsolved: List<usize>,
    /// The nested search of the last component in `unsolved`, once it has begun.
    inner: Option<(Tree<W>, Incumbent<W>)>,
    /// The vertices that the solved components keep, and those that they delete, in the node's numbering.
    pub kept: List<Vertex>,
    pub deleted: List<Vertex>,
    /// A bound on the node, including the cost of the decisions and reductions that led to it. Each solved component counts
    /// with its optimum, and each other component with the bound that the relaxation gave it.
    pub bound: W,
}

impl<W: Weight> Decomposition<W> {
    pub fn new(node: &Node<W>, relaxation: &NodeBound) -> Self {
        let components = relaxation.components();
        let mut numbers: List<usize> = (0..components.count()).collect();
        numbers.shared_sort_by_key(|&number| Reverse(components.members(number).len()));
        Self {
            unsolved: numbers,
            inner: None,
            kept: List::new(),
            deleted: List::new(),
            bound: node.total_bound(relaxation.bound()),
        }
    }

    /// Works on the smallest unsolved component. Returns true, and does nothing, if only the largest is left.
    ///
    /// If the component has no solution that keeps the node below `cutoff`, `bound` rises to the cutoff, and the caller
    /// prunes the node.
    pub fn advance(
        &mut self,
        node: &Node<W>,
        relaxation: &NodeBound,
        cutoff: &W,
        rng: &mut Rng,
        log: &mut NodeLog,
        meter: &mut Meter,
    ) -> bool {
        let [_, .., number] = self.unsolved[..] else { return true };
        // `own_bound` is this component's term in `self.bound`, scaled from coarse weights to exact ones.
        let (components, bounds) = (relaxation.components(), relaxation.best_bounds().bounds());
        let (members, own_bound) =
            (components.members(number), W::from_coarse(bounds[number], node.shift));
        let (tree, best) = self.inner.get_or_insert_with(|| {
            let mut tree = Tree::new(rng.u64(..));
            let problem = node.problem.component(components, members);
            tree.push_root(
                problem,
                relaxation.restrict(members, meter),
                node.shift,
                own_bound.clone(),
                log.checker(),
            );
            // The node stays below the cutoff only if `optimum − own_bound < cutoff − self.bound`.
            (tree, Incumbent::below(cutoff.minus(&self.bound).plus(&own_bound)))
        });
        tree.advance(best, meter);
        if tree.is_idle() {
            // `best.cutoff` is the component's optimum. If `best.deleted` is `None`, it is only a bound, and this loop is empty.
            for (&member, &is_deleted) in members.iter().zip(best.deleted.iter().flatten()) {
                if is_deleted { &mut self.deleted } else { &mut self.kept }.push(member);
            }
            if let Some(evidence) = Tree::evidence(std::slice::from_mut(tree), &best.cutoff) {
                log.write(|steps| steps.append_renamed(&evidence, members));
            }
            assert!(best.cutoff >= own_bound, "a component's bound is above its optimum");
            self.bound += &best.cutoff.minus(&own_bound);
            self.inner = None;
            self.unsolved.pop();
        }
        false
    }
}
