//! Mixing two solutions: labels the islands, which are the connected pieces of their difference.
//! No path of vertices that either solution keeps joins two islands, so the choice on one cannot harm another.

use libc::size_t;

use super::graph::{cvd_graph, with_graph};
use super::pointer::{array, output};
use super::status::{Failure, cvd_status};
use crate::host::memory::List;

/// Finds how two solutions can be mixed. The vertices that only one solution deletes fall into islands.
/// Each island can follow either solution, whatever the others do, and the result is again a solution.
///
/// `first` and `second` list deleted vertices, as for cvd_check. `labels` has room for a number for each
/// vertex of the graph: its island, from 1 to `*island_count`, or 0 if the two solutions agree on the vertex.
///
/// No array is kept.
/// Errors: NULL_POINTER, VERTEX_OUT_OF_RANGE, INVALID_ARGUMENT (not a solution), TOO_LARGE, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_find_islands(
    graph: Option<&cvd_graph>,
    first: *const u32,
    first_count: size_t,
    second: *const u32,
    second_count: size_t,
    labels: *mut u32,
    island_count: *mut u32,
) -> cvd_status {
    with_graph(graph, |graph| {
        // SAFETY: the header asks for arrays of these lengths, and for room for the count.
        let (first, second, island_count) = unsafe {
            (
                array(first, first_count, "first")?,
                array(second, second_count, "second")?,
                output(island_count, "island_count")?,
            )
        };
        let islands = crate::islands(graph, first, second).map_err(|error| {
            Failure::locate_vertex(error, &[("first", first), ("second", second)])
        })?;
        let mut island_of = List::filled(graph.vertex_count() as usize, 0);
        for (number, island) in (1..).zip(&islands) {
            island.iter().for_each(|&vertex| island_of[vertex as usize] = number);
        }
        for (vertex, label) in island_of.into_iter().enumerate() {
            // SAFETY: the header asks for room for each vertex. NULL fails at the first of them.
            unsafe { output(labels.wrapping_add(vertex), "labels") }?.write(label);
        }
        island_count.write(islands.len() as u32);
        Ok(())
    })
}
