//! Reductions: rules that shrink a weighted graph, and change its optimum only by a known offset.
//!
//! Each stage returns a reduced graph and a [`Reduction`], which lifts a solution of that graph back to the stage's input.
//! `solve/pipeline/reduced.rs` runs the stages in this order:
//!
//! - `numbering.rs` renumbers the vertices for the cache.
//! - `near_cliques.rs` replaces each near-clique by an instance of vertex cover. It hangs a new leaf on some vertices, and
//!   deleting that leaf counts as deleting the vertex.
//! - The [`Reducer`] applies the rules of `twins.rs`, `pendants.rs`, `isolation.rs` and `folding.rs`. These only remove
//!   vertices and move weight, so they leave an induced subgraph. Only this stage has an offset, and an [`Undo`] log.
//!
//! An *original* is a vertex of a stage's input. Its *images* are the vertices of the stage's output that stand for it: none if
//! it was removed, two if it got a new leaf, and otherwise one.
//!
//! A new rule is a method of [`Reducer`] in a file of its own. It logs an [`Undo`] for the lifting, and a step for the proof.
//! Branch and reduce runs the rules at its nodes too, except for folding.

mod folding;
mod isolation;
mod near_cliques;
mod numbering;
mod pendants;
mod reducer;
#[cfg(test)]
mod tests;
mod twins;

use crate::base::cost::Weight;
use crate::base::graph::{Adjacency, Vertex, Weighted};
use crate::evidence::Steps;
use crate::host::memory::List;
use crate::work::control::Meter;
use folding::Fold;
pub(crate) use near_cliques::replace_near_cliques;
pub(crate) use numbering::{Numbered, renumber};
pub(crate) use reducer::Reducer;

/// The way back from a reduced graph to the original graph, which is the input of the stage.
#[derive(Debug)]
pub(crate) struct Reduction<W> {
    /// The optimum of the original graph, less the optimum of the reduced graph.
    pub offset: W,
    /// For each vertex of the reduced graph, the original whose image it is.
    originals: List<Vertex>,
    original_order: usize,
    /// In the order in which the rules were applied.
    undo_log: List<Undo>,
    /// The proof steps of the rules, in the numbering of the original graph. Empty unless a proof is asked for.
    pub steps: Steps,
}

/// How to decide the fate of removed vertices, once the fates of all vertices that outlasted them are known. A removed vertex
/// without an entry is kept. The file of each rule shows why the result is a solution, and what it costs.
#[derive(Debug)]
enum Undo {
    /// A small piece of the graph that hangs on one cut vertex was removed, except for one vertex, which stays as a leaf.
    Fold(Box<Fold>),
    /// The vertex is deleted, whatever the other fates are.
    Delete(Vertex),
    /// `twin` has the fate of `representative`.
    Twin { twin: Vertex, representative: Vertex },
    /// `vertex` was removed as a leaf of `anchor`. It is deleted exactly if `anchor` is kept.
    Opposite { vertex: Vertex, anchor: Vertex },
    /// `tip` was removed from the pendant path `anchor`, `middle`, `tip`, and its weight moved from each of the other two into
    /// the offset. Lifting leaves exactly one deleted: `anchor` if it is deleted, else `middle` if that is, and else `tip`.
    Tail { anchor: Vertex, middle: Vertex, tip: Vertex },
}

/// Deletes the vertices of weight zero, and applies all rules but folding. [`Reducer::apply_rules`] may stop early, so the result
/// is always valid, but a rule may still apply to it.
pub(crate) fn reduce<W: Weight>(
    graph: &Adjacency,
    weights: List<W>,
    meter: &mut Meter,
) -> (Weighted<W>, Reduction<W>) {
    let mut reducer = Reducer::new(graph, weights);
    reducer.apply_rules(meter);
    reducer.finish()
}

/// Merges true twins and deletes the vertices of weight zero. No other rule is applied.
pub(crate) fn merge_twins<W: Weight>(
    graph: &Adjacency,
    weights: List<W>,
) -> (Weighted<W>, Reduction<W>) {
    let mut reducer = Reducer::new(graph, weights);
    for vertex in graph.vertices() {
        // The vertex is gone if it had the weight zero, which `new` deletes, or was merged into an earlier twin.
        if reducer.contains(vertex) {
            reducer.merge_twins(vertex);
        }
    }
    reducer.finish()
}

impl<W: Weight> Reduction<W> {
    /// The reduction of the first two stages, which only map vertices to their images.
    fn renumbering(originals: List<Vertex>, original_order: usize) -> Self {
        Self {
            offset: W::zero(),
            originals,
            original_order,
            undo_log: List::new(),
            steps: Steps::default(),
        }
    }

    /// Turns a solution of the reduced graph into a solution of the original graph, which is at most `offset` dearer.
    pub fn lift(&self, reduced_deleted: &[bool]) -> List<bool> {
        let mut deleted = List::filled(self.original_order, false);
        for (&original, &is_deleted) in self.originals.iter().zip(reduced_deleted) {
            // An original with two images is deleted if either is.
            deleted[original as usize] |= is_deleted;
        }
        // The last rule is undone first, so each entry reads fates that are already decided.
        for undo in self.undo_log.iter().rev() {
            match *undo {
                Undo::Fold(ref fold) => fold.unfold(&mut deleted),
                Undo::Delete(vertex) => deleted[vertex as usize] = true,
                Undo::Twin { twin, representative } => {
                    deleted[twin as usize] = deleted[representative as usize]
                }
                Undo::Opposite { vertex, anchor } => {
                    deleted[vertex as usize] = !deleted[anchor as usize]
                }
                Undo::Tail { anchor, middle, tip } => {
                    // If the anchor is deleted, the middle and the tip are an isolated edge, so both can be kept.
                    deleted[middle as usize] &= !deleted[anchor as usize];
                    deleted[tip as usize] = !deleted[anchor as usize] && !deleted[middle as usize];
                }
            }
        }
        deleted
    }

    /// For each original, its image. A merged twin gets the image of its representative, and any other removed vertex `None`.
    /// Only the reductions of a [`Reducer`] are asked for this, so no original has two images.
    pub fn images(&self) -> List<Option<Vertex>> {
        let mut images = List::filled(self.original_order, None);
        (0..)
            .zip(&self.originals)
            .for_each(|(image, &original)| images[original as usize] = Some(image));
        // Backwards, since a representative may itself have been merged later.
        for undo in self.undo_log.iter().rev() {
            if let Undo::Twin { twin, representative } = *undo {
                images[twin as usize] = images[representative as usize];
            }
        }
        images
    }

    pub fn originals(&self) -> &[Vertex] {
        &self.originals
    }

    /// Gives each vertex of the reduced graph the value of its original. The values of merged twins are dropped, not added.
    pub fn restrict<T: Clone>(&self, values: &[T]) -> List<T> {
        self.originals.iter().map(|&original| values[original as usize].clone()).collect()
    }
}
