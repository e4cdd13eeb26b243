//! A node that has fallen apart. Its smaller components are solved, each by a tree of its own, and the
//! largest goes on. Each of those is half of the node at most, so trees nest to a logarithmic depth.

use std::cmp::Reverse;
use std::ops::ControlFlow;

use fastrand::Rng;

use super::Tree;
use super::node::Node;
use super::node_bound::NodeBound;
use crate::base::cost::Weight;
use crate::base::graph::Vertex;
use crate::host::memory::List;
use crate::search::incumbent::Incumbent;
use crate::search::team::Worker;
use crate::work::control::Meter;

pub(super) struct Fragments<W> {
    /// The numbers of the components to solve, the next one last.
    waiting: List<usize>,
    inner: Option<(Tree<W>, Incumbent<W>)>,
    /// The solutions of the components so far.
    delete: List<Vertex>,
    /// The node's bound in the root's terms, with their costs in place of their bounds.
    pub bound: W,
}

impl<W: Weight> Fragments<W> {
    pub fn new(node: &Node<W>, relaxation: &NodeBound) -> Self {
        let (components, _) = relaxation.components();
        let mut numbers: List<usize> = (0..components.count()).collect();
        numbers.sort_unstable_by_key(|&number| Reverse(components.members(number).len()));
        Self {
            waiting: numbers[1..].into(),
            inner: None,
            delete: List::new(),
            bound: node.total_bound(relaxation.bound()),
        }
    }

    /// Ends with what to delete, or with `None` if some component leaves no room below `cutoff`.
    pub fn advance(
        &mut self,
        node: &Node<W>,
        relaxation: &NodeBound,
        cutoff: &W,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> ControlFlow<Option<List<Vertex>>> {
        let Some(&number) = self.waiting.last() else {
            return ControlFlow::Break(Some(std::mem::take(&mut self.delete)));
        };
        let (components, bounds) = relaxation.components();
        let (members, own_bound) =
            (components.members(number), W::from_coarse(bounds[number], node.shift));
        let (tree, best) = self.inner.get_or_insert_with(|| {
            let mut tree = Tree::new(rng.u64(..));
            let problem = node.problem.component(components, members);
            tree.plant(problem, relaxation.restrict(members, meter), node.shift, own_bound.clone());
            (tree, Incumbent::below(cutoff.minus(&self.bound).plus(&own_bound)))
        });
        tree.advance(best, meter);
        if tree.is_idle() {
            let Some(deleted) = &best.deleted else { return ControlFlow::Break(None) };
            self.delete.extend(
                members.iter().zip(deleted).filter(|(_, gone)| **gone).map(|(&member, _)| member),
            );
            self.bound += &best.cutoff.minus(&own_bound);
            self.inner = None;
            self.waiting.pop();
        }
        ControlFlow::Continue(())
    }
}
