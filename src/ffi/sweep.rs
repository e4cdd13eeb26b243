//! A *sweep* solves a graph at each of several limits on its distances or scores. Its handle holds a row of figures for
//! each limit.

use std::ptr;

use libc::{c_char, size_t};

use super::boundary::{Handle, new_handle, read, status_of};
use super::diagnostics::{Diagnostics, cvd_diagnostic};
use super::graph::cvd_graph;
use super::options::{cvd_options, with_graph_and_options};
use super::pointer::{self, Output, array, required, write_required};
use super::solution::{cvd_stop_reason, stop_reason_code};
use super::status::{Failure, cvd_status};
use super::text::LazyText;
use crate::formats::write_file;
use crate::{Sweep, SweepRow};

/// A row for each limit. It never changes, and does not depend on the graph.
pub struct cvd_sweep {
    pub(super) found: Sweep,
    /// Empty, or the one warning that `cvd_sweep_warning` describes.
    warning: Diagnostics,
    /// The SVG text, which only Python asks for.
    pub(super) plot: LazyText,
}

impl Handle for cvd_sweep {
    const ARGUMENT: &str = "sweep";
}

/// Solves at each of the `count` limits, on the values and the costs of `graph`, and with its second limit if
/// it has one. The time and work limits of `options`, which may be NULL, apply to each solve afresh. A
/// cancellation or a callback that stops one solve ends the sweep.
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
    let out = unsafe { Output::new(out) };
    with_graph_and_options(graph, options, |graph, options| {
        // SAFETY: the header asks for `count` limits.
        let limits = unsafe { array(limits, count, "limits") }?;
        // The library checks the limits too, but without naming the index. Without values every limit would fail, so
        // that error is left to the library.
        if graph.measure().is_some() {
            for (index, &limit) in limits.iter().enumerate() {
                let located = |error| Failure::at_item(format_args!("limits[{index}]"), error);
                graph.check_limit(limit).map_err(located)?;
            }
        }
        write_required(out, || {
            let found = crate::sweep(graph, limits, options, |_| ())?;
            Ok(new_handle(cvd_sweep {
                warning: Diagnostics::new(&found.warning),
                found,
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

/// The number of rows, which are in the order of the limits; 0 if `sweep` is NULL. If memory runs out, the
/// getters below give what they give past the last row.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_sweep_count(sweep: Option<&cvd_sweep>) -> size_t {
    read(sweep, 0, |sweep| sweep.found.rows.len())
}

/// The row's limit; NaN past the last row, or if `sweep` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_sweep_limit(sweep: Option<&cvd_sweep>, row: size_t) -> f64 {
    read_row(sweep, row, f64::NAN, |row| row.limit)
}

/// How many pairs meet the limit; 0 past the last row, or if `sweep` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_sweep_edges(sweep: Option<&cvd_sweep>, row: size_t) -> size_t {
    read_row(sweep, row, 0, |row| row.edges)
}

/// How many vertices are deleted; 0 past the last row, or if `sweep` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_sweep_deleted(sweep: Option<&cvd_sweep>, row: size_t) -> size_t {
    read_row(sweep, row, 0, |row| row.deleted)
}

/// The double nearest to the cost of the deleted vertices; NaN past the last row, or if `sweep` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_sweep_cost(sweep: Option<&cvd_sweep>, row: size_t) -> f64 {
    read_row(sweep, row, f64::NAN, |row| row.cost.to_f64())
}

/// The lower bound, rounded down; NaN past the last row, or if `sweep` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_sweep_lower_bound(sweep: Option<&cvd_sweep>, row: size_t) -> f64 {
    read_row(sweep, row, f64::NAN, |row| row.lower_bound.to_f64_down())
}

/// The number of clusters; 0 past the last row, or if `sweep` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_sweep_clusters(sweep: Option<&cvd_sweep>, row: size_t) -> u32 {
    read_row(sweep, row, 0, |row| row.clusters)
}

/// The size of the largest cluster; 0 past the last row, or if `sweep` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_sweep_largest(sweep: Option<&cvd_sweep>, row: size_t) -> u32 {
    read_row(sweep, row, 0, |row| row.largest)
}

/// Why the solve stopped; 0 past the last row, or if `sweep` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_sweep_stop_reason(sweep: Option<&cvd_sweep>, row: size_t) -> cvd_stop_reason {
    read_row(sweep, row, 0, |row| stop_reason_code(row.stop_reason))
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
        let sweep = &required(sweep, "sweep")?.found;
        // SAFETY: the header asks for a NUL-terminated string.
        Ok(write_file(unsafe { pointer::path(path, "path") }?, |out| sweep.write_plot(out))?)
    })
}

/// A warning if the graph lacks pairs and its values end before the loosest limit, as if its table was cut
/// short. All limits past the last value then give the same edges. Otherwise NULL, as also if `sweep` is NULL.
///
/// The sweep owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_sweep_warning(sweep: Option<&cvd_sweep>) -> *const c_char {
    read(sweep, ptr::null(), |sweep| sweep.warning.sentence(0))
}

/// As cvd_sweep_warning, but as data. The sweep owns the diagnostic.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_sweep_diagnostic(sweep: Option<&cvd_sweep>) -> *const cvd_diagnostic {
    read(sweep, ptr::null(), |sweep| sweep.warning.lend(0))
}

/// What `get` finds in a row; `fallback` past the last row, or if the call fails. Converting a long fraction to a
/// double allocates, so this goes through `status_of`, which checks for free memory first.
fn read_row<T: Copy>(
    sweep: Option<&cvd_sweep>,
    row: usize,
    fallback: T,
    get: fn(&SweepRow) -> T,
) -> T {
    let mut figure = fallback;
    status_of(|| {
        required(sweep, "sweep")
            .map(|sweep| figure = sweep.found.rows.get(row).map_or(fallback, get))
    });
    figure
}
