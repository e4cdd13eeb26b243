//! The Sherali-Adams relaxations of section 4 of the paper. The function `relax` and the mode `lp` call this module.
//!
//! Round 0 is the linear programme with `x(a) + x(b) + x(c) ≥ 1` for each induced path. Each further round adds variables for
//! products of the `x`, and is at least as tight. Each component is solved by a cutting-plane loop in floating point. The bound
//! is recomputed from the dual values in integers, so it holds however the LP solver ends. It is a bound for integer *weights*,
//! which stand for the costs capped and rounded down. Lower costs give a lower optimum, so it holds for the true costs too.
//!
//! | file | job |
//! | --- | --- |
//! | `component` | The cutting-plane loop. |
//! | `hierarchy` | The variables and rows of each round, and their separation. |
//! | `programme` | The rows found so far, and the exact bound from their dual values. |
//! | `interior`, `limits` | The LP solver, and the time and work that it may take. |
//! | `rounding` | From a solution of round 1 to a 5/2-approximation. |

#[cfg(test)]
mod allocations;
mod component;
mod hierarchy;
mod interior;
mod limits;
mod programme;
mod rounding;
#[cfg(test)]
mod tests;

use num_bigint::BigInt;

use crate::base::answer::Answer;
use crate::base::cost::{Cost, Costs, Scaled};
use crate::base::graph::{Adjacency, Components, Vertex};
use crate::error::{Error, Result};
use crate::host::memory::List;
use crate::reduce::merge_twins;
pub(crate) use component::Ending;
use component::{CAP_FACTOR, ComponentRelaxation};
use hierarchy::variable_count;
pub(crate) use limits::RelaxationLimits;
use programme::WEIGHT_BITS;
pub(crate) use rounding::round;

/// The most variables that the relaxation of one component may have, after its twins are merged.
pub const MAX_RELAXATION_VARIABLES: usize = 12_000;

/// A fractional solution of a relaxation, and the lower bound that was proved.
pub(crate) struct Fractional {
    /// For each vertex, the share of it that is deleted.
    pub point: List<f64>,
    /// A lower bound on the relaxation's value.
    pub bound: Cost,
    /// `bound`, rounded up to a unit in which every capped and rounded cost is whole. So it holds for every solution, but may
    /// exceed the value of the relaxation.
    pub rounded_bound: Cost,
    /// The worst ending among the components. The bounds hold after any ending, but only a `Verified` point is sure to be
    /// feasible and optimal.
    pub ending: Ending,
}

/// Solves the relaxation of round `rounds`. Fails if a component has too many variables. `incumbent` is a 2-approximation, and
/// only sets the scale: the costs are capped at [`CAP_FACTOR`] times its cost, to spare the LP solver's precision.
///
/// Three simplifications leave the value as it is. A vertex of weight zero is deleted for nothing. True twins are merged, since
/// all can take the least of their shares. Components are solved separately, since they have no induced path in common.
pub(crate) fn sherali_adams(
    graph: &Adjacency,
    costs: &Costs,
    incumbent: &Answer,
    rounds: usize,
    limits: &mut RelaxationLimits,
) -> Result<Fractional> {
    // A solution that costs nothing is optimal for the relaxation too, and would make the cap zero.
    if incumbent.cost == Cost::ZERO {
        let point = incumbent.deleted.iter().map(|&is_deleted| f64::from(is_deleted)).collect();
        let (bound, rounded_bound) = (Cost::ZERO, Cost::ZERO);
        return Ok(Fractional { point, bound, rounded_bound, ending: Ending::Verified });
    }
    let (scaled, fraction_bits) = fixed_point(costs, graph.order(), &incumbent.cost);
    // `merge_twins` needs to know only which weights are zero. So it gets 0 or 1, and `merged_weights` adds up the true weights.
    let is_positive = scaled.weights.iter().map(|&weight| i64::from(weight > 0)).collect();
    let (merged, reduction) = merge_twins(graph, is_positive);
    let components = Components::new(&merged.graph);
    let largest = components.iter().map(<[_]>::len).max().unwrap_or(0);
    refuse_if_too_large(largest, rounds)?;

    // A vertex's *image* is the merged vertex that stands for it. A vertex of weight zero has none.
    let images = reduction.images();
    let (weights, deleted_weights) =
        merged_weights(merged.order(), &images, &scaled.weights, &incumbent.deleted);

    let (mut shares, mut bound) = (List::filled(merged.order(), 0.0), 0);
    let mut ending = Ending::Verified;
    // A lone vertex is on no path, and keeps the share 0. So does each component after a stop, which adds nothing to `bound`.
    for members in components.iter().filter(|members| members.len() > 1) {
        let subgraph = components.subgraph(&merged.graph, members);
        let member_weights = members.iter().map(|&member| weights[member as usize]).collect();
        let incumbent_weight = members.iter().map(|&member| deleted_weights[member as usize]).sum();
        let mut component =
            ComponentRelaxation::new(&subgraph, member_weights, incumbent_weight, rounds);
        ending = ending.max(component.solve(limits));
        debug_assert!(component.bound <= incumbent_weight);
        bound += component.bound;
        // The vertices' values come first, and `zip` leaves out those of the products.
        for (&member, &value) in members.iter().zip(&component.values) {
            shares[member as usize] = value;
        }
        if ending == Ending::Stopped {
            break;
        }
    }
    // `bound` is a weight, and the weight `one` stands for the cost `scaled.step`. Every solution weighs a multiple of `one`.
    let one = 1u128 << fraction_bits;
    Ok(Fractional {
        point: images
            .iter()
            .map(|image| image.map_or(1.0, |image| shares[image as usize]))
            .collect(),
        rounded_bound: scaled.cost_of(bound.div_ceil(one)),
        bound: Cost::from_ratio(&(&scaled.step * BigInt::from(bound)) / BigInt::from(one)),
        ending,
    })
}

/// For each of the `order` merged vertices, the weight of the twins that it stands for, and the part of that which is `deleted`.
fn merged_weights(
    order: usize,
    images: &[Option<Vertex>],
    weights: &[u128],
    deleted: &[bool],
) -> (List<u128>, List<u128>) {
    let mut totals = List::filled(order, 0u128);
    let mut deleted_totals = totals.clone();
    for ((image, &weight), &is_deleted) in images.iter().zip(weights).zip(deleted) {
        if let Some(image) = *image {
            totals[image as usize] += weight;
            deleted_totals[image as usize] += if is_deleted { weight } else { 0 };
        }
    }
    (totals, deleted_totals)
}

/// Caps the costs, and rounds them down to whole multiples of a cost `step`. Those weights are then shifted left until their sum
/// has `WEIGHT_BITS` bits, so that an integer can state a fractional bound closely. Returns the weights and that shift. The
/// `step` is not adjusted, and so is the cost of the weight `2^shift`.
fn fixed_point(costs: &Costs, order: usize, incumbent: &Cost) -> (Scaled, u32) {
    let cap = Cost::from_ratio(&*incumbent.ratio() * BigInt::from(CAP_FACTOR));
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
    // The count is a float, which holds only about 15 digits.
    let count = if count < 1e15 { format!("{count}") } else { "over 1e15".to_owned() };
    Err(Error::TooLarge(format!(
        "round {rounds} on a component of {order} vertices has {count} variables, past the limit of \
         {MAX_RELAXATION_VARIABLES}: use fewer rounds, or the bound of the improve or exact mode"
    )))
}
