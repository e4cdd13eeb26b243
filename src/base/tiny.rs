//! The exact solver for graphs of up to 64 vertices, whose sets are single words.
//!
//! A vertex is deleted, or lies in a cluster whose neighbours are all deleted. Either way the rest is
//! an induced subgraph, with no other condition on it. So the rest falls into components, and each
//! component is solved once and remembered.

use crate::base::bits::vectorised;
use crate::base::cost::Weight;
use crate::host::memory::List;

pub(crate) const TINY_ORDER: usize = 64;
/// The memo has two to this power slots, or fewer for a graph that cannot fill them.
const MOST_MEMO_BITS: usize = 14;
/// What a step costs on the meter: visiting a vertex, and a branch.
const VERTEX_WORK: usize = 4;
const BRANCH_WORK: usize = 25;

/// A cluster subgraph.
#[derive(Clone)]
pub(crate) struct Choice<W> {
    pub members: u64,
    pub weight: W,
}

impl<W: Weight> Choice<W> {
    fn nothing() -> Self {
        Self { members: 0, weight: W::zero() }
    }

    #[inline(always)]
    fn beside(&self, other: &Self) -> Self {
        Self { members: self.members | other.members, weight: self.weight.plus(&other.weight) }
    }
}

#[derive(Clone)]
struct Remembered<W> {
    /// The number of the graph that it belongs to.
    graph: u32,
    component: u64,
    best: Choice<W>,
}

pub(crate) struct Tiny<W> {
    /// Closed neighbourhoods.
    rows: [u64; TINY_ORDER],
    weights: List<W>,
    memo: List<Remembered<W>>,
    memo_shift: usize,
    graph: u32,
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
            graph: 0,
            work: 0,
            work_limit: 0,
        }
    }
}

/// The methods return `None` once the work on the loaded graph has passed its limit.
impl<W: Weight> Tiny<W> {
    /// Takes each vertex's neighbours and weight.
    pub fn load(&mut self, vertices: impl Iterator<Item = (u64, W)>, work_limit: usize) {
        self.weights.clear();
        for (vertex, (neighbours, weight)) in vertices.enumerate() {
            self.rows[vertex] = neighbours | 1 << vertex;
            self.weights.push(weight);
        }
        let memo_bits = MOST_MEMO_BITS.min(4 + self.weights.len() / 4);
        if let Some(heaviest) = self.weights.iter().max() {
            heaviest.require_room_for(1 << memo_bits);
        }
        if self.memo.len() < 1 << memo_bits {
            self.memo.resize(
                1 << memo_bits,
                Remembered { graph: 0, component: 0, best: Choice::nothing() },
            );
        }
        self.memo_shift = 64 - memo_bits;
        self.graph = self.graph.checked_add(1).unwrap_or_else(|| {
            self.memo.iter_mut().for_each(|slot| slot.graph = 0);
            1
        });
        (self.work, self.work_limit) = (0, work_limit);
    }

    /// The work on the loaded graph.
    pub fn work(&self) -> usize {
        self.work
    }

    pub fn neighbours(&self, vertex: usize) -> u64 {
        self.rows[vertex] & !(1 << vertex)
    }

    /// The heaviest cluster subgraph inside `within`.
    #[inline(always)]
    pub fn best(&mut self, mut within: u64) -> Option<Choice<W>> {
        let mut kept = Choice::nothing();
        while within != 0 {
            let (component, is_clique) = self.first_component(within);
            within &= !component;
            kept = kept.beside(&if is_clique {
                self.all_of(component)
            } else {
                self.recall(component)?
            });
        }
        Some(kept)
    }

    /// The same among those that hold `vertex`, which is in `within`.
    pub fn best_with(&mut self, vertex: usize, within: u64) -> Option<Choice<W>> {
        let mut best = Choice { members: 0, weight: -W::one() };
        self.open_cluster(vertex, within, &mut best)?;
        Some(best)
    }

    #[inline(always)]
    fn first_component(&mut self, within: u64) -> (u64, bool) {
        let mut component = within & within.wrapping_neg();
        let (mut visited, mut common) = (0, within);
        while visited != component {
            for vertex in members(component ^ std::mem::replace(&mut visited, component)) {
                component |= self.rows[vertex] & within;
                common &= self.rows[vertex];
                self.work += VERTEX_WORK;
            }
        }
        (component, common == component)
    }

    #[inline(always)]
    fn all_of(&self, set: u64) -> Choice<W> {
        Choice { members: set, weight: W::total(members(set).map(|vertex| &self.weights[vertex])) }
    }

    #[inline(always)]
    fn recall(&mut self, component: u64) -> Option<Choice<W>> {
        let slot = (component.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> self.memo_shift) as usize;
        if (self.memo[slot].graph, self.memo[slot].component) != (self.graph, component) {
            let best = self.branch(component)?;
            self.memo[slot] = Remembered { graph: self.graph, component, best };
        }
        Some(self.memo[slot].best.clone())
    }

    /// Each call takes a vertex away, so the recursion is 64 deep at most.
    fn branch(&mut self, component: u64) -> Option<Choice<W>> {
        vectorised(
            #[inline(always)]
            || {
                let degree = |&vertex: &usize| (self.rows[vertex] & component).count_ones();
                let hub = members(component).max_by_key(degree)?;
                let mut best = self.best(component & !(1 << hub))?;
                self.open_cluster(hub, component, &mut best)?;
                Some(best)
            },
        )
    }

    #[inline(always)]
    fn open_cluster(&mut self, vertex: usize, within: u64, best: &mut Choice<W>) -> Option<()> {
        let cluster = self.all_of(1 << vertex);
        self.grow(&cluster, within & self.neighbours(vertex), within & !self.rows[vertex], best)
    }

    /// Tries each way to complete `cluster` from `candidates`. `rest` is what it leaves untouched.
    fn grow(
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
        let as_it_is = cluster.beside(&self.best(rest)?);
        // The rest only shrinks as the cluster grows.
        let mut at_most = as_it_is.weight.plus(&self.all_of(candidates).weight);
        if as_it_is.weight > best.weight {
            *best = as_it_is;
        }
        while candidates != 0 && at_most > best.weight {
            let vertex = candidates.trailing_zeros() as usize;
            let row = self.rows[vertex];
            candidates &= candidates - 1;
            self.grow(
                &cluster.beside(&self.all_of(1 << vertex)),
                candidates & row,
                rest & !row,
                best,
            )?;
            // A vertex that rules out nothing belongs to every best completion.
            if candidates & !row == 0 && rest & row == 0 {
                break;
            }
            at_most -= &self.weights[vertex];
        }
        Some(())
    }
}

#[inline(always)]
pub(crate) fn members(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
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
