//! A packing's first rows: squares (induced 4-cycles), each with the greatest multiplier that its corners can still pay.
//!
//! Any three corners of a square are a P3, so every solution satisfies its row `Σ x ≥ 2`, where `x` is 1 for a deleted corner. A
//! multiplier `m` takes `m` from the weight of each corner, and adds `2m` to the bound.
//!
//! So a square turns half of the weight that it takes into bound. The packing's usual row, a star of `k` leaves, turns only
//! `(k − 1) / (2k − 1)` of it. But the sweeps of [`Packing`] are slow to make squares tile a graph, so squares are packed greedily
//! first. The sweeps may change every multiplier later, and a missed square only weakens their start.

use super::programme::Packing;
use crate::base::graph::{Adjacency, Vertex};
use crate::bound::inequalities::Squares;
use crate::host::memory::List;

/// The right-hand side of a square's row.
const DELETED_CORNERS: u32 = 2;
/// `Squares::separate` takes a point `x`, and reports squares for which `2 − Σ x` exceeds this. The point here is 0 or 1 at each
/// vertex, so that means `Σ x = 0`: no corner is used up.
const LEAST_VIOLATION: f64 = 1.5;

#[derive(Default)]
pub(super) struct GreedySquares {
    finder: Squares,
    /// What the squares so far have left of each vertex's weight.
    residuals: List<i64>,
    /// The point for `finder`, and no fractional solution: 1 for a corner of an earlier square that has no weight left, else 0.
    is_used_up: List<f64>,
}

impl GreedySquares {
    /// Packs squares whose least vertex is `root`. All calls must have the same graph and weights. Returns the work done.
    pub fn pack_at(
        &mut self,
        graph: &Adjacency,
        weights: &[i64],
        root: Vertex,
        packing: &mut Packing,
    ) -> usize {
        let is_first_call = self.residuals.is_empty();
        if is_first_call {
            self.residuals = weights.into();
            self.is_used_up = List::filled(weights.len(), 0.0);
        }
        let mut found = List::new();
        let work = self
            .finder
            .separate(graph, &self.is_used_up, root, LEAST_VIOLATION, |square| found.push(square));
        for square in found {
            let multiplier = square
                .iter()
                .fold(i64::MAX, |least, &corner| least.min(self.residuals[corner as usize]));
            // The multiplier is zero if a corner weighed nothing from the start, or another square of this root has used it up.
            // Such a square gets no row, but the loop below still marks that corner.
            if multiplier > 0 {
                // This also starts the packing's own point at 1/2 on each corner, where the row is tight.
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
