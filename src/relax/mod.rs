//! Section 4 of the paper: Sherali-Adams relaxations, and the rounding of one round.

mod hierarchy;
mod programme;
mod rounding;
#[cfg(test)]
mod tests;

use num_bigint::BigInt;

use crate::control::{Halt, Meter};
use crate::cost::{Cost, Costs, Scaled, WORD_WEIGHT_BITS};
use crate::error::{Error, Result};
use crate::graph::{Adjacency, Components, Weighted};
use crate::memory::{self, List};
use crate::reduce::merge_twins;
use hierarchy::{Row, Variables, variable_count};
use programme::{FRACTION_BITS, Programme};
pub(crate) use rounding::round;

/// The most variables that the relaxation of one component may have, after its twins are merged.
pub const MAX_RELAXATION_VARIABLES: usize = 12_000;

/// A row counts as violated past this.
const TOLERANCE: f64 = 1e-7;
/// Costs are capped at twice this many times a known solution's, to spare the solver's precision.
const CAP_FACTOR: usize = 5000;

pub(crate) struct Fractional {
    pub point: List<f64>,
    pub bound: Cost,
    /// The same, rounded up to the unit of the costs, as holds for solutions but not for the relaxation.
    pub whole_bound: Cost,
    /// Whether every component was solved to the end.
    pub is_complete: bool,
}

/// Solves `rounds` rounds, given the cost of some solution. `between_solves` is called now and then.
///
/// Components are independent, and twins can share one value, so neither changes the optimum.
pub(crate) fn sherali_adams(
    graph: &Adjacency,
    costs: &Costs,
    known: &Cost,
    rounds: usize,
    (halt, meter): (&Halt, &mut Meter),
    mut between_solves: impl FnMut(),
) -> Result<Fractional> {
    let cap = Cost::from_ratio(&*known.ratio() * BigInt::from(CAP_FACTOR));
    let costs =
        if cap == Cost::ZERO { std::borrow::Cow::Borrowed(costs) } else { costs.capped_for(&cap) };
    let mut scaled = Scaled::new(&costs, graph.order(), WORD_WEIGHT_BITS).into_words();
    let (kernel, reduction) = merge_twins(graph, std::mem::take(&mut scaled.weights));
    let components = Components::new(&kernel.graph);
    let largest = components.iter().map(<[_]>::len).max().unwrap_or(0);
    refuse_if_too_large(largest, rounds)?;

    let (mut shares, mut bound, mut is_complete) =
        (List::filled(kernel.order(), 0.0), BigInt::ZERO, true);
    for members in components.iter().filter(|members| members.len() > 1) {
        let part = kernel.component(&components, members);
        let mut values = List::new();
        let mut part_bound = 0;
        is_complete &= solve_component(
            &part,
            rounds,
            &mut values,
            &mut part_bound,
            (halt, meter),
            &mut between_solves,
        )
        .is_some();
        members.iter().zip(&values).for_each(|(&member, &value)| shares[member as usize] = value);
        bound += part_bound;
    }
    let one = BigInt::from(1) << FRACTION_BITS;
    Ok(Fractional {
        point: reduction
            .images()
            .iter()
            .map(|image| image.map_or(1.0, |vertex| shares[vertex as usize]))
            .collect(),
        whole_bound: scaled.cost_of((&bound + &one - 1) / &one),
        bound: Cost::from_ratio(&(&scaled.step * bound) / one),
        is_complete,
    })
}

fn refuse_if_too_large(order: usize, rounds: usize) -> Result<()> {
    let count = variable_count(order, rounds);
    if count <= MAX_RELAXATION_VARIABLES as f64 {
        return Ok(());
    }
    let count = if count < 1e15 { format!("{count}") } else { "over 1e15".to_owned() };
    Err(Error::TooLarge(format!(
        "round {rounds} on a component of {order} vertices has {count} variables, past the limit of \
         {MAX_RELAXATION_VARIABLES}: use fewer rounds, or the bound of the improve or exact mode"
    )))
}

/// Works up through the rounds, since the rows of each hold in the next. `None` if it is cut short.
fn solve_component(
    problem: &Weighted<i64>,
    rounds: usize,
    values: &mut List<f64>,
    bound: &mut i128,
    (halt, meter): (&Halt, &mut Meter),
    between_solves: &mut impl FnMut(),
) -> Option<()> {
    let (order, rounds) = (problem.order(), rounds.min(problem.order()));
    let variables = Variables::new(order, order.min(rounds + 1));
    let mut programme = Programme::new(&problem.weights, variables.count());
    let scale = *problem.weights.clone().select_nth_unstable(order / 2).1 as f64;
    values.resize(variables.count(), 0.0);
    let mut seen = std::collections::HashSet::<Row>::new();
    for round in 0..=rounds {
        loop {
            let rows_before = programme.rows.len();
            variables.separate(&problem.graph, round, values, TOLERANCE, meter, |row| {
                memory::require(
                    memory::SMALL_BYTES
                        + 64 * seen.len() * usize::from(seen.len() == seen.capacity()),
                );
                if seen.insert(row.clone()) {
                    programme.add(row);
                }
            });
            between_solves();
            (meter.is_running() && !halt.is_due()).then_some(())?;
            if programme.rows.len() == rows_before {
                break;
            }
            *bound = programme.solve(scale, values, halt, meter)?.max(*bound);
            variables.complete(values, |variable| programme.has(variable));
        }
    }
    Some(())
}
