//! Folding at cut vertices. A *side* is a piece of the graph that only one cut vertex, its *anchor*, joins to the rest. A side
//! of up to 63 vertices is solved exactly, and is replaced by a single leaf on the anchor.
//!
//! The rest of the graph affects a side only through three cases. Let the side weigh `T` and the anchor `w`, and let the side
//! keep at best `A ≥ B ≥ C` in these cases:
//!
//! | the anchor is | `A`, `B`, `C` in the code | cost with the side | with the leaf, this deletes |
//! | --- | --- | --- | --- |
//! | deleted | `without_anchor` | `T − A + w` | the anchor |
//! | kept, and its cluster may reach into the side | `with_anchor` | `T − B` | neither |
//! | kept in a cluster elsewhere, so its neighbours in the side are deleted | `apart` | `T − C` | the leaf |
//!
//! The fold adds `T − B` to the offset, and gives the anchor the weight `w − (A − B)` and the leaf the weight `B − C`. So each
//! case costs the same as before. A small component is a side without an anchor, and is simply solved.
//!
//! The sides are found by Hopcroft and Tarjan's depth-first search for cut vertices.

use super::Undo;
use super::reducer::{NONE, Reducer};
use crate::base::bits::prefetch;
use crate::base::cost::Weight;
use crate::base::graph::Vertex;
use crate::base::tiny::{Choice, TINY_ORDER, Tiny, members};
use crate::evidence::Rule;
use crate::host::memory::List;
use crate::work::control::Meter;

/// The exact solver, [`Tiny`], gives up on a side after this much work for each vertex. That keeps folding linear in time, and
/// leaves hard sides to the other techniques.
const WORK_PER_SIDE_VERTEX: usize = 4000;

/// A vertex on the path of the depth-first search.
struct DfsFrame {
    vertex: Vertex,
    /// The position in the vertex's adjacency array at which the search goes on.
    next_neighbour: usize,
    /// The low point: the earliest visit time of a vertex that is adjacent to this vertex's subtree.
    low: u32,
    /// Where the subtree begins in the stack `not_folded`.
    subtree_start: usize,
    /// Whether a side in the subtree was too large or too hard. No side that contains it is tried.
    holds_unfoldable_side: bool,
}

/// What it takes to undo a fold.
#[derive(Clone, Debug)]
pub(super) struct Fold {
    anchor: Vertex,
    /// The vertex of the side that stays in the graph, to stand for the whole side.
    leaf: Vertex,
    side: List<Vertex>,
    /// The best vertices to keep in each of the three cases, as bit masks of indices into `side`.
    kept_without_anchor: u64,
    kept_with_anchor: u64,
    kept_apart_from_anchor: u64,
}

impl Fold {
    /// Sets the fates of the side, from the fates of the anchor and the leaf.
    pub fn unfold(&self, deleted: &mut [bool]) {
        let kept = match [self.anchor, self.leaf].map(|vertex| deleted[vertex as usize]) {
            [true, _] => self.kept_without_anchor,
            [false, false] => self.kept_with_anchor,
            [false, true] => self.kept_apart_from_anchor,
        };
        for (index, &vertex) in self.side.iter().enumerate() {
            deleted[vertex as usize] = kept >> index & 1 == 0;
        }
    }
}

impl<W: Weight> Reducer<'_, W> {
    /// Folds in one depth-first search, from the inside out. So a large side is still folded if it is small once its inner
    /// sides have become leaves.
    pub fn fold_small_sides(&mut self, meter: &mut Meter) {
        let (mut tiny, mut visit_times) = (Tiny::default(), List::filled(self.graph.order(), NONE));
        // A side that holds the root of the search is folded only with its whole component. So the roots are vertices of
        // high degree, which are seldom in a small side.
        for &root in self.graph.by_degree().iter().rev() {
            if self.contains(root) && visit_times[root as usize] == NONE && meter.is_running() {
                self.fold_component(root, &mut visit_times, &mut tiny, meter);
            }
        }
    }

    /// The depth-first search of one component. `visit_times` is [`NONE`] for a vertex that has not been visited.
    fn fold_component(
        &mut self,
        root: Vertex,
        visit_times: &mut [u32],
        tiny: &mut Tiny<W>,
        meter: &mut Meter,
    ) {
        // `not_folded` is a stack of the visited vertices that no fold has taken. The subtree of each frame is a suffix of it.
        let (mut path, mut not_folded) = (List::<DfsFrame>::new(), List::new());
        let (mut entering, mut clock) = (Some(root), 0);
        while meter.is_running() {
            if let Some(vertex) = entering {
                let subtree_start = not_folded.len();
                path.push(DfsFrame {
                    vertex,
                    next_neighbour: 0,
                    low: clock,
                    subtree_start,
                    holds_unfoldable_side: false,
                });
                if self.graph.outgrows_cache() {
                    for &other in self.graph.neighbours(vertex) {
                        prefetch(&self.summaries[other as usize]);
                        prefetch(&visit_times[other as usize]);
                        self.graph.prefetch_start(other);
                    }
                }
                not_folded.push(vertex);
                visit_times[vertex as usize] = clock;
                clock += 1;
                meter.charge(30 + 3 * self.graph.degree(vertex));
            }
            let Some(frame) = path.last_mut() else { return };
            entering = self.next_child(frame, visit_times);
            if entering.is_none()
                && let Some(child) = path.pop()
            {
                let parent = path.last_mut();
                let anchor = parent.as_ref().map(|parent| parent.vertex);
                // The finished subtree is a side if it has no edge past its parent. The root's subtree is the whole component.
                let is_side = anchor.is_none_or(|anchor| child.low >= visit_times[anchor as usize]);
                let mut is_unfoldable = child.holds_unfoldable_side;
                if is_side && !is_unfoldable {
                    is_unfoldable = !self.fold_subtree(
                        anchor,
                        &mut not_folded,
                        child.subtree_start,
                        tiny,
                        meter,
                    );
                }
                if let Some(parent) = parent {
                    parent.low = parent.low.min(child.low);
                    parent.holds_unfoldable_side |= is_unfoldable;
                }
            }
        }
    }

    /// The next unvisited neighbour of the frame's vertex. Visited neighbours on the way lower the frame's low point.
    ///
    /// A fold may have deleted the frame's vertex as its anchor, and the search still goes on through it. That is safe: the
    /// search then sees a graph with more vertices, and a side of that graph is also cut off in the true graph.
    fn next_child(&self, frame: &mut DfsFrame, visit_times: &[u32]) -> Option<Vertex> {
        for &other in &self.graph.neighbours(frame.vertex)[frame.next_neighbour..] {
            frame.next_neighbour += 1;
            if self.contains(other) {
                if visit_times[other as usize] == NONE {
                    return Some(other);
                }
                frame.low = frame.low.min(visit_times[other as usize]);
            }
        }
        None
    }

    /// Folds the side `not_folded[start..]`, and replaces it in `not_folded` by its leaf, if it leaves one. Returns false if the
    /// side is too large or too hard.
    fn fold_subtree(
        &mut self,
        anchor: Option<Vertex>,
        not_folded: &mut List<Vertex>,
        start: usize,
        tiny: &mut Tiny<W>,
        meter: &mut Meter,
    ) -> bool {
        if not_folded.len() - start >= TINY_ORDER {
            return false;
        }
        let anchor = anchor.filter(|&anchor| self.contains(anchor));
        let side: List<Vertex> =
            not_folded[start..].iter().copied().filter(|&vertex| self.contains(vertex)).collect();
        // Nothing is left of the side, or it is a leaf already.
        if side.is_empty() || side.len() == 1 && anchor.is_some() {
            return true;
        }
        self.load_side(&side, anchor, tiny, meter);
        let leaf = self.fold_side(side, anchor, tiny);
        meter.charge(tiny.work());
        let Some(leaf) = leaf else { return false };
        not_folded.truncate(start);
        not_folded.extend(leaf);
        true
    }

    /// Loads the side and the anchor into the exact solver. A vertex of the side has its index in `side`. The anchor has the
    /// next index, and the weight zero.
    fn load_side(
        &mut self,
        side: &[Vertex],
        anchor: Option<Vertex>,
        tiny: &mut Tiny<W>,
        meter: &mut Meter,
    ) {
        for (index, &vertex) in (0..).zip(side.iter().chain(&anchor)) {
            self.marks[vertex as usize] = index;
        }
        let mut rows = [0u64; TINY_ORDER];
        for (index, &vertex) in side.iter().enumerate() {
            for other in self.neighbours(vertex) {
                let other_index = self.marks[other as usize];
                assert!(other_index != NONE, "only the anchor joins a side to the rest");
                rows[index] |= 1 << other_index;
                rows[other_index as usize] |= 1 << index;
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

    /// Solves the loaded side, and changes the graph. Returns `Some(Some(leaf))` if a leaf now stands for the side, and
    /// `Some(None)` if the side is gone. If the solver runs out of work, returns `None` and changes nothing.
    fn fold_side(
        &mut self,
        side: List<Vertex>,
        anchor: Option<Vertex>,
        tiny: &mut Tiny<W>,
    ) -> Option<Option<Vertex>> {
        let (anchor_index, whole_side) = (side.len(), (1 << side.len()) - 1);
        let without_anchor = tiny.best(whole_side)?;
        let (Some(anchor), Some(leaf_index)) =
            (anchor, members(tiny.neighbours(anchor_index)).next())
        else {
            // The side has no anchor, or no edge to it, so it is solved outright.
            if without_anchor.members != whole_side {
                self.log_proof_step(Rule::Solve, side.iter().copied());
            }
            self.remove_solved(&side, &without_anchor);
            return Some(None);
        };
        let with_anchor = tiny.best_with(anchor_index, whole_side | 1 << anchor_index)?;
        // `A − B`: what the side loses at least if the anchor is kept. An anchor that weighs no more than that is deleted.
        let toll = without_anchor.weight.minus(&with_anchor.weight);
        // Any neighbour of the anchor can be the leaf, since the rest of the side is removed.
        let leaf = side[leaf_index];
        let proof_vertices =
            [anchor, leaf].into_iter().chain(side.iter().copied().filter(|&other| other != leaf));
        if self.weights[anchor as usize] <= toll {
            self.log_proof_step(Rule::Fold, proof_vertices);
            self.delete(anchor);
            self.remove_solved(&side, &without_anchor);
            return Some(None);
        }
        let apart = tiny.best(whole_side & !tiny.neighbours(anchor_index))?;
        self.log_proof_step(Rule::Fold, proof_vertices);
        let total = W::total(side.iter().map(|&vertex| &self.weights[vertex as usize]));
        self.offset += &total.minus(&with_anchor.weight);
        self.weights[anchor as usize] -= &toll;
        self.weights[leaf as usize] = with_anchor.weight.minus(&apart.weight);
        debug_assert!(!toll.is_negative() && !self.weights[leaf as usize].is_negative());
        side.iter().filter(|&&vertex| vertex != leaf).for_each(|&vertex| self.remove(vertex));
        self.log_undo(Undo::Fold(crate::host::memory::boxed(Fold {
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

    /// Takes the side out of the graph, and deletes the vertices that are not in `kept`.
    fn remove_solved(&mut self, side: &[Vertex], kept: &Choice<W>) {
        for (index, &vertex) in side.iter().enumerate() {
            if kept.members >> index & 1 == 1 { self.remove(vertex) } else { self.delete(vertex) }
        }
    }
}
