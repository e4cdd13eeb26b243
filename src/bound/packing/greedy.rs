//! A packing's first rows: squares, taken greedily. They give half of their weight, which stars never do, and
//! first-order steps are slow to make them tile.

use super::rows::Packing;
use crate::base::graph::{Adjacency, Vertex};
use crate::bound::inequalities::Squares;
use crate::host::memory::List;

#[derive(Default)]
pub(super) struct GreedySquares {
    squares: Squares,
    /// What is left of each weight, and a point that deletes the vertices with nothing left.
    left: List<i64>,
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
        if self.left.is_empty() {
            self.left = weights.into();
            self.point = List::filled(weights.len(), 0.0);
        }
        let mut found = List::new();
        let work =
            self.squares.separate(graph, &self.point, root, 1.5, |square| found.push(square));
        for square in found {
            let multiplier = square
                .iter()
                .fold(i64::MAX, |least, &corner| least.min(self.left[corner as usize]));
            if multiplier > 0 {
                packing.start_with(&square, 2, multiplier as f64);
            }
            for corner in square.map(|corner| corner as usize) {
                self.left[corner] -= multiplier;
                self.point[corner] = f64::from(self.left[corner] == 0);
            }
        }
        work
    }
}
