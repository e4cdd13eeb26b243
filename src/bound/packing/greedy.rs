//! A packing's first rows: squares (induced 4-cycles), each with the greatest multiplier that its corners can still pay.
//!
//! A square adds half of the weight that it uses to the bound, which a star never does. First-order steps are slow to make
//! squares tile a graph, so they are packed greedily.

use super::programme::Packing;
use crate::base::graph::{Adjacency, Vertex};
use crate::bound::inequalities::Squares;
use crate::host::memory::List;

#[derive(Default)]
pub(super) struct GreedySquares {
    squares: Squares,
    /// What the squares so far have left of each vertex's weight.
    residuals: List<i64>,
    /// 1 for a vertex with no weight left, and otherwise 0.
    point: List<f64>,
}

impl GreedySquares {
    /// Packs the squares whose least vertex is `root`. Returns the work done.
    pub fn pack_at(
        &mut self,
        graph: &Adjacency,
        weights: &[i64],
        root: Vertex,
        packing: &mut Packing,
    ) -> usize {
        if self.residuals.is_empty() {
            self.residuals = weights.into();
            self.point = List::filled(weights.len(), 0.0);
        }
        let mut found = List::new();
        // A violation above 1.5 means that all four corners have weight left.
        let work =
            self.squares.separate(graph, &self.point, root, 1.5, |square| found.push(square));
        for square in found {
            let multiplier = square
                .iter()
                .fold(i64::MAX, |least, &corner| least.min(self.residuals[corner as usize]));
            if multiplier > 0 {
                packing.push_tight_row(&square, 2, multiplier as f64);
            }
            for corner in square.map(|corner| corner as usize) {
                self.residuals[corner] -= multiplier;
                self.point[corner] = f64::from(self.residuals[corner] == 0);
            }
        }
        work
    }
}
