//! Heuristic separation of region inequalities: `Σ x ≥ optimum` over the vertices of an induced subgraph, where the optimum
//! is the fewest deletions that the subgraph needs. They are valid because a solution of the graph also solves each induced
//! subgraph.
//!
//! The point `x` violates such an inequality if its shares in the region are small and the optimum is high. So a region starts
//! at a random *root*, and grows greedily by a vertex of its *frontier*, the neighbours outside it. The choice favours a high
//! *kept share*, `1 − x`, and many neighbours in the region. The region is then solved exactly, which alone bears on validity.

use fastrand::Rng;

use crate::base::graph::{Adjacency, Inequality, Vertex, Weighted};
use crate::bound::regions::RegionSolver;
use crate::host::memory::List;
use crate::search::Subsolver;
use crate::work::control::Halt;

/// The numbers of vertices in a region. Larger regions give stronger cuts, and take several times as long.
const REGION_ORDERS: [usize; 3] = [32, 48, 64];
/// The regions of each order have together about this many times the graph's vertices. More give more cuts, for more time.
const COVERINGS: usize = 2;
/// A region whose solve takes more work than this is given up, so that one hard region cannot stall the separation.
const MOST_WORK: u64 = 20_000_000;
/// The most that is added at random to a vertex's kept share. Without noise, all regions of a dense graph would be the same
/// few vertices, those of the highest kept shares.
const NOISE: f64 = 0.3;
/// A vertex hardly raises a region's optimum until it has about this many neighbours there. Further neighbours do not raise
/// its score.
const ENOUGH_NEIGHBOURS: u32 = 4;

/// Offers the inequality of each region that gets solved, whether or not `point` violates it. The shares must be from 0 to 1.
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
    for region_order in REGION_ORDERS {
        let count = COVERINGS * graph.order().div_ceil(region_order);
        for _ in (0..count).take_while(|_| !halt.is_due()) {
            let region = grower.grow(graph, point, region_order, &mut rng);
            if let Some(optimum) = fewest_deletions(&region.graph, rng.u64(..), halt) {
                found.terms.refill(region.members.iter().map(|&member| (member, 1)));
                found.bound = optimum;
                offer(&found);
            }
        }
        // Each of these regions was its root's whole component, so a greater order would find nothing new.
        if region_order >= graph.order() {
            break;
        }
    }
}

/// The optimum at unit costs. `None` if the graph lacks the two edges of a P3, or if `MOST_WORK` or `halt` ends the search.
fn fewest_deletions(graph: &Adjacency, seed: u64, halt: &Halt) -> Option<u64> {
    if graph.edge_count() < 2 {
        return None;
    }
    let mut meter = halt.meter(MOST_WORK);
    let problem = Weighted::new(graph.clone(), List::filled(graph.order(), 1));
    // `Subsolver` is the exact search for small subgraphs. Without a `proof_shift` it logs no proof, and a cut needs none.
    let proof_shift = None;
    let optimum = Subsolver::new(problem, seed, proof_shift, &mut meter).advance(&mut meter)?;
    Some(optimum as u64)
}

struct Region {
    /// Ascending. Vertex `i` of `graph` is `members[i]`.
    members: List<Vertex>,
    graph: Adjacency,
}

/// A vertex of the frontier.
struct Candidate {
    vertex: Vertex,
    /// The vertex's kept share, plus noise that is drawn once, when it enters the frontier.
    appeal: f64,
}

struct RegionGrower {
    /// For each vertex, how many neighbours it has in the region. The root's own entry is 1 higher, so that 0 always means a vertex
    /// that is neither in the region nor on its frontier. All zero between calls of `grow`.
    neighbours_inside: List<u32>,
}

impl RegionGrower {
    fn new(order: usize) -> Self {
        Self { neighbours_inside: List::filled(order, 0) }
    }

    /// Grows a region of `order` vertices, or of fewer if the root's component has no more.
    fn grow(&mut self, graph: &Adjacency, point: &[f64], order: usize, rng: &mut Rng) -> Region {
        let root = rng.u32(..graph.order() as Vertex);
        let mut members: List<Vertex> = List::new();
        let mut frontier: List<Candidate> = List::new();
        // The root is the only candidate at first, so it joins whatever its appeal.
        self.neighbours_inside[root as usize] = 1;
        frontier.push(Candidate { vertex: root, appeal: 1.0 });
        while members.len() < order
            && let Some(place) = self.best_of_frontier(&frontier)
        {
            let member = frontier.swap_remove(place).vertex;
            members.push(member);
            for &other in graph.neighbours(member) {
                if self.neighbours_inside[other as usize] == 0 {
                    let appeal = 1.0 - point[other as usize] + NOISE * rng.f64();
                    frontier.push(Candidate { vertex: other, appeal });
                }
                self.neighbours_inside[other as usize] += 1;
            }
        }
        for &vertex in members.iter().chain(frontier.iter().map(|candidate| &candidate.vertex)) {
            self.neighbours_inside[vertex as usize] = 0;
        }

        members.sort_unstable();
        let number = |vertex| members.binary_search(&vertex).ok().map(|place| place as Vertex);
        Region { graph: graph.induced(&members, number), members }
    }

    /// The place of the candidate with the highest *score*: its appeal times its neighbours in the region. `None` if there is none.
    fn best_of_frontier(&self, frontier: &[Candidate]) -> Option<usize> {
        let score = |place: usize| {
            let Candidate { vertex, appeal } = frontier[place];
            appeal * f64::from(self.neighbours_inside[vertex as usize].min(ENOUGH_NEIGHBOURS))
        };
        (0..frontier.len()).max_by(|&a, &b| score(a).total_cmp(&score(b)))
    }
}
