//! The steps of the 2-approximation.

use std::ptr;

use libc::{c_char, size_t};

use super::flag::Flag;
use super::options::{cvd_options, set};
use super::solution::{cvd_solution, read};
use super::status::cvd_status;
use crate::Step;

/// Makes each solve list its steps: see cvd_solution_step_case. cvd_solve refuses it outside CVD_MODE_APPROX, and with fixed
/// vertices. The default is false.
///
/// Errors: NULL_POINTER.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_options_set_steps(
    options: Option<&mut cvd_options>,
    steps: Flag,
) -> cvd_status {
    set(options, |options| options.steps = steps.is_set())
}

/// The construction of the paper that the step at `index` used: "square", "star", "wheel", "two_paths", "clique" or
/// "hitting_clique". NULL past the last step, or if `solution` is NULL. The functions below then give 0 or NULL.
///
/// A step is an inequality: in every solution, the weights of its deleted vertices sum to its bound or more. It adds its
/// multiplier times its bound to the lower bound, which is at last rounded up to a multiple of the costs' common unit.
/// The case "twins" has the weights and the bound 0, and moves the multiplier from its first vertex's cost to its second's.
///
/// The solution owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_step_case(
    solution: Option<&cvd_solution>,
    index: size_t,
) -> *const c_char {
    read(solution, ptr::null(), |it| it.step_cases.lend(index))
}

/// The vertex around which that step was made.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_step_root(solution: Option<&cvd_solution>, index: size_t) -> u32 {
    read_step(solution, index, 0, |step| step.root)
}

/// The number of its vertices.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_step_size(solution: Option<&cvd_solution>, index: size_t) -> size_t {
    read_step(solution, index, 0, |step| step.vertices.len())
}

/// Its vertices. The solution owns the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_step_vertices(
    solution: Option<&cvd_solution>,
    index: size_t,
) -> *const u32 {
    read_step(solution, index, ptr::null(), |step| step.vertices.as_ptr())
}

/// The weight of each of its vertices. The solution owns the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_step_weights(
    solution: Option<&cvd_solution>,
    index: size_t,
) -> *const u64 {
    read_step(solution, index, ptr::null(), |step| step.weights.as_ptr())
}

/// The right-hand side of its inequality.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_step_bound(solution: Option<&cvd_solution>, index: size_t) -> u64 {
    read_step(solution, index, 0, |step| step.bound)
}

/// Its exact multiplier in lowest terms, such as "1/3". The solution owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_step_multiplier(
    solution: Option<&cvd_solution>,
    index: size_t,
) -> *const c_char {
    read(solution, ptr::null(), |it| it.step_multipliers.lend(index))
}

fn read_step<T: Copy>(
    solution: Option<&cvd_solution>,
    index: usize,
    fallback: T,
    get: impl FnOnce(&Step) -> T,
) -> T {
    read(solution, fallback, |it| {
        it.answer.steps().and_then(|steps| steps.get(index)).map_or(fallback, get)
    })
}
