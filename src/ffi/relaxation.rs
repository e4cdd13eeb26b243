//! Solving a Sherali-Adams relaxation, and reading its value and its fractional point.

use std::ptr;

use libc::{c_char, size_t};

use super::boundary::{Handle, new_handle, read};
use super::graph::cvd_graph;
use super::options::{cvd_options, with_graph_and_options};
use super::pointer::{Output, write_required};
use super::solution::{cvd_stop_reason, stop_reason_code};
use super::status::cvd_status;
use super::text::LazyText;
use crate::Relaxation;

/// What cvd_relax found. It never changes, and does not depend on the graph.
pub struct cvd_relaxation {
    found: Relaxation,
    /// The exact bound, rounded down in advance: converting a long fraction allocates, and the getter cannot fail.
    lower_bound: f64,
    lower_bound_text: LazyText,
}

impl Handle for cvd_relaxation {
    const ARGUMENT: &str = "relaxation";
}

/// Solves the P3 relaxation after `rounds` rounds of Sherali-Adams. Of `options`, which may be NULL,
/// it heeds the time limit, the work limit and the canceller; the bound is valid however it stops.
/// A cancellation waits for the LP solver's iteration, which can take seconds.
///
/// The caller owns `*out` and frees it with cvd_relaxation_free.
/// Errors: NULL_POINTER, INVALID_ARGUMENT (fixed vertices), TOO_LARGE (over 12000 variables in one
/// component), OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_relax(
    graph: Option<&cvd_graph>,
    rounds: u32,
    options: Option<&cvd_options>,
    out: *mut Box<cvd_relaxation>,
) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let out = unsafe { Output::new(out) };
    with_graph_and_options(graph, options, |graph, options| {
        write_required(out, || {
            let found = crate::relax(graph, rounds, options)?;
            Ok(new_handle(cvd_relaxation {
                lower_bound: found.lower_bound.to_f64_down(),
                found,
                lower_bound_text: LazyText::default(),
            }))
        })
    })
}

/// Frees a relaxation, with the arrays and strings it lent. NULL is fine. Never fails.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_relaxation_free(relaxation: Option<Box<cvd_relaxation>>) {
    drop(relaxation);
}

/// A lower bound on the relaxation's value. It is within a relative 1e-6 of that value if the stop reason is
/// CVD_STOP_FINISHED. NaN if `relaxation` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_relaxation_lower_bound(relaxation: Option<&cvd_relaxation>) -> f64 {
    read(relaxation, f64::NAN, |relaxation| relaxation.lower_bound)
}

/// The lower bound as a fraction in lowest terms; NULL if memory runs out, or if `relaxation` is NULL.
///
/// The relaxation owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_relaxation_lower_bound_exact(
    relaxation: Option<&cvd_relaxation>,
) -> *const c_char {
    read(relaxation, ptr::null(), |relaxation| {
        relaxation.lower_bound_text.lend(&relaxation.found.lower_bound)
    })
}

/// The number of vertices the graph had; 0 if `relaxation` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_relaxation_point_size(relaxation: Option<&cvd_relaxation>) -> size_t {
    read(relaxation, 0, |relaxation| relaxation.found.point.len())
}

/// How much of each vertex the fractional solution deletes; NULL if `relaxation` is NULL.
///
/// The relaxation owns the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_relaxation_point(relaxation: Option<&cvd_relaxation>) -> *const f64 {
    read(relaxation, ptr::null(), |relaxation| relaxation.found.point.as_ptr())
}

/// CVD_STOP_FINISHED, CVD_STOP_IMPRECISE, or the limit that ended cvd_relax; 0 if `relaxation` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_relaxation_stop_reason(
    relaxation: Option<&cvd_relaxation>,
) -> cvd_stop_reason {
    read(relaxation, 0, |relaxation| stop_reason_code(relaxation.found.stop_reason))
}
