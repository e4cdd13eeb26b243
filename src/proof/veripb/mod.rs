//! Translates a proof for VeriPB 3, an independent checker of proofs about 0-1 programmes. It writes a model (`.opb`) and a
//! derivation in cutting planes (`.pbp`).
//!
//! The model has a variable `x` for each vertex, which is 1 if the vertex is deleted. Its rows are the *fixings* (the caller's
//! `keep`, and then `delete`), and then each induced path that the derivation uses. The model lacks the other paths, so it is a
//! relaxation: its lower bound holds for the graph, and no upper bound is claimed.
//!
//! | file | job |
//! | --- | --- |
//! | `writer` | VeriPB's syntax and rules, and the model. Start here. |
//! | `translator` | Turns each of our steps into VeriPB's rules. |
//! | `rows`, `edges` | Derive the rows of a dual certificate from the model. |
//! | `cover`, `roots`, `clusters` | Derive the bound from a dual certificate's priced cliques. |
//!
//! This file runs the translation, which yields *lemmas*: constraints whose sum is `Σ weight × x ≥ need`, in the proof's
//! integer weights. [`conclude`] turns that into the bound on the objective, which is in [`WholeCosts`].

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

    /// The scaled cost of a vertex is an integer, so its numerator is all of it.
    fn of(&self, vertex: Vertex) -> BigInt {
        self.scaled(self.graph.costs().get(vertex as usize)).numer().clone()
    }
}

/// Derives `Σ cost × x ≥ bound`, in whole costs. It is enough to derive this with each coefficient at most the vertex's cost.
///
/// The sum of the `lemmas` is multiplied by the *unit*, the cost of a weight of 1, and its coefficients are rounded up. Then:
///
/// | a vertex that is | weighs | so |
/// | --- | --- | --- |
/// | not fixed | `cost / unit` or less | its coefficient is at most its cost, since that is an integer |
/// | fixed as kept | `most_weight`, whatever it costs | a multiple of its fixing `−x ≥ 0` cancels its term |
/// | fixed as deleted | 0 | its fixing adds `cost × x ≥ cost`, which the lemmas leave out of the bound |
///
/// The fixings are added after the rounding, which could otherwise lower the bound by 1.
fn conclude(
    proof: &Proof,
    costs: &WholeCosts,
    lemmas: Sum,
    writer: &mut ProofWriter,
) -> io::Result<()> {
    let unit = costs.scaled(&proof.derivation.unit);
    let coefficient_of_kept = (&proof.derivation.most_weight * unit.numer()).div_ceil(unit.denom());
    // The model's first rows are the fixings of `keep`, and the next are those of `delete`.
    let (mut total, mut fixings) = (Sum::default(), (0..).map(Id::Model));
    for fixing in fixings.by_ref().take(proof.keep.len()) {
        total.add(fixing, coefficient_of_kept.clone());
    }
    // Without steps there is no lemma to scale.
    if !proof.derivation.steps.is_empty() {
        let times_unit = [Scaling::Multiply(unit.numer()), Scaling::Divide(unit.denom())];
        total.add(writer.derive_scaled_sum(&lemmas, &times_unit)?, 1);
    }
    for (&vertex, fixing) in proof.delete.iter().zip(fixings) {
        total.add(fixing, costs.of(vertex));
    }
    // The conclusion must cite a constraint, so an empty sum is written as `0 ≥ 0`.
    if total.is_empty() { writer.end_constraint("rup >= 0;") } else { writer.derive_sum(&total) }?;
    // The objective is an integer, so its bound is rounded up. `-1` cites the latest constraint, and `INF` is the upper bound.
    let bound = costs.scaled(&proof.bound);
    writer.end_constraint(format_args!(
        "output NONE;\nconclusion BOUNDS {} : -1 INF;\nend pseudo-Boolean proof;",
        bound.numer().div_ceil(bound.denom())
    ))?;
    Ok(())
}
