//! Translates a proof for VeriPB 3, an independent checker of proofs about 0-1 programmes. It writes a model (`.opb`) and a
//! derivation in cutting planes (`.pbp`).
//!
//! The model has a variable for each vertex, the fixings, and a row for each induced path that the derivation uses. It is a
//! relaxation, so its lower bound holds for the graph. It may have solutions that the graph does not, so no upper bound is
//! claimed.
//!
//! | file | job |
//! | --- | --- |
//! | `writer` | VeriPB's syntax and rules, and the model. Start here. |
//! | `translator` | Turns each of our steps into VeriPB's rules. |
//! | `rows`, `edges` | Derive the rows of a dual certificate from the model. |
//! | `cover`, `roots`, `clusters` | Derive the bound from a dual certificate's priced cliques. |
//!
//! This file runs the translation, and converts the bound from the proof's weights to the objective's costs.

mod clusters;
mod cover;
mod edges;
mod roots;
mod rows;
mod translator;
mod writer;

use std::io::{self, Write};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;

use super::Proof;
use crate::base::cost::{Cost, Ratio};
use crate::base::graph::{Graph, Vertex};
use writer::{Id, ProofWriter, Scaling, Sum, deleted};

/// Writes the derivation to `out`, and then the model, whose rows are known only by then.
pub(super) fn write(
    proof: &Proof,
    graph: &Graph,
    model: &mut dyn Write,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, "pseudo-Boolean proof version 3.0")?;
    let fixings = proof
        .keep
        .iter()
        .map(|&vertex| !deleted(vertex))
        .chain(proof.delete.iter().map(|&vertex| deleted(vertex)));
    let mut writer = ProofWriter::new(graph.adjacency(), fixings.collect(), out);
    let lemmas = translator::translate(&proof.derivation.steps, &mut writer)?;

    let costs = WholeCosts::new(graph);
    conclude(proof, &costs, lemmas, &mut writer)?;
    writeln!(
        model,
        "* xN is 1 if vertex N is deleted. The costs are multiplied by {}.",
        costs.factor
    )?;
    write!(model, "min:")?;
    for vertex in graph.adjacency().vertices() {
        write!(model, " {} {}", costs.of(vertex), deleted(vertex))?;
    }
    writeln!(model, " ;")?;
    writer.write_model(model)
}

/// The objective's coefficients: the costs, times the least `factor` that makes them all integers.
struct WholeCosts<'g> {
    graph: &'g Graph,
    factor: BigInt,
}

impl<'g> WholeCosts<'g> {
    fn new(graph: &'g Graph) -> Self {
        let costs = graph.costs().first(graph.adjacency().order());
        Self {
            graph,
            factor: costs.fold(BigInt::one(), |factor, cost| factor.lcm(cost.ratio().denom())),
        }
    }

    fn scaled(&self, cost: &Cost) -> Ratio {
        &*cost.ratio() * self.factor.clone()
    }

    fn of(&self, vertex: Vertex) -> BigInt {
        self.scaled(self.graph.costs().get(vertex as usize)).numer().clone()
    }
}

/// Derives `Σ cost × x ≥ bound` from `lemmas`, whose sum is the same bound in the proof's integer weights.
///
/// That sum is multiplied by the *unit*, the cost of a weight of 1. No coefficient is then above the vertex's cost, except at
/// the vertices that are fixed as kept, where a multiple of the fixing `−x ≥ 0` cancels the term. Each vertex that is fixed as
/// deleted adds `cost × x ≥ cost`. Only the lemmas are scaled by the unit. Scaling rounds up the coefficients too, so a fixing
/// that was scaled with the lemmas could lower the bound by 1.
fn conclude(
    proof: &Proof,
    costs: &WholeCosts,
    lemmas: Sum,
    writer: &mut ProofWriter,
) -> io::Result<()> {
    // The model starts with the fixings of `keep`, and then those of `delete`.
    let (unit, mut fixings) = (costs.scaled(&proof.derivation.unit), (0..).map(Id::Model));
    let greatest_coefficient =
        (&proof.derivation.most_weight * unit.numer()).div_ceil(unit.denom());
    let mut total = Sum::default();
    for fixing in fixings.by_ref().take(proof.keep.len()) {
        total.add(fixing, greatest_coefficient.clone());
    }
    if !proof.derivation.steps.is_empty() {
        let times_unit = [Scaling::Multiply(unit.numer()), Scaling::Divide(unit.denom())];
        total.add(writer.derive_scaled_sum(&lemmas, &times_unit)?, 1);
    }
    for (&vertex, fixing) in proof.delete.iter().zip(fixings) {
        total.add(fixing, costs.of(vertex));
    }
    let bound = costs.scaled(&proof.bound);
    // The conclusion cites the latest constraint, as `-1`, so an empty sum is written as `0 ≥ 0`. `INF` is the upper bound.
    if total.is_empty() { writer.end_constraint("rup >= 0;") } else { writer.derive_sum(&total) }?;
    writer.end_constraint(format_args!(
        "output NONE;\nconclusion BOUNDS {} : -1 INF;\nend pseudo-Boolean proof;",
        bound.numer().div_ceil(bound.denom())
    ))?;
    Ok(())
}
