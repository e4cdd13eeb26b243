//! A solve at each of several limits.

use std::ptr;

use libc::{c_char, size_t};

use super::boundary::{status_of, value_or};
use super::diagnostics::{Diagnostics, cvd_diagnostic};
use super::graph::cvd_graph;
use super::options::{cvd_options, under};
use super::pointer::{self, Output, array, required, write_out};
use super::solution::{cvd_stop_reason, stop_reason_code};
use super::status::{Failure, cvd_status};
use super::text::LazyText;
use crate::formats::write_file;
use crate::{Sweep, SweepRow};

/// A row for each limit. It never changes, and does not depend on the graph.
pub struct cvd_sweep {
    pub(super) sweep: Sweep,
    warning: Diagnostics,
    pub(super) plot: LazyText,
}

/// Solves at each of the `count` limits, on the values and the costs of `graph`, and with its second limit
/// if it has one. Each solve has the whole of the limits of `options`, which may be NULL. A cancellation or a
/// callback that stops one solve ends the sweep.
///
/// The array is not kept. The caller owns `*out` and frees it with cvd_sweep_free.
/// Errors: those of cvd_set_limit_within and of cvd_solve.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_sweep_limits(
    graph: Option<&cvd_graph>,
    limits: *const f64,
    count: size_t,
    options: Option<&cvd_options>,
    out: *mut Box<cvd_sweep>,
) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let out = unsafe { Output::optional(out) };
    under(graph, options, |graph, options| {
        // SAFETY: the header asks for `count` limits.
        let limits = unsafe { array(limits, count, "limits") }?;
        for (index, &limit) in limits.iter().enumerate().filter(|_| graph.measure().is_some()) {
            let placed = |error| Failure::at(format_args!("limits[{index}]"), error);
            graph.check_limit(limit).map_err(placed)?;
        }
        write_out(out, || {
            let sweep = crate::sweep(graph, limits, options, |_| ())?;
            Ok(Box::new(cvd_sweep {
                warning: Diagnostics::new(&sweep.warning),
                sweep,
                plot: LazyText::default(),
            }))
        })
    })
}

/// Frees a sweep. NULL is fine. Never fails.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_sweep_free(sweep: Option<Box<cvd_sweep>>) {
    drop(sweep);
}

/// The number of rows, which are in the order of the limits; 0 if `sweep` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_sweep_count(sweep: Option<&cvd_sweep>) -> size_t {
    value_or(0, || Ok(required(sweep, "sweep")?.sweep.rows.len()))
}

/// The limit; NaN past the last row, or if `sweep` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_sweep_limit(sweep: Option<&cvd_sweep>, row: size_t) -> f64 {
    figure(sweep, row, f64::NAN, |it| it.limit)
}

/// How many pairs meet the limit; 0 past the last row, or if `sweep` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_sweep_edges(sweep: Option<&cvd_sweep>, row: size_t) -> size_t {
    figure(sweep, row, 0, |it| it.edges)
}

/// How many vertices are deleted; 0 past the last row, or if `sweep` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_sweep_deleted(sweep: Option<&cvd_sweep>, row: size_t) -> size_t {
    figure(sweep, row, 0, |it| it.deleted)
}

/// The double nearest to their cost; NaN past the last row, or if `sweep` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_sweep_cost(sweep: Option<&cvd_sweep>, row: size_t) -> f64 {
    figure(sweep, row, f64::NAN, |it| it.cost.to_f64())
}

/// The lower bound, rounded down; NaN past the last row, or if `sweep` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_sweep_lower_bound(sweep: Option<&cvd_sweep>, row: size_t) -> f64 {
    figure(sweep, row, f64::NAN, |it| it.lower_bound.to_f64_down())
}

/// The number of clusters; 0 past the last row, or if `sweep` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_sweep_clusters(sweep: Option<&cvd_sweep>, row: size_t) -> u32 {
    figure(sweep, row, 0, |it| it.clusters)
}

/// The size of the largest cluster; 0 past the last row, or if `sweep` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_sweep_largest(sweep: Option<&cvd_sweep>, row: size_t) -> u32 {
    figure(sweep, row, 0, |it| it.largest)
}

/// Why the solve stopped; 0 past the last row, or if `sweep` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_sweep_stop_reason(sweep: Option<&cvd_sweep>, row: size_t) -> cvd_stop_reason {
    figure(sweep, row, 0, |it| stop_reason_code(it.stop_reason))
}

/// Draws the share of the vertices that are deleted, and the number of clusters, against the limit. The file is
/// SVG, and is written whole or not at all.
///
/// The path is not kept.
/// Errors: NULL_POINTER, IO, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_sweep_write_plot(
    sweep: Option<&cvd_sweep>,
    path: *const c_char,
) -> cvd_status {
    status_of(|| {
        let sweep = &required(sweep, "sweep")?.sweep;
        // SAFETY: the header asks for a NUL-terminated string.
        Ok(write_file(unsafe { pointer::path(path, "path") }?, |out| sweep.write_plot(out))?)
    })
}

/// Says if the graph lacks pairs and its values end before the loosest limit, so that the rows past their end are level
/// whatever the data is like. Otherwise NULL, as also if `sweep` is NULL.
///
/// The sweep owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_sweep_warning(sweep: Option<&cvd_sweep>) -> *const c_char {
    value_or(ptr::null(), || Ok(required(sweep, "sweep")?.warning.sentence(0)))
}

/// The same as data. The sweep owns it.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_sweep_diagnostic(sweep: Option<&cvd_sweep>) -> *const cvd_diagnostic {
    value_or(ptr::null(), || Ok(required(sweep, "sweep")?.warning.lend(0)))
}

/// Converting a long fraction allocates, so this is guarded as a call with a status is.
fn figure<T: Copy>(
    sweep: Option<&cvd_sweep>,
    row: usize,
    fallback: T,
    get: fn(&SweepRow) -> T,
) -> T {
    let mut figure = fallback;
    status_of(|| {
        required(sweep, "sweep")
            .map(|sweep| figure = sweep.sweep.rows.get(row).map_or(fallback, get))
    });
    figure
}
