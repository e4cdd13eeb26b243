//! A node that has fallen apart. Its smaller components are solved, each by a tree of its own, and the
//! largest goes on. Each of those is half of the node at most, so trees nest to a logarithmic depth.

use std::cmp::Reverse;

use fastrand::Rng;

use super::Tree;
use super::journal::Page;
use super::node::Node;
use super::node_bound::NodeBound;
use crate::base::cost::Weight;
use crate::base::graph::Vertex;
use crate::base::sort::SharedSort;
use crate::host::memory::List;
use crate::search::incumbent::Incumbent;
use crate::search::team::Worker;
use crate::work::control::Meter;

pub(super) struct Fragments<W> {
    /// The numbers of the components that are not solved: the largest first, and the next one last.
    pub unsolved: List<usize>,
    inner: Option<(Tree<W>, Incumbent<W>)>,
    /// What the solutions of the components so far keep, and delete.
    pub kept: List<Vertex>,
    pub deleted: List<Vertex>,
    /// The node's bound in the root's terms, with their costs in place of their bounds.
    pub bound: W,
}

impl<W: Weight> Fragments<W> {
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

    /// Tells whether only the largest is left. A component that leaves no room below `cutoff` raises the bound to it.
    pub fn advance(
        &mut self,
        node: &Node<W>,
        relaxation: &NodeBound,
        cutoff: &W,
        rng: &mut Rng,
        page: &mut Page,
        meter: &mut Meter,
    ) -> bool {
        let [_, .., number] = self.unsolved[..] else { return true };
        let (components, bounds) = (relaxation.components(), relaxation.ledger().bounds());
        let (members, own_bound) =
            (components.members(number), W::from_coarse(bounds[number], node.shift));
        let (tree, best) = self.inner.get_or_insert_with(|| {
            let mut tree = Tree::new(rng.u64(..));
            let problem = node.problem.component(components, members);
            tree.plant(
                problem,
                relaxation.restrict(members, meter),
                node.shift,
                own_bound.clone(),
                page.checker(),
            );
            (tree, Incumbent::below(cutoff.minus(&self.bound).plus(&own_bound)))
        });
        tree.advance(best, meter);
        if tree.is_idle() {
            for (&member, &is_deleted) in members.iter().zip(best.deleted.iter().flatten()) {
                if is_deleted { &mut self.deleted } else { &mut self.kept }.push(member);
            }
            if let Some(evidence) = Tree::evidence(std::slice::from_mut(tree), &best.cutoff) {
                page.write(|steps| steps.append_renamed(&evidence, members));
            }
            assert!(best.cutoff >= own_bound, "a component's bound is above its optimum");
            self.bound += &best.cutoff.minus(&own_bound);
            self.inner = None;
            self.unsolved.pop();
        }
        false
    }
}
