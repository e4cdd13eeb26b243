//! Adapts a minimal solution to new fixings by local changes, for `History::answer_at_cutoff`. Apart from a few flags for
//! each vertex, the work depends only on the neighbourhoods of the changes. Costs play no part.
//!
//! A deleted vertex *fits*, and so can be kept, if its kept neighbours are exactly one whole cluster, or if it has none. A solution
//! is *minimal* if no deleted vertex fits, except those that are fixed as deleted. A vertex that did not fit can come to fit only
//! when a cluster next to it loses a member. So to make the result minimal again, it is enough to try the vertices around each
//! *eviction*, the deletion of a kept vertex.

use std::cell::Cell;

use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::List;
use crate::solve::api::Options;

/// A repair gives up after this many *visits* of a neighbour, plus some for each vertex and edge. Past that, the ordinary solve
/// that the caller falls back on is no slower.
const BASE_VISITS: usize = 10_000;
const VISITS_PER_ELEMENT: usize = 4;

/// A minimal solution that obeys the fixings of `options`. The old `solution` must be minimal, except that the `released`
/// vertices were fixed as deleted and may now fit. `None` if the fixings conflict, or if the repair runs out of visits, as it
/// can at hubs.
pub(super) fn repair(
    graph: &Adjacency,
    solution: &[bool],
    options: &Options,
    released: impl Iterator<Item = Vertex>,
) -> Option<List<bool>> {
    let (deleted, candidates) = (solution.into(), released.collect());
    let mut state = Repair { graph, deleted, candidates, visits: Cell::new(0) };
    // The deletions come first. A vertex that is fixed both ways is then among the `wrongly_deleted`, where that is noticed.
    for &vertex in &options.delete {
        state.evict(vertex)?;
    }
    let wrongly_deleted: List<Vertex> =
        options.keep.iter().copied().filter(|&vertex| state.deleted[vertex as usize]).collect();
    let (mut is_fixed_kept, mut is_fixed_deleted) =
        (List::filled(graph.order(), false), List::filled(graph.order(), false));
    options.keep.iter().for_each(|&vertex| is_fixed_kept[vertex as usize] = true);
    options.delete.iter().for_each(|&vertex| is_fixed_deleted[vertex as usize] = true);
    for vertex in wrongly_deleted {
        // This evicts all but the vertices of `keep` from the clusters next to `vertex`. If `vertex` still does not fit,
        // `keep` holds a P3.
        state.make_room(vertex, &is_fixed_kept)?;
        let has_conflict = is_fixed_deleted[vertex as usize] || !state.try_keep(vertex)?;
        if has_conflict {
            return None;
        }
    }
    // All fixings hold now. One pass makes the solution minimal, since keeping a vertex never makes another fit.
    let mut candidates = std::mem::take(&mut state.candidates);
    candidates.sort_unstable();
    candidates.drop_repeats();
    candidates
        .into_iter()
        .filter(|&vertex| !is_fixed_deleted[vertex as usize])
        .try_for_each(|vertex| state.try_keep(vertex).map(drop))?;
    Some(state.deleted)
}

/// The vertices that are not `deleted` form disjoint cliques at all times. A method returns `None` when the visits have run
/// out.
struct Repair<'g> {
    graph: &'g Adjacency,
    deleted: List<bool>,
    /// The vertices that may have come to fit, with repeats.
    candidates: List<Vertex>,
    /// The visits of `kept_around`. It is a `Cell` because `try_keep` runs two of those iterators at once.
    visits: Cell<usize>,
}

impl Repair<'_> {
    /// The kept neighbours of `vertex`, ascending.
    fn kept_around(&self, vertex: Vertex) -> impl Iterator<Item = Vertex> + Clone {
        let neighbours = self.graph.neighbours(vertex).iter().copied();
        neighbours
            .inspect(|_| self.visits.update(|visits| visits + 1))
            .filter(|&other| !self.deleted[other as usize])
    }

    /// Each entry of `candidates` counts as a visit too, since `evict` copies neighbours there without `kept_around`.
    fn has_visits_left(&self) -> bool {
        self.visits.get() + self.candidates.len()
            < BASE_VISITS + VISITS_PER_ELEMENT * self.graph.size()
    }

    /// Evicts until the clusters next to `vertex` hold only vertices that are fixed as kept.
    fn make_room(&mut self, vertex: Vertex, is_fixed_kept: &[bool]) -> Option<()> {
        let graph = self.graph;
        for &neighbour in graph.neighbours(vertex) {
            if !is_fixed_kept[neighbour as usize] {
                self.evict(neighbour)?;
            } else if !self.deleted[neighbour as usize] {
                // The neighbour must stay, so the rest of its cluster gives way.
                let mates: List<Vertex> = self.kept_around(neighbour).collect();
                for mate in mates.into_iter().filter(|&mate| !is_fixed_kept[mate as usize]) {
                    self.evict(mate)?;
                }
            }
        }
        Some(())
    }

    /// Deletes `vertex` if it is kept, and notes the vertices that may fit as a result. Each is adjacent either to `vertex`
    /// or to all that is left of its cluster, so the neighbours of `vertex` and of any one cluster mate include them. `vertex` is
    /// noted too, since it may not have been in anyone's way.
    fn evict(&mut self, vertex: Vertex) -> Option<()> {
        if std::mem::replace(&mut self.deleted[vertex as usize], true) {
            return Some(());
        }
        let mate = self.kept_around(vertex).next();
        self.candidates.push(vertex);
        for centre in mate.into_iter().chain([vertex]) {
            self.candidates.extend_from_slice(self.graph.neighbours(centre));
        }
        self.has_visits_left().then_some(())
    }

    /// Keeps `vertex` if it fits, and returns whether it is kept now.
    fn try_keep(&mut self, vertex: Vertex) -> Option<bool> {
        let fits = !self.deleted[vertex as usize] || {
            let mut kept = self.kept_around(vertex);
            // `kept` is one whole cluster if, after `first`, it has just the cluster mates of `first`. Both lists ascend.
            kept.next().is_none_or(|first| kept.eq(self.kept_around(first)))
        };
        self.deleted[vertex as usize] &= !fits;
        self.has_visits_left().then_some(fits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Small, flags, mask, members};

    #[test]
    fn a_repaired_solution_obeys_the_fixings_and_is_minimal_under_them() {
        let mut rng = fastrand::Rng::with_seed(352);
        let mut outcomes = [0; 2];
        for _ in 0..5000 {
            let small = Small::random(&mut rng, 11);
            // Bit masks of about a quarter of the vertices. `earlier` was fixed as deleted in the last solve. An eighth of the
            // overlap of `keep` and `delete` is left in, so that some fixings conflict.
            let [earlier, keep, delete] = [(); 3].map(|()| rng.u32(..) & rng.u32(..) & small.all());
            let delete = delete & (!keep | rng.u32(..) & rng.u32(..) & rng.u32(..));
            let last =
                rng.choice(small.minimal_solutions(small.all() & !earlier)).unwrap() | earlier;
            let options =
                Options { keep: members(keep), delete: members(delete), ..Options::default() };
            let released = members(earlier & !delete).into_iter();
            let repaired =
                repair(&small.adjacency(), &flags(last, small.order()), &options, released);
            // Graphs this small never run out of visits, so only a conflict makes the repair fail.
            assert_eq!(
                repaired.is_some(),
                keep & delete == 0 && small.is_cluster(keep),
                "{small:?}"
            );
            outcomes[usize::from(repaired.is_some())] += 1;
            if let Some(deleted) = repaired.as_deref().map(mask) {
                assert!(deleted & keep == 0 && deleted & delete == delete);
                // Minimal under the fixings: the other deleted vertices are a minimal solution of the graph without `delete`.
                assert!(
                    small.minimal_solutions(small.all() & !delete).contains(&(deleted ^ delete)),
                    "{small:?}"
                );
            }
        }
        // Both failures and successes were tested often.
        assert!(outcomes.iter().all(|&count| count > 200), "{outcomes:?}");
    }
}
