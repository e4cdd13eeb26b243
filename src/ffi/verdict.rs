//! Checking a caller's own solution: whether it leaves disjoint cliques, whether it is minimal, and what it costs.

use std::ptr;

use libc::{c_char, size_t};

use super::boundary::{Handle, new_handle, read};
use super::graph::{cvd_graph, with_graph};
use super::pointer::{Output, array, write_required};
use super::status::{Failure, cvd_status};
use super::text::LazyText;
use crate::Verdict;

/// What cvd_check found. It never changes, and does not depend on the graph.
pub struct cvd_verdict {
    finding: Verdict,
    /// NaN if the set is no solution. Converted in advance: converting a long fraction allocates, and the getter cannot
    /// fail.
    cost: f64,
    cost_text: LazyText,
}

impl Handle for cvd_verdict {
    const ARGUMENT: &str = "verdict";
}

/// Checks whether deleting the `count` vertices in `deleted` leaves disjoint cliques. They may come
/// in any order, and a repeated id counts once. A set that is no solution is not an error: the
/// verdict says so.
///
/// The array is not kept. The caller owns `*out` and frees it with cvd_verdict_free.
/// Errors: NULL_POINTER, VERTEX_OUT_OF_RANGE, TOO_LARGE, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_check(
    graph: Option<&cvd_graph>,
    deleted: *const u32,
    count: size_t,
    out: *mut Box<cvd_verdict>,
) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let out = unsafe { Output::new(out) };
    with_graph(graph, |graph| {
        // SAFETY: the header asks for `count` ids.
        let deleted = unsafe { array(deleted, count, "deleted") }?;
        write_required(out, || {
            let finding = crate::check(graph, deleted)
                .map_err(|error| Failure::locate_vertex(error, &[("deleted", deleted)]))?;
            let cost = match &finding {
                Verdict::Valid { cost, .. } => cost.to_f64(),
                Verdict::Invalid { .. } => f64::NAN,
            };
            Ok(new_handle(cvd_verdict { finding, cost, cost_text: LazyText::default() }))
        })
    })
}

/// Frees a verdict, with the arrays and strings it lent. NULL is fine. Never fails.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verdict_free(verdict: Option<Box<cvd_verdict>>) {
    drop(verdict);
}

/// Whether the set is a solution; false if `verdict` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verdict_is_valid(verdict: Option<&cvd_verdict>) -> bool {
    read(verdict, false, |verdict| matches!(verdict.finding, Verdict::Valid { .. }))
}

/// Whether the set is a solution that needs every one of its vertices; false if `verdict` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verdict_is_minimal(verdict: Option<&cvd_verdict>) -> bool {
    read(verdict, false, |verdict| {
        matches!(verdict.finding, Verdict::Valid { restorable: None, .. })
    })
}

/// Three surviving vertices that form an induced path: an end, the middle, the other end. NULL if
/// the set is a solution or `verdict` is NULL.
///
/// The verdict owns the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verdict_path(verdict: Option<&cvd_verdict>) -> *const u32 {
    read(verdict, ptr::null(), |verdict| match &verdict.finding {
        Verdict::Invalid { path } => path.as_ptr(),
        Verdict::Valid { .. } => ptr::null(),
    })
}

/// Points to one vertex that the solution does not need. NULL if the set is minimal, if it is no
/// solution, or if `verdict` is NULL.
///
/// The verdict owns the value.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verdict_restorable(verdict: Option<&cvd_verdict>) -> *const u32 {
    read(verdict, ptr::null(), |verdict| match &verdict.finding {
        Verdict::Valid { restorable: Some(vertex), .. } => ptr::from_ref(vertex),
        _ => ptr::null(),
    })
}

/// The double nearest to the set's cost; NaN if it is no solution or `verdict` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verdict_cost(verdict: Option<&cvd_verdict>) -> f64 {
    read(verdict, f64::NAN, |verdict| verdict.cost)
}

/// The set's exact cost, such as "7" or "22/3"; NULL if it is no solution, if memory runs out, or if
/// `verdict` is NULL.
///
/// The verdict owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verdict_cost_exact(verdict: Option<&cvd_verdict>) -> *const c_char {
    read(verdict, ptr::null(), |verdict| match &verdict.finding {
        Verdict::Valid { cost, .. } => verdict.cost_text.lend(cost),
        Verdict::Invalid { .. } => ptr::null(),
    })
}
