//! A numbering in which neighbours are close, so that later passes find them in the cache.

use super::Reduction;
use crate::base::cost::Weight;
use crate::base::graph::{Adjacency, Jagged, Vertex};
use crate::host::memory::List;
use crate::work::control::{Meter, Stopped};

const UNSEEN: Vertex = Vertex::MAX;

/// A graph in breadth-first order, without its isolated vertices and the components that are left out.
pub(crate) struct Numbered {
    graph: Adjacency,
    originals: List<Vertex>,
    original_order: usize,
}

impl Numbered {
    pub fn into_stage<W: Weight>(self) -> (Adjacency, Reduction<W>) {
        (self.graph, Reduction::renumbering(self.originals, self.original_order))
    }
}

pub(crate) fn renumber(
    graph: &Adjacency,
    is_left_out: &[bool],
    meter: &mut Meter,
) -> Result<Numbered, Stopped> {
    let mut numbers = List::filled(graph.order(), UNSEEN);
    let mut originals = List::with_capacity(graph.order());
    let (mut rows, mut row) =
        (Jagged::with_capacity(graph.order(), 2 * graph.edge_count()), List::new());
    for seed in
        graph.vertices().filter(|&seed| graph.degree(seed) > 0 && !is_left_out[seed as usize])
    {
        if numbers[seed as usize] == UNSEEN {
            numbers[seed as usize] = originals.len() as Vertex;
            originals.push(seed);
        }
        while let Some(&vertex) = originals.get(rows.len()) {
            graph.prefetch_along(|ahead| originals.get(rows.len() + ahead).copied());
            row.refill(graph.neighbours(vertex).iter().map(|&other| numbers[other as usize]));
            for (number, &other) in row.iter_mut().zip(graph.neighbours(vertex)) {
                if *number == UNSEEN {
                    *number = originals.len() as Vertex;
                    numbers[other as usize] = *number;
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
