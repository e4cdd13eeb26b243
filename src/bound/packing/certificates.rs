//! Writes a packing's multipliers as dual certificates, one for each component. See "Dual certificates" in
//! `docs/proof-format.md`. A certificate has one `weigh` line, and a `row` line for each row with a positive multiplier.
//! `ONE` is `2^FRACTION_BITS`, and `MULTIPLIER` counts in units of `1 / ONE`.
//!
//! ```text
//! weigh ONE free_vertex:weight ... / vertex_fixed_as_kept ...
//! row MULTIPLIER RIGHT_HAND_SIDE vertex:coefficient ...
//! ```
//!
//! A *fixed* vertex is one that is fixed as kept. A row need hold only for the solutions that keep all fixed vertices, but the
//! verifier checks it on the subgraph of its own vertices, for all solutions. So each row is *widened* by the fixed vertices
//! *near* it: the fixed neighbours of its vertices, and their fixed neighbours. These get the right-hand side as their coefficient.
//!
//! The widened row is valid. A solution that deletes a near vertex satisfies it by that term alone. A solution that keeps them all
//! can keep the other fixed vertices too: the fixed vertices hold no P3 themselves, and in a P3 with a vertex of the row they are
//! near. So the original row applies. Widening costs no bound, since the verifier charges nothing to a fixed vertex.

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
    /// For each vertex, whether it is fixed. Empty if none is.
    pub kept: &'p [bool],
}

impl CertificateWriter<'_> {
    /// `certificates` has an entry for each component, and only those that are `Some` are written.
    pub fn write(&self, certificates: &mut [Option<Steps>]) {
        self.write_weigh_lines(certificates);
        self.write_row_lines(certificates);
    }

    fn write_weigh_lines(&self, certificates: &mut [Option<Steps>]) {
        for (members, certificate) in self.components.iter().zip(certificates) {
            let Some(certificate) = certificate else { continue };
            let free = members.iter().filter(|&&member| !self.is_fixed(member));
            let fixed = members.iter().copied().filter(|&member| self.is_fixed(member));
            certificate.line(Rule::Weigh).power_of_two(FRACTION_BITS.into());
            certificate.terms(free.map(|&member| (member, self.weights[member as usize])));
            certificate.slash().vertices(fixed);
        }
    }

    fn write_row_lines(&self, certificates: &mut [Option<Steps>]) {
        let (labels, fixed_near) = (self.components.labels(), self.fixed_near());
        // The row being written: a coefficient for each vertex of the graph, and the vertices where it is not zero. Writing
        // the row takes the coefficients, which leaves them all zero for the next row.
        let (mut coefficients, mut vertices) = (List::filled(self.graph.order(), 0), List::new());
        for (row, terms) in self.packing.rows().filter(|(row, _)| row.multiplier > 0.0) {
            // The packer lets no row span two components, so any term gives the row's component.
            let component = labels[terms[0].vertex as usize] as usize;
            let Some(certificate) = &mut certificates[component] else { continue };
            // A row from a warm start may have several terms for one vertex, if twins were merged since. Those add up.
            for term in terms {
                let sum: &mut i64 = &mut coefficients[term.vertex as usize];
                vertices.extend((*sum == 0).then_some(term.vertex));
                *sum += i64::from(term.coefficient);
            }
            if let Some(fixed_near) = &fixed_near {
                let right_hand_side = i64::from(row.bound);
                for term in terms {
                    for &fixed in fixed_near.get(term.vertex as usize) {
                        let old =
                            std::mem::replace(&mut coefficients[fixed as usize], right_hand_side);
                        vertices.extend((old == 0).then_some(fixed));
                    }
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

    fn is_fixed(&self, vertex: Vertex) -> bool {
        self.kept.get(vertex as usize) == Some(&true)
    }

    /// For each vertex, the fixed vertices near it, without repeats. `None` if no vertex is fixed.
    fn fixed_near(&self) -> Option<Jagged> {
        if self.kept.is_empty() {
            return None;
        }
        let around = |vertex| {
            self.graph.neighbours(vertex).iter().copied().filter(|&other| self.is_fixed(other))
        };
        let (mut near, mut own) = (Jagged::default(), List::new());
        for vertex in self.graph.vertices() {
            own.refill(around(vertex).flat_map(|fixed| around(fixed).chain([fixed])));
            own.sort_unstable();
            near.push(own.chunk_by(Vertex::eq).map(|run| run[0]));
        }
        Some(near)
    }
}
