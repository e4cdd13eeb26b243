//! Checks the steps of a proof, after its header. A new kind of step goes into `check_steps`.
//!
//! A *goal* is the claim that every solution of a graph with integer weights weighs the *need* or more. The first goal implies the
//! header's bound. Each step replaces the goal by one that implies it. At the line `end` the need must be 0, a goal that is true.
//!
//! A *group* here is a near-clique that a `group` step names, and has nothing to do with the option `attach`. Each member gets a
//! new leaf, so groups may double the order.

use std::borrow::Cow;

use num_bigint::BigInt;

use super::certificate::Certificate;
use super::goal::Goal;
use super::header::Header;
use super::lines::{Lines, Whole};
use super::near_cliques::NearCliques;
use super::small_solver::SmallSolver;
use super::{Check, Fault, ensure, work_of_product, wrong};
use crate::base::graph::{Graph, Vertex};
use crate::host::memory::{self, List};
use crate::work::control::Meter;

/// An `i128` has 127 bits besides its sign. Three are left spare, since a check may add up a few sums of weights.
const MOST_I128_BITS: u64 = 124;
/// `most_bytes` must hold this many big numbers for each vertex: groups double the number of weights, and a step may copy them.
const NUMBERS_PER_VERTEX: u64 = 4;

/// Checks all steps after the header, and returns the work spent.
///
/// A step can set a weight to the [`ceiling`] at most, and otherwise only moves or lowers weight. So no sum exceeds the ceiling
/// times the number of vertices, which fits a `Vertex`. The check runs in `i128` if that product fits, and otherwise in `BigInt`.
pub(super) fn check(
    graph: &Graph,
    header: &Header,
    lines: &mut Lines,
    meter: Meter,
    most_bytes: u64,
) -> Check<u64> {
    let bits = ceiling(graph, header).bits() + u64::from(Vertex::BITS);
    if bits <= MOST_I128_BITS {
        check_steps(first_goal::<i128>(graph, header, 0, meter, most_bytes)?, lines)
    } else {
        let heap_bytes = bits as usize / 8;
        check_steps(first_goal::<BigInt>(graph, header, heap_bytes, meter, most_bytes)?, lines)
    }
}

/// The greatest weight or need that a proof may state. It serves only against overflow. No first weight is above the header's
/// `most_weight`, so this is the most that those can sum to, after groups have doubled the order.
fn ceiling(graph: &Graph, header: &Header) -> BigInt {
    &header.most_weight * 2 * graph.vertex_count()
}

/// The goal that implies the header's bound. `heap_bytes` is what one number of type `N` may hold on the heap.
///
/// Take a solution that obeys the fixings. It pays for the vertices fixed as deleted, which get the weight 0. Each other vertex
/// that it deletes costs at least the unit times its weight. So the solution meets the bound if it weighs
/// `need = ceil((bound − fixed cost) / unit)` or more. It deletes no vertex that is fixed as kept, so any weight is sound for
/// those, and the greatest helps the steps most.
fn first_goal<'g, N: Whole>(
    graph: &'g Graph,
    header: &Header,
    heap_bytes: usize,
    mut meter: Meter<'g>,
    most_bytes: u64,
) -> Check<Goal<'g, N>> {
    let (order, costs) = (graph.adjacency().order(), graph.costs());
    if NUMBERS_PER_VERTEX * order as u64 * heap_bytes as u64 > most_bytes {
        return Err(Fault::Memory);
    }
    memory::require(order * heap_bytes);
    let to_weight = |big: BigInt| N::try_from(big).map_err(|_| wrong("the bound is out of range"));
    let (most, mut weights) = (&header.most_weight, List::new());
    for vertex in 0..order {
        // The cross multiplication and the division in `cost / unit` can be long, so each is charged beforehand.
        let ratio = costs.get(vertex).ratio();
        meter.spend(
            200 + work_of_product(8 * ratio.bytes() as u64, 8 * header.unit.bytes() as u64),
        )?;
        let (cost, unit) = ratio.cross_multiplied(&header.unit);
        meter.spend(work_of_product(cost.bits().saturating_sub(unit.bits()), unit.bits()))?;
        weights.push(if header.delete[vertex] {
            N::zero()
        } else if header.keep[vertex] {
            to_weight(most.clone())?
        } else {
            to_weight(most.clone().min(cost / unit))?
        });
    }
    let bound_left = header.bound.saturating_minus(&costs.total(&header.delete));
    let need = to_weight(bound_left.div_ceil(&header.unit))?;
    let ceiling = to_weight(ceiling(graph, header))?;
    ensure(need <= ceiling, "the bound is out of range")?;
    let (graph, depths) = (Cow::Borrowed(graph.adjacency()), List::filled(order, 0));
    let (places, parts, trail) = Default::default();
    Ok(Goal {
        graph,
        weights,
        need,
        ceiling,
        heap_bytes,
        most_bytes,
        meter,
        places,
        parts,
        depths,
        trail,
    })
}

fn check_steps<N: Whole>(mut goal: Goal<N>, lines: &mut Lines) -> Check<u64> {
    // Groups come before all other steps, since they replace the graph.
    let (mut near_cliques, mut step) = (NearCliques::default(), lines.next_line()?);
    while step == b"group" {
        near_cliques.add(&mut goal, lines)?;
        step = lines.next_line()?;
    }
    near_cliques.replace_graph(&mut goal)?;
    // From here on, a step may name the new leaves too.
    lines.order = goal.graph.order();
    let (mut solver, mut certificate) = (SmallSolver::default(), Certificate::default());
    while step != b"end" {
        goal.spend(10)?;
        match step {
            b"twin" => goal.twin(lines),
            b"fold" => goal.fold(lines, &mut solver),
            b"solve" => goal.solve(lines, &mut solver),
            b"isolate" => goal.isolate(lines),
            b"force" => goal.force(lines),
            b"weigh" => certificate.check(&mut goal, lines),
            b"part" => goal.open_part(lines),
            b"cap" => goal.cap(lines),
            b"branch" => goal.branch(lines),
            b"close" => goal.close(),
            _ => Err(wrong("no such step can stand here")),
        }?;
        step = lines.next_line()?;
    }
    ensure(goal.parts.is_empty(), "a part is still open")?;
    ensure(goal.need.is_zero(), "the steps prove less than the bound")?;
    lines.expect_end()?;
    Ok(goal.meter.spent())
}
