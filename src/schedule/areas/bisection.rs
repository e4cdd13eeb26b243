//! Compact areas, by halving a graph again and again along a breadth-first search from its rim.

use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::List;
use crate::work::control::Meter;

/// A cut loses about as much of the bound as it takes of the edges. It may take this share for each area's worth of
/// the graph, up to a few: one that is left whole costs the more time and memory, the larger it is.
const MOST_CUT_PER_AREA: f64 = 0.005;
const MOST_AREAS: f64 = 4.0;

/// The members of each area, ascending, and their subgraph. There are none if `graph` is best left whole.
pub(super) fn areas(
    graph: &Adjacency,
    area_size: usize,
    meter: &mut Meter,
) -> List<(List<Vertex>, Adjacency)> {
    let (mut areas, mut waiting) = (List::new(), List::new());
    waiting.extend(halves(graph, area_size, meter).into_iter().flatten());
    while let Some((members, subgraph)) = waiting.pop() {
        let Some(halves) = halves(&subgraph, area_size, meter) else {
            areas.push((members, subgraph));
            continue;
        };
        for (mut own, half) in halves {
            own.iter_mut().for_each(|place| *place = members[*place as usize]);
            waiting.push((own, half));
        }
    }
    areas
}

fn halves(
    graph: &Adjacency,
    area_size: usize,
    meter: &mut Meter,
) -> Option<[(List<Vertex>, Adjacency); 2]> {
    let size = graph.size();
    if size <= area_size || !meter.is_running() {
        return None;
    }
    // The numbering is breadth first, so the last vertex is at the rim.
    let is_near = nearer_half(graph, graph.order() as Vertex - 1);
    let near = graph.vertices().filter(|&vertex| is_near[vertex as usize]);
    let cut = near
        .flat_map(|vertex| graph.neighbours(vertex))
        .filter(|&&other| !is_near[other as usize])
        .count();
    meter.charge(15 * size);
    let half = |side: bool| {
        let members: List<Vertex> =
            graph.vertices().filter(|&vertex| is_near[vertex as usize] == side).collect();
        let subgraph = graph.subgraph(&members);
        (members, subgraph)
    };
    let most_cut = MOST_CUT_PER_AREA * (size as f64 / area_size as f64).min(MOST_AREAS);
    (cut as f64 <= (most_cut * graph.edge_count() as f64).max(1.0) && is_near.contains(&false))
        .then(|| [true, false].map(half))
}

/// Marks the vertices nearest to `start` that have half of the vertices and edges.
fn nearer_half(graph: &Adjacency, start: Vertex) -> List<bool> {
    let (mut is_near, mut is_seen) =
        (List::filled(graph.order(), false), List::filled(graph.order(), false));
    let (mut queue, mut next, mut left) = (List::new(), 0, graph.size());
    for seed in [start].into_iter().chain(graph.vertices().rev()) {
        queue.extend((!std::mem::replace(&mut is_seen[seed as usize], true)).then_some(seed));
        while let Some(&vertex) = queue.get(next) {
            is_near[vertex as usize] = true;
            // Both ends of an edge count it.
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
