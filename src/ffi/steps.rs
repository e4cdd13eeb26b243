//! Asking for the steps of the 2-approximation, and reading them, for people who want to follow the paper.

use std::ptr;

use libc::{c_char, size_t};

use super::boundary::read;
use super::flag::Flag;
use super::options::{cvd_options, set_option};
use super::solution::cvd_solution;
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
    set_option(options, |options| options.steps = steps.is_set())
}

/// The construction of the paper that the step at `index` used: "square", "star", "wheel", "two_paths", "clique",
/// "hitting_clique" or "twins". NULL past the last step, or if `solution` is NULL. The functions below then give 0 or NULL.
///
/// A step is an inequality: in every solution, the weights of the step's deleted vertices sum to the step's
/// bound or more. Each step adds multiplier * bound to the lower bound. In the end that sum is rounded up to a
/// multiple of the costs' common unit.
/// The case "twins" is no inequality: its weights and its bound are 0. It moves an amount of cost, the
/// multiplier, from its first vertex to its second.
///
/// The solution owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_step_case(
    solution: Option<&cvd_solution>,
    index: size_t,
) -> *const c_char {
    read(solution, ptr::null(), |solution| solution.step_cases.lend(index))
}

/// The vertex around which the step at `index` was made.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_step_root(solution: Option<&cvd_solution>, index: size_t) -> u32 {
    read_step(solution, index, 0, |step| step.root)
}

/// The number of vertices in the step.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_step_size(solution: Option<&cvd_solution>, index: size_t) -> size_t {
    read_step(solution, index, 0, |step| step.vertices.len())
}

/// The step's vertices. The solution owns the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_step_vertices(
    solution: Option<&cvd_solution>,
    index: size_t,
) -> *const u32 {
    read_step(solution, index, ptr::null(), |step| step.vertices.as_ptr())
}

/// The weight of each of the step's vertices. The solution owns the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_step_weights(
    solution: Option<&cvd_solution>,
    index: size_t,
) -> *const u64 {
    read_step(solution, index, ptr::null(), |step| step.weights.as_ptr())
}

/// The right-hand side of the step's inequality.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_step_bound(solution: Option<&cvd_solution>, index: size_t) -> u64 {
    read_step(solution, index, 0, |step| step.bound)
}

/// The step's exact multiplier in lowest terms, such as "1/3". The solution owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_step_multiplier(
    solution: Option<&cvd_solution>,
    index: size_t,
) -> *const c_char {
    read(solution, ptr::null(), |solution| solution.step_multipliers.lend(index))
}

fn read_step<T: Copy>(
    solution: Option<&cvd_solution>,
    index: usize,
    fallback: T,
    get: impl FnOnce(&Step) -> T,
) -> T {
    read(solution, fallback, |solution| {
        solution.answer.steps().unwrap_or_default().get(index).map_or(fallback, get)
    })
}
