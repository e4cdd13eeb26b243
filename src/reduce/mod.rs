//! Reductions that are valid with weights.
//!
//! The rules of the [`Reducer`] only remove vertices and move weight, so what they leave is an induced
//! subgraph. Numbering and near-cliques make a new graph, and come first.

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

/// The optimum of the original graph is that of the reduced graph plus `offset`.
#[derive(Debug)]
pub(crate) struct Reduction<W> {
    pub offset: W,
    /// The original of each vertex of the reduced graph. It is deleted if any of its images is.
    originals: List<Vertex>,
    original_order: usize,
    log: List<Undo>,
    /// The evidence, in the numbering of the original graph.
    pub steps: Steps,
}

/// How to settle a removed vertex, given those that were removed later. Others are kept.
#[derive(Debug)]
enum Undo {
    Fold(Box<Fold>),
    Delete(Vertex),
    Follow {
        twin: Vertex,
        representative: Vertex,
    },
    /// `vertex` is deleted exactly if `anchor` is kept.
    Oppose {
        vertex: Vertex,
        anchor: Vertex,
    },
    /// The path `anchor`, `middle`, `tip` loses exactly one of them.
    Tail {
        anchor: Vertex,
        middle: Vertex,
        tip: Vertex,
    },
}

/// Applies the rules until none fits or the meter stops, and returns the reduced graph.
pub(crate) fn reduce<W: Weight>(
    graph: &Adjacency,
    weights: List<W>,
    meter: &mut Meter,
) -> (Weighted<W>, Reduction<W>) {
    let mut reducer = Reducer::new(graph, weights);
    reducer.apply_rules(meter);
    reducer.finish()
}

/// Merges true twins and deletes the vertices of weight zero, and no more.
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
    fn renumbering(originals: List<Vertex>, original_order: usize) -> Self {
        Self {
            offset: W::zero(),
            originals,
            original_order,
            log: List::new(),
            steps: Steps::default(),
        }
    }

    /// A solution of the original graph, at most `offset` dearer than this one of the reduced graph.
    pub fn lift(&self, reduced_deleted: &[bool]) -> List<bool> {
        let mut deleted = List::filled(self.original_order, false);
        for (&original, &is_deleted) in self.originals.iter().zip(reduced_deleted) {
            deleted[original as usize] |= is_deleted;
        }
        for undo in self.log.iter().rev() {
            match *undo {
                Undo::Fold(ref fold) => fold.unfold(&mut deleted),
                Undo::Delete(vertex) => deleted[vertex as usize] = true,
                Undo::Follow { twin, representative } => {
                    deleted[twin as usize] = deleted[representative as usize]
                }
                Undo::Oppose { vertex, anchor } => {
                    deleted[vertex as usize] = !deleted[anchor as usize]
                }
                Undo::Tail { anchor, middle, tip } => {
                    deleted[middle as usize] &= !deleted[anchor as usize];
                    deleted[tip as usize] = !deleted[anchor as usize] && !deleted[middle as usize];
                }
            }
        }
        deleted
    }

    /// For each original vertex, the vertex of the reduced graph whose fate it shares, if there is one.
    pub fn images(&self) -> List<Option<Vertex>> {
        let mut images = List::filled(self.original_order, None);
        (0..)
            .zip(&self.originals)
            .for_each(|(image, &original)| images[original as usize] = Some(image));
        for undo in self.log.iter().rev() {
            if let Undo::Follow { twin, representative } = *undo {
                images[twin as usize] = images[representative as usize];
            }
        }
        images
    }

    pub fn originals(&self) -> &[Vertex] {
        &self.originals
    }

    /// For each vertex of the reduced graph, the value of its original.
    pub fn restrict<T: Clone>(&self, values: &[T]) -> List<T> {
        self.originals.iter().map(|&original| values[original as usize].clone()).collect()
    }
}
