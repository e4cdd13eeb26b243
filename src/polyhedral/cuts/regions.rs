//! Heuristic separation of region inequalities: `Σ x ≥ optimum` over the vertices of an induced subgraph, where the optimum
//! is the fewest deletions that the subgraph needs. They are valid because a solution of the graph also solves each induced
//! subgraph.
//!
//! Regions are grown at random from vertices that the point mostly keeps, so that the left side is small, and are then
//! solved exactly.

use fastrand::Rng;

use crate::base::graph::{Adjacency, Inequality, Vertex, Weighted};
use crate::bound::regions::RegionSolver;
use crate::host::memory::List;
use crate::search::Subsolver;
use crate::work::control::Halt;

/// The numbers of vertices in a region. Larger regions give stronger cuts, and take several times as long.
const SIZES: [usize; 3] = [32, 48, 64];
/// Of each size there are enough regions to cover the graph this many times. More regions give more cuts, for more time.
const COVERINGS: usize = 2;
/// A region whose solve takes more work than this is given up, so that one hard region cannot stall the separation.
const MOST_WORK: u64 = 20_000_000;
/// The most that is added at random to a vertex's kept share. Without noise, all regions of a dense graph would be the same
/// most kept vertices.
const NOISE: f64 = 0.3;
/// A vertex hardly raises a region's optimum until it has about this many neighbours there. Further neighbours do not raise
/// its score.
const ENOUGH_NEIGHBOURS: u32 = 4;

pub(super) fn for_each_region_inequality(
    graph: &Adjacency,
    point: &[f64],
    seed: u64,
    halt: &Halt,
    mut offer: impl FnMut(&Inequality),
) {
    let mut rng = Rng::with_seed(seed);
    let mut grower = RegionGrower::new(graph.order());
    let mut found = Inequality::default();
    for size in SIZES {
        let count = COVERINGS * graph.order().div_ceil(size);
        for _ in (0..count).take_while(|_| !halt.is_due()) {
            let region = grower.grow(graph, point, size, &mut rng);
            if let Some(optimum) = fewest_deletions(&region.graph, rng.u64(..), halt) {
                found.terms.refill(region.members.iter().map(|&member| (member, 1)));
                found.bound = optimum;
                offer(&found);
            }
        }
        // A region of this size already takes in its root's whole component, so a larger size would find nothing new.
        if size >= graph.order() {
            break;
        }
    }
}

/// The optimum at unit costs. `None` if the graph is too small for an induced path, or the solve was stopped.
fn fewest_deletions(graph: &Adjacency, seed: u64, halt: &Halt) -> Option<u64> {
    if graph.edge_count() < 2 {
        return None;
    }
    let mut meter = halt.meter(MOST_WORK);
    let problem = Weighted::new(graph.clone(), List::filled(graph.order(), 1));
    // `Subsolver` is the exact search for small subgraphs. A cut needs no proof.
    let proof_shift = None;
    let optimum = Subsolver::new(problem, seed, proof_shift, &mut meter).advance(&mut meter)?;
    Some(optimum as u64)
}

struct Region {
    /// Ascending. Vertex `i` of `graph` is `members[i]`.
    members: List<Vertex>,
    graph: Adjacency,
}

struct RegionGrower {
    /// For each vertex, how many neighbours it has in the region, plus 1 for the root. So 0 means that the vertex is
    /// neither in the region nor on its frontier. `grow` sets the entries that it used back to zero.
    neighbours_inside: List<u32>,
}

impl RegionGrower {
    fn new(order: usize) -> Self {
        Self { neighbours_inside: List::filled(order, 0) }
    }

    /// Grows a region of up to `size` vertices from a random root, by adding the best vertex of the frontier each time.
    fn grow(&mut self, graph: &Adjacency, point: &[f64], size: usize, rng: &mut Rng) -> Region {
        let root = rng.u32(..graph.order() as Vertex);
        let (mut members, mut frontier) = (List::new(), List::new());
        self.neighbours_inside[root as usize] = 1;
        frontier.push((root, 1.0));
        while members.len() < size
            && let Some(place) = self.best_of_frontier(&frontier)
        {
            let (member, _) = frontier.swap_remove(place);
            members.push(member);
            for &other in graph.neighbours(member) {
                if self.neighbours_inside[other as usize] == 0 {
                    frontier.push((other, 1.0 - point[other as usize] + NOISE * rng.f64()));
                }
                self.neighbours_inside[other as usize] += 1;
            }
        }
        for &vertex in members.iter().chain(frontier.iter().map(|(vertex, _)| vertex)) {
            self.neighbours_inside[vertex as usize] = 0;
        }

        members.sort_unstable();
        let number = |vertex| members.binary_search(&vertex).ok().map(|place| place as Vertex);
        Region { graph: graph.induced(&members, number), members }
    }

    /// `frontier` has the neighbours of the region, each with its kept share plus noise. Returns the index of the best
    /// score, which is that share times the neighbours in the region.
    fn best_of_frontier(&self, frontier: &[(Vertex, f64)]) -> Option<usize> {
        let score = |place: usize| {
            let (vertex, kept) = frontier[place];
            kept * f64::from(self.neighbours_inside[vertex as usize].min(ENOUGH_NEIGHBOURS))
        };
        (0..frontier.len()).max_by(|&a, &b| score(a).total_cmp(&score(b)))
    }
}
