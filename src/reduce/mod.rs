//! Reductions that are valid with weights. They only remove vertices and move weight, so what is
//! left is an induced subgraph.

mod isolation;
mod pendants;
mod reducer;
mod twins;

use crate::control::Meter;
use crate::cost::Weight;
use crate::graph::{Adjacency, Vertex, Weighted};
use crate::memory::List;
use reducer::Reducer;

/// The rules that scan neighbourhoods get this many passes, which keeps the time linear.
const MAX_PASSES: usize = 12;

/// The optimum of the original graph is that of the kernel plus `offset`.
#[derive(Clone, Debug)]
pub(crate) struct Reduction<W> {
    pub offset: W,
    /// The original of each vertex of the kernel, ascending.
    pub originals: List<Vertex>,
    original_order: usize,
    log: List<Undo>,
}

/// How to settle a removed vertex, given those that were removed later. Others are kept.
#[derive(Clone, Copy, Debug)]
enum Undo {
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

/// Applies the rules until none fits or the meter stops, and returns the kernel.
pub(crate) fn reduce<W: Weight>(
    graph: &Adjacency,
    weights: List<W>,
    meter: &mut Meter,
) -> (Weighted<W>, Reduction<W>) {
    let mut reducer = Reducer::new(graph, weights);
    for _ in 0..MAX_PASSES {
        let removed_before = reducer.removed_count;
        for vertex in graph.vertices() {
            if !meter.is_running() {
                break;
            }
            while let Some(low) = reducer.next_pendant() {
                reducer.fold_pendant(low);
            }
            if reducer.take_change(vertex) {
                reducer.merge_twins(vertex);
                reducer.isolate_clique(vertex);
                meter.charge(20 + 4 * graph.degree(vertex));
            }
        }
        if reducer.removed_count == removed_before {
            break;
        }
    }
    meter.charge(30 * graph.order() + 10 * graph.edge_count());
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

impl<W> Reduction<W> {
    /// A solution of the original graph, at most `offset` dearer than this one of the kernel.
    pub fn lift(&self, kernel_deleted: &[bool]) -> List<bool> {
        let mut deleted = List::filled(self.original_order, false);
        for (&original, &is_deleted) in self.originals.iter().zip(kernel_deleted) {
            deleted[original as usize] = is_deleted;
        }
        for undo in self.log.iter().rev() {
            match *undo {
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

    /// For each original vertex, the vertex of the kernel whose fate it shares, if there is one.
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

    /// What a solution of the original graph does in the kernel, which is a solution there.
    pub fn restrict(&self, deleted: &[bool]) -> List<bool> {
        self.originals.iter().map(|&original| deleted[original as usize]).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Halt;
    use crate::cost::Cost;
    use crate::testing::{Small, flags, mask};

    /// The optimum is kept, and every solution of the kernel, minimal or not, lifts within the offset.
    fn assert_equivalent(
        small: &Small,
        (kernel, reduction): (Weighted<i64>, Reduction<i64>),
    ) -> bool {
        let (reduced, offset) =
            (Small::from_weighted(&kernel), Cost::from(reduction.offset as u64));
        assert_eq!(&reduced.optimum() + &offset, small.optimum(), "{small:?}");
        assert!(kernel.weights.iter().all(|&weight| weight > 0));
        for deleted in (0..=reduced.all()).filter(|deleted| reduced.is_cluster(!deleted)) {
            let lifted = mask(&reduction.lift(&flags(deleted, reduced.order())));
            assert!(small.is_cluster(!lifted), "{small:?}");
            assert!(small.cost_of(lifted) <= &reduced.cost_of(deleted) + &offset, "{small:?}");
        }
        reduced.order() < small.costs.iter().filter(|cost| **cost != Cost::ZERO).count()
    }

    fn assert_valid_alone(rule: fn(&mut Reducer<i64>, Vertex)) {
        let mut rng = fastrand::Rng::with_seed(10);
        let mut fired = 0;
        for _ in 0..2500 {
            let small = Small::random_whole(&mut rng, 9);
            let graph = small.adjacency();
            let mut reducer = Reducer::new(&graph, small.weights());
            for vertex in graph.vertices().filter(|&vertex| graph.degree(vertex) > 0) {
                if reducer.contains(vertex) {
                    rule(&mut reducer, vertex);
                }
            }
            fired += usize::from(assert_equivalent(&small, reducer.finish()));
        }
        assert!(fired > 300, "{fired}");
    }

    #[test]
    fn merging_twins_is_valid() {
        assert_valid_alone(|reducer, vertex| reducer.merge_twins(vertex));
    }

    #[test]
    fn folding_pendants_is_valid() {
        assert_valid_alone(|reducer, vertex| reducer.fold_pendant(vertex));
    }

    #[test]
    fn isolating_cliques_is_valid() {
        assert_valid_alone(|reducer, vertex| reducer.isolate_clique(vertex));
    }

    #[test]
    fn all_rules_together_are_valid() {
        let mut rng = fastrand::Rng::with_seed(11);
        for _ in 0..2500 {
            let small = Small::random_whole(&mut rng, 11);
            let reduced =
                reduce(&small.adjacency(), small.weights(), &mut Halt::default().meter(u64::MAX));
            assert_equivalent(&small, reduced);
        }
    }

    #[test]
    fn nothing_is_left_of_a_tree() {
        let mut rng = fastrand::Rng::with_seed(12);
        let edges: Vec<_> = (1..2000)
            .map(|vertex: u32| [vertex, rng.u32(vertex.saturating_sub(9)..vertex)])
            .collect();
        let weights = (0..2000).map(|_| rng.i64(1..50)).collect();
        let (kernel, _) = reduce(
            &Adjacency::from_edges(2000, &edges),
            weights,
            &mut Halt::default().meter(u64::MAX),
        );
        assert_eq!(kernel.order(), 0);
    }
}
