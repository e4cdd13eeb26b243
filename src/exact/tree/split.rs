//! A node that has fallen apart. Its smaller components are solved, each by a tree of its own, and the
//! largest goes on. Each of those is half of the node at most, so trees nest to a logarithmic depth.

use std::cmp::Reverse;
use std::ops::ControlFlow;

use fastrand::Rng;

use super::Tree;
use super::node::Node;
use crate::bound::Bounder;
use crate::control::Meter;
use crate::cost::Weight;
use crate::exact::incumbent::Incumbent;
use crate::exact::team::Worker;
use crate::graph::Vertex;
use crate::memory::List;

pub(super) struct Split<W> {
    /// The numbers of the components to solve, the next one last.
    waiting: List<usize>,
    inner: Option<(Tree<W>, Incumbent<W>)>,
    /// The solutions of the components so far.
    delete: List<Vertex>,
    /// The node's bound in the root's terms, with their costs in place of their bounds.
    pub bound: W,
}

impl<W: Weight> Split<W> {
    pub fn new(node: &Node<W>, bounder: &Bounder) -> Self {
        let mut parts: List<usize> = (0..bounder.components.count()).collect();
        parts.sort_unstable_by_key(|&part| Reverse(bounder.components.members(part).len()));
        Self {
            waiting: parts[1..].into(),
            inner: None,
            delete: List::new(),
            bound: node.total_bound(bounder.bound()),
        }
    }

    /// Ends with what to delete, or with `None` if some component leaves no room below `cutoff`.
    pub fn advance(
        &mut self,
        node: &Node<W>,
        bounder: &Bounder,
        cutoff: &W,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> ControlFlow<Option<List<Vertex>>> {
        let Some(&part) = self.waiting.last() else {
            return ControlFlow::Break(Some(std::mem::take(&mut self.delete)));
        };
        let (members, part_bound) =
            (bounder.components.members(part), W::from_coarse(bounder.bounds[part], node.shift));
        let (tree, best) = self.inner.get_or_insert_with(|| {
            let mut tree = Tree::new(rng.u64(..));
            let problem = node.problem.component(&bounder.components, members);
            tree.plant(problem, bounder.packing.restrict(members), node.shift, part_bound.clone());
            meter.charge(bounder.packing.pass_work());
            (tree, Incumbent::below(cutoff.minus(&self.bound).plus(&part_bound)))
        });
        tree.advance(best, meter);
        if tree.is_idle() {
            let Some(deleted) = &best.deleted else { return ControlFlow::Break(None) };
            self.delete.extend(
                members.iter().zip(deleted).filter(|(_, gone)| **gone).map(|(&member, _)| member),
            );
            self.bound += &best.cutoff.minus(&part_bound);
            self.inner = None;
            self.waiting.pop();
        }
        ControlFlow::Continue(())
    }
}
