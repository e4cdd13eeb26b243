//! The first lines of a proof: which problem it is for, its solution, and the bound that it claims. The solution is checked
//! here, and the bound is left to the steps.

use num_bigint::BigInt;
use num_traits::Signed;

use super::lines::Lines;
use super::{Check, ensure};
use crate::base::cost::{Cost, Ratio};
use crate::base::graph::{Adjacency, Graph, Vertex};
use crate::host::memory::List;
use crate::work::control::Meter;

/// For each vertex, whether the caller fixed it as kept (first list), and as deleted (second list).
pub(super) type Fixings<'f> = &'f [List<bool>; 2];

pub(crate) struct Header {
    /// For each vertex, whether it is fixed as kept.
    pub keep: List<bool>,
    /// For each vertex, whether it is fixed as deleted.
    pub delete: List<bool>,
    /// For each vertex, whether the proof's solution deletes it.
    pub deleted: List<bool>,
    /// The cost of the proof's solution.
    pub cost: Cost,
    /// The lower bound that the proof claims.
    pub bound: Cost,
    /// The steps work on integer weights: a vertex weighs `min(most_weight, floor(cost / unit))`. So a weight times
    /// `unit` is at most the cost, and a lower bound on weights gives one on costs.
    pub unit: Ratio,
    pub most_weight: BigInt,
}

impl Header {
    pub(super) fn read(
        graph: &Graph,
        lines: &mut Lines,
        fixings: Fixings,
        meter: &mut Meter,
    ) -> Check<Self> {
        let (adjacency, order) = (graph.adjacency(), graph.adjacency().order());
        // `lines.vertices` checks its vertices against this. The argument of `lines.integer` is the greatest value allowed.
        lines.order = order;
        lines.expect_line("cvd-proof")?;
        lines.version = lines.integer(&i128::MAX)?;
        ensure(matches!(lines.version, 1 | 2), "this version of the format is unknown")?;
        // The fingerprint only gives a better message when files are mixed up. Nothing that is certified rests on it.
        lines.expect_line("graph")?;
        for expected in graph.identity() {
            let is_ours = lines.integer(&i128::MAX)? == expected.into();
            ensure(is_ours, "the proof is for another graph, or other costs")?;
        }
        // Reads a line that lists a set of vertices, which must equal `expected` if that is given.
        let mut read_set = |name: &str, expected: Option<&List<bool>>| {
            lines.expect_line(name)?;
            let mut marks = List::filled(order, false);
            lines.vertices()?.iter().for_each(|&vertex| marks[vertex as usize] = true);
            ensure(
                expected.is_none_or(|expected| *expected == marks),
                "the proof is for other fixings",
            )
            .map(|()| marks)
        };
        let [fixed_as_kept, fixed_as_deleted] = fixings;
        let keep = read_set("keep", Some(fixed_as_kept))?;
        let delete = read_set("delete", Some(fixed_as_deleted))?;
        let deleted = read_set("solution", None)?;
        let obeys = |vertex: usize| if deleted[vertex] { !keep[vertex] } else { !delete[vertex] };
        ensure((0..order).all(obeys), "the solution is at odds with a fixed vertex")?;
        check_solution(adjacency, &deleted)?;

        lines.expect_line("bound")?;
        let (cost, bound) =
            (graph.costs().total(&deleted), Cost::from_ratio(lines.fraction(meter)?));
        ensure(bound <= cost, "the bound is above the solution's cost")?;
        lines.expect_line("unit")?;
        let (unit, most) = (lines.fraction(meter)?, lines.fraction(meter)?);
        ensure(unit.numer().is_positive(), "the unit is zero")?;
        // Our writer gives a whole number, but the format allows a fraction and rounds it down. Any cap on weights is sound.
        let most_weight = most.numer() / most.denom();
        Ok(Self { keep, delete, deleted, cost, bound, unit, most_weight })
    }
}

/// Checks in linear time that the kept vertices form disjoint cliques.
///
/// Each kept vertex gets a summary: the least vertex of its closed neighbourhood, and its degree, both among the kept
/// vertices. If the ends of every kept edge have the same summary, then the least vertex of a component is adjacent to all
/// the others, and they all have its degree. So the component is a clique.
fn check_solution(graph: &Adjacency, deleted: &[bool]) -> Check {
    let kept = || graph.vertices().filter(|&vertex| !deleted[vertex as usize]);
    let kept_neighbours =
        |vertex| graph.neighbours(vertex).iter().filter(|&&other| !deleted[other as usize]);
    let mut summaries = List::filled(graph.order(), (0, 0));
    for vertex in kept() {
        // Neighbours ascend, so the first is the least.
        let least = *kept_neighbours(vertex).next().unwrap_or(&vertex).min(&vertex);
        summaries[vertex as usize] = (least, kept_neighbours(vertex).count() as u32);
    }
    let agrees = |v: Vertex| {
        kept_neighbours(v).all(|&other| summaries[other as usize] == summaries[v as usize])
    };
    ensure(kept().all(agrees), "the solution leaves an induced path")
}
