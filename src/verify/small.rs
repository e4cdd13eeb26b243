//! The most weight that up to 64 vertices can keep.
//!
//! A vertex is deleted, or lies in a cluster whose other neighbours are deleted. What is left either way is an induced
//! subgraph, whose components are solved apart and remembered.

use super::goal::Goal;
use super::lines::Whole;
use super::{Check, ensure};
use crate::base::graph::Vertex;
use crate::host::memory::List;

/// For numbers that hold nothing on the heap. Long ones get fewer.
const MEMORY_SLOTS: usize = 1 << 14;

/// Sets are words, with a bit for each place.
pub(super) struct Small<N> {
    /// Each vertex with its neighbours.
    rows: List<u64>,
    weights: List<N>,
    /// The number of a load, a component, and what that keeps.
    memory: List<(u64, u64, N)>,
    loads: u64,
}

impl<N> Default for Small<N> {
    fn default() -> Self {
        Self { rows: List::new(), weights: List::new(), memory: List::new(), loads: 0 }
    }
}

impl<N: Whole> Small<N> {
    /// The goal has just admitted `vertices`. Gives the set of all.
    pub fn load(&mut self, goal: &mut Goal<N>, vertices: &[Vertex]) -> Check<u64> {
        ensure((1..=64).contains(&vertices.len()), "from 1 to 64 vertices were expected")?;
        self.rows.refill((0..vertices.len()).map(|place| 1 << place));
        let work = goal.places.for_each_edge(&goal.graph, |from, to| self.rows[from] |= 1 << to);
        self.weights.refill(vertices.iter().map(|&vertex| goal.weight(vertex)));
        self.memory.resize(
            MEMORY_SLOTS.div_ceil(1 + goal.heap_bytes / 512).next_power_of_two(),
            (0, 0, N::zero()),
        );
        self.loads += 1;
        goal.spend(work).map(|()| u64::MAX >> (64 - vertices.len()))
    }

    pub fn row(&self, place: usize) -> u64 {
        self.rows[place]
    }

    pub fn most_kept(&mut self, mut set: u64, goal: &mut Goal<N>) -> Check<N> {
        let mut kept = N::zero();
        while set != 0 {
            let (mut component, mut seen) = (set & set.wrapping_neg(), 0);
            while component != seen {
                let new = component & !std::mem::replace(&mut seen, component);
                component = places(new).fold(component, |all, place| all | self.rows[place] & set);
            }
            set &= !component;
            kept = kept + self.most_kept_of_component(component, goal)?;
        }
        Ok(kept)
    }

    /// Each call takes a vertex away, which bounds the recursion.
    fn most_kept_of_component(&mut self, component: u64, goal: &mut Goal<N>) -> Check<N> {
        if places(component).all(|place| component & !self.rows[place] == 0) {
            return Ok(self.total(component));
        }
        let slot = (component.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize
            & (self.memory.len() - 1);
        if (self.memory[slot].0, self.memory[slot].1) != (self.loads, component) {
            let hub = places(component)
                .max_by_key(|&place| (self.rows[place] & component).count_ones())
                .unwrap_or(0);
            let mut best = self.most_kept(component & !(1 << hub), goal)?;
            self.grow(N::zero(), hub, [component; 2], &mut best, goal)?;
            self.memory[slot] = (self.loads, component, best);
        }
        Ok(self.memory[slot].2.clone())
    }

    /// The same if the vertex at `place` must be kept.
    pub fn most_kept_with(&mut self, place: usize, set: u64, goal: &mut Goal<N>) -> Check<N> {
        let mut best = N::zero();
        self.grow(N::zero(), place, [set; 2], &mut best, goal).map(|()| best)
    }

    /// Adds a vertex to a cluster of this weight. The `joiners` are adjacent to all of that, and the `rest` to none.
    fn grow(
        &mut self,
        cluster: N,
        place: usize,
        [joiners, rest]: [u64; 2],
        best: &mut N,
        goal: &mut Goal<N>,
    ) -> Check {
        goal.spend(100)?;
        let (mut joiners, rest) =
            (joiners & self.rows[place] & !(1 << place), rest & !self.rows[place]);
        let cluster = cluster + &self.weights[place];
        let as_it_is = self.most_kept(rest, goal)? + &cluster;
        *best = as_it_is.clone().max(best.clone());
        // The rest only shrinks as the cluster grows.
        while as_it_is.clone() + self.total(joiners) > *best {
            let next = joiners.trailing_zeros() as usize;
            self.grow(cluster.clone(), next, [joiners, rest], best, goal)?;
            // One that rules out nothing might as well be in the cluster.
            if joiners & !self.rows[next] == 0 && rest & self.rows[next] == 0 {
                break;
            }
            joiners &= joiners - 1;
        }
        Ok(())
    }

    fn total(&self, set: u64) -> N {
        places(set).fold(N::zero(), |sum, place| sum + &self.weights[place])
    }
}

#[inline(always)]
pub(super) fn places(set: u64) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}
