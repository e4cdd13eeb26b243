//! Folding at cut vertices: a small side is solved for each fate of its anchor, and becomes one leaf.
//!
//! The side sees only whether the anchor is deleted, kept with a cluster that is free to reach into
//! the side, or kept with its cluster elsewhere. A leaf has the same three cases, and the weights of
//! the leaf and the anchor can be set so that they cost the same. A small component is a side without
//! an anchor, and is simply solved.

use super::Undo;
use super::reducer::{NONE, Reducer};
use crate::base::bits::prefetch;
use crate::base::cost::Weight;
use crate::base::graph::Vertex;
use crate::base::tiny::{Choice, TINY_ORDER, Tiny, members};
use crate::evidence::Rule;
use crate::host::memory::List;
use crate::work::control::Meter;

/// A side that takes more work than this for each of its vertices is left to the other techniques.
const WORK_PER_SIDE_VERTEX: usize = 4000;

/// A vertex on the path of the depth-first search.
struct Frame {
    vertex: Vertex,
    next_neighbour: usize,
    /// The earliest visit that its subtree has an edge to.
    low: u32,
    /// Where its subtree begins among the vertices that are still unfolded.
    subtree_start: usize,
    holds_hard_side: bool,
}

/// The three solutions of a folded side, as sets of places in `side`.
#[derive(Clone, Debug)]
pub(super) struct Fold {
    anchor: Vertex,
    leaf: Vertex,
    side: List<Vertex>,
    kept_without_anchor: u64,
    kept_with_anchor: u64,
    kept_apart_from_anchor: u64,
}

impl Fold {
    pub fn unfold(&self, deleted: &mut [bool]) {
        let kept = match [self.anchor, self.leaf].map(|vertex| deleted[vertex as usize]) {
            [true, _] => self.kept_without_anchor,
            [false, false] => self.kept_with_anchor,
            [false, true] => self.kept_apart_from_anchor,
        };
        for (place, &vertex) in self.side.iter().enumerate() {
            deleted[vertex as usize] = kept >> place & 1 == 0;
        }
    }
}

impl<W: Weight> Reducer<'_, W> {
    /// One depth-first search, which folds from the inside out: a side is small if it is so once its
    /// own sides are leaves.
    pub fn fold_small_sides(&mut self, meter: &mut Meter) {
        let (mut tiny, mut visits) = (Tiny::default(), List::filled(self.graph.order(), NONE));
        // The root's own side is never folded, and a vertex of high degree is seldom in a small one.
        for &root in self.graph.by_degree().iter().rev() {
            if self.contains(root) && visits[root as usize] == NONE && meter.is_running() {
                self.fold_component(root, &mut visits, &mut tiny, meter);
            }
        }
    }

    fn fold_component(
        &mut self,
        root: Vertex,
        visits: &mut [u32],
        tiny: &mut Tiny<W>,
        meter: &mut Meter,
    ) {
        let (mut path, mut unfolded) = (List::<Frame>::new(), List::new());
        let (mut entering, mut clock) = (Some(root), 0);
        while meter.is_running() {
            if let Some(vertex) = entering {
                let subtree_start = unfolded.len();
                path.push(Frame {
                    vertex,
                    next_neighbour: 0,
                    low: clock,
                    subtree_start,
                    holds_hard_side: false,
                });
                if self.graph.outgrows_cache() {
                    for &other in self.graph.neighbours(vertex) {
                        prefetch(&self.summaries[other as usize]);
                        prefetch(&visits[other as usize]);
                        self.graph.prefetch_start(other);
                    }
                }
                unfolded.push(vertex);
                visits[vertex as usize] = clock;
                clock += 1;
                meter.charge(30 + 3 * self.graph.degree(vertex));
            }
            let Some(frame) = path.last_mut() else { return };
            entering = self.next_child(frame, visits);
            if entering.is_none()
                && let Some(child) = path.pop()
            {
                let parent = path.last_mut();
                let anchor = parent.as_ref().map(|parent| parent.vertex);
                let is_cut_off = anchor.is_none_or(|anchor| child.low >= visits[anchor as usize]);
                let is_hard = child.holds_hard_side
                    || is_cut_off
                        && !self.fold_subtree(
                            anchor,
                            &mut unfolded,
                            child.subtree_start,
                            tiny,
                            meter,
                        );
                if let Some(parent) = parent {
                    parent.low = parent.low.min(child.low);
                    parent.holds_hard_side |= is_hard;
                }
            }
        }
    }

    /// An anchor that a fold has deleted still leads on to its neighbours. So the subtrees are those
    /// of a graph with more vertices, and what is cut off there is cut off here.
    fn next_child(&self, frame: &mut Frame, visits: &[u32]) -> Option<Vertex> {
        for &other in &self.graph.neighbours(frame.vertex)[frame.next_neighbour..] {
            frame.next_neighbour += 1;
            if self.contains(other) {
                if visits[other as usize] == NONE {
                    return Some(other);
                }
                frame.low = frame.low.min(visits[other as usize]);
            }
        }
        None
    }

    /// Folds `unfolded[start..]`, and leaves there what is left of it. Tells whether it could.
    fn fold_subtree(
        &mut self,
        anchor: Option<Vertex>,
        unfolded: &mut List<Vertex>,
        start: usize,
        tiny: &mut Tiny<W>,
        meter: &mut Meter,
    ) -> bool {
        if unfolded.len() - start >= TINY_ORDER {
            return false;
        }
        let anchor = anchor.filter(|&anchor| self.contains(anchor));
        let side: List<Vertex> =
            unfolded[start..].iter().copied().filter(|&vertex| self.contains(vertex)).collect();
        if side.is_empty() || side.len() == 1 && anchor.is_some() {
            return true;
        }
        self.load_side(&side, anchor, tiny, meter);
        let leaf = self.fold_side(side, anchor, tiny);
        meter.charge(tiny.work());
        let Some(leaf) = leaf else { return false };
        unfolded.truncate(start);
        unfolded.extend(leaf);
        true
    }

    /// The anchor gets the place after the side, and no weight.
    fn load_side(
        &mut self,
        side: &[Vertex],
        anchor: Option<Vertex>,
        tiny: &mut Tiny<W>,
        meter: &mut Meter,
    ) {
        for (place, &vertex) in (0..).zip(side.iter().chain(&anchor)) {
            self.marks[vertex as usize] = place;
        }
        let mut rows = [0u64; TINY_ORDER];
        for (place, &vertex) in side.iter().enumerate() {
            for other in self.neighbours(vertex) {
                let other_place = self.marks[other as usize];
                assert!(other_place != NONE, "only the anchor joins a side to the rest");
                rows[place] |= 1 << other_place;
                rows[other_place as usize] |= 1 << place;
            }
            meter.charge(40 + 5 * self.graph.degree(vertex));
        }
        side.iter().chain(&anchor).for_each(|&vertex| self.marks[vertex as usize] = NONE);
        let weights = side.iter().map(|&vertex| self.weights[vertex as usize].clone());
        tiny.load(
            rows.into_iter().zip(weights.chain([W::zero()])),
            WORK_PER_SIDE_VERTEX * side.len(),
        );
    }

    /// Returns the leaf that stands for the side, if it needs one; `None` if the side is too hard.
    fn fold_side(
        &mut self,
        side: List<Vertex>,
        anchor: Option<Vertex>,
        tiny: &mut Tiny<W>,
    ) -> Option<Option<Vertex>> {
        let (anchor_place, all) = (side.len(), (1 << side.len()) - 1);
        let without_anchor = tiny.best(all)?;
        let (Some(anchor), Some(leaf_place)) =
            (anchor, members(tiny.neighbours(anchor_place)).next())
        else {
            if without_anchor.members != all {
                self.testify(Rule::Solve, side.iter().copied());
            }
            self.settle(&side, &without_anchor);
            return Some(None);
        };
        let with_anchor = tiny.best_with(anchor_place, all | 1 << anchor_place)?;
        let toll = without_anchor.weight.minus(&with_anchor.weight);
        let leaf = side[leaf_place];
        let step =
            [anchor, leaf].into_iter().chain(side.iter().copied().filter(|&other| other != leaf));
        if self.weights[anchor as usize] <= toll {
            self.testify(Rule::Fold, step);
            self.delete(anchor);
            self.settle(&side, &without_anchor);
            return Some(None);
        }
        let apart = tiny.best(all & !tiny.neighbours(anchor_place))?;
        self.testify(Rule::Fold, step);
        let total = W::total(side.iter().map(|&vertex| &self.weights[vertex as usize]));
        self.offset += &total.minus(&with_anchor.weight);
        self.weights[anchor as usize] -= &toll;
        self.weights[leaf as usize] = with_anchor.weight.minus(&apart.weight);
        debug_assert!(!toll.is_negative() && !self.weights[leaf as usize].is_negative());
        side.iter().filter(|&&vertex| vertex != leaf).for_each(|&vertex| self.remove(vertex));
        self.record(Undo::Fold(crate::host::memory::boxed(Fold {
            anchor,
            leaf,
            side,
            kept_without_anchor: without_anchor.members,
            kept_with_anchor: with_anchor.members,
            kept_apart_from_anchor: apart.members,
        })));
        if self.weights[leaf as usize].is_zero() {
            self.delete(leaf);
            return Some(None);
        }
        Some(Some(leaf))
    }

    fn settle(&mut self, side: &[Vertex], kept: &Choice<W>) {
        for (place, &vertex) in side.iter().enumerate() {
            if kept.members >> place & 1 == 1 { self.remove(vertex) } else { self.delete(vertex) }
        }
    }
}
