//! The distances or scores of a graph's pairs, and the limits that make edges of them.

use libc::size_t;

use super::boundary::read;
use super::flag::Flag;
use super::graph::{cvd_graph, with_graph_mut};
use super::pointer::{array, edges};
use super::status::{Failure, cvd_status};
use crate::{Error, Measure};

/// What the value of a pair is: a CVD_MEASURE_ value.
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

/// Gives `count` pairs, listed as for cvd_add_edges, their `values`, in place of any that the graph had. The
/// edges stay as they are until cvd_set_limit. NaN is no value. A pair that is listed several times has its
/// best value. If `mutual`, a pair has the worse of its two directions' values, or none if it lacks one.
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

/// What the graph's values are; 0 if it has none, or if `graph` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_graph_measure(graph: Option<&cvd_graph>) -> cvd_measure {
    let code = |measure| {
        if measure == Measure::Distance { CVD_MEASURE_DISTANCE } else { CVD_MEASURE_SCORE }
    };
    read(graph, 0, |graph| graph.graph.measure().map_or(0, code))
}

/// Makes the edges those pairs whose value meets `limit`. The graph then has this one limit.
///
/// Errors: NULL_POINTER, INVALID_ARGUMENT (NaN; no values; the reader dropped values beyond a tighter
/// limit), OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_set_limit(graph: Option<&mut cvd_graph>, limit: f64) -> cvd_status {
    with_graph_mut(graph, |graph| Ok(graph.set_limit(limit, None)?))
}

/// As cvd_set_limit, with a second limit: an edge is still never split, but two members of a cluster need
/// only meet `within`. A pair without a value meets neither.
///
/// The factor of 2 does not hold for such a graph. CVD_MODE_APPROX, CVD_MODE_LP, cuts, relaxations and LP
/// files refuse it with INVALID_ARGUMENT. Where a call gives the three vertices of an induced path, the
/// first and the last are then a pair that fails `within`, and the second lies on a path that joins them.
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

/// The second limit; NaN if the graph has none, or if `graph` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_graph_within(graph: Option<&cvd_graph>) -> f64 {
    read(graph, f64::NAN, |graph| graph.graph.within().unwrap_or(f64::NAN))
}
