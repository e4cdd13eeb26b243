//! Joins the solutions of a part's areas into one solution of the part.
//!
//! A *cut edge* joins two areas. The areas ignore those edges, so the joined solution may leave an induced P3 on one. The
//! *seams* are the vertices near the cut edges: layer 0 is the ends of those edges, and layer `k` is `k` edges further out. The
//! *patch* is the subset of the seams that can change regardless of the rest. It is repaired greedily, and then annealed.

use crate::base::cost::Weight;
use crate::base::graph::{Adjacency, Clusters, Vertex, Weighted};
use crate::host::memory::List;
use crate::improve::new_annealer;
use crate::schedule::CoarseWeights;
use crate::work::control::Meter;

/// The outermost layer of the seams. Wider seams give the annealer more freedom, and take more work. The patch may lack the two
/// outer layers and must hold layer 0, so a depth of 2 is the least that is valid.
const DEPTH: usize = 3;
const _: () = assert!(DEPTH >= 2);
/// The work charged for finding the seams, for each vertex and edge of the part.
const SEAM_WORK: usize = 3;
/// The annealer's work for each vertex and edge that it may change. More work recovers more of what the greedy repair lost,
/// and delays the solve.
const ANNEALING_WORK: u64 = 600;

/// The seams, ascending. `areas` has the vertices of each area.
pub(super) fn near_cut_edges(
    graph: &Adjacency,
    areas: &[List<Vertex>],
    meter: &mut Meter,
) -> List<Vertex> {
    let mut area_of = List::filled(graph.order(), 0);
    for (area, members) in (0u32..).zip(areas) {
        members.iter().for_each(|&member| area_of[member as usize] = area);
    }
    let is_end_of_cut_edge = |vertex: Vertex| {
        graph
            .neighbours(vertex)
            .iter()
            .any(|&other| area_of[other as usize] != area_of[vertex as usize])
    };
    let mut is_near: List<bool> = graph.vertices().map(is_end_of_cut_edge).collect();
    let mut near: List<Vertex> =
        graph.vertices().filter(|&vertex| is_near[vertex as usize]).collect();
    // A breadth-first search. `near[layer]` is the latest layer.
    let mut layer = 0..near.len();
    for _ in 0..DEPTH {
        for index in layer.clone() {
            for &other in graph.neighbours(near[index]) {
                if !is_near[other as usize] {
                    is_near[other as usize] = true;
                    near.push(other);
                }
            }
        }
        layer = layer.end..near.len();
    }
    meter.charge(SEAM_WORK * graph.size());
    near.sort_unstable();
    near
}

/// The patch, ascending. It holds layer 0, and no edge joins it to a kept vertex outside it. `deleted` must be a solution inside
/// each area.
///
/// Each of two passes removes the vertices that have a kept neighbour outside, so it reaches one layer further in. The layers
/// beyond 0 have no cut edges, so there the kept vertices form cliques. The first pass therefore removes the whole of each cluster
/// that reaches out of the seams. The second removes only deleted neighbours of those clusters, so a third would find nothing.
fn patch_within(graph: &Adjacency, seams: &[Vertex], deleted: &[bool]) -> List<Vertex> {
    let mut is_inside = List::filled(graph.order(), false);
    seams.iter().for_each(|&vertex| is_inside[vertex as usize] = true);
    let mut patch = List::from(seams);
    for _ in 0..2 {
        let is_kept_outside =
            |&other: &Vertex| !deleted[other as usize] && !is_inside[other as usize];
        let touching: List<Vertex> = patch
            .iter()
            .copied()
            .filter(|&vertex| graph.neighbours(vertex).iter().any(is_kept_outside))
            .collect();
        touching.iter().for_each(|&vertex| is_inside[vertex as usize] = false);
        patch.retain(|&vertex| is_inside[vertex as usize]);
    }
    patch
}

/// Turns `joined`, which is a solution inside each area and true for a deleted vertex, into a solution of `part`.
///
/// Only the patch changes. The kept vertices outside it have no cut edge, so they form cliques already, and they have no
/// neighbour in the patch. So any solution of the patch completes them to a solution of the part.
pub(super) fn repair<W: Weight>(
    part: &Weighted<W>,
    seams: &[Vertex],
    joined: &mut [bool],
    seed: u64,
    meter: &mut Meter,
) {
    let graph = &*part.graph;
    let patch = patch_within(graph, seams, joined);
    // Without a cut edge there is nothing to repair.
    if patch.is_empty() {
        return;
    }
    let weights = patch.iter().map(|&member| part.weights[member as usize].clone()).collect();
    let coarse = CoarseWeights::new(&Weighted::new(graph.subgraph(&patch), weights));
    // The annealer needs coarse weights of at least 1. Rounding them can make its solution dearer, but never invalid.
    let problem = &coarse.positive;
    let old_fates: List<bool> = patch.iter().map(|&member| joined[member as usize]).collect();
    // The greedy repair keeps each vertex that makes no P3: first those that were kept, and then the others.
    let start = Clusters::minimal_solution(&problem.graph, std::iter::empty(), &old_fates);
    let mut annealer = new_annealer(problem, &start, seed, meter);
    meter.with_allowance(ANNEALING_WORK * problem.size() as u64, |meter| annealer.advance(meter));
    patch.iter().zip(&*annealer.best()).for_each(|(&member, &fate)| joined[member as usize] = fate);
}
