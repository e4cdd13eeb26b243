//! One entry point for separating stars, squares and small subgraphs, with the scratch space and the thresholds of each.
//!
//! The packing, the cover, the odd-cycle bound and the cuts for a host solver call it. A `point` says how much of each
//! vertex is deleted. Every search is a heuristic, and may miss a violated inequality. All that it reports are valid.

use std::ops::Range;

use fastrand::Rng;

use super::lifting::Lifting;
use super::squares::Squares;
use super::stars::Stars;
use super::window::Window;
use crate::base::graph::{Adjacency, Inequality, Topology, Vertex};
use crate::host::memory::List;

/// For stars. A smaller violation is within the noise of a point from a first-order method.
const LEAST_VIOLATION: f64 = 0.02;
/// For squares and small subgraphs. Their rows are longer than those of most stars, and must be violated more to repay
/// that.
const LEAST_SUBGRAPH_VIOLATION: f64 = 0.1;
/// Noise in the order of the leaves varies the star from one iteration to the next.
const STAR_NOISE: f32 = 0.1;
/// How many subgraphs are grown in one [`Window`] of 64 vertices, the first from its root and the others from random
/// vertices. More share the work of building it, but overlap more.
const SEEDS_PER_WINDOW: usize = 4;
/// Subgraphs are sought only around a root whose share is in this range, since violated rows lie where the point is
/// fractional.
const ROOT_SHARES: Range<f64> = 0.1..0.9;

pub(crate) struct InequalityFinder {
    /// For each vertex, whether it is fixed as kept, or empty if none is. The inequalities need only hold for solutions
    /// that keep these vertices, which hold no P3.
    pub kept: List<bool>,
    rng: Rng,
    stars: Stars,
    squares: Squares,
    window: Window,
    lifting: Lifting,
    /// Scratch: the inequality that is reported.
    found: Inequality,
}

impl InequalityFinder {
    pub fn new(kept: List<bool>, seed: u64) -> Self {
        let (stars, squares, window, lifting, found) = Default::default();
        let kept = if kept.contains(&true) { kept } else { List::new() };
        Self { kept, rng: Rng::with_seed(seed), stars, squares, window, lifting, found }
    }

    /// Reports a violated star at `centre`, if it finds one. Returns the work done.
    #[inline(always)]
    pub fn star(
        &mut self,
        topology: Topology,
        point: &[f64],
        centre: Vertex,
        mut report: impl FnMut(&Inequality),
    ) -> usize {
        let (violation, work) = self.stars.separate(
            topology,
            point,
            centre,
            STAR_NOISE,
            &mut self.rng,
            &mut self.found,
        );
        if violation > LEAST_VIOLATION {
            report(&self.found);
        }
        work
    }

    /// Reports violated squares whose least vertex is `root`. Returns the work done.
    #[inline(always)]
    pub fn squares(
        &mut self,
        graph: &Adjacency,
        point: &[f64],
        root: Vertex,
        mut report: impl FnMut(&Inequality),
    ) -> usize {
        self.squares.separate(graph, point, root, LEAST_SUBGRAPH_VIOLATION, |square| {
            self.found.terms.refill(square.map(|corner| (corner, 1)));
            // Any three corners are a P3, so two corners are deleted.
            self.found.bound = 2;
            report(&self.found);
        })
    }

    /// Reports violated small subgraphs around a random vertex. Returns the work done.
    #[inline(always)]
    pub fn subgraphs(
        &mut self,
        topology: Topology,
        point: &[f64],
        report: impl FnMut(&Inequality),
    ) -> usize {
        let root = self.rng.u32(..point.len() as Vertex);
        self.subgraphs_at(topology, point, root, report)
    }

    /// Reports violated small subgraphs around `root`. All their coefficients are 1. Returns the work done.
    #[inline(always)]
    pub fn subgraphs_at(
        &mut self,
        topology: Topology,
        point: &[f64],
        root: Vertex,
        mut report: impl FnMut(&Inequality),
    ) -> usize {
        if self.kept.get(root as usize) == Some(&true)
            || !ROOT_SHARES.contains(&point[root as usize])
        {
            return 10;
        }
        let mut work = self.window.open(topology, point, &self.kept, root, &mut self.rng);
        let mut seed = self.window.place_of(root);
        for _ in 0..SEEDS_PER_WINDOW {
            let (violation, lifting_work) =
                self.lifting.separate(&self.window, seed, &mut self.rng, &mut self.found);
            work += lifting_work;
            if violation > LEAST_SUBGRAPH_VIOLATION {
                report(&self.found);
            }
            // The window's first places hold the vertices that are fixed as kept. The root is none, so the range is not empty.
            seed = self.rng.usize(self.window.fixed_count..self.window.vertices.len());
        }
        work
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Small, flags};

    #[test]
    fn every_inequality_is_valid_and_violated() {
        let mut rng = Rng::with_seed(14);
        let mut counts = [0; 3];
        for round in 0..1500 {
            let small = Small::random_whole(&mut rng, 12);
            let mut problem = small.weighted();
            problem.rows =
                (round % 2 == 0).then(|| crate::host::memory::shared(problem.graph.bit_rows()));
            let mut solutions = small.minimal_solutions(small.all());
            let kept = !*rng.choice(&solutions).unwrap() & rng.u32(..) & rng.u32(..);
            solutions.retain(|deleted| deleted & kept == 0);
            let mut finder = InequalityFinder::new(flags(kept, small.order())[..].into(), round);
            let point: Vec<f64> = (0..small.order()).map(|_| rng.f64() * 0.6).collect();
            for centre in problem.graph.vertices() {
                finder.star(problem.topology(), &point, centre, |star| {
                    small.assert_cuts(star, &solutions, &point);
                    counts[0] += 1;
                });
                for _ in 0..2 {
                    finder.squares(&problem.graph, &point, centre, |square| {
                        small.assert_cuts(square, &solutions, &point);
                        counts[2] += 1;
                    });
                }
                finder.subgraphs(problem.topology(), &point, |cut| {
                    small.assert_cuts(cut, &solutions, &point);
                    counts[1] += 1;
                });
            }
        }
        assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
    }

    /// With bit rows the searches take no shortcut at a hub, so they show what the searches on lists must find.
    #[test]
    fn a_hub_changes_no_inequality_and_its_degree_adds_little_work() {
        let mut rng = Rng::with_seed(31);
        let order = 6000;
        let mut edges: Vec<_> = (3..order).map(|vertex| [vertex, rng.u32(3..order)]).collect();
        edges.extend((0..3).flat_map(|hub| (0..order).map(move |vertex| [hub, vertex])));
        edges.retain(|_| rng.u8(..4) > 0);
        let graph = Adjacency::from_edges(order as usize, &edges);
        let point: Vec<f64> = graph.vertices().map(|_| 0.1 + 0.3 * rng.f64()).collect();
        let search = |rows| {
            let (topology, mut found) = (Topology { graph: &graph, rows }, Vec::new());
            let mut note = |cut: &Inequality| found.push((cut.terms.to_vec(), cut.bound));
            let mut finder = InequalityFinder::new(List::new(), 0);
            let star_work: usize =
                (3..order).map(|centre| finder.star(topology, &point, centre, &mut note)).sum();
            (3..300).for_each(|root| _ = finder.subgraphs_at(topology, &point, root, &mut note));
            (found, star_work)
        };
        let rows = graph.bit_rows();
        let ((on_lists, star_work), (on_rows, _)) = (search(None), search(Some(&rows)));
        assert!(on_lists.len() > 1000 && on_lists == on_rows);
        assert!(star_work < 200 * graph.edge_count(), "{star_work}");
    }
}
