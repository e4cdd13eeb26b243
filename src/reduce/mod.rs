//! Reductions: rules that shrink a weighted graph, and change its optimum only by a known offset.
//!
//! Each stage returns a smaller graph and a [`Reduction`], which lifts a solution of that graph back to the stage's input.
//! `solve/pipeline/reduced.rs` runs the stages in this order:
//!
//! - `numbering.rs` renumbers the vertices for the cache.
//! - `near_cliques.rs` replaces each near-clique by an instance of vertex cover.
//! - The [`Reducer`] applies the rules of `twins.rs`, `pendants.rs`, `isolation.rs` and `folding.rs`. These only remove
//!   vertices and move weight, so they leave an induced subgraph. Branch and reduce runs all but folding at each node.
//!
//! A new rule is a method of [`Reducer`] in a file of its own. It logs an [`Undo`] for the lifting, and a step for the proof.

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
    /// For each vertex of the reduced graph, the original vertex that it stands for. Near-cliques give some originals two such
    /// *images*. An original is deleted if any of its images is.
    originals: List<Vertex>,
    original_order: usize,
    /// In the order in which the rules were applied.
    undo_log: List<Undo>,
    /// The proof steps of the rules, in the numbering of the original graph.
    pub steps: Steps,
}

/// How to decide the fate of removed vertices, once the fates of all vertices that outlasted them are known. A removed vertex
/// without an entry is kept.
#[derive(Debug)]
enum Undo {
    /// A small piece of the graph that hangs on one cut vertex was replaced by a leaf.
    Fold(Box<Fold>),
    Delete(Vertex),
    /// `twin` has the fate of `representative`.
    Twin {
        twin: Vertex,
        representative: Vertex,
    },
    /// `vertex` is deleted exactly if `anchor` is kept.
    Opposite {
        vertex: Vertex,
        anchor: Vertex,
    },
    /// `tip` was removed from the pendant path `anchor`, `middle`, `tip`, and its weight was taken off the other two. The lifted
    /// solution deletes exactly one of the three.
    Tail {
        anchor: Vertex,
        middle: Vertex,
        tip: Vertex,
    },
}

/// Applies the rules for twins, pendants and isolation as [`Reducer::apply_rules`] does, and returns the reduced graph.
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
        if reducer.contains(vertex) {
            reducer.merge_twins(vertex);
        }
    }
    reducer.finish()
}

impl<W: Weight> Reduction<W> {
    /// The reduction of a stage that only maps vertices, with no offset and nothing to undo.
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
            deleted[original as usize] |= is_deleted;
        }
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
                    // A deleted anchor frees the middle, which is kept even if the reduced solution deleted it.
                    deleted[middle as usize] &= !deleted[anchor as usize];
                    deleted[tip as usize] = !deleted[anchor as usize] && !deleted[middle as usize];
                }
            }
        }
        deleted
    }

    /// For each original vertex, the vertex of the reduced graph that stands for it or for its merged twin, if there is one.
    /// Of a vertex's two images, this is the one with the greater number.
    pub fn images(&self) -> List<Option<Vertex>> {
        let mut images = List::filled(self.original_order, None);
        (0..)
            .zip(&self.originals)
            .for_each(|(image, &original)| images[original as usize] = Some(image));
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

    /// Turns `values` for the original vertices into values for the vertices of the reduced graph.
    pub fn restrict<T: Clone>(&self, values: &[T]) -> List<T> {
        self.originals.iter().map(|&original| values[original as usize].clone()).collect()
    }
}
