//! True twins: a minimal solution deletes both or neither, so one stands for both.

use super::Undo;
use super::reducer::Reducer;
use crate::base::cost::Weight;
use crate::base::graph::Vertex;

impl<W: Weight> Reducer<'_, W> {
    pub fn merge_twins(&mut self, representative: Vertex) {
        for &twin in self.graph.neighbours(representative) {
            let [ours, theirs] =
                [representative, twin].map(|vertex| self.summaries[vertex as usize].fingerprint);
            if ours == theirs && self.contains(twin) && self.are_twins(representative, twin) {
                let weight = self.weights[twin as usize].clone();
                self.weights[representative as usize] += &weight;
                self.record(Undo::Follow { twin, representative });
                self.remove(twin);
            }
        }
    }

    fn are_twins(&self, u: Vertex, v: Vertex) -> bool {
        self.neighbours(u)
            .filter(|&other| other != v)
            .eq(self.neighbours(v).filter(|&other| other != u))
    }
}
