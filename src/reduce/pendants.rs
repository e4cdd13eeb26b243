//! The rules for vertices of degree 0 or 1. Each removal queues the vertices that a rule may now fit, and the reducer calls
//! `fold_pendant` for each of those. So the rules leave nothing of a tree.
//!
//! An isolated vertex or edge is kept. The other rules each find a P3 that ends in a leaf: two leaves with their common parent,
//! or a *tail*, which is a leaf (the *tip*) whose neighbour (the *middle*) has just one other neighbour (the *anchor*). Every
//! solution deletes a vertex of that P3. So the least of the three weights is paid into the *offset*, the cost that the rules
//! have committed to, and at least one vertex leaves the graph. `delete` pays a vertex's weight, and `remove` pays nothing.
//!
//! In a proof, such a P3 is a `fold` step. Its first vertex is the one that joins the P3 to the rest of the graph.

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
        // `last_leaves` has, for each parent, the leaf that came here last. That is still its leaf, unless it has been removed.
        let sibling = std::mem::replace(&mut self.last_leaves[parent as usize], leaf);
        if self.degree(parent) == 1 {
            self.remove(leaf);
            self.remove(parent);
        } else if sibling != NONE && sibling != leaf && self.contains(sibling) {
            // A kept parent can keep only one of its leaves, and prefers the heavier. So the lighter leaf is deleted exactly if
            // the parent is kept.
            let is_lighter = self.weights[leaf as usize] <= self.weights[sibling as usize];
            let (lighter, heavier) = if is_lighter { (leaf, sibling) } else { (sibling, leaf) };
            self.last_leaves[parent as usize] = heavier;
            self.log_proof_step(Rule::Fold, [parent, heavier, lighter]);
            self.remove_as_opposite(lighter, parent);
        } else if self.degree(parent) == 2 {
            let anchor = self.summaries[parent as usize].neighbour_xor ^ leaf;
            self.fold_tail(anchor, parent, leaf);
        }
    }

    /// If the anchor is kept, the middle or the tip must be deleted. If the anchor is deleted, both can be kept.
    fn fold_tail(&mut self, anchor: Vertex, middle: Vertex, tip: Vertex) {
        self.log_proof_step(Rule::Fold, [anchor, middle, tip]);
        let tip_weight = self.weights[tip as usize].clone();
        if self.weights[middle as usize] <= tip_weight {
            // Deleting the middle is no dearer than deleting the tip, and also leaves the anchor free to join another cluster.
            self.remove(tip);
            self.remove_as_opposite(middle, anchor);
        } else if self.weights[anchor as usize] <= tip_weight {
            // Deleting the anchor is the cheapest choice, and can only help elsewhere. It leaves an isolated edge.
            self.delete(anchor);
        } else {
            // The tip's weight is paid now. Deleting the anchor or the middle instead then costs only the difference.
            self.weights[anchor as usize] -= &tip_weight;
            self.weights[middle as usize] -= &tip_weight;
            self.offset += &tip_weight;
            self.log_undo(Undo::Tail { anchor, middle, tip });
            self.remove(tip);
        }
    }

    /// Removes `vertex`, given that some optimal solution deletes exactly one of `vertex` and `anchor`, and that `vertex`
    /// constrains nothing else. The lighter of the two weights is paid now, and `anchor` keeps what it weighs beyond that.
    fn remove_as_opposite(&mut self, vertex: Vertex, anchor: Vertex) {
        let weight = self.weights[vertex as usize].clone();
        self.log_undo(Undo::Opposite { vertex, anchor });
        self.remove(vertex);
        if self.weights[anchor as usize] <= weight {
            self.delete(anchor);
        } else {
            self.weights[anchor as usize] -= &weight;
            self.offset += &weight;
        }
    }
}
