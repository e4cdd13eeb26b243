//! The *values* of a graph's pairs, which are distances or scores, and the limits that make edges of them.
//!
//! A graph stores its values apart from its edges, so one set of values serves for any number of limits.

use libc::size_t;

use super::boundary::read;
use super::flag::Flag;
use super::graph::{cvd_graph, with_graph_mut};
use super::pointer::{array, edges};
use super::status::{Failure, cvd_status};
use crate::{Error, Measure};

/// Whether the values of pairs are distances or scores: one of the CVD_MEASURE_ constants.
pub type cvd_measure = i32;

/// A pair meets a limit if its value is at most the limit.
pub const CVD_MEASURE_DISTANCE: cvd_measure = 1;
/// A pair meets a limit if its value is at least the limit.
pub const CVD_MEASURE_SCORE: cvd_measure = 2;

pub(super) fn measure_of(measure: cvd_measure) -> Result<Measure, Error> {
    match measure {
        CVD_MEASURE_DISTANCE => Ok(Measure::Distance),
        CVD_MEASURE_SCORE => Ok(Measure::Score),
        _ => Err(Error::InvalidArgument(format!("measure {measure} is unknown"))),
    }
}

/// Replaces all values of the graph: the pair of `pairs[2 * i]` and `pairs[2 * i + 1]` gets `values[i]`, for
/// each i below `count`. The graph's edges and second limit are not affected until the next cvd_set_limit.
///
/// An entry is skipped if its value is NaN or its two vertices are the same. Of several values for one pair,
/// the best counts: the least distance or the greatest score. If `mutual`, the best is taken for (u, v) and
/// for (v, u) apart, and the pair gets the worse of those two. It gets no value if either is missing.
///
/// The arrays are copied.
/// Errors: NULL_POINTER, VERTEX_OUT_OF_RANGE, INVALID_ARGUMENT (not a measure), TOO_LARGE, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_set_values(
    graph: Option<&mut cvd_graph>,
    measure: cvd_measure,
    pairs: *const u32,
    values: *const f64,
    count: size_t,
    mutual: Flag,
) -> cvd_status {
    with_graph_mut(graph, |graph| {
        let measure = measure_of(measure)?;
        // SAFETY: the header asks for two ids and a value for each pair.
        let (pairs, values) = unsafe { (edges(pairs, count)?, array(values, count, "values")?) };
        graph
            .set_values(measure, pairs, values, mutual.is_set())
            .map_err(|error| Failure::locate_pair(error, "pair", pairs))
    })
}

/// The value of the pair of `u` and `v`; NaN if it has none, or if `graph` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_graph_value(graph: Option<&cvd_graph>, u: u32, v: u32) -> f64 {
    read(graph, f64::NAN, |graph| graph.graph.value(u, v).unwrap_or(f64::NAN))
}

/// Whether the graph's values are distances or scores; 0 if it has none, or if `graph` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_graph_measure(graph: Option<&cvd_graph>) -> cvd_measure {
    let code = |measure: Measure| match measure {
        Measure::Distance => CVD_MEASURE_DISTANCE,
        Measure::Score => CVD_MEASURE_SCORE,
    };
    read(graph, 0, |graph| graph.graph.measure().map_or(0, code))
}

/// Replaces the edges by the pairs whose value meets `limit`, and removes any second limit.
///
/// Errors: NULL_POINTER, OUT_OF_MEMORY, INVALID_ARGUMENT (`limit` is NaN; the graph has no values; the graph
/// was read from a file that kept only the values which meet a tighter limit than this one).
#[unsafe(no_mangle)]
pub extern "C" fn cvd_set_limit(graph: Option<&mut cvd_graph>, limit: f64) -> cvd_status {
    with_graph_mut(graph, |graph| Ok(graph.set_limit(limit, None)?))
}

/// As cvd_set_limit, with a second and looser limit, `within`. Two kept ends of an edge must still share a
/// cluster. But two members of a cluster need not be an edge: it is enough that their value meets `within`.
/// A pair without a value meets neither limit.
///
/// For such a graph, a solution may cost more than twice its bound. CVD_MODE_APPROX, CVD_MODE_LP, cuts,
/// relaxations and LP files refuse the graph with INVALID_ARGUMENT. A call that would report an induced path
/// (a, b, c) reports instead a pair (a, c) that fails `within`, and a vertex b on a path that joins them.
///
/// Errors: those of cvd_set_limit, and INVALID_ARGUMENT (`within` is tighter than `limit`).
#[unsafe(no_mangle)]
pub extern "C" fn cvd_set_limit_within(
    graph: Option<&mut cvd_graph>,
    limit: f64,
    within: f64,
) -> cvd_status {
    with_graph_mut(graph, |graph| Ok(graph.set_limit(limit, Some(within))?))
}

/// The `within` of cvd_set_limit_within; NaN if the graph has none, or if `graph` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_graph_within(graph: Option<&cvd_graph>) -> f64 {
    read(graph, f64::NAN, |graph| graph.graph.within().unwrap_or(f64::NAN))
}
