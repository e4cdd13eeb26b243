//! Squares: an induced 4-cycle loses two of its vertices.

use crate::base::bits::prefetch;
use crate::base::graph::{Adjacency, Vertex, stages_ahead};
use crate::host::memory::List;

/// A square is sought only through vertices of at most this degree. Around others, there are better rows.
const MOST_DEGREE: usize = 12;

#[derive(Default)]
pub(crate) struct Squares {
    /// For each vertex at distance 2, the last root that reached it and the least deleted way there.
    ways: List<[Vertex; 2]>,
}

impl Squares {
    /// Roots come in order. Each read leads to the next, so the furthest root gets the first.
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
        for around in near.map(|&side| graph.neighbours(side)).filter(|it| it.len() <= MOST_DEGREE)
        {
            around.iter().for_each(|&opposite| prefetch(&self.ways[opposite as usize]));
        }
    }

    /// Reports squares whose least vertex is `root`, and which `point` violates by more than
    /// `least_violation`. Returns the work done.
    #[inline]
    pub fn separate(
        &mut self,
        graph: &Adjacency,
        point: &[f64],
        root: Vertex,
        least_violation: f64,
        mut report: impl FnMut([Vertex; 4]),
    ) -> usize {
        let may_be_corner =
            |vertex: Vertex| point[vertex as usize] < 1.0 && graph.degree(vertex) <= MOST_DEGREE;
        if graph.outgrows_cache()
            && root as usize + 6 < self.ways.len().min(graph.order())
            && graph.reaches_far(root + 6)
        {
            self.prefetch_after(graph, point, root);
        }
        if !may_be_corner(root) {
            return 5;
        }
        if self.ways.len() < graph.order() {
            self.ways.resize(graph.order(), [Vertex::MAX; 2]);
        }
        let mut work = 20;
        for &side in
            graph.neighbours(root).iter().filter(|&&side| side > root && may_be_corner(side))
        {
            for &far in graph.neighbours(side).iter().filter(|&&far| far > root) {
                let [last_root, other_side] = self.ways[far as usize];
                // A way may be left from an earlier call, and so be this very one.
                if last_root == root && other_side != side {
                    let square = [root, side, far, other_side];
                    if square.iter().map(|&corner| point[corner as usize]).sum::<f64>()
                        < 2.0 - least_violation
                        && !graph.adjacent(root, far)
                        && !graph.adjacent(side, other_side)
                    {
                        report(square);
                    }
                    work += 15;
                }
                if last_root != root || point[side as usize] < point[other_side as usize] {
                    self.ways[far as usize] = [root, side];
                }
            }
            work += 5 * graph.degree(side);
        }
        work
    }
}
