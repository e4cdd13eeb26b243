//! Finds the areas of a part by recursive bisection. Each bisection grows one half by breadth-first search from a peripheral
//! vertex, and is accepted only if it cuts few edges. The bounds of any disjoint areas add up to a valid bound, so a good cut
//! that is missed costs only memory and time.

use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::List;
use crate::work::control::Meter;

/// A bisection may cut the share `MOST_CUT_PER_AREA × size / area_size` of a graph's edges. The bound loses about the share
/// that is cut. A larger graph may lose more, since leaving it whole costs more time and memory.
const MOST_CUT_PER_AREA: f64 = 0.005;
/// Caps `size / area_size` in that formula.
const MOST_AREA_MULTIPLE: f64 = 4.0;
/// The work charged for a bisection, for each vertex and edge.
const BISECTION_WORK: usize = 15;

/// The vertices of each area, ascending, with the subgraph that they induce. `None` if `graph` is best left whole.
pub(super) fn cut_into_areas(
    graph: &Adjacency,
    area_size: usize,
    meter: &mut Meter,
) -> Option<List<(List<Vertex>, Adjacency)>> {
    let (mut areas, mut waiting) = (List::new(), List::new());
    waiting.extend(halves(graph, area_size, meter)?);
    while let Some((members, subgraph)) = waiting.pop() {
        let Some(halves) = halves(&subgraph, area_size, meter) else {
            areas.push((members, subgraph));
            continue;
        };
        for (mut half_members, half) in halves {
            // Back from the numbering of `subgraph` to the numbering of `graph`.
            half_members.iter_mut().for_each(|place| *place = members[*place as usize]);
            waiting.push((half_members, half));
        }
    }
    Some(areas)
}

/// The vertices and the subgraph of each half. `None` if `graph` is small enough, if too many edges would be cut, or if the
/// meter has stopped.
fn halves(
    graph: &Adjacency,
    area_size: usize,
    meter: &mut Meter,
) -> Option<[(List<Vertex>, Adjacency); 2]> {
    let size = graph.size();
    if size <= area_size || !meter.is_running() {
        return None;
    }
    // The reductions number the vertices breadth first, so the last vertex is far from the centre.
    let is_near = nearer_half(graph, graph.order() as Vertex - 1);
    let near = graph.vertices().filter(|&vertex| is_near[vertex as usize]);
    let cut_edges = near
        .flat_map(|vertex| graph.neighbours(vertex))
        .filter(|&&other| !is_near[other as usize])
        .count();
    meter.charge(BISECTION_WORK * size);
    let half = |takes_near: bool| {
        let members: List<Vertex> =
            graph.vertices().filter(|&vertex| is_near[vertex as usize] == takes_near).collect();
        let subgraph = graph.subgraph(&members);
        (members, subgraph)
    };
    let most_share = MOST_CUT_PER_AREA * (size as f64 / area_size as f64).min(MOST_AREA_MULTIPLE);
    let cuts_few = cut_edges as f64 <= (most_share * graph.edge_count() as f64).max(1.0);
    // If the far half were empty, the same graph would be bisected for ever.
    (cuts_few && is_near.contains(&false)).then(|| [true, false].map(half))
}

/// Marks the vertices nearest to `start`, until they hold half of the graph's vertices plus edges.
fn nearer_half(graph: &Adjacency, start: Vertex) -> List<bool> {
    let (mut is_near, mut is_seen) =
        (List::filled(graph.order(), false), List::filled(graph.order(), false));
    let (mut queue, mut next, mut left) = (List::new(), 0, graph.size());
    // If the graph is not connected, the search goes on from the last vertex not yet seen.
    for seed in [start].into_iter().chain(graph.vertices().rev()) {
        queue.extend((!std::mem::replace(&mut is_seen[seed as usize], true)).then_some(seed));
        while let Some(&vertex) = queue.get(next) {
            is_near[vertex as usize] = true;
            // Σ (2 + degree) = 2 × vertices + 2 × edges, which is twice the size. So `left` reaches zero halfway.
            left = left.saturating_sub(2 + graph.degree(vertex));
            if left == 0 {
                return is_near;
            }
            queue.extend(
                graph
                    .neighbours(vertex)
                    .iter()
                    .copied()
                    .filter(|&other| !std::mem::replace(&mut is_seen[other as usize], true)),
            );
            next += 1;
        }
    }
    is_near
}
