//! [`islands`], which lets a caller mix two solutions, for instance to meet side constraints of its own.
//!
//! Take the subgraph on the vertices that at least one of the solutions keeps. An island is the set of vertices on which the
//! solutions differ in one component of that subgraph. It need not be connected by itself: a vertex that both keep may link it.
//!
//! A *mixture* follows one of the solutions in each component. Each of its clusters lies in one component, and so is a cluster
//! of that solution. A mixture is therefore a solution too, for one limit or for two.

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
    // `guard` turns a failed allocation into an error.
    guard(|| {
        // For each vertex, whether the solution deletes it.
        let (first, second) = (graph.marks(first)?, graph.marks(second)?);
        let differs = |&vertex: &Vertex| first[vertex as usize] != second[vertex as usize];
        let (mut components, mut found) = (Islands::new(&first, &second), List::new());
        // `Islands` gives whole components, with the vertices that both keep. It skips those without a difference, and orders
        // the others by their least differing vertex, which is the order that is promised above.
        while let Some(component) = components.next(graph.adjacency(), &first, &second) {
            let mut island: List<_> = component.iter().copied().filter(differs).collect();
            island.sort_unstable();
            found.push(island.into_vec());
        }
        Ok(found.into_vec())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Small, members, set_of};

    /// Sets are bit masks here: `members` lists the bits of a mask, and `set_of` makes a mask of a list.
    #[test]
    fn every_choice_of_islands_is_a_solution_and_all_of_them_give_the_other() {
        let (mut rng, mut with_several_islands) = (fastrand::Rng::with_seed(62), 0);
        for _ in 0..2000 {
            let small = Small::random(&mut rng, 12);
            let solutions = small.minimal_solutions(small.all());
            // A minimal solution, with about a quarter of the other vertices deleted too.
            let mut any_solution = || {
                let needless = rng.u32(..) & rng.u32(..) & small.all();
                rng.choice(&solutions).unwrap() | needless
            };
            let [first, second] = [any_solution(), any_solution()];
            let found = islands(&small.graph(), &members(first), &members(second)).unwrap();
            assert!(found.is_sorted() && found.iter().all(|island| island.is_sorted()));
            let sets: Vec<_> = found.iter().map(|island| set_of(island)).collect();
            // The islands divide the difference among them. A sum, unlike a union, counts a repeated vertex twice.
            assert_eq!(sets.iter().sum::<u32>(), first ^ second);
            for choice in 0..1u32 << sets.len() {
                let chosen = members(choice).into_iter().map(|island| sets[island as usize]);
                // Flipping an island's bits makes it follow `second`.
                let deleted = chosen.fold(first, |mixed, set| mixed ^ set);
                let kept = !deleted;
                assert!(small.is_cluster(kept));
            }
            with_several_islands += usize::from(sets.len() > 1);
        }
        // Only several islands allow a mixture that is neither solution, so a tenth of the cases must have several.
        assert!(with_several_islands > 200, "{with_several_islands}");
    }

    #[test]
    fn a_set_that_is_no_solution_is_refused() {
        let path = Graph::from_edges(3, &[[0, 1], [1, 2]]).unwrap();
        let message = islands(&path, &[1], &[]).unwrap_err().to_string();
        assert_eq!(message, "the second set is no solution: it leaves [0, 1, 2] in one cluster");
    }
}
