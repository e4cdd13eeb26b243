//! Vertices of degree at most one. These rules leave nothing of a tree.
//!
//! Each finds a P3 from which some optimal solution deletes a known amount, and takes that amount
//! off the weights.

use super::Undo;
use super::reducer::{NONE, Reducer};
use crate::base::cost::Weight;
use crate::base::graph::Vertex;
use crate::evidence::Rule;

impl<W: Weight> Reducer<'_, W> {
    pub fn fold_pendant(&mut self, vertex: Vertex) {
        match self.degree(vertex) {
            0 => self.remove(vertex),
            1 => self.fold_leaf(vertex),
            _ => {}
        }
    }

    fn fold_leaf(&mut self, leaf: Vertex) {
        let parent = self.summaries[leaf as usize].neighbour_xor;
        let sibling = std::mem::replace(&mut self.leaves[parent as usize], leaf);
        if self.degree(parent) == 1 {
            self.remove(leaf);
            self.remove(parent);
        } else if sibling != NONE && sibling != leaf && self.contains(sibling) {
            // A kept parent joins one leaf at most, and the heavier is the one to join.
            let is_lighter = self.weights[leaf as usize] <= self.weights[sibling as usize];
            let (lighter, heavier) = if is_lighter { (leaf, sibling) } else { (sibling, leaf) };
            self.leaves[parent as usize] = heavier;
            self.testify(Rule::Fold, [parent, heavier, lighter]);
            self.oppose(lighter, parent);
        } else if self.degree(parent) == 2 {
            let anchor = self.summaries[parent as usize].neighbour_xor ^ leaf;
            self.fold_tail(anchor, parent, leaf);
        }
    }

    /// A kept anchor costs the tail one of its two vertices, and a deleted one costs it nothing.
    fn fold_tail(&mut self, anchor: Vertex, middle: Vertex, tip: Vertex) {
        self.testify(Rule::Fold, [anchor, middle, tip]);
        let tip_weight = self.weights[tip as usize].clone();
        if self.weights[middle as usize] <= tip_weight {
            // Deleting the middle is the cheaper way, and leaves the anchor free.
            self.remove(tip);
            self.oppose(middle, anchor);
        } else if self.weights[anchor as usize] <= tip_weight {
            self.delete(anchor);
        } else {
            self.weights[anchor as usize] -= &tip_weight;
            self.weights[middle as usize] -= &tip_weight;
            self.offset += &tip_weight;
            self.record(Undo::Tail { anchor, middle, tip });
            self.remove(tip);
        }
    }

    /// Some optimal solution deletes exactly one of the two, and `vertex` has no other effect.
    fn oppose(&mut self, vertex: Vertex, anchor: Vertex) {
        let weight = self.weights[vertex as usize].clone();
        self.record(Undo::Oppose { vertex, anchor });
        self.remove(vertex);
        if self.weights[anchor as usize] <= weight {
            self.delete(anchor);
        } else {
            self.weights[anchor as usize] -= &weight;
            self.offset += &weight;
        }
    }
}
