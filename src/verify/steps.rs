//! From the claim to the first goal, and from each line to its check.

use std::borrow::Cow;

use num_bigint::BigInt;

use super::certificate::Certificate;
use super::goal::Goal;
use super::header::Header;
use super::lines::{Lines, Whole};
use super::near_cliques::NearCliques;
use super::small::Small;
use super::{Check, Fault, ensure, work_of_product, wrong};
use crate::base::graph::{Graph, Vertex};
use crate::host::memory::{self, List};
use crate::work::control::Meter;

/// With the leaves of groups there are twice the vertices. A step gives each the *ceiling* at most, and otherwise only
/// moves or lowers weight. So no sum is above the ceiling times their number.
pub(super) fn check(
    graph: &Graph,
    header: &Header,
    lines: &mut Lines,
    meter: Meter,
    most_bytes: u64,
) -> Check<u64> {
    match ceiling(graph, header).bits() + u64::from(Vertex::BITS) {
        ..=124 => check_steps(first_goal::<i128>(graph, header, 0, meter, most_bytes)?, lines),
        bits => check_steps(
            first_goal::<BigInt>(graph, header, bits as usize / 8, meter, most_bytes)?,
            lines,
        ),
    }
}

fn ceiling(graph: &Graph, header: &Header) -> BigInt {
    &header.most_weight * 2 * graph.vertex_count()
}

/// A solution under the fixings pays for those fixed as deleted, and at least a unit for each weight of the rest. It
/// does not pay for those fixed as kept, so they may weigh anything.
fn first_goal<'g, N: Whole>(
    graph: &'g Graph,
    header: &Header,
    heap_bytes: usize,
    mut meter: Meter<'g>,
    most_bytes: u64,
) -> Check<Goal<'g, N>> {
    let (order, costs) = (graph.adjacency().order(), graph.costs());
    if 4 * order as u64 * heap_bytes as u64 > most_bytes {
        return Err(Fault::Memory);
    }
    memory::require(order * heap_bytes);
    let narrow = |big: BigInt| N::try_from(big).map_err(|_| wrong("the bound is out of range"));
    let (most, mut weights) = (&header.most_weight, List::new());
    for vertex in 0..order {
        let ratio = costs.get(vertex).ratio();
        meter.spend(
            200 + work_of_product(8 * ratio.bytes() as u64, 8 * header.unit.bytes() as u64),
        )?;
        let (cost, unit) = ratio.cross_multiplied(&header.unit);
        meter.spend(work_of_product(cost.bits().saturating_sub(unit.bits()), unit.bits()))?;
        let own = if header.keep[vertex] { most.clone() } else { most.clone().min(cost / unit) };
        weights.push(if header.delete[vertex] { N::zero() } else { narrow(own)? });
    }
    let unpaid = header.bound.saturating_minus(&costs.total(&header.delete));
    let need = narrow(unpaid.in_steps_up(&header.unit))?;
    let ceiling = narrow(ceiling(graph, header))?;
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
    let (mut near_cliques, mut rule) = (NearCliques::default(), lines.next_line()?);
    while rule == b"group" {
        near_cliques.add(&mut goal, lines)?;
        rule = lines.next_line()?;
    }
    near_cliques.replace(&mut goal)?;
    lines.order = goal.graph.order();
    let (mut small, mut certificate) = (Small::default(), Certificate::default());
    while rule != b"end" {
        goal.spend(10)?;
        match rule {
            b"twin" => goal.twin(lines),
            b"fold" => goal.fold(lines, &mut small),
            b"solve" => goal.solve(lines, &mut small),
            b"isolate" => goal.isolate(lines),
            b"force" => goal.force(lines),
            b"weigh" => certificate.check(&mut goal, lines),
            b"part" => goal.open_part(lines),
            b"cap" => goal.cap(lines),
            b"branch" => goal.branch(lines),
            b"close" => goal.close(),
            _ => Err(wrong("no such step can stand here")),
        }?;
        rule = lines.next_line()?;
    }
    ensure(goal.parts.is_empty(), "a part is still open")?;
    ensure(goal.need.is_zero(), "the steps prove less than the bound")?;
    lines.expect_end()?;
    Ok(goal.meter.spent())
}
