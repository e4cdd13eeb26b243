//! Exact re-solving of small patches.
//!
//! Some neighbouring clusters are dissolved. Their vertices, and the deleted ones that touch no other
//! cluster, have no edge to anything that stays kept. So any solution of that patch will do, and the
//! best is no dearer than the old one.

use fastrand::Rng;
use num_traits::pow;

use super::Improver;
use crate::base::graph::{Vertex, Weighted};
use crate::base::tiny::{TINY_ORDER, Tiny};
use crate::host::memory::List;
use crate::work::control::Meter;

const OUTSIDE: u8 = u8::MAX;
/// Roots are taken in order, for the cache, and each with a chance.
const LEAST_VISIT_CHANCE: f64 = 0.002;
const VISIT_CHANCE_PER_DOUBT: f64 = 0.1;
/// The size of the patches moves in steps toward the one that takes this work. One that takes far more is
/// given up.
const PATCH_WORK: usize = 40_000;
const MOST_PATCH_WORK: usize = 8 * PATCH_WORK;
const SIZE_STEP: f64 = 0.2;

pub(super) struct Resolver<'g> {
    problem: &'g Weighted<i64>,
    deleted: List<bool>,
    /// A fractional solution, or empty.
    hint: List<f64>,
    patch: List<Vertex>,
    places: List<u8>,
    /// Deleted vertices beside the patch, in the order in which they were met.
    frontier: List<Vertex>,
    tiny: Tiny<i64>,
    /// It follows the work that patches take.
    patch_size: f64,
    next_root: usize,
    work_since_news: usize,
    rng: Rng,
}

impl<'g> Resolver<'g> {
    pub fn new(problem: &'g Weighted<i64>, start: &[bool], seed: u64) -> Self {
        Self {
            problem,
            deleted: start.into(),
            hint: List::new(),
            patch: List::new(),
            places: List::filled(problem.order(), OUTSIDE),
            frontier: List::new(),
            tiny: Tiny::default(),
            patch_size: 30.0,
            next_root: 0,
            work_since_news: 0,
            rng: Rng::with_seed(seed),
        }
    }

    /// A deleted vertex, more likely where the fractional solution keeps it.
    fn is_worth_a_visit(&mut self, root: usize) -> bool {
        let doubt = self.hint.get(root).map_or(0.0, |share| pow(1.0 - share, 2));
        self.deleted[root] && self.rng.f64() < LEAST_VISIT_CHANCE + VISIT_CHANCE_PER_DOUBT * doubt
    }

    fn is_kept_outside(&self, vertex: Vertex) -> bool {
        !self.deleted[vertex as usize] && self.places[vertex as usize] == OUTSIDE
    }

    fn enter(&mut self, vertex: Vertex) {
        self.places[vertex as usize] = self.patch.len() as u8;
        self.patch.push(vertex);
    }

    /// Takes in deleted vertices breadth first, each with the clusters that it touches, as long as those
    /// fit. Returns the work done.
    fn gather(&mut self, root: Vertex) -> usize {
        let (graph, size) = (&self.problem.graph, self.patch_size as usize);
        self.frontier.refill([root]);
        let (mut next, mut work) = (0, 0);
        while let Some(&vertex) = self.frontier.get(next).filter(|_| next < 4 * size) {
            next += 1;
            if self.places[vertex as usize] != OUTSIDE {
                continue;
            }
            let before = self.patch.len();
            if !self.take_in(vertex, size, &mut work) {
                self.leave_from(before);
                continue;
            }
            for &member in &self.patch[before..] {
                let around = graph.neighbours(member).iter().take(size);
                self.frontier.extend(
                    around
                        .filter(|&&other| {
                            self.deleted[other as usize] && self.places[other as usize] == OUTSIDE
                        })
                        .copied(),
                );
                work += 3 * graph.degree(member).min(size);
            }
        }
        work
    }

    /// Whether `vertex` and its clusters fit in `size`.
    fn take_in(&mut self, vertex: Vertex, size: usize, work: &mut usize) -> bool {
        let graph = &self.problem.graph;
        if self.patch.len() >= size {
            return false;
        }
        self.enter(vertex);
        for &host in graph.neighbours(vertex) {
            *work += 3;
            if !self.is_kept_outside(host) {
                continue;
            }
            *work += 3 * graph.degree(host);
            for &member in graph.neighbours(host).iter().chain([&host]) {
                if self.is_kept_outside(member) {
                    if self.patch.len() >= size {
                        return false;
                    }
                    self.enter(member);
                }
            }
        }
        true
    }

    fn leave_from(&mut self, start: usize) {
        self.patch[start..].iter().for_each(|&vertex| self.places[vertex as usize] = OUTSIDE);
        self.patch.truncate(start);
    }

    /// Returns the work done.
    fn resolve(&mut self) -> usize {
        let (graph, mut work) = (&self.problem.graph, 100);
        let describe = |&vertex: &Vertex| {
            work += 2 * graph.degree(vertex);
            let bit = |other: Vertex| 1u64.unbounded_shl(self.places[other as usize].into());
            (
                graph.neighbours(vertex).iter().fold(0, |row, &other| row | bit(other)),
                self.problem.weights[vertex as usize],
            )
        };
        self.tiny.load(self.patch.iter().map(describe), MOST_PATCH_WORK);
        if let Some(kept) =
            self.tiny.best(u64::MAX.unbounded_shr((TINY_ORDER - self.patch.len()) as u32))
        {
            for (place, &vertex) in self.patch.iter().enumerate() {
                self.deleted[vertex as usize] = kept.members >> place & 1 == 0;
            }
        }
        let change = if self.tiny.work() < PATCH_WORK { SIZE_STEP } else { -SIZE_STEP };
        self.patch_size = (self.patch_size + change).clamp(8.0, TINY_ORDER as f64);
        work + self.tiny.work()
    }
}

impl Improver for Resolver<'_> {
    fn advance(&mut self, meter: &mut Meter) {
        while meter.is_running() {
            let (root, mut work) = (self.next_root, 5);
            self.next_root = if root + 1 == self.deleted.len() { 0 } else { root + 1 };
            if self.is_worth_a_visit(root) {
                work += self.gather(root as Vertex) + self.resolve();
                self.leave_from(0);
            }
            self.work_since_news += work;
            meter.charge(work);
        }
    }

    /// Merging passes over the graph, so it waits until that is a small part of the work.
    fn take_news(&mut self) -> bool {
        let has_news = self.work_since_news > 100 * self.problem.size();
        if has_news {
            self.work_since_news = 0;
        }
        has_news
    }

    fn best(&mut self) -> &mut [bool] {
        &mut self.deleted
    }

    fn suggest(&mut self, point: &[f64]) {
        self.hint.refill(point.iter().copied());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::graph::{Adjacency, Clusters};
    use crate::check::label_cliques;
    use crate::testing::random_edges;
    use crate::work::control::Halt;

    #[test]
    fn a_solution_stays_one_and_gets_no_dearer() {
        let (mut rng, mut cheaper) = (Rng::with_seed(51), 0);
        for seed in 0..150 {
            let order = rng.usize(20..200);
            let graph = Adjacency::from_edges(order, &random_edges(&mut rng, order));
            let problem = Weighted::new(graph, (0..order).map(|_| rng.i64(1..9)).collect());
            let start = Clusters::maximal(&problem.graph, std::iter::empty(), &vec![true; order]);
            let (mut resolver, mut cost) =
                (Resolver::new(&problem, &start, seed), problem.weight_of(&start));
            for _ in 0..10 {
                resolver.advance(&mut Halt::default().meter(50_000));
                assert!(label_cliques(&problem.graph, resolver.best()).is_some());
                assert!(std::mem::replace(&mut cost, problem.weight_of(resolver.best())) >= cost);
            }
            cheaper += usize::from(cost < problem.weight_of(&start));
        }
        assert!(cheaper > 60, "{cheaper}");
    }
}
