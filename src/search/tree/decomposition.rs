//! Solves the components of a node apart, once its graph is no longer connected.
//!
//! Each component but the largest is solved exactly by a nested tree, the smallest first. The largest then goes on as the
//! node's only child. A nested tree has at most half of the node's vertices, so trees nest to a logarithmic depth.
//!
//! The node's bound is its `offset`, which it has paid already, plus a term for each component. A term starts as the bound that
//! the node's relaxation gave the component, and rises to the optimum once the component is solved. The node matters only while
//! that sum is below the *cutoff*, the cost of the best known solution. So a nested tree seeks only solutions that keep the sum
//! below the cutoff. If it finds none, the term rises so far that the sum reaches the cutoff, and the caller prunes the node.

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
    /// The unsolved components, as indices into the relaxation's components, from the most vertices to the fewest.
    pub unsolved: List<usize>,
    /// The nested tree of the last component in `unsolved`, and its own incumbent. `None` until that search begins.
    nested: Option<(Tree<W>, Incumbent<W>)>,
    /// The vertices that the solved components keep, and those that they delete, in the node's numbering.
    pub kept: List<Vertex>,
    pub deleted: List<Vertex>,
    /// The node's offset plus the terms of all components.
    pub bound: W,
}

impl<W: Weight> Decomposition<W> {
    pub fn new(node: &Node<W>, relaxation: &NodeBound) -> Self {
        let components = relaxation.components();
        let mut indices: List<usize> = (0..components.count()).collect();
        indices.shared_sort_by_key(|&index| Reverse(components.members(index).len()));
        Self {
            unsolved: indices,
            nested: None,
            kept: List::new(),
            deleted: List::new(),
            bound: node.total_bound(relaxation.bound()),
        }
    }

    pub fn has_only_largest_left(&self) -> bool {
        self.unsolved.len() < 2
    }

    /// Searches the smallest unsolved component, until that search ends or the meter stops. `bound` must be below `cutoff`.
    pub fn advance(
        &mut self,
        node: &Node<W>,
        relaxation: &NodeBound,
        cutoff: &W,
        rng: &mut Rng,
        log: &mut NodeLog,
        meter: &mut Meter,
    ) {
        let [_largest, .., smallest] = self.unsolved[..] else { return };
        let (components, coarse_terms) =
            (relaxation.components(), relaxation.best_bounds().bounds());
        let members = components.members(smallest);
        let old_term = W::from_coarse(coarse_terms[smallest], node.shift);
        let (tree, best) = self.nested.get_or_insert_with(|| {
            let mut tree = Tree::new(rng.u64(..));
            let problem = node.problem.component(components, members);
            tree.push_root(
                problem,
                relaxation.restrict(members, meter),
                node.shift,
                old_term.clone(),
                log.checker(),
            );
            // At this term the node's bound would equal `cutoff`. If `cutoff` falls later, the nested tree keeps its own, and so
            // merely searches more than it needs to.
            let nested_cutoff = cutoff.minus(&self.bound).plus(&old_term);
            (tree, Incumbent::below(nested_cutoff))
        });
        tree.advance(best, meter);
        if !tree.is_idle() {
            return;
        }
        // No solution of the component costs less than `best.cutoff`, which is the optimum if the tree has found a solution.
        let new_term = &best.cutoff;
        if let Some(solution) = &best.deleted {
            for (&member, &is_deleted) in members.iter().zip(solution.iter()) {
                if is_deleted { &mut self.deleted } else { &mut self.kept }.push(member);
            }
        }
        // The nested tree's proof of `new_term`, if a proof is asked for, calls the vertex `members[i]` by the number `i`.
        if let Some(evidence) = Tree::evidence(std::slice::from_mut(tree), new_term) {
            log.write(|steps| steps.append_renamed(&evidence, members));
        }
        assert!(*new_term >= old_term, "a component's bound is above its optimum");
        self.bound += &new_term.minus(&old_term);
        self.nested = None;
        self.unsolved.pop();
    }
}
