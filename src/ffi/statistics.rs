//! What each technique did for a solution.

use std::ptr;

use libc::{c_char, size_t};

use super::solution::{cvd_solution, read};
use crate::Statistic;

/// The number of techniques that ran; 0 if `solution` is NULL. They are indexed from 0, in the order
/// of a solve. Their figures are for people to read, and prove nothing.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_technique_count(solution: Option<&cvd_solution>) -> size_t {
    read(solution, 0, |it| it.answer.statistics().len())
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
    read(solution, ptr::null(), |it| it.technique_names.lend(index))
}

/// A technique's time, summed over the threads; NaN past the last, or if `solution` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_technique_seconds(
    solution: Option<&cvd_solution>,
    index: size_t,
) -> f64 {
    figure(solution, index, f64::NAN, |it| it.time.as_secs_f64())
}

/// The vertices that a technique took out of the graph; 0 past the last, or if `solution` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_technique_removed_vertices(
    solution: Option<&cvd_solution>,
    index: size_t,
) -> u64 {
    figure(solution, index, 0, |it| it.removed_vertices)
}

/// The edges that a technique took out of the graph; 0 past the last, or if `solution` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_technique_removed_edges(
    solution: Option<&cvd_solution>,
    index: size_t,
) -> u64 {
    figure(solution, index, 0, |it| it.removed_edges)
}

/// By how much a technique lowered the cost; NaN past the last, or if `solution` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_technique_cost_gain(
    solution: Option<&cvd_solution>,
    index: size_t,
) -> f64 {
    figure(solution, index, f64::NAN, |it| it.cost_gain)
}

/// By how much a technique raised the bound; NaN past the last, or if `solution` is NULL.
/// "approximation" has a bound of its own. The gains of the reductions and of all later techniques
/// add up to a second, which starts from zero.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_technique_bound_gain(
    solution: Option<&cvd_solution>,
    index: size_t,
) -> f64 {
    figure(solution, index, f64::NAN, |it| it.bound_gain)
}

fn figure<T: Copy>(
    solution: Option<&cvd_solution>,
    index: usize,
    fallback: T,
    get: fn(&Statistic) -> T,
) -> T {
    read(solution, fallback, |it| it.answer.statistics().get(index).map_or(fallback, get))
}
