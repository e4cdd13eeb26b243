//! The getters for what each technique did in a solve: its time, what it removed, and what it gained.

use std::ptr;

use libc::{c_char, size_t};

use super::boundary::read;
use super::solution::cvd_solution;
use crate::Statistic;

/// The number of techniques that ran; 0 if `solution` is NULL. They are indexed from 0, in the order
/// of a solve. Their figures are for people to read, and prove nothing.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_technique_count(solution: Option<&cvd_solution>) -> size_t {
    read(solution, 0, |solution| solution.answer.statistics().len())
}

/// A technique's name, such as "reductions"; NULL past the last, or if `solution` is NULL. Later
/// versions may add techniques.
///
/// The solution owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_technique_name(
    solution: Option<&cvd_solution>,
    index: size_t,
) -> *const c_char {
    read(solution, ptr::null(), |solution| solution.technique_names.lend(index))
}

/// A technique's time, summed over the threads; NaN past the last, or if `solution` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_technique_seconds(
    solution: Option<&cvd_solution>,
    index: size_t,
) -> f64 {
    read_statistic(solution, index, f64::NAN, |statistic| statistic.time.as_secs_f64())
}

/// The vertices that a technique took out of the graph; 0 past the last, or if `solution` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_technique_removed_vertices(
    solution: Option<&cvd_solution>,
    index: size_t,
) -> u64 {
    read_statistic(solution, index, 0, |statistic| statistic.removed_vertices)
}

/// The edges that a technique took out of the graph; 0 past the last, or if `solution` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_technique_removed_edges(
    solution: Option<&cvd_solution>,
    index: size_t,
) -> u64 {
    read_statistic(solution, index, 0, |statistic| statistic.removed_edges)
}

/// By how much a technique lowered the cost; NaN past the last, or if `solution` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_technique_cost_gain(
    solution: Option<&cvd_solution>,
    index: size_t,
) -> f64 {
    read_statistic(solution, index, f64::NAN, |statistic| statistic.cost_gain)
}

/// By how much a technique raised the bound; NaN past the last, or if `solution` is NULL. There are two
/// separate bounds. The gain of "approximation" is the first. The gains of the reductions and of all later
/// techniques add up to the second, which starts from zero.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_technique_bound_gain(
    solution: Option<&cvd_solution>,
    index: size_t,
) -> f64 {
    read_statistic(solution, index, f64::NAN, |statistic| statistic.bound_gain)
}

fn read_statistic<T: Copy>(
    solution: Option<&cvd_solution>,
    index: usize,
    fallback: T,
    get: fn(&Statistic) -> T,
) -> T {
    read(solution, fallback, |solution| {
        solution.answer.statistics().get(index).map_or(fallback, get)
    })
}
