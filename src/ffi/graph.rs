//! The graph handle: making a graph, editing its vertices and edges, and querying them. Costs are in `graph_costs`, and
//! the distances or scores of pairs in `values`.

use std::ptr::{self, NonNull};

use libc::{c_char, c_void, size_t};

use super::boundary::{Handle, new_handle, read, status_of};
use super::last_error::{HandleError, copy_failure_to};
use super::pointer::{Output, array, edges, required, write_required};
use super::status::{Failure, cvd_status};
use crate::Graph;

/// An undirected graph with a cost on each vertex.
pub struct cvd_graph {
    pub(super) graph: Graph,
    pub(super) error: HandleError,
}

impl Handle for cvd_graph {
    const ARGUMENT: &str = "graph";
}

impl cvd_graph {
    pub(super) fn new(graph: Graph) -> Box<Self> {
        new_handle(Self { graph, error: HandleError::default() })
    }
}

/// Runs a call that changes a graph. A failure is also left in the handle, for `cvd_graph_error`.
pub(super) fn with_graph_mut(
    mut handle: Option<&mut cvd_graph>,
    body: impl FnOnce(&mut Graph) -> Result<(), Failure>,
) -> cvd_status {
    let status = status_of(|| body(&mut required(handle.as_deref_mut(), "graph")?.graph));
    copy_failure_to(handle.as_deref().map(|handle| &handle.error), status)
}

/// As [`with_graph_mut`], for a call that only reads the graph.
pub(super) fn with_graph(
    handle: Option<&cvd_graph>,
    body: impl FnOnce(&Graph) -> Result<(), Failure>,
) -> cvd_status {
    let status = status_of(|| body(&required(handle, "graph")?.graph));
    copy_failure_to(handle.map(|handle| &handle.error), status)
}

/// Makes a graph with vertices 0 to `vertex_count - 1`, each of cost 1, and no edges.
///
/// The caller owns `*out` and frees it with cvd_graph_free.
/// Errors: NULL_POINTER, TOO_LARGE (past cvd_max_vertices), OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_graph_new(vertex_count: u32, out: *mut Box<cvd_graph>) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let out = unsafe { Output::new(out) };
    status_of(|| write_required(out, || Ok(cvd_graph::new(Graph::new(vertex_count)?))))
}

/// Makes a graph from compressed sparse rows, with every cost 1.
///
/// `offsets` has `vertex_count + 1` entries that run from 0 to `target_count` and never fall. The
/// neighbours of v are `targets[offsets[v]]` up to, but not including, `targets[offsets[v + 1]]`,
/// in any order. An edge may be listed at one end or at both.
///
/// The arrays are copied. The caller owns `*out` and frees it with cvd_graph_free.
/// Errors: NULL_POINTER, INVALID_ARGUMENT (bad offsets), VERTEX_OUT_OF_RANGE, TOO_LARGE,
/// OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_graph_from_csr(
    vertex_count: u32,
    offsets: *const size_t,
    targets: *const u32,
    target_count: size_t,
    out: *mut Box<cvd_graph>,
) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let out = unsafe { Output::new(out) };
    status_of(|| {
        let offset_count = (vertex_count as usize).saturating_add(1);
        // SAFETY: the header asks for `vertex_count + 1` offsets.
        let offsets = unsafe { array(offsets, offset_count, "offsets") }?;
        // SAFETY: the header asks for `target_count` targets.
        let targets = unsafe { array(targets, target_count, "targets") }?;
        let located = |error| Failure::locate_vertex(error, &[("targets", targets)]);
        write_required(out, || {
            Ok(cvd_graph::new(Graph::from_csr(offsets, targets).map_err(located)?))
        })
    })
}

/// Makes an independent copy of a graph and its costs.
///
/// The caller owns `*out` and frees it with cvd_graph_free.
/// Errors: NULL_POINTER, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_graph_clone(
    graph: Option<&cvd_graph>,
    out: *mut Box<cvd_graph>,
) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let out = unsafe { Output::new(out) };
    with_graph(graph, |graph| write_required(out, || Ok(cvd_graph::new(graph.try_clone()?))))
}

/// Writes all of a graph as bytes: its edges, exact costs, values and second limit. Every later release reads
/// them, on any platform. The call stores the number of bytes in `*size`, and fills `buffer` only if that
/// number is at most `capacity`. So ask with a `capacity` of 0 first, for which `buffer` may be NULL.
///
/// Errors: NULL_POINTER, TOO_LARGE (a cost has a number of over 4 KiB), OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_graph_to_bytes(
    graph: Option<&cvd_graph>,
    buffer: *mut c_void,
    capacity: size_t,
    size: *mut size_t,
) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let size = unsafe { Output::new(size) };
    with_graph(graph, |graph| {
        let (size, bytes) = (required(size, "size")?, graph.to_bytes()?);
        if bytes.len() <= capacity {
            let buffer = required(NonNull::new(buffer.cast::<u8>()), "buffer")?;
            // SAFETY: the header asks for room for `capacity` bytes.
            unsafe { buffer.as_ptr().copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) };
        }
        size.write(bytes.len());
        Ok(())
    })
}

/// Makes the graph of the `size` bytes that cvd_graph_to_bytes wrote.
///
/// The bytes are not kept. The caller owns `*out` and frees it with cvd_graph_free.
/// Errors: NULL_POINTER, INVALID_ARGUMENT (other bytes, or damaged ones), TOO_LARGE, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_graph_from_bytes(
    bytes: *const c_void,
    size: size_t,
    out: *mut Box<cvd_graph>,
) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let out = unsafe { Output::new(out) };
    status_of(|| {
        // SAFETY: the header asks for `size` bytes.
        let bytes = unsafe { array(bytes.cast(), size, "bytes") }?;
        write_required(out, || Ok(cvd_graph::new(Graph::from_bytes(bytes)?)))
    })
}

/// Frees a graph. Its solutions and verdicts stay valid. NULL is fine. Never fails.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_graph_free(graph: Option<Box<cvd_graph>>) {
    drop(graph);
}

/// Adds `count` vertices of cost 1, with consecutive ids. The first id is stored in `*first`,
/// unless `first` is NULL.
///
/// Errors: NULL_POINTER, TOO_LARGE (past cvd_max_vertices), OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_add_vertices(
    graph: Option<&mut cvd_graph>,
    count: u32,
    first: *mut u32,
) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let first = unsafe { Output::new(first) };
    with_graph_mut(graph, |graph| {
        let first_id = graph.add_vertices(count)?;
        if let Some(first) = first {
            first.write(first_id);
        }
        Ok(())
    })
}

/// Adds the edge between `u` and `v`. A repeated edge is one edge, and a self-loop is ignored.
///
/// Errors: NULL_POINTER, VERTEX_OUT_OF_RANGE, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_add_edge(graph: Option<&mut cvd_graph>, u: u32, v: u32) -> cvd_status {
    with_graph_mut(graph, |graph| Ok(graph.add_edge(u, v)?))
}

/// Adds `edge_count` edges as cvd_add_edge does, or none if one is bad. Edge i joins `pairs[2 * i]`
/// and `pairs[2 * i + 1]`.
///
/// The array is copied.
/// Errors: NULL_POINTER, VERTEX_OUT_OF_RANGE, TOO_LARGE, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_add_edges(
    graph: Option<&mut cvd_graph>,
    pairs: *const u32,
    edge_count: size_t,
) -> cvd_status {
    with_graph_mut(graph, |graph| {
        // SAFETY: the header asks for two ids an edge.
        let pairs = unsafe { edges(pairs, edge_count) }?;
        graph.add_edges(pairs).map_err(|error| Failure::locate_pair(error, "edge", pairs))
    })
}

/// Removes `edge_count` edges, given as for cvd_add_edges, or none if one is bad. An absent edge is
/// fine. Until the graph has been queried or solved, each call passes over all its edges.
///
/// The array is not kept.
/// Errors: NULL_POINTER, VERTEX_OUT_OF_RANGE, TOO_LARGE, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_remove_edges(
    graph: Option<&mut cvd_graph>,
    pairs: *const u32,
    edge_count: size_t,
) -> cvd_status {
    with_graph_mut(graph, |graph| {
        // SAFETY: the header asks for two ids an edge.
        let pairs = unsafe { edges(pairs, edge_count) }?;
        graph.remove_edges(pairs).map_err(|error| Failure::locate_pair(error, "edge", pairs))
    })
}

/// The number of vertices; 0 if `graph` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_graph_vertex_count(graph: Option<&cvd_graph>) -> u32 {
    read(graph, 0, |graph| graph.graph.vertex_count())
}

/// Stores the number of distinct edges in `*out`.
///
/// Errors: NULL_POINTER, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_graph_edge_count(
    graph: Option<&cvd_graph>,
    out: *mut size_t,
) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let out = unsafe { Output::new(out) };
    with_graph(graph, |graph| write_required(out, || Ok(graph.edge_count()?)))
}

/// Points `*neighbours` at the neighbours of `v`, ascending, and stores their number in `*count`.
///
/// The graph owns the array, which lasts until the graph is changed or freed. Copy it before you
/// pass it to a call that changes this graph.
/// Errors: NULL_POINTER, VERTEX_OUT_OF_RANGE, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_graph_neighbours(
    graph: Option<&cvd_graph>,
    v: u32,
    neighbours: *mut *const u32,
    count: *mut size_t,
) -> cvd_status {
    // SAFETY: the header asks for room for each result.
    let (neighbours, count) = unsafe { (Output::new(neighbours), Output::new(count)) };
    with_graph(graph, |graph| {
        let neighbours = required(neighbours, "neighbours")?;
        let count = required(count, "count")?;
        let row = graph.neighbours(v)?;
        neighbours.write(row.as_ptr());
        count.write(row.len());
        Ok(())
    })
}

/// As cvd_options_error, for the calls that take a graph, and neither options nor a solution.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_graph_error(graph: Option<&cvd_graph>) -> *const c_char {
    read(graph, ptr::null(), |graph| graph.error.message())
}
