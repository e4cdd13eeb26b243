//! A packing's first rows: squares (induced 4-cycles), each with the greatest multiplier that its corners can still pay.
//!
//! Any three corners of a square are a P3, so its row is `Σ x ≥ 2`, where `x` is 1 for a deleted corner. A multiplier `m`
//! takes `m` from the weight of each corner, and adds `2m` to the bound. That is half of the weight used, while a star of `k`
//! leaves adds `k − 1` for `2k − 1`. The steps of [`Packing`] are slow to make squares tile a graph, so squares are packed
//! greedily first. Missing a square only weakens the start.

use super::programme::Packing;
use crate::base::graph::{Adjacency, Vertex};
use crate::bound::inequalities::Squares;
use crate::host::memory::List;

/// The right-hand side of a square's row.
const DELETED_CORNERS: u32 = 2;
/// `Squares::separate` reports squares for which `2 − Σ x` exceeds this. It gets `is_used_up` as `x`, so it reports only
/// squares with no used-up corner.
const LEAST_VIOLATION: f64 = 1.5;

#[derive(Default)]
pub(super) struct GreedySquares {
    squares: Squares,
    /// What the squares so far have left of each vertex's weight.
    residuals: List<i64>,
    /// 1 for a corner of an earlier square that has no weight left, and otherwise 0.
    is_used_up: List<f64>,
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
            self.is_used_up = List::filled(weights.len(), 0.0);
        }
        let mut found = List::new();
        let work =
            self.squares.separate(graph, &self.is_used_up, root, LEAST_VIOLATION, |square| {
                found.push(square)
            });
        for square in found {
            let multiplier = square
                .iter()
                .fold(i64::MAX, |least, &corner| least.min(self.residuals[corner as usize]));
            // The multiplier is zero if a corner weighed nothing from the start, or another square of this root has used it up.
            if multiplier > 0 {
                packing.push_row_and_set_point(&square, DELETED_CORNERS, multiplier as f64);
            }
            for corner in square.map(|corner| corner as usize) {
                self.residuals[corner] -= multiplier;
                self.is_used_up[corner] = f64::from(self.residuals[corner] == 0);
            }
        }
        work
    }
}
