//! The rules for vertices of degree 0 or 1. The reducer calls `fold_pendant` for each such vertex, and again after a removal
//! that may let a rule fit.
//!
//! An isolated vertex or edge is kept. The other rules each take a P3 that ends in a leaf: two leaves with their common parent,
//! or a *tail*, which is a leaf (the *tip*) whose neighbour (the *middle*) has just one other neighbour (the *anchor*). Every
//! larger tree has one of the two at a deepest leaf, so the rules leave nothing of a tree. Where two rules fit, either is valid.
//!
//! Every solution deletes a vertex of that P3. So the least of the three weights is *paid* into the `offset`, the cost that the
//! rules have committed to. `delete` takes a vertex out and pays its weight. `remove` takes it out for nothing, and the vertex
//! is then kept, unless an [`Undo`] decides its fate from those of other vertices.
//!
//! A proof logs the P3 as a `fold` step, which starts with the parent or the anchor. Removing a vertex or an edge that is
//! isolated costs nothing, and needs no step.

use super::Undo;
use super::reducer::{NONE, Reducer};
use crate::base::cost::Weight;
use crate::base::graph::Vertex;
use crate::evidence::Rule;

impl<W: Weight> Reducer<'_, W> {
    /// Applies whichever rule fits `vertex`, if any.
    pub fn fold_pendant(&mut self, vertex: Vertex) {
        match self.degree(vertex) {
            0 => self.remove(vertex),
            1 => self.fold_leaf(vertex),
            _ => {}
        }
    }

    fn fold_leaf(&mut self, leaf: Vertex) {
        // `neighbour_xor` is the exclusive or of a vertex's neighbours, so it gives one neighbour if all others are known.
        let parent = self.summaries[leaf as usize].neighbour_xor;
        // If no rule fits, the leaf waits in `last_leaves`. A second leaf of the parent finds it there, and `remove` queues it
        // again when the parent's degree falls to 2. So the waiting leaf may be `leaf` itself, or may have left the graph since.
        let sibling = std::mem::replace(&mut self.last_leaves[parent as usize], leaf);
        let has_sibling = sibling != NONE && sibling != leaf && self.contains(sibling);
        if self.degree(parent) == 1 {
            self.remove(leaf);
            self.remove(parent);
        } else if has_sibling {
            self.fold_two_leaves(parent, leaf, sibling);
        } else if self.degree(parent) == 2 {
            let anchor = self.summaries[parent as usize].neighbour_xor ^ leaf;
            self.fold_tail(anchor, parent, leaf);
        }
    }

    /// If the parent is deleted, both leaves can be kept. Otherwise one of them must be deleted, and the lighter will do. The
    /// heavier stays in the graph, as the parent's waiting leaf.
    fn fold_two_leaves(&mut self, parent: Vertex, leaf: Vertex, sibling: Vertex) {
        let is_lighter = self.weights[leaf as usize] <= self.weights[sibling as usize];
        let (lighter, heavier) = if is_lighter { (leaf, sibling) } else { (sibling, leaf) };
        self.last_leaves[parent as usize] = heavier;
        self.log_proof_step(Rule::Fold, [parent, heavier, lighter]);
        self.remove_as_opposite(lighter, parent);
    }

    /// If the anchor is deleted, the middle and the tip can both be kept. Otherwise one of them must be deleted, and one is enough.
    /// So some optimal solution deletes exactly one of the three.
    fn fold_tail(&mut self, anchor: Vertex, middle: Vertex, tip: Vertex) {
        self.log_proof_step(Rule::Fold, [anchor, middle, tip]);
        let tip_weight = self.weights[tip as usize].clone();
        if self.weights[middle as usize] <= tip_weight {
            // The tip is always kept: deleting the middle instead is no dearer, and frees the anchor to join another cluster.
            self.remove(tip);
            self.remove_as_opposite(middle, anchor);
        } else if self.weights[anchor as usize] <= tip_weight {
            // Deleting the anchor is the cheapest choice, and can only help elsewhere. It leaves an isolated edge for a later call.
            self.delete(anchor);
        } else {
            // The tip is strictly the lightest, and its weight is paid now. Deleting the anchor or the middle instead then costs
            // only the difference, which is positive. `Undo::Tail` deletes the tip exactly if those two are both kept.
            self.weights[anchor as usize] -= &tip_weight;
            self.weights[middle as usize] -= &tip_weight;
            self.offset += &tip_weight;
            self.log_undo(Undo::Tail { anchor, middle, tip });
            self.remove(tip);
        }
    }

    /// Removes `vertex`, given that some optimal solution deletes exactly one of `vertex` and `anchor`, and that `anchor` is the
    /// only neighbour that `vertex` has left.
    fn remove_as_opposite(&mut self, vertex: Vertex, anchor: Vertex) {
        let weight = self.weights[vertex as usize].clone();
        self.log_undo(Undo::Opposite { vertex, anchor });
        self.remove(vertex);
        if self.weights[anchor as usize] <= weight {
            // Deleting the anchor is no dearer, and can only help elsewhere.
            self.delete(anchor);
        } else {
            // The weight of `vertex` is paid now. Deleting the anchor instead then costs only the difference.
            self.weights[anchor as usize] -= &weight;
            self.offset += &weight;
        }
    }
}
