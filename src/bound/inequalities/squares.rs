//! Separation of *squares*, which are induced 4-cycles. Any three corners are a P3, so every solution deletes two:
//! `Σ x ≥ 2`.
//!
//! A square is found from its least vertex, the root, as two paths `root – side – opposite` with the same end. Only one
//! earlier path to each end is remembered, and high degrees are skipped. So squares may be missed, which only weakens a bound.

use crate::base::bits::prefetch;
use crate::base::graph::{Adjacency, Vertex, stages_ahead};
use crate::host::memory::List;

/// The root and the two sides have at most this degree. Around other vertices there are better rows, and many more paths.
const MOST_DEGREE: usize = 12;

#[derive(Default)]
pub(crate) struct Squares {
    /// For each vertex, `[root, side]`: the last root that reached it in two steps, and the side of least share between
    /// them. Entries are never cleared, since an old one is still a path. So all calls must be for the same graph.
    paths: List<[Vertex; 2]>,
}

impl Squares {
    /// Starts to load the data of later roots, since callers take the roots in ascending order. Each load needs the one
    /// before: where a side's row starts (`far`, 6 roots ahead), that row (`middle`, 4), and its `paths` (`near`, 2).
    #[inline(always)]
    fn prefetch_after(&self, graph: &Adjacency, point: &[f64], root: Vertex) {
        let [near, middle, far] = stages_ahead(
            #[inline(always)]
            |ahead| {
                let around = graph.neighbours(root + ahead as Vertex);
                let is_corner = point[root as usize + ahead] < 1.0 && around.len() <= MOST_DEGREE;
                if is_corner { around } else { &[] }.iter().filter(move |&&side| side > root)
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
        // If a share is 1, the P3 of the other corners is violated as much.
        let may_be_corner =
            |vertex: Vertex| point[vertex as usize] < 1.0 && graph.degree(vertex) <= MOST_DEGREE;
        // Prefetching reads 6 roots ahead, and pays only for distant ids.
        if graph.outgrows_cache()
            && root as usize + 6 < self.paths.len().min(graph.order())
            && graph.reaches_far(root + 6)
        {
            self.prefetch_after(graph, point, root);
        }
        if !may_be_corner(root) {
            return 5;
        }
        if self.paths.len() < graph.order() {
            self.paths.resize(graph.order(), [Vertex::MAX; 2]);
        }
        let mut work = 20;
        for &side in
            graph.neighbours(root).iter().filter(|&&side| side > root && may_be_corner(side))
        {
            for &opposite in graph.neighbours(side).iter().filter(|&&opposite| opposite > root) {
                let [last_root, other_side] = self.paths[opposite as usize];
                // The stored path may be left from an earlier call for this root, and so be the current path itself.
                if last_root == root && other_side != side {
                    let square = [root, side, opposite, other_side];
                    if square.iter().map(|&corner| point[corner as usize]).sum::<f64>()
                        < 2.0 - least_violation
                        && !graph.adjacent(root, opposite)
                        && !graph.adjacent(side, other_side)
                    {
                        report(square);
                    }
                    work += 15;
                }
                if last_root != root || point[side as usize] < point[other_side as usize] {
                    self.paths[opposite as usize] = [root, side];
                }
            }
            work += 5 * graph.degree(side);
        }
        work
    }
}
