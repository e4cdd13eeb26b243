//! The exact solver for graphs of up to 64 vertices, where a set of vertices is one `u64`. It finds the heaviest set to
//! *keep*, by branching with memoisation on connected components. `reduce::folding` calls it on small components and the
//! small sides of cut vertices, and `search::subsolver` on small, sparse regions.
//!
//! In a component that is not a clique, it takes a vertex of greatest degree. Either that vertex is deleted, or it lies in
//! some cluster, all of whose neighbours are then deleted. In each case, what is left is an induced subgraph with no other
//! condition on it. So the components of that subgraph are independent, and the optimum of a component can be reused
//! wherever the component appears again.

use crate::base::bits::vectorised;
use crate::base::cost::Weight;
use crate::host::memory::List;

/// The most vertices that `Tiny` takes.
pub(crate) const TINY_ORDER: usize = 64;
/// The memo has at most two to this power slots. More slots mean fewer repeated searches, but more memory to set up.
const MAX_MEMO_BITS: usize = 14;
/// An odd number near `2^64` over the golden ratio. The top bits of its product with a set are a good hash of the set.
const HASH_FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;
/// The work that is counted for visiting a vertex in the search for a component.
const VERTEX_WORK: usize = 4;
/// The work that is counted for each cluster that is tried.
const BRANCH_WORK: usize = 25;

/// A set of vertices to keep, which induces disjoint cliques, and its total weight.
#[derive(Clone)]
pub(crate) struct Choice<W> {
    pub members: u64,
    pub weight: W,
}

impl<W: Weight> Choice<W> {
    fn empty() -> Self {
        Self { members: 0, weight: W::zero() }
    }

    #[inline(always)]
    fn union(&self, other: &Self) -> Self {
        debug_assert!(self.members & other.members == 0);
        Self { members: self.members | other.members, weight: self.weight.plus(&other.weight) }
    }
}

/// The optimum of one connected set of vertices.
#[derive(Clone)]
struct MemoEntry<W> {
    /// The entry is valid only while this equals the solver's `generation`. Zero marks an empty slot.
    generation: u32,
    component: u64,
    best: Choice<W>,
}

/// The solver. `load` a graph, and then ask for the optima of any of its induced subgraphs. One solver can serve many
/// graphs in turn, and keeps its allocations.
pub(crate) struct Tiny<W> {
    /// The closed neighbourhood of each vertex.
    rows: [u64; TINY_ORDER],
    weights: List<W>,
    /// A hash table with one entry a slot. A collision overwrites the older entry, which costs only a repeated search.
    memo: List<MemoEntry<W>>,
    /// A 64-bit hash, shifted right by this, is a slot of `memo`.
    memo_shift: usize,
    /// Counts the loaded graphs, so that `load` invalidates the memo without clearing it.
    generation: u32,
    work: usize,
    work_limit: usize,
}

impl<W> Default for Tiny<W> {
    fn default() -> Self {
        Self {
            rows: [0; TINY_ORDER],
            weights: List::new(),
            memo: List::new(),
            memo_shift: 0,
            generation: 0,
            work: 0,
            work_limit: 0,
        }
    }
}

/// The searches return `None` once the work on the loaded graph has passed its limit.
impl<W: Weight> Tiny<W> {
    /// Loads a graph from the neighbours and the weight of each vertex. No weight may be negative. `work_limit` holds for
    /// all searches of this graph together.
    pub fn load(&mut self, vertices: impl Iterator<Item = (u64, W)>, work_limit: usize) {
        self.weights.clear();
        for (vertex, (neighbours, weight)) in vertices.enumerate() {
            self.rows[vertex] = neighbours | 1 << vertex;
            self.weights.push(weight);
        }
        // A small graph has few components, and uses only the start of the memo: 16 slots, doubled for every 4 vertices.
        let memo_bits = MAX_MEMO_BITS.min(4 + self.weights.len() / 4);
        // Each slot holds a weight. Big integers would abort if memory ran out, so check now that there is room for them.
        if let Some(heaviest) = self.weights.iter().max() {
            heaviest.require_room_for(1 << memo_bits);
        }
        if self.memo.len() < 1 << memo_bits {
            self.memo.resize(
                1 << memo_bits,
                MemoEntry { generation: 0, component: 0, best: Choice::empty() },
            );
        }
        self.memo_shift = 64 - memo_bits;
        // If the counter overflows, old entries could pass for new ones, so the memo is really cleared.
        self.generation = self.generation.checked_add(1).unwrap_or_else(|| {
            self.memo.iter_mut().for_each(|slot| slot.generation = 0);
            1
        });
        (self.work, self.work_limit) = (0, work_limit);
    }

    /// The work done since `load`. The caller charges it to its meter.
    pub fn work(&self) -> usize {
        self.work
    }

    pub fn neighbours(&self, vertex: usize) -> u64 {
        self.rows[vertex] & !(1 << vertex)
    }

    /// The heaviest subset of `within` that induces disjoint cliques.
    #[inline(always)]
    pub fn best(&mut self, mut within: u64) -> Option<Choice<W>> {
        let mut kept = Choice::empty();
        while within != 0 {
            let (component, is_clique) = self.first_component(within);
            within &= !component;
            kept = kept.union(&if is_clique {
                self.keep_all(component)
            } else {
                self.best_of_component(component)?
            });
        }
        Some(kept)
    }

    /// As `best`, among the subsets that hold `vertex`.
    pub fn best_with(&mut self, vertex: usize, within: u64) -> Option<Choice<W>> {
        debug_assert!(within >> vertex & 1 == 1);
        // Any real choice beats the weight -1.
        let mut best = Choice { members: 0, weight: -W::one() };
        self.try_clusters_of(vertex, within, &mut best)?;
        Some(best)
    }

    /// The component of the least vertex of `within`, and whether that component is a clique.
    #[inline(always)]
    fn first_component(&mut self, within: u64) -> (u64, bool) {
        let mut component = within & within.wrapping_neg();
        // `common` is the intersection of the closed neighbourhoods. It equals the component exactly if that is a clique.
        let (mut visited, mut common) = (0, within);
        while visited != component {
            let frontier = component ^ visited;
            visited = component;
            for vertex in members(frontier) {
                component |= self.rows[vertex] & within;
                common &= self.rows[vertex];
                self.work += VERTEX_WORK;
            }
        }
        (component, common == component)
    }

    #[inline(always)]
    fn keep_all(&self, set: u64) -> Choice<W> {
        Choice { members: set, weight: W::total(members(set).map(|vertex| &self.weights[vertex])) }
    }

    /// The optimum of a connected set, from the memo if it is there.
    #[inline(always)]
    fn best_of_component(&mut self, component: u64) -> Option<Choice<W>> {
        let slot = (component.wrapping_mul(HASH_FACTOR) >> self.memo_shift) as usize;
        if (self.memo[slot].generation, self.memo[slot].component) != (self.generation, component) {
            let best = self.branch(component)?;
            self.memo[slot] = MemoEntry { generation: self.generation, component, best };
        }
        Some(self.memo[slot].best.clone())
    }

    /// Solves a connected, non-empty set by first deleting and then keeping a vertex of greatest degree. Each nested call
    /// has fewer vertices, so at most 64 of them are nested.
    fn branch(&mut self, component: u64) -> Option<Choice<W>> {
        vectorised(
            #[inline(always)]
            || {
                let degree = |&vertex: &usize| (self.rows[vertex] & component).count_ones();
                let hub = members(component).max_by_key(degree)?;
                let mut best = self.best(component & !(1 << hub))?;
                self.try_clusters_of(hub, component, &mut best)?;
                Some(best)
            },
        )
    }

    /// Improves `best` by the subsets of `within` that hold `vertex`.
    #[inline(always)]
    fn try_clusters_of(&mut self, vertex: usize, within: u64, best: &mut Choice<W>) -> Option<()> {
        let cluster = self.keep_all(1 << vertex);
        self.grow_cluster(
            &cluster,
            within & self.neighbours(vertex),
            within & !self.rows[vertex],
            best,
        )
    }

    /// Improves `best` by the choices in which one cluster is `cluster` plus some of the `candidates`.
    ///
    /// The `candidates` are adjacent to all of `cluster`, and the vertices of `rest` to none of it. All other vertices are
    /// deleted, and so is each candidate that does not join.
    fn grow_cluster(
        &mut self,
        cluster: &Choice<W>,
        mut candidates: u64,
        rest: u64,
        best: &mut Choice<W>,
    ) -> Option<()> {
        self.work += BRANCH_WORK;
        if self.work > self.work_limit {
            return None;
        }
        let without_growth = cluster.union(&self.best(rest)?);
        // At best, all remaining candidates join, and the optimum of `rest` stays: a larger cluster can only shrink `rest`.
        let mut upper_bound = without_growth.weight.plus(&self.keep_all(candidates).weight);
        if without_growth.weight > best.weight {
            *best = without_growth;
        }
        while candidates != 0 && upper_bound > best.weight {
            let vertex = candidates.trailing_zeros() as usize;
            let row = self.rows[vertex];
            candidates &= candidates - 1;
            self.grow_cluster(
                &cluster.union(&self.keep_all(1 << vertex)),
                candidates & row,
                rest & !row,
                best,
            )?;
            // All later turns leave `vertex` out. If it is adjacent to all remaining candidates and to none of `rest`, it
            // could join any of their choices, so those are dominated.
            if candidates & !row == 0 && rest & row == 0 {
                break;
            }
            upper_bound -= &self.weights[vertex];
        }
        Some(())
    }
}

/// The vertices of `set`, ascending.
#[inline(always)]
pub(crate) fn members(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        // The remainder changes nothing, but lets the compiler drop the bounds checks on `rows`.
        let least = (set != 0).then(|| set.trailing_zeros() as usize % TINY_ORDER);
        set &= set.wrapping_sub(1);
        least
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Small;

    #[test]
    fn it_agrees_with_brute_force_with_and_without_a_kept_vertex() {
        let mut rng = fastrand::Rng::with_seed(41);
        let mut tiny = Tiny::default();
        for _ in 0..2000 {
            let small = Small::random_positive(&mut rng, 13);
            let (graph, weights) = (small.adjacency(), small.weights());
            let row = |vertex| graph.neighbours(vertex).iter().map(|other| 1 << other).sum();
            tiny.load(graph.vertices().map(row).zip(weights.iter().copied()), usize::MAX);
            let vertex = rng.usize(..small.order());
            let within = small.all() & (rng.u32(..) | rng.u32(..) | 1 << vertex);
            let weight = |set| small.cost_of(set).to_f64() as i64;
            let found = [tiny.best(within.into()), tiny.best_with(vertex, within.into())];
            for (kept, required) in found.map(Option::unwrap).into_iter().zip([0, 1 << vertex]) {
                let solutions = small.minimal_solutions(within).into_iter();
                let allowed = solutions.filter(|deleted| deleted & required == 0);
                let optimum = allowed.map(|deleted| weight(within & !deleted)).max().unwrap();
                let set = kept.members as u32;
                assert!(set & !within == 0 && set & required == required && small.is_cluster(set));
                assert_eq!([kept.weight, weight(set)], [optimum; 2], "{small:?}");
            }
        }
    }
}
