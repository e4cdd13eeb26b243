//! Where areas meet, and how their solutions are made to fit there.

use crate::base::cost::Weight;
use crate::base::graph::{Adjacency, Clusters, Vertex, Weighted};
use crate::host::memory::List;
use crate::improve::new_annealer;
use crate::schedule::Coarse;
use crate::work::control::Meter;

/// A seam reaches this many edges past the ends of the cut edges.
const DEPTH: usize = 3;
/// For each of its vertices and edges.
const ANNEALING_WORK: u64 = 600;

pub(super) fn near_borders(
    graph: &Adjacency,
    areas: &[List<Vertex>],
    meter: &mut Meter,
) -> List<Vertex> {
    let mut labels = List::filled(graph.order(), 0);
    for (label, members) in (0u32..).zip(areas) {
        members.iter().for_each(|&member| labels[member as usize] = label);
    }
    let is_border = |vertex: Vertex| {
        graph
            .neighbours(vertex)
            .iter()
            .any(|&other| labels[other as usize] != labels[vertex as usize])
    };
    let mut is_near: List<bool> = graph.vertices().map(is_border).collect();
    let (mut near, mut next): (List<Vertex>, _) =
        (graph.vertices().filter(|&vertex| is_near[vertex as usize]).collect(), 0);
    for _ in 0..DEPTH {
        for index in std::mem::replace(&mut next, near.len())..near.len() {
            let around = graph.neighbours(near[index]).iter().copied();
            near.extend(
                around.filter(|&other| !std::mem::replace(&mut is_near[other as usize], true)),
            );
        }
    }
    meter.charge(3 * graph.size());
    near.sort_unstable();
    near
}

/// Makes a solution of `joined`, which is one inside each area.
///
/// The *patch* is the seams without the clusters that reach out of them, and without the neighbours of those. It has no
/// edge to anything else that is kept, so any solution of it will do. It holds the kept ends of every cut edge.
pub(super) fn mend<W: Weight>(
    part: &Weighted<W>,
    seams: &[Vertex],
    joined: &mut [bool],
    seed: u64,
    meter: &mut Meter,
) {
    let graph = &*part.graph;
    let mut is_inside = List::filled(graph.order(), false);
    seams.iter().for_each(|&vertex| is_inside[vertex as usize] = true);
    // The first pass takes out the clusters, which are cliques, and the second their neighbours.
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
    let coarse = Coarse::new(&Weighted::new(graph.subgraph(&patch), weights));
    let (problem, clashing) = (
        &coarse.positive,
        patch.iter().map(|&member| joined[member as usize]).collect::<List<_>>(),
    );
    let start = Clusters::maximal(&problem.graph, std::iter::empty(), &clashing);
    let mut annealer = new_annealer(problem, &start, seed, meter);
    meter.lend(ANNEALING_WORK * problem.size() as u64, |meter| annealer.advance(meter));
    patch.iter().zip(&*annealer.best()).for_each(|(&member, &fate)| joined[member as usize] = fate);
}
