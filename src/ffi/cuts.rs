//! Separation for a host solver: finds the cutting planes that a fractional point violates, and lends them as
//! compressed sparse rows.

use std::ptr;

use libc::size_t;

use super::boundary::{Handle, new_handle, read};
use super::graph::cvd_graph;
use super::options::{cvd_options, with_graph_and_options};
use super::pointer::{Output, array, write_required};
use super::solution::{cvd_stop_reason, stop_reason_code};
use super::status::cvd_status;
use crate::host::memory::List;
use crate::{Error, Family, Separation};

/// Rows of the form: the sum of coefficient * x(vertex) is at least a bound, where x is 1 for a deleted
/// vertex. They never change, and do not depend on the graph.
pub struct cvd_cuts {
    /// Row `i` has the entries `starts[i]..starts[i + 1]` of `vertices` and `coefficients`.
    starts: List<size_t>,
    vertices: List<u32>,
    coefficients: List<f64>,
    /// `bounds` and `families` are indexed by row.
    bounds: List<f64>,
    families: List<cvd_cut_families>,
    stop_reason: cvd_stop_reason,
}

impl Handle for cvd_cuts {
    const ARGUMENT: &str = "cuts";
}

/// CVD_CUT_ values, joined with `|`.
pub type cvd_cut_families = u32;

/// Induced paths on three vertices. The search is exact: if it finishes and finds none, none is violated.
pub const CVD_CUT_PATH: cvd_cut_families = 1;
/// A vertex with independent neighbours.
pub const CVD_CUT_STAR: cvd_cut_families = 2;
/// A vertex with a hole (an induced cycle of four or more) among its neighbours.
pub const CVD_CUT_WHEEL: cvd_cut_families = 4;
/// The inequalities that the 2-approximation builds.
pub const CVD_CUT_LOCAL: cvd_cut_families = 8;
/// Small subgraphs that are solved exactly.
pub const CVD_CUT_SUBGRAPH: cvd_cut_families = 16;
/// Subgraphs of up to 64 vertices that are solved exactly. By far the slowest; it pays on dense graphs.
pub const CVD_CUT_REGION: cvd_cut_families = 32;

fn family_code(family: Family) -> cvd_cut_families {
    match family {
        Family::Path => CVD_CUT_PATH,
        Family::Star => CVD_CUT_STAR,
        Family::Wheel => CVD_CUT_WHEEL,
        Family::Local => CVD_CUT_LOCAL,
        Family::Subgraph => CVD_CUT_SUBGRAPH,
        Family::Region => CVD_CUT_REGION,
    }
}

/// Finds distinct inequalities of these `families` that `point` violates by more than `tolerance`, the
/// most violated first. `point` has `count` values, one for each vertex: how much of it is deleted.
/// The rows hold for every solution, whatever the costs.
///
/// The array is not kept. The caller owns `*out` and frees it with cvd_cuts_free.
/// Errors: NULL_POINTER, INVALID_ARGUMENT (a wrong count, a value well outside 0 to 1, an unknown
/// family, a negative tolerance), TOO_LARGE, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_separate(
    graph: Option<&cvd_graph>,
    point: *const f64,
    count: size_t,
    families: cvd_cut_families,
    tolerance: f64,
    out: *mut Box<cvd_cuts>,
) -> cvd_status {
    // SAFETY: both functions ask the same of `point`.
    unsafe { cvd_separate_with(graph, point, count, families, tolerance, size_t::MAX, None, out) }
}

/// As cvd_separate, but keeps only the `max_cuts` most violated rows; SIZE_MAX means all. Of `options`, which
/// may be NULL, it heeds the time limit, the seed and the canceller. Stopping early is no error, and gives the
/// rows found so far. An empty result proves that no path is violated only if `families` has CVD_CUT_PATH,
/// `max_cuts` is not 0, and cvd_cuts_stop_reason is CVD_STOP_FINISHED.
///
/// The array is not kept. The caller owns `*out` and frees it with cvd_cuts_free.
/// Errors: those of cvd_separate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_separate_with(
    graph: Option<&cvd_graph>,
    point: *const f64,
    count: size_t,
    families: cvd_cut_families,
    tolerance: f64,
    max_cuts: size_t,
    options: Option<&cvd_options>,
    out: *mut Box<cvd_cuts>,
) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let out = unsafe { Output::new(out) };
    with_graph_and_options(graph, options, |graph, options| {
        // SAFETY: the header asks for `count` values.
        let point = unsafe { array(point, count, "point") }?;
        let chosen: List<_> = Family::KNOWN
            .iter()
            .copied()
            .filter(|&family| families & family_code(family) != 0)
            .collect();
        // Each family has one bit, so a further bit belongs to no family.
        if chosen.len() != families.count_ones() as usize {
            return Err(
                Error::InvalidArgument(format!("families {families} has an unknown bit")).into()
            );
        }
        write_required(out, || {
            let Separation { cuts, stop_reason } =
                crate::separate_with(graph, point, &chosen, tolerance, Some(max_cuts), options)?;
            let terms = || cuts.iter().flat_map(|cut| &cut.terms);
            let row_ends = cuts.iter().scan(0, |end, cut| {
                *end += cut.terms.len();
                Some(*end)
            });
            Ok(new_handle(cvd_cuts {
                starts: [0].into_iter().chain(row_ends).collect(),
                vertices: terms().map(|&(vertex, _)| vertex).collect(),
                coefficients: terms().map(|&(_, coefficient)| coefficient as f64).collect(),
                bounds: cuts.iter().map(|cut| cut.bound as f64).collect(),
                families: cuts.iter().map(|cut| family_code(cut.family)).collect(),
                stop_reason: stop_reason_code(stop_reason),
            }))
        })
    })
}

/// Frees cuts, with the arrays they lent. NULL is fine. Never fails.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_cuts_free(cuts: Option<Box<cvd_cuts>>) {
    drop(cuts);
}

/// The number of rows; 0 if `cuts` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_cuts_count(cuts: Option<&cvd_cuts>) -> size_t {
    read(cuts, 0, |cuts| cuts.bounds.len())
}

/// One more offset than there are rows: row i has the entries from starts[i] up to starts[i + 1].
/// NULL if `cuts` is NULL.
///
/// The cuts own the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_cuts_starts(cuts: Option<&cvd_cuts>) -> *const size_t {
    read(cuts, ptr::null(), |cuts| cuts.starts.as_ptr())
}

/// The vertex of each entry, ascending within a row; NULL if `cuts` is NULL.
///
/// The cuts own the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_cuts_vertices(cuts: Option<&cvd_cuts>) -> *const u32 {
    read(cuts, ptr::null(), |cuts| cuts.vertices.as_ptr())
}

/// The coefficient of each entry, a positive whole number; NULL if `cuts` is NULL.
///
/// The cuts own the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_cuts_coefficients(cuts: Option<&cvd_cuts>) -> *const f64 {
    read(cuts, ptr::null(), |cuts| cuts.coefficients.as_ptr())
}

/// The bound of each row, a positive whole number; NULL if `cuts` is NULL.
///
/// The cuts own the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_cuts_bounds(cuts: Option<&cvd_cuts>) -> *const f64 {
    read(cuts, ptr::null(), |cuts| cuts.bounds.as_ptr())
}

/// The family of each row, one CVD_CUT_ value; NULL if `cuts` is NULL.
///
/// The cuts own the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_cuts_families(cuts: Option<&cvd_cuts>) -> *const cvd_cut_families {
    read(cuts, ptr::null(), |cuts| cuts.families.as_ptr())
}

/// CVD_STOP_FINISHED if every search came to its end, even if rows were then dropped. Otherwise
/// CVD_STOP_TIME_LIMIT or CVD_STOP_CANCELLED; 0 if `cuts` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_cuts_stop_reason(cuts: Option<&cvd_cuts>) -> cvd_stop_reason {
    read(cuts, 0, |cuts| cuts.stop_reason)
}
