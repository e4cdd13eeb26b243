//! Joins the solutions of a part's areas into one solution of the part.
//!
//! A *cut edge* joins two areas. The areas ignore those edges, so the joined solution may leave an induced P3 on one. The
//! *seams* are the vertices near the cut edges. They are repaired greedily and annealed, while all others keep their fates.

use crate::base::cost::Weight;
use crate::base::graph::{Adjacency, Clusters, Vertex, Weighted};
use crate::host::memory::List;
use crate::improve::new_annealer;
use crate::schedule::CoarseWeights;
use crate::work::control::Meter;

/// The seams reach this many edges past the ends of the cut edges. Wider seams give the annealer more freedom, and take more
/// work. [`repair`] peels off two layers, so a depth of 2 is the least that is valid.
const DEPTH: usize = 3;
const _: () = assert!(DEPTH >= 2);
/// The work charged for finding the seams, for each vertex and edge of the part.
const SEAM_WORK: usize = 3;
/// The annealer's work for each vertex and edge that it may change. More work recovers more of what the greedy repair lost,
/// and delays the solve.
const ANNEALING_WORK: u64 = 600;

/// The vertices within [`DEPTH`] edges of an end of a cut edge, ascending. `areas` has the vertices of each area.
pub(super) fn near_cut_edges(
    graph: &Adjacency,
    areas: &[List<Vertex>],
    meter: &mut Meter,
) -> List<Vertex> {
    let mut area_of = List::filled(graph.order(), 0);
    for (area, members) in (0u32..).zip(areas) {
        members.iter().for_each(|&member| area_of[member as usize] = area);
    }
    let is_border = |vertex: Vertex| {
        graph
            .neighbours(vertex)
            .iter()
            .any(|&other| area_of[other as usize] != area_of[vertex as usize])
    };
    let mut is_near: List<bool> = graph.vertices().map(is_border).collect();
    let (mut near, mut next): (List<Vertex>, _) =
        (graph.vertices().filter(|&vertex| is_near[vertex as usize]).collect(), 0);
    // A breadth-first search, layer by layer. `near[next..]` is the last layer.
    for _ in 0..DEPTH {
        for index in std::mem::replace(&mut next, near.len())..near.len() {
            let around = graph.neighbours(near[index]).iter().copied();
            near.extend(
                around.filter(|&other| !std::mem::replace(&mut is_near[other as usize], true)),
            );
        }
    }
    meter.charge(SEAM_WORK * graph.size());
    near.sort_unstable();
    near
}

/// Turns `joined`, which is a solution inside each area, into a solution of `part`.
///
/// Only the *patch* changes: the seams, without the clusters that reach out of the seams and without those clusters'
/// neighbours. No edge joins the patch to a kept vertex outside it, so any solution of the patch fits the rest. The patch
/// lacks at most the seams' two outer layers, so it holds both ends of every cut edge, and with them every P3 that is left.
pub(super) fn repair<W: Weight>(
    part: &Weighted<W>,
    seams: &[Vertex],
    joined: &mut [bool],
    seed: u64,
    meter: &mut Meter,
) {
    let graph = &*part.graph;
    let mut is_inside = List::filled(graph.order(), false);
    seams.iter().for_each(|&vertex| is_inside[vertex as usize] = true);
    // Each pass removes the vertices that have a kept neighbour outside. A cluster is a clique, so the first pass removes all
    // that is inside of a cluster that reaches out. The second pass removes the other neighbours of such clusters. Those are
    // all deleted, so a third pass would find nothing.
    let mut patch = List::from(seams);
    for _ in 0..2 {
        let is_kept_outside =
            |&other: &Vertex| !joined[other as usize] && !is_inside[other as usize];
        let touching: List<Vertex> = patch
            .iter()
            .copied()
            .filter(|&vertex| graph.neighbours(vertex).iter().any(is_kept_outside))
            .collect();
        touching.iter().for_each(|&vertex| is_inside[vertex as usize] = false);
        patch.retain(|&vertex| is_inside[vertex as usize]);
    }
    if patch.is_empty() {
        return;
    }
    let weights = patch.iter().map(|&member| part.weights[member as usize].clone()).collect();
    let coarse = CoarseWeights::new(&Weighted::new(graph.subgraph(&patch), weights));
    // The annealer needs weights of at least 1.
    let problem = &coarse.positive;
    let old_fates: List<bool> = patch.iter().map(|&member| joined[member as usize]).collect();
    // Keeps each vertex that fits, starting with those that were kept.
    let start = Clusters::minimal_solution(&problem.graph, std::iter::empty(), &old_fates);
    let mut annealer = new_annealer(problem, &start, seed, meter);
    meter.with_allowance(ANNEALING_WORK * problem.size() as u64, |meter| annealer.advance(meter));
    patch.iter().zip(&*annealer.best()).for_each(|(&member, &fate)| joined[member as usize] = fate);
}
