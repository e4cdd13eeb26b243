//! A minimal solution under new fixings, at a cost that depends only on the surroundings of the changes.
//!
//! A deleted vertex fits if its kept neighbours are one whole cluster, or none. So a vertex that did not fit can come to
//! fit only if a cluster beside it has lost a member.

use std::cell::Cell;

use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::List;
use crate::solve::api::options::Options;

/// A repair gives up after this many steps, and as many more as a few passes over the graph take.
const BASE_STEPS: usize = 10_000;

/// `solution` is minimal but for the `released` vertices, which were fixed as deleted. `None` if the fixings of `options`
/// conflict, or if hubs make the repair slower than a solve from the start.
pub(super) fn repair(
    graph: &Adjacency,
    solution: &[bool],
    options: &Options,
    released: impl Iterator<Item = Vertex>,
) -> Option<List<bool>> {
    let (deleted, candidates) = (solution.into(), released.collect());
    let mut state = Repair { graph, deleted, candidates, steps: Cell::new(0) };
    for &vertex in &options.delete {
        state.evict(vertex)?;
    }
    let wrongly_deleted: List<Vertex> =
        options.keep.iter().copied().filter(|&it| state.deleted[it as usize]).collect();
    let (mut is_fixed_kept, mut is_fixed_deleted) =
        (List::filled(graph.order(), false), List::filled(graph.order(), false));
    options.keep.iter().for_each(|&vertex| is_fixed_kept[vertex as usize] = true);
    options.delete.iter().for_each(|&vertex| is_fixed_deleted[vertex as usize] = true);
    for vertex in wrongly_deleted {
        // The cluster that the vertex joins then has only fixed members, all of which must be its neighbours.
        for &neighbour in graph.neighbours(vertex) {
            let mates: List<Vertex> = match is_fixed_kept[neighbour as usize] {
                true if !state.deleted[neighbour as usize] => {
                    state.kept_around(neighbour).collect()
                }
                _ => List::from_iter([neighbour]),
            };
            mates
                .into_iter()
                .filter(|&it| !is_fixed_kept[it as usize])
                .try_for_each(|it| state.evict(it))?;
        }
        if is_fixed_deleted[vertex as usize] || !state.try_keep(vertex)? {
            return None;
        }
    }
    let mut candidates = std::mem::take(&mut state.candidates);
    candidates.sort_unstable();
    candidates.drop_repeats();
    candidates
        .into_iter()
        .filter(|&it| !is_fixed_deleted[it as usize])
        .try_for_each(|it| state.try_keep(it).map(drop))?;
    Some(state.deleted)
}

/// What is not `deleted` is disjoint cliques at all times.
struct Repair<'g> {
    graph: &'g Adjacency,
    deleted: List<bool>,
    /// The vertices that may have come to fit, with repeats.
    candidates: List<Vertex>,
    steps: Cell<usize>,
}

impl Repair<'_> {
    fn kept_around(&self, vertex: Vertex) -> impl Iterator<Item = Vertex> + Clone {
        let neighbours = self.graph.neighbours(vertex).iter().copied();
        neighbours
            .inspect(|_| self.steps.update(|steps| steps + 1))
            .filter(|&other| !self.deleted[other as usize])
    }

    fn has_steps_left(&self) -> bool {
        self.steps.get() + self.candidates.len() < BASE_STEPS + 4 * self.graph.size()
    }

    /// A vertex that then fits is adjacent to the evicted one, or to all that is left of its cluster.
    fn evict(&mut self, vertex: Vertex) -> Option<()> {
        if std::mem::replace(&mut self.deleted[vertex as usize], true) {
            return Some(());
        }
        let mate = self.kept_around(vertex).next();
        self.candidates.push(vertex);
        for centre in mate.into_iter().chain([vertex]) {
            self.candidates.extend_from_slice(self.graph.neighbours(centre));
        }
        self.has_steps_left().then_some(())
    }

    /// Tells whether `vertex` is kept now.
    fn try_keep(&mut self, vertex: Vertex) -> Option<bool> {
        let fits = !self.deleted[vertex as usize] || {
            let mut own = self.kept_around(vertex);
            // The least kept neighbour is the least of its cluster, if that is whole.
            own.next().is_none_or(|least| own.eq(self.kept_around(least)))
        };
        self.deleted[vertex as usize] &= !fits;
        self.has_steps_left().then_some(fits)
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
            let [earlier, keep, delete] = [(); 3].map(|()| rng.u32(..) & rng.u32(..) & small.all());
            let delete = delete & (!keep | rng.u32(..) & rng.u32(..) & rng.u32(..));
            let last =
                rng.choice(small.minimal_solutions(small.all() & !earlier)).unwrap() | earlier;
            let options =
                Options { keep: members(keep), delete: members(delete), ..Options::default() };
            let released = members(earlier & !delete).into_iter();
            let repaired =
                repair(&small.adjacency(), &flags(last, small.order()), &options, released);
            assert_eq!(
                repaired.is_some(),
                keep & delete == 0 && small.is_cluster(keep),
                "{small:?}"
            );
            outcomes[usize::from(repaired.is_some())] += 1;
            if let Some(deleted) = repaired.as_deref().map(mask) {
                assert!(deleted & keep == 0 && deleted & delete == delete);
                assert!(
                    small.minimal_solutions(small.all() & !delete).contains(&(deleted ^ delete)),
                    "{small:?}"
                );
            }
        }
        assert!(outcomes.iter().all(|&count| count > 200), "{outcomes:?}");
    }
}
