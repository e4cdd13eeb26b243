//! Writes the multipliers of the odd-cycle bound as a dual certificate. See "Rows on kept edges" in `docs/proof-format.md`.
//!
//! The first line gives the fixed-point unit of the multipliers, and the costs. Each later line gives a row's family, its
//! multiplier and its vertices, from which the verifier rebuilds the row. `mod.rs` lists the families.
//! A term's `vertex` is a variable: a vertex, or `order + e` for edge `e`.

use super::edges::EdgeVariables;
use crate::base::graph::{Adjacency, Vertex};
use crate::bound::packing::{FRACTION_BITS, Row, Sense, Term, fixed_point};
use crate::evidence::{Rule, Steps};

/// `rows` pairs each row and its terms with a multiplier. Rows do not store their family, so it is told from their shape.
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
        if row.sense == Sense::AtMost {
            // A star: the centre, and then the edges to the leaves. The XOR gives an edge's other end.
            let centre = terms[0].vertex;
            let leaves = variables
                .skip(1)
                .map(|edge| ends[(edge - order) as usize])
                .map(|[u, v]| u ^ v ^ centre);
            certificate.line(Rule::Star).number(&multiplier).vertices([centre]).vertices(leaves);
        } else if vertices.clone().count() == terms.len() {
            // A square, which has no edge variable.
            certificate
                .line(Rule::Row)
                .number(&multiplier)
                .number(&i64::from(row.bound))
                .vertices(vertices);
        } else {
            // An edge's row has its two ends and the edge. An odd cycle's row has at least three vertices and three edges.
            let rule = if terms.len() == 3 { Rule::Edge } else { Rule::Cycle };
            certificate.line(rule).number(&multiplier).vertices(vertices);
        }
    }
}
