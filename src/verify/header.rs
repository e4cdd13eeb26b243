//! The first lines of a proof: its problem, its solution, and the bound that it claims.

use num_bigint::BigInt;
use num_traits::Signed;

use super::lines::Lines;
use super::{Check, ensure};
use crate::base::cost::{Cost, Ratio};
use crate::base::graph::{Adjacency, Graph, Vertex};
use crate::host::memory::List;
use crate::work::control::Meter;

/// The vertices that the caller fixed as kept and as deleted.
pub(super) type Fixings<'f> = &'f [List<bool>; 2];

pub(crate) struct Header {
    /// Which vertices are fixed as kept, fixed as deleted, and deleted by the solution.
    pub keep: List<bool>,
    pub delete: List<bool>,
    pub deleted: List<bool>,
    pub cost: Cost,
    pub bound: Cost,
    /// A vertex weighs the whole units in its cost, but `most_weight` at most.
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
        lines.order = order;
        lines.expect_line("cvd-proof")?;
        lines.version = lines.whole(&i128::MAX)?;
        ensure(matches!(lines.version, 1 | 2), "this version of the format is unknown")?;
        // This only names the cause when files are mixed up. Nothing that is certified rests on it.
        lines.expect_line("graph")?;
        for own in graph.identity() {
            let is_ours = lines.whole(&i128::MAX)? == own.into();
            ensure(is_ours, "the proof is for another graph, or other costs")?;
        }
        let mut marks = |name: &str, expected: Option<&List<bool>>| {
            lines.expect_line(name)?;
            let mut marks = List::filled(order, false);
            lines.vertices()?.iter().for_each(|&vertex| marks[vertex as usize] = true);
            ensure(expected.is_none_or(|it| *it == marks), "the proof is for other fixings")
                .map(|()| marks)
        };
        let keep = marks("keep", Some(&fixings[0]))?;
        let delete = marks("delete", Some(&fixings[1]))?;
        let deleted = marks("solution", None)?;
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
        let most_weight = most.numer() / most.denom();
        Ok(Self { keep, delete, deleted, cost, bound, unit, most_weight })
    }
}

/// If kept neighbours agree on the least of their kept neighbours and selves, that one is adjacent to all of its
/// component. If they also agree on the number, each of them is.
fn check_solution(graph: &Adjacency, deleted: &[bool]) -> Check {
    let kept = || graph.vertices().filter(|&vertex| !deleted[vertex as usize]);
    let around = |vertex| graph.neighbours(vertex).iter().filter(|&&it| !deleted[it as usize]);
    let mut summaries = List::filled(graph.order(), (0, 0));
    for vertex in kept() {
        let least = *around(vertex).next().unwrap_or(&vertex).min(&vertex);
        summaries[vertex as usize] = (least, around(vertex).count() as u32);
    }
    let agrees = |v: Vertex| around(v).all(|&it| summaries[it as usize] == summaries[v as usize]);
    ensure(kept().all(agrees), "the solution leaves an induced path")
}
