//! The first lines of a proof: its problem, its solution, and the bound that it claims.

use num_bigint::BigInt;
use num_traits::Signed;

use super::lines::Lines;
use super::{Certified, Check, Fault, ensure};
use crate::base::cost::{Cost, Ratio};
use crate::base::graph::{Adjacency, Graph, Vertex};
use crate::host::memory::List;

pub(super) struct Header {
    /// Which vertices are fixed as kept, fixed as deleted, and deleted by the solution.
    pub keep: List<bool>,
    pub delete: List<bool>,
    deleted: List<bool>,
    cost: Cost,
    pub bound: Cost,
    /// A vertex weighs the whole units in its cost, but `most_weight` at most.
    pub unit: Ratio,
    pub most_weight: BigInt,
}

impl Header {
    /// If the caller has `fixings`, they must be the proof's.
    pub fn read(
        graph: &Graph,
        lines: &mut Lines,
        fixings: Option<&[List<bool>; 2]>,
    ) -> Check<Self> {
        let (adjacency, order) = (graph.adjacency(), graph.adjacency().order());
        lines.expect_line("cvd-proof")?;
        ensure(lines.whole(&i128::MAX)? == 1, "this version of the format is unknown")?;
        lines.expect_line("graph")?;
        for own in [order as u64, adjacency.edge_count() as u64, fingerprint(graph)] {
            ensure(
                lines.whole(&i128::MAX)? == own.into(),
                "the proof is for another graph, or other costs",
            )?;
        }
        let mut marks = |name: &str, expected: Option<&List<bool>>| {
            lines.expect_line(name)?;
            let mut marks = List::filled(order, false);
            lines.vertices(order)?.iter().for_each(|&vertex| marks[vertex as usize] = true);
            ensure(expected.is_none_or(|it| *it == marks), "the proof is for other fixings")
                .map(|()| marks)
        };
        let keep = marks("keep", fixings.map(|both| &both[0]))?;
        let delete = marks("delete", fixings.map(|both| &both[1]))?;
        let deleted = marks("solution", None)?;
        let obeys = |vertex: usize| if deleted[vertex] { !keep[vertex] } else { !delete[vertex] };
        ensure((0..order).all(obeys), "the solution is at odds with a fixed vertex")?;
        check_solution(adjacency, &deleted)?;

        lines.expect_line("bound")?;
        let (cost, bound) = (graph.costs().total(&deleted), Cost::from_ratio(lines.fraction()?));
        ensure(bound <= cost, "the bound is above the solution's cost")?;
        lines.expect_line("unit")?;
        let (unit, most) = (lines.fraction()?, lines.fraction()?);
        ensure(unit.numer().is_positive(), "the unit is zero")?;
        Ok(Self {
            keep,
            delete,
            deleted,
            cost,
            bound,
            unit,
            most_weight: most.numer() / most.denom(),
        })
    }

    pub fn into_certified(self) -> Certified {
        let [deleted, keep, delete] = [self.deleted, self.keep, self.delete].map(|marks| {
            let marked = (0..).zip(&marks).filter_map(|(vertex, &mark)| mark.then_some(vertex));
            marked.collect::<List<_>>().into_vec()
        });
        Certified { deleted, cost: self.cost, lower_bound: self.bound, keep, delete }
    }
}

/// If kept neighbours agree on the least of their kept neighbours and selves, that one is adjacent to all of its
/// component. If they also agree on the number, each of them is.
fn check_solution(graph: &Adjacency, deleted: &[bool]) -> Check {
    let kept_around =
        |vertex| graph.neighbours(vertex).iter().copied().filter(|&other| !deleted[other as usize]);
    let summary = |vertex| {
        (
            kept_around(vertex).next().unwrap_or(vertex).min(vertex),
            kept_around(vertex).count() as u32,
        )
    };
    let summaries: List<(Vertex, u32)> = graph.vertices().map(summary).collect();
    for vertex in graph.vertices().filter(|&vertex| !deleted[vertex as usize]) {
        if kept_around(vertex).any(|other| summaries[other as usize] != summaries[vertex as usize])
        {
            return Err(Fault::Wrong(format!(
                "the solution keeps vertex {} in a group that is no clique",
                vertex + 1
            )));
        }
    }
    Ok(())
}

/// It only serves to name the cause when files are mixed up. Nothing that is certified rests on it.
pub(crate) fn fingerprint(graph: &Graph) -> u64 {
    let mix =
        |hash: u64, word: u64| (hash.rotate_left(5) ^ word).wrapping_mul(0x517c_c1b7_2722_0a95);
    graph.adjacency().vertices().fold(0, |hash, vertex| {
        let around = graph.adjacency().neighbours(vertex).iter().map(|&other| u64::from(other) + 1);
        let squares = around.fold(0u64, |sum, number| sum.wrapping_add(number * number));
        mix(mix(hash, squares), graph.costs().get(vertex as usize).to_f64().to_bits())
    })
}
