//! [`islands`], which lets a caller mix two solutions, for instance to meet side constraints of its own.
//!
//! `improve::Islands` finds components among the vertices that at least one solution keeps. No edge joins two components, so
//! each can follow either solution. Only the components in which the solutions differ are listed, in the order of their first
//! difference, and the caller gets only the vertices that differ.

use crate::base::graph::{Graph, Vertex};
use crate::check::{Verdict, check};
use crate::error::{Error, Result};
use crate::host::memory::{List, guard};
use crate::improve::Islands;

/// Splits the vertices that only one of two solutions deletes into *islands*. Each island can follow either
/// solution, whatever the others do, and the result is again a solution. It need not be minimal.
///
/// `first` and `second` list deleted vertices. The vertices of each island ascend, and the islands are in the order of their
/// least vertices. The call fails if either list is no solution.
///
/// ```
/// // Two paths. One solution deletes their middles, and the other an end of each.
/// let graph = cvd::Graph::from_edges(6, &[[0, 1], [1, 2], [3, 4], [4, 5]])?;
/// assert_eq!(cvd::islands(&graph, &[1, 4], &[0, 5])?, [[0, 1], [4, 5]]);
/// # Ok::<(), cvd::Error>(())
/// ```
pub fn islands(graph: &Graph, first: &[Vertex], second: &[Vertex]) -> Result<Vec<Vec<Vertex>>> {
    for (name, deleted) in [("first", first), ("second", second)] {
        if let Verdict::Invalid { path } = check(graph, deleted)? {
            return Err(Error::InvalidArgument(format!(
                "the {name} set is no solution: it leaves {path:?} in one cluster"
            )));
        }
    }
    guard(|| {
        let (first, second) = (graph.marks(first)?, graph.marks(second)?);
        let (mut finder, mut found) = (Islands::new(&first, &second), List::new());
        while let Some(island) = finder.next(graph.adjacency(), &first, &second) {
            let differs = |&vertex: &Vertex| first[vertex as usize] != second[vertex as usize];
            let mut differences: List<_> = island.iter().copied().filter(differs).collect();
            differences.sort_unstable();
            found.push(differences.into_vec());
        }
        Ok(found.into_vec())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Small, members, set_of};

    #[test]
    fn every_choice_of_islands_is_a_solution_and_all_of_them_give_the_other() {
        let (mut rng, mut mixtures) = (fastrand::Rng::with_seed(62), 0);
        for _ in 0..2000 {
            let small = Small::random(&mut rng, 12);
            let solutions = small.minimal_solutions(small.all());
            let mut any_solution = || {
                let needless = rng.u32(..) & rng.u32(..) & small.all();
                rng.choice(&solutions).unwrap() | needless
            };
            let [first, second] = [any_solution(), any_solution()];
            let found = islands(&small.graph(), &members(first), &members(second)).unwrap();
            assert!(found.is_sorted() && found.iter().all(|island| island.is_sorted()));
            let sets: Vec<_> = found.iter().map(|island| set_of(island)).collect();
            // The sets are bit masks, so their sum is their union if they are disjoint.
            assert_eq!(sets.iter().sum::<u32>(), first ^ second);
            for choice in 0..1u32 << sets.len() {
                let chosen = members(choice).into_iter().map(|island| sets[island as usize]);
                assert!(small.is_cluster(!chosen.fold(first, |mixed, set| mixed ^ set)));
            }
            mixtures += usize::from(sets.len() > 1);
        }
        assert!(mixtures > 200, "{mixtures}");
    }

    #[test]
    fn a_set_that_is_no_solution_is_refused() {
        let path = Graph::from_edges(3, &[[0, 1], [1, 2]]).unwrap();
        let message = islands(&path, &[1], &[]).unwrap_err().to_string();
        assert_eq!(message, "the second set is no solution: it leaves [0, 1, 2] in one cluster");
    }
}
