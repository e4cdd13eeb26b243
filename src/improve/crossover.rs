//! The best of two solutions, island by island.
//!
//! No edge joins two components of the vertices that either solution keeps. So each such *island* can
//! follow whichever solution keeps more weight in it, and the result is no dearer than both.

use crate::base::cost::Weight;
use crate::base::graph::{Vertex, Weighted};
use crate::host::memory::List;

/// Copies into `best` each island in which `other` is no dearer. Returns the weight saved.
pub(crate) fn cross_over<W: Weight>(problem: &Weighted<W>, best: &mut [bool], other: &[bool]) -> W {
    let mut is_open: List<bool> =
        best.iter().zip(other).map(|(&ours, &theirs)| !(ours && theirs)).collect();
    let mut island = List::<Vertex>::new();
    let mut saved = W::zero();
    for seed in problem.graph.vertices() {
        if best[seed as usize] == other[seed as usize]
            || !std::mem::take(&mut is_open[seed as usize])
        {
            continue;
        }
        island.refill([seed]);
        let (mut next, mut saving) = (0, W::zero());
        while let Some(&vertex) = island.get(next) {
            let index = vertex as usize;
            match (best[index], other[index]) {
                (true, false) => saving += &problem.weights[index],
                (false, true) => saving -= &problem.weights[index],
                _ => {}
            }
            let neighbours = problem.graph.neighbours(vertex).iter().copied();
            island.extend(
                neighbours.filter(|&neighbour| std::mem::take(&mut is_open[neighbour as usize])),
            );
            next += 1;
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
