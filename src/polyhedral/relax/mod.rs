//! Section 4 of the paper: Sherali-Adams relaxations, and the rounding of one round.

#[cfg(test)]
mod allocations;
mod component;
mod hierarchy;
mod interior;
mod programme;
mod rounding;
#[cfg(test)]
mod tests;
mod watch;

use num_bigint::BigInt;

use crate::base::answer::Answer;
use crate::base::cost::{Cost, Costs, Scaled};
use crate::base::graph::{Adjacency, Components};
use crate::error::{Error, Result};
use crate::host::memory::List;
use crate::reduce::merge_twins;
pub(crate) use component::Ending;
use component::{CAP_FACTOR, Component};
use hierarchy::variable_count;
use programme::WEIGHT_BITS;
pub(crate) use rounding::round;
pub(crate) use watch::Watch;

/// The most variables that the relaxation of one component may have, after its twins are merged.
pub const MAX_RELAXATION_VARIABLES: usize = 12_000;

pub(crate) struct Fractional {
    pub point: List<f64>,
    pub bound: Cost,
    /// The same, rounded up to the unit of the costs, as holds for solutions but not for the relaxation.
    pub whole_bound: Cost,
    /// The worst ending of a component.
    pub ending: Ending,
}

/// Solves `rounds` rounds, given a 2-approximation.
///
/// Components are independent, and twins can share one value, so neither changes the optimum.
pub(crate) fn sherali_adams(
    graph: &Adjacency,
    costs: &Costs,
    known: &Answer,
    rounds: usize,
    watch: &mut Watch,
) -> Result<Fractional> {
    if known.cost == Cost::ZERO {
        let point = known.deleted.iter().map(|&is_deleted| f64::from(is_deleted)).collect();
        let (bound, whole_bound) = (Cost::ZERO, Cost::ZERO);
        return Ok(Fractional { point, bound, whole_bound, ending: Ending::Verified });
    }
    let (scaled, fraction_bits) = fixed_point(costs, graph.order(), &known.cost);
    let is_positive = scaled.weights.iter().map(|&weight| i64::from(weight > 0)).collect();
    let (merged, reduction) = merge_twins(graph, is_positive);
    let components = Components::new(&merged.graph);
    let largest = components.iter().map(<[_]>::len).max().unwrap_or(0);
    refuse_if_too_large(largest, rounds)?;

    let images = reduction.images();
    // What each vertex of the reduced graph weighs, and how much of that the known solution pays.
    let mut weights = List::filled(merged.order(), 0);
    let mut paid = weights.clone();
    for ((image, &weight), &is_deleted) in images.iter().zip(&scaled.weights).zip(&known.deleted) {
        if let Some(image) = *image {
            weights[image as usize] += weight;
            paid[image as usize] += if is_deleted { weight } else { 0 };
        }
    }

    let (mut shares, mut bound) = (List::filled(merged.order(), 0.0), 0);
    let mut ending = Ending::Verified;
    for members in components.iter().filter(|members| members.len() > 1) {
        let part = components.subgraph(&merged.graph, members);
        let part_weights = members.iter().map(|&member| weights[member as usize]).collect();
        let part_paid = members.iter().map(|&member| paid[member as usize]).sum();
        let mut component = Component::new(&part, part_weights, part_paid, rounds);
        ending = ending.max(component.solve(watch));
        debug_assert!(component.bound <= part_paid);
        bound += component.bound;
        for (&member, &value) in members.iter().zip(&component.values) {
            shares[member as usize] = value;
        }
        if ending == Ending::Stopped {
            break;
        }
    }
    let one = 1u128 << fraction_bits;
    Ok(Fractional {
        point: images.iter().map(|image| image.map_or(1.0, |it| shares[it as usize])).collect(),
        whole_bound: scaled.cost_of(bound.div_ceil(one)),
        bound: Cost::from_ratio(&(&scaled.step * BigInt::from(bound)) / BigInt::from(one)),
        ending,
    })
}

/// The capped costs in steps, rounded down, and with as many bits after the point as fit.
fn fixed_point(costs: &Costs, order: usize, known: &Cost) -> (Scaled, u32) {
    let cap = Cost::from_ratio(&*known.ratio() * BigInt::from(CAP_FACTOR));
    let capped: Costs = costs.first(order).map(|cost| cost.min(&cap).clone()).collect();
    let mut scaled = Scaled::new(&capped, order, WEIGHT_BITS);
    let total: u128 = scaled.weights.iter().sum();
    let fraction_bits = WEIGHT_BITS - (u128::BITS - total.leading_zeros());
    scaled.weights.iter_mut().for_each(|weight| *weight <<= fraction_bits);
    (scaled, fraction_bits)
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
