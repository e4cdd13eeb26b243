//! Writes a packing's multipliers as dual certificates, one for each component. See "Dual certificates" in
//! `docs/proof-format.md`. A certificate has one `weigh` line, and a `row` line for each row with a positive multiplier.
//! `ONE` is `2^FRACTION_BITS`, and `MULTIPLIER` counts in units of `1 / ONE`.
//!
//! ```text
//! weigh ONE free_vertex:weight ... / vertex_fixed_as_kept ...
//! row MULTIPLIER RIGHT_HAND_SIDE vertex:coefficient ...
//! ```

use super::dual_bound::{FRACTION_BITS, fixed_point};
use super::programme::Packing;
use crate::base::graph::{Adjacency, Components, Jagged, Vertex};
use crate::evidence::{Rule, Steps};
use crate::host::memory::List;

pub(super) struct CertificateWriter<'p> {
    pub graph: &'p Adjacency,
    pub components: &'p Components,
    pub packing: &'p Packing,
    pub weights: &'p [i64],
    /// For each vertex, whether it is fixed as kept. Empty if none is.
    pub kept: &'p [bool],
}

impl CertificateWriter<'_> {
    /// Writes the certificate of each component whose entry in `certificates` is `Some`. No row may span two components.
    ///
    /// A row may hold only because vertices near it are fixed as kept, but the verifier checks each row by itself. So those
    /// vertices are added to the row, with its right-hand side as their coefficient. A solution that deletes any of them
    /// then satisfies the row too.
    pub fn write(&self, certificates: &mut [Option<Steps>]) {
        for (members, certificate) in self.components.iter().zip(&mut *certificates) {
            let Some(certificate) = certificate else { continue };
            let free = members.iter().filter(|&&member| !self.is_kept(member));
            certificate.line(Rule::Weigh).power_of_two(FRACTION_BITS.into());
            certificate.terms(free.map(|&member| (member, self.weights[member as usize])));
            certificate
                .slash()
                .vertices(members.iter().copied().filter(|&member| self.is_kept(member)));
        }
        let (labels, kept_near) = (self.components.labels(), self.kept_near());
        // The row being written: a coefficient for each vertex of the graph, and the vertices where it is not zero.
        let (mut coefficients, mut vertices) = (List::filled(self.graph.order(), 0), List::new());
        for (row, terms) in self.packing.rows().filter(|(row, _)| row.multiplier > 0.0) {
            let Some(certificate) = &mut certificates[labels[terms[0].vertex as usize] as usize]
            else {
                continue;
            };
            // A row from a warm start may have several terms for one vertex, if twins were merged since. Those add up.
            for term in terms {
                let sum: &mut i64 = &mut coefficients[term.vertex as usize];
                vertices.extend((*sum == 0).then_some(term.vertex));
                *sum += i64::from(term.coefficient);
            }
            for term in terms.iter().filter(|_| !self.kept.is_empty()) {
                for &kept in kept_near.get(term.vertex as usize) {
                    let old = std::mem::replace(&mut coefficients[kept as usize], row.bound.into());
                    vertices.extend((old == 0).then_some(kept));
                }
            }
            certificate
                .line(Rule::Row)
                .number(&fixed_point(row.multiplier))
                .number(&i64::from(row.bound));
            certificate.terms(
                vertices
                    .iter()
                    .map(|&vertex| (vertex, std::mem::take(&mut coefficients[vertex as usize]))),
            );
            vertices.clear();
        }
    }

    fn is_kept(&self, vertex: Vertex) -> bool {
        self.kept.get(vertex as usize) == Some(&true)
    }

    /// For each vertex, its fixed neighbours and their fixed neighbours. A row rests only on P3s among its own vertices and
    /// fixed ones, and each fixed vertex of such a P3 is this near to a vertex of the row. Empty if no vertex is fixed.
    fn kept_near(&self) -> Jagged {
        let around = |vertex| {
            self.graph.neighbours(vertex).iter().copied().filter(|&other| self.is_kept(other))
        };
        let (mut near, mut own) = (Jagged::default(), List::new());
        for vertex in self.graph.vertices().filter(|_| !self.kept.is_empty()) {
            own.refill(around(vertex).flat_map(|kept| around(kept).chain([kept])));
            own.sort_unstable();
            near.push(own.chunk_by(Vertex::eq).map(|run| run[0]));
        }
        near
    }
}
