//! The twin rule. *True twins* are adjacent vertices with the same other neighbours. If a solution keeps one, the other fits
//! into the same cluster. So a minimal solution deletes both or neither, and one can stand for both, with their summed weight.

use super::Undo;
use super::reducer::Reducer;
use crate::base::cost::Weight;
use crate::base::graph::Vertex;
use crate::evidence::Rule;
use crate::host::memory::List;

impl<W: Weight> Reducer<'_, W> {
    /// Merges all true twins of `representative` into it. A fingerprint is a hash of the closed neighbourhood, and
    /// spares most neighbours the exact comparison.
    pub fn merge_twins(&mut self, representative: Vertex) {
        for &twin in self.graph.neighbours(representative) {
            let [ours, theirs] =
                [representative, twin].map(|vertex| self.summaries[vertex as usize].fingerprint);
            if ours == theirs && self.contains(twin) && self.are_twins(representative, twin) {
                let weight = self.weights[twin as usize].clone();
                self.weights[representative as usize] += &weight;
                self.log_proof_step(Rule::Twin, [representative, twin]);
                self.log_undo(Undo::Twin { twin, representative });
                self.remove(twin);
            }
        }
    }

    /// Removes the components that are cliques. This needs no proof step, so branch and reduce uses it in place of the other
    /// rules while it writes a proof for VeriPB.
    pub fn remove_cliques(&mut self) {
        for vertex in self.graph.vertices() {
            if self.contains(vertex)
                && self.neighbours(vertex).all(|other| self.are_twins(vertex, other))
            {
                let clique: List<Vertex> = self.neighbours(vertex).chain([vertex]).collect();
                clique.into_iter().for_each(|member| self.remove(member));
            }
        }
    }

    /// `u` and `v` must be adjacent. `self.neighbours` skips the removed vertices, which `self.graph` still has.
    fn are_twins(&self, u: Vertex, v: Vertex) -> bool {
        self.neighbours(u)
            .filter(|&other| other != v)
            .eq(self.neighbours(v).filter(|&other| other != u))
    }
}
