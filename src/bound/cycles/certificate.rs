//! Writes the multipliers of the odd-cycle bound as a dual certificate. See "Rows on kept edges" in `docs/proof-format.md`.
//!
//! The `weigh` line gives the fixed-point unit of the multipliers, and the vertices' costs. Each later line gives a row's family,
//! its multiplier and its vertices. No line names an edge, since the verifier infers the edges from the vertices. The line that
//! closes the certificate is not written here.
//!
//! Despite its name, a term's `vertex` is a variable: a vertex below the graph's `order`, or `order + e` for edge `e`.

use super::edges::EdgeVariables;
use crate::base::graph::{Adjacency, Vertex};
use crate::bound::packing::{FRACTION_BITS, Row, Sense, Term, fixed_point};
use crate::evidence::{Rule, Steps};

/// The families of rows, which `mod.rs` derives. Each row holds its terms in the order given here, all with the coefficient 1.
enum Family {
    /// The two ends, and then the edge.
    Edge,
    /// The centre, and then the edges to the leaves. Only this family has the sense "at most".
    Star,
    /// Three or more vertices in the order of the cycle, as the verifier needs them, and then as many edges.
    OddCycle,
    /// Four vertices, and no edge.
    Square,
}

impl Family {
    /// A row does not store its family, so the family is told from the row's shape.
    fn of(row: &Row, terms: &[Term], order: Vertex) -> Self {
        if row.sense == Sense::AtMost {
            Self::Star
        } else if terms.iter().all(|term| term.vertex < order) {
            Self::Square
        } else if terms.len() == 3 {
            Self::Edge
        } else {
            Self::OddCycle
        }
    }
}

/// `rows` pairs each row and its terms with a multiplier. A row whose multiplier is zero adds nothing, and is left out. `costs` is
/// indexed by variable. Its edges cost nothing, as the verifier assumes, so only its vertices are written.
pub(super) fn write<'p>(
    graph: &Adjacency,
    costs: &[i64],
    rows: impl Iterator<Item = ((&'p Row, &'p [Term]), f64)>,
    certificate: &mut Steps,
) {
    let (ends, order) = (EdgeVariables::ends(graph), graph.order() as Vertex);
    certificate
        .line(Rule::Weigh)
        .power_of_two(FRACTION_BITS.into())
        .terms(graph.vertices().zip(costs.iter().copied()));
    for ((row, terms), multiplier) in rows.filter(|&(_, multiplier)| multiplier > 0.0) {
        let (variables, multiplier) =
            (terms.iter().map(|term| term.vertex), fixed_point(multiplier));
        let vertices = variables.clone().filter(|&variable| variable < order);
        match Family::of(row, terms, order) {
            Family::Edge => certificate.line(Rule::Edge).number(&multiplier).vertices(vertices),
            Family::OddCycle => {
                certificate.line(Rule::Cycle).number(&multiplier).vertices(vertices)
            }
            Family::Star => {
                let centre = terms[0].vertex;
                let edges = variables.skip(1).map(|edge| ends[(edge - order) as usize]);
                // One end of each edge is the centre, so the exclusive or gives the other end.
                let leaves = edges.map(|[u, v]| u ^ v ^ centre);
                certificate.line(Rule::Star).number(&multiplier).vertices([centre]).vertices(leaves)
            }
            // A square has no edge variable, so it is an ordinary `row`, which states its right-hand side.
            Family::Square => certificate
                .line(Rule::Row)
                .number(&multiplier)
                .number(&i64::from(row.bound))
                .vertices(vertices),
        };
    }
}
