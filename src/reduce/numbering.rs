//! Renumbers a graph in breadth-first order. Neighbours then have close numbers, so later passes find their data in the cache.

use super::Reduction;
use crate::base::cost::Weight;
use crate::base::graph::{Adjacency, Jagged, Vertex};
use crate::host::memory::List;
use crate::work::control::{Meter, Stopped};

const UNSEEN: Vertex = Vertex::MAX;

/// A renumbered graph. It has no type of weight yet, so it can be made before the weights are chosen.
pub(crate) struct Numbered {
    graph: Adjacency,
    /// For each vertex of `graph`, its number in the input.
    originals: List<Vertex>,
    original_order: usize,
}

impl Numbered {
    /// The renumbered graph, and the way back to the input. A lifted solution deletes no vertex that `renumber` dropped.
    pub fn into_graph_and_reduction<W: Weight>(self) -> (Adjacency, Reduction<W>) {
        (self.graph, Reduction::renumbering(self.originals, self.original_order))
    }
}

/// Drops the isolated vertices, and the vertices marked in `is_left_out`, which must be whole components.
pub(crate) fn renumber(
    graph: &Adjacency,
    is_left_out: &[bool],
    meter: &mut Meter,
) -> Result<Numbered, Stopped> {
    let mut new_numbers = List::filled(graph.order(), UNSEEN);
    let mut originals = List::with_capacity(graph.order());
    let (mut rows, mut row) =
        (Jagged::with_capacity(graph.order(), 2 * graph.edge_count()), List::new());
    for seed in
        graph.vertices().filter(|&seed| graph.degree(seed) > 0 && !is_left_out[seed as usize])
    {
        if new_numbers[seed as usize] == UNSEEN {
            new_numbers[seed as usize] = originals.len() as Vertex;
            originals.push(seed);
        }
        // `originals` is also the queue of the search: the first vertex without a row is the next to visit.
        while let Some(&vertex) = originals.get(rows.len()) {
            graph.prefetch_along(|ahead| originals.get(rows.len() + ahead).copied());
            row.refill(graph.neighbours(vertex).iter().map(|&other| new_numbers[other as usize]));
            for (number, &other) in row.iter_mut().zip(graph.neighbours(vertex)) {
                if *number == UNSEEN {
                    *number = originals.len() as Vertex;
                    new_numbers[other as usize] = *number;
                    originals.push(other);
                }
            }
            row.sort_unstable();
            rows.push(row.iter().copied());
            meter.spend(30 + 10 * row.len())?;
        }
    }
    Ok(Numbered {
        graph: Adjacency::from_sorted_rows(rows),
        originals,
        original_order: graph.order(),
    })
}
