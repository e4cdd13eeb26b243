//! Separation of *squares*, which are induced 4-cycles. Any three corners are a P3, so every solution deletes two:
//! `Σ x ≥ 2`.
//!
//! A square is found from its least vertex, the *root*, as two paths `root – side – opposite` with the same end. Every square
//! is checked before it is reported. Three shortcuts may miss squares, which only weakens a bound:
//!
//! - Only one earlier path to each end is remembered.
//! - A root or side of high degree is skipped. The opposite corner may have any degree, since its neighbours are not listed.
//! - A root or side with a share of 1 is skipped, since the P3 of the other three corners is violated as much as the square.

use crate::base::bits::prefetch;
use crate::base::graph::{Adjacency, Vertex, stages_ahead};
use crate::host::memory::List;

/// The root and the two sides have at most this degree. Around other vertices there are better rows, and many more paths.
const MOST_DEGREE: usize = 12;
/// How many roots ahead [`stages_ahead`] looks at most.
const FARTHEST_STAGE: Vertex = 6;

#[derive(Default)]
pub(crate) struct Squares {
    /// For each vertex, `[root, side]`: the last root that reached it in two steps, and the side of least share between
    /// them. Empty until the first root is searched. Entries are never cleared, since an old one is still a path, though its
    /// side was chosen for another point. So all calls must be for the same graph.
    paths: List<[Vertex; 2]>,
}

impl Squares {
    /// Whether `prefetch_after` stays within its arrays, and is likely to save cache misses. It affects only speed.
    #[inline(always)]
    fn should_prefetch(&self, graph: &Adjacency, root: Vertex) -> bool {
        let is_in_range =
            || root as usize + (FARTHEST_STAGE as usize) < self.paths.len().min(graph.order());
        // Neighbours with ids close to the root's are likely to be in the cache already.
        graph.outgrows_cache() && is_in_range() && graph.reaches_far(root + FARTHEST_STAGE)
    }

    /// Starts to load the data of later roots, since callers take the roots in ascending order. Each load needs the one
    /// before: where a side's row starts (`far`, 6 roots ahead), that row (`middle`, 4), and its `paths` (`near`, 2).
    #[inline(always)]
    fn prefetch_after(&self, graph: &Adjacency, point: &[f64], root: Vertex) {
        let [near, middle, far] = stages_ahead(
            #[inline(always)]
            |ahead| {
                let around = graph.neighbours(root + ahead as Vertex);
                let is_root = point[root as usize + ahead] < 1.0 && around.len() <= MOST_DEGREE;
                if is_root { around } else { &[] }.iter().filter(move |&&side| side > root)
            },
        );
        for &side in far {
            prefetch(&point[side as usize]);
            graph.prefetch_start(side);
        }
        middle.for_each(|&side| graph.prefetch_row(side));
        for around in
            near.map(|&side| graph.neighbours(side)).filter(|around| around.len() <= MOST_DEGREE)
        {
            around.iter().for_each(|&opposite| prefetch(&self.paths[opposite as usize]));
        }
    }

    /// Reports squares whose least vertex is `root`, and for which `2 − Σ point` is more than `least_violation`. The corners
    /// come in the order of the cycle. Returns the work done.
    #[inline]
    pub fn separate(
        &mut self,
        graph: &Adjacency,
        point: &[f64],
        root: Vertex,
        least_violation: f64,
        mut report: impl FnMut([Vertex; 4]),
    ) -> usize {
        let may_be_root_or_side =
            |vertex: Vertex| point[vertex as usize] < 1.0 && graph.degree(vertex) <= MOST_DEGREE;
        if self.should_prefetch(graph, root) {
            self.prefetch_after(graph, point, root);
        }
        if !may_be_root_or_side(root) {
            return 5;
        }
        if self.paths.len() < graph.order() {
            self.paths.resize(graph.order(), [Vertex::MAX; 2]);
        }
        let mut work = 20;
        for &side in
            graph.neighbours(root).iter().filter(|&&side| side > root && may_be_root_or_side(side))
        {
            for &opposite in graph.neighbours(side).iter().filter(|&&opposite| opposite > root) {
                let [last_root, other_side] = self.paths[opposite as usize];
                let is_reached = last_root == root;
                // The sides are equal if an earlier call for this root stored this very path.
                if is_reached && other_side != side {
                    let square = [root, side, opposite, other_side];
                    let shares: f64 = square.iter().map(|&corner| point[corner as usize]).sum();
                    let has_chord =
                        || graph.adjacent(root, opposite) || graph.adjacent(side, other_side);
                    if shares < 2.0 - least_violation && !has_chord() {
                        report(square);
                    }
                    work += 15;
                }
                // The side of least share gives the most violated squares with the sides to come.
                if !is_reached || point[side as usize] < point[other_side as usize] {
                    self.paths[opposite as usize] = [root, side];
                }
            }
            work += 5 * graph.degree(side);
        }
        work
    }
}
