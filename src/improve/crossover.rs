//! Partition crossover: the best of two solutions, island by island.
//!
//! Take the subgraph on the vertices that at least one of the solutions keeps. An *island* is a component of that subgraph in
//! which the solutions differ. No edge joins two components, so each island can follow whichever solution keeps more weight in
//! it. The result is a solution, and no dearer than either.

use crate::base::cost::Weight;
use crate::base::graph::{Adjacency, Vertex, Weighted};
use crate::host::memory::List;

/// Lists the islands of two solutions, in the order of the least vertex at which the solutions differ in each.
pub(crate) struct Islands {
    /// For each vertex, whether a solution keeps it and no island so far holds it.
    is_unvisited: List<bool>,
    /// The vertex at which the scan for a difference goes on.
    next_seed: usize,
    /// The last island, which is also the queue of its breadth-first search.
    island: List<Vertex>,
}

impl Islands {
    pub fn new(first: &[bool], second: &[bool]) -> Self {
        let is_unvisited =
            first.iter().zip(second).map(|(&ours, &theirs)| !(ours && theirs)).collect();
        Self { is_unvisited, next_seed: 0, island: List::new() }
    }

    /// The vertices of the next island. Between calls, the caller may change the solutions inside the islands that it has been
    /// given.
    pub fn next(
        &mut self,
        graph: &Adjacency,
        first: &[bool],
        second: &[bool],
    ) -> Option<&[Vertex]> {
        let Self { is_unvisited, next_seed, island } = self;
        let seed = (*next_seed..first.len())
            .find(|&seed| first[seed] != second[seed] && std::mem::take(&mut is_unvisited[seed]))?;
        *next_seed = seed + 1;
        island.refill([seed as Vertex]);
        let mut next = 0;
        while let Some(&vertex) = island.get(next) {
            let neighbours = graph.neighbours(vertex).iter().copied();
            island.extend(
                neighbours
                    .filter(|&neighbour| std::mem::take(&mut is_unvisited[neighbour as usize])),
            );
            next += 1;
        }
        Some(island)
    }
}

/// Copies into `best` each island in which `other` is no dearer. Returns the weight saved.
pub(crate) fn cross_over<W: Weight>(problem: &Weighted<W>, best: &mut [bool], other: &[bool]) -> W {
    let (mut islands, mut saved) = (Islands::new(best, other), W::zero());
    while let Some(island) = islands.next(&problem.graph, best, other) {
        let mut saving = W::zero();
        for index in island.iter().map(|&vertex| vertex as usize) {
            match (best[index], other[index]) {
                (true, false) => saving += &problem.weights[index],
                (false, true) => saving -= &problem.weights[index],
                _ => {}
            }
        }
        if !saving.is_negative() {
            saved += &saving;
            island.iter().for_each(|&vertex| best[vertex as usize] = other[vertex as usize]);
        }
    }
    saved
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Small, flags, mask};

    #[test]
    fn the_child_is_a_solution_and_no_dearer_than_its_parents() {
        let mut rng = fastrand::Rng::with_seed(13);
        let mut beats_both = 0;
        for _ in 0..3000 {
            let small = Small::random_whole(&mut rng, 11);
            let (problem, solutions) = (small.weighted(), small.minimal_solutions(small.all()));
            let [first, second] =
                [(); 2].map(|()| flags(*rng.choice(&solutions).unwrap(), small.order()));
            let mut child = first.clone();
            let saved = cross_over(&problem, &mut child, &second);
            assert!(small.is_cluster(!mask(&child)));
            let [first, second, child] =
                [first, second, child].map(|deleted| problem.weight_of(&deleted));
            assert!(child == first - saved && child <= first.min(second));
            beats_both += usize::from(child < first.min(second));
        }
        assert!(beats_both > 10, "{beats_both}");
    }
}
