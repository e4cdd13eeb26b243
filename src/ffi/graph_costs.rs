//! Setting and reading the costs of vertices.

use libc::{c_char, size_t};

use super::graph::{cvd_graph, with_graph, with_graph_mut};
use super::pointer::{Output, array, string, write_required};
use super::status::{Failure, cvd_status};
use crate::{Cost, Error};

/// Sets the cost of `v` to exactly `numerator / denominator`. A cost may be zero.
///
/// Errors: NULL_POINTER, VERTEX_OUT_OF_RANGE, INVALID_COST (a zero denominator), OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_set_cost(
    graph: Option<&mut cvd_graph>,
    v: u32,
    numerator: u64,
    denominator: u64,
) -> cvd_status {
    with_graph_mut(graph, |graph| Ok(graph.set_cost(v, Cost::fraction(numerator, denominator)?)?))
}

/// Sets the cost of `v` to the exact value of a double. The double 0.1 is not quite 1/10.
///
/// Errors: NULL_POINTER, VERTEX_OUT_OF_RANGE, INVALID_COST (negative or not finite), OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_set_cost_double(
    graph: Option<&mut cvd_graph>,
    v: u32,
    cost: f64,
) -> cvd_status {
    with_graph_mut(graph, |graph| Ok(graph.set_cost(v, Cost::from_f64(cost)?)?))
}

/// Sets the cost of `v` to the exact value of a string such as "3", "0.1", "1e-3" or "1/3".
///
/// The string is not kept.
/// Errors: NULL_POINTER, VERTEX_OUT_OF_RANGE, INVALID_COST, INVALID_ARGUMENT (not UTF-8),
/// OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_set_cost_string(
    graph: Option<&mut cvd_graph>,
    v: u32,
    cost: *const c_char,
) -> cvd_status {
    with_graph_mut(graph, |graph| {
        // SAFETY: the header asks for a C string.
        let cost = unsafe { string(cost, "cost") }?;
        Ok(graph.set_cost(v, cost.parse()?)?)
    })
}

/// Sets the cost of each vertex v to the integer `costs[v]`.
///
/// The array is copied.
/// Errors: NULL_POINTER, INVALID_ARGUMENT (`count` is not the vertex count), TOO_LARGE,
/// OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_set_costs(
    graph: Option<&mut cvd_graph>,
    costs: *const u64,
    count: size_t,
) -> cvd_status {
    with_graph_mut(graph, |graph| {
        // SAFETY: the header asks for `count` costs.
        let costs = unsafe { array(costs, count, "costs") }?;
        Ok(graph.set_costs(costs.iter().map(|&cost| Ok(Cost::from(cost))))?)
    })
}

/// Sets the cost of each vertex v to the exact value of `costs[v]`, or sets none if one is bad.
///
/// The array is copied.
/// Errors: NULL_POINTER, INVALID_ARGUMENT (`count` is not the vertex count), INVALID_COST,
/// TOO_LARGE, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_set_costs_double(
    graph: Option<&mut cvd_graph>,
    costs: *const f64,
    count: size_t,
) -> cvd_status {
    with_graph_mut(graph, |graph| {
        // SAFETY: the header asks for `count` costs.
        let costs = unsafe { array(costs, count, "costs") }?;
        // `set_costs` stops at the first bad cost, so the last index that it asked for is the index at fault.
        let mut last_index = 0;
        let exact = costs.iter().enumerate().map(|(index, &cost)| {
            last_index = index;
            Cost::from_f64(cost)
        });
        graph.set_costs(exact).map_err(|error| match error {
            Error::InvalidCost { .. } => {
                Failure::at_item(format_args!("costs[{last_index}]"), error)
            }
            _ => error.into(),
        })
    })
}

/// Stores the double nearest to the cost of `v` in `*out`.
///
/// Errors: NULL_POINTER, VERTEX_OUT_OF_RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_graph_cost(
    graph: Option<&cvd_graph>,
    v: u32,
    out: *mut f64,
) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let out = unsafe { Output::new(out) };
    with_graph(graph, |graph| write_required(out, || Ok(graph.cost(v)?.to_f64())))
}
