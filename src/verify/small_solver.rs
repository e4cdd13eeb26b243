//! An exact solver for up to 64 vertices, for the `solve` and `fold` steps. It finds the most weight that can be kept as
//! disjoint cliques.
//!
//! It branches on a vertex of greatest degree. Either that vertex is deleted, or it lies in some cluster, all of whose
//! outside neighbours are deleted. Each case leaves a smaller induced subgraph, whose components are solved separately and
//! memoised.

use super::goal::Goal;
use super::lines::Whole;
use super::{Check, ensure};
use crate::base::graph::Vertex;
use crate::host::memory::List;

/// The size of the cache for `i128` weights. Weights that take many bytes on the heap get fewer slots, to bound the memory.
const CACHE_SLOTS: usize = 1 << 14;

/// A set of vertices is a `u64`, with a bit for each place in the loaded list.
pub(super) struct SmallSolver<N> {
    /// For each place, the vertex itself and its neighbours.
    closed_neighbours: List<u64>,
    weights: List<N>,
    /// A direct-mapped cache from `(loads, component)` to the most weight that the component keeps.
    cache: List<((u64, u64), N)>,
    /// How many subgraphs have been loaded. As part of the key, it makes the entries of earlier subgraphs stale.
    loads: u64,
}

impl<N> Default for SmallSolver<N> {
    fn default() -> Self {
        Self { closed_neighbours: List::new(), weights: List::new(), cache: List::new(), loads: 0 }
    }
}

impl<N: Whole> SmallSolver<N> {
    /// Loads the subgraph on `vertices`, which `Goal::admit` has just put in `goal.places`. Returns the set of them all.
    pub fn load(&mut self, goal: &mut Goal<N>, vertices: &[Vertex]) -> Check<u64> {
        ensure((1..=64).contains(&vertices.len()), "from 1 to 64 vertices were expected")?;
        self.closed_neighbours.refill((0..vertices.len()).map(|place| 1 << place));
        let work = goal
            .places
            .for_each_edge(&goal.graph, |from, to| self.closed_neighbours[from] |= 1 << to);
        self.weights.refill(vertices.iter().map(|&vertex| goal.weight(vertex)));
        self.cache.resize(
            CACHE_SLOTS.div_ceil(1 + goal.heap_bytes / 512).next_power_of_two(),
            ((0, 0), N::zero()),
        );
        self.loads += 1;
        goal.spend(work).map(|()| u64::MAX >> (64 - vertices.len()))
    }

    pub fn closed_neighbours(&self, place: usize) -> u64 {
        self.closed_neighbours[place]
    }

    /// The most weight that the subgraph on `set` can keep, as a sum over its components.
    pub fn most_kept(&mut self, mut set: u64, goal: &mut Goal<N>) -> Check<N> {
        let mut kept = N::zero();
        while set != 0 {
            // Grows the component of the lowest bit. `seen` has the vertices whose neighbours have been added.
            let (mut component, mut seen) = (set & set.wrapping_neg(), 0);
            while component != seen {
                let new = component & !seen;
                seen = component;
                component = bits(new)
                    .fold(component, |all, place| all | self.closed_neighbours[place] & set);
            }
            set &= !component;
            kept = kept + self.most_kept_of_component(component, goal)?;
        }
        Ok(kept)
    }

    /// Each nested call has fewer vertices, so the depth of the recursion is bounded.
    fn most_kept_of_component(&mut self, component: u64, goal: &mut Goal<N>) -> Check<N> {
        if bits(component).all(|place| component & !self.closed_neighbours[place] == 0) {
            return Ok(self.total(component));
        }
        // Fibonacci hashing, whose high bits are the best mixed. A collision only costs a second solve.
        let slot =
            (component.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize & (self.cache.len() - 1);
        if self.cache[slot].0 != (self.loads, component) {
            let hub = bits(component)
                .max_by_key(|&place| (self.closed_neighbours[place] & component).count_ones())
                .unwrap_or(0);
            let mut best = self.most_kept(component & !(1 << hub), goal)?;
            self.grow_cluster(N::zero(), hub, component, component, &mut best, goal)?;
            self.cache[slot] = ((self.loads, component), best);
        }
        Ok(self.cache[slot].1.clone())
    }

    /// As [`most_kept`](Self::most_kept), if the vertex at `place` must be kept.
    pub fn most_kept_with(&mut self, place: usize, set: u64, goal: &mut Goal<N>) -> Check<N> {
        let mut best = N::zero();
        self.grow_cluster(N::zero(), place, set, set, &mut best, goal).map(|()| best)
    }

    /// Adds the vertex at `place` to a cluster, and raises `best` to the most weight that the result, or any extension of
    /// it, keeps together with `rest`. The `candidates` are adjacent to all of the cluster so far, and `rest` to none of it.
    fn grow_cluster(
        &mut self,
        cluster_weight: N,
        place: usize,
        candidates: u64,
        rest: u64,
        best: &mut N,
        goal: &mut Goal<N>,
    ) -> Check {
        goal.spend(100)?;
        let (mut candidates, rest) = (
            candidates & self.closed_neighbours[place] & !(1 << place),
            rest & !self.closed_neighbours[place],
        );
        let cluster_weight = cluster_weight + &self.weights[place];
        let if_complete = self.most_kept(rest, goal)? + &cluster_weight;
        *best = if_complete.clone().max(best.clone());
        // `rest` only shrinks as the cluster grows, so an extension gains at most the weight of the candidates.
        while if_complete.clone() + self.total(candidates) > *best {
            let next = candidates.trailing_zeros() as usize;
            self.grow_cluster(cluster_weight.clone(), next, candidates, rest, best, goal)?;
            // If `next` excludes no candidate and nothing of `rest`, it dominates the extensions without it.
            if candidates & !self.closed_neighbours[next] == 0
                && rest & self.closed_neighbours[next] == 0
            {
                break;
            }
            candidates &= candidates - 1;
        }
        Ok(())
    }

    fn total(&self, set: u64) -> N {
        bits(set).fold(N::zero(), |sum, place| sum + &self.weights[place])
    }
}

/// The indices of the set bits, ascending.
#[inline(always)]
pub(super) fn bits(set: u64) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}
