//! The best of two solutions, island by island.
//!
//! No edge joins two components of the vertices that either solution keeps. So each such *island* can
//! follow whichever solution keeps more weight in it, and the result is no dearer than both.

use crate::base::cost::Weight;
use crate::base::graph::{Adjacency, Vertex, Weighted};
use crate::host::memory::List;

/// A search for the islands in which two solutions differ, by their least such vertices.
pub(crate) struct Islands {
    /// Kept by either solution, and in no island so far.
    is_open: List<bool>,
    next_seed: usize,
    island: List<Vertex>,
}

impl Islands {
    pub fn new(first: &[bool], second: &[bool]) -> Self {
        let is_open = first.iter().zip(second).map(|(&ours, &theirs)| !(ours && theirs)).collect();
        Self { is_open, next_seed: 0, island: List::new() }
    }

    /// The solutions may have changed inside the islands that were already found.
    pub fn next(
        &mut self,
        graph: &Adjacency,
        first: &[bool],
        second: &[bool],
    ) -> Option<&[Vertex]> {
        let Self { is_open, next_seed, island } = self;
        let seed = (*next_seed..first.len())
            .find(|&seed| first[seed] != second[seed] && std::mem::take(&mut is_open[seed]))?;
        *next_seed = seed + 1;
        island.refill([seed as Vertex]);
        let mut next = 0;
        while let Some(&vertex) = island.get(next) {
            let neighbours = graph.neighbours(vertex).iter().copied();
            island.extend(
                neighbours.filter(|&neighbour| std::mem::take(&mut is_open[neighbour as usize])),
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
