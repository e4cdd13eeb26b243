//! Regions: every solution deletes at least the optimum of an induced subgraph from that subgraph.

use fastrand::Rng;

use crate::base::graph::{Adjacency, Inequality, Vertex, Weighted};
use crate::bound::regions::RegionSolver;
use crate::host::memory::List;
use crate::search::Subsolver;
use crate::work::control::Halt;

/// Larger regions give stronger rows, and take several times as long.
const SIZES: [usize; 3] = [32, 48, 64];
/// Of each size there are enough regions to cover the graph this many times.
const COVERINGS: usize = 2;
/// A region that takes more work than this gives no row.
const MOST_WORK: u64 = 20_000_000;
/// Without noise, the regions of a dense graph would all be the same most kept vertices.
const NOISE: f64 = 0.3;
/// A vertex hardly raises the optimum until it has about this many neighbours in the region.
const ENOUGH_LINKS: u32 = 4;

pub(super) fn for_each_region_inequality(
    graph: &Adjacency,
    point: &[f64],
    seed: u64,
    halt: &Halt,
    mut offer: impl FnMut(&Inequality),
) {
    let mut rng = Rng::with_seed(seed);
    let mut grower = Grower::new(graph.order());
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
        if size >= graph.order() {
            break;
        }
    }
}

fn fewest_deletions(graph: &Adjacency, seed: u64, halt: &Halt) -> Option<u64> {
    if graph.edge_count() < 2 {
        return None;
    }
    let mut meter = halt.meter(MOST_WORK);
    let problem = Weighted::new(graph.clone(), List::filled(graph.order(), 1));
    let optimum = Subsolver::new(problem, seed, None, &mut meter).advance(&mut meter)?;
    Some(optimum as u64)
}

struct Region {
    /// Ascending. Vertex `i` of `graph` is `members[i]`.
    members: List<Vertex>,
    graph: Adjacency,
}

/// `links` is all zero between two regions, so a region costs nothing for the rest of the graph.
struct Grower {
    /// For each vertex, how many neighbours it has in the region. The root has one more.
    links: List<u32>,
}

impl Grower {
    fn new(order: usize) -> Self {
        Self { links: List::filled(order, 0) }
    }

    /// Grows from a random root, by the neighbour that is most kept and well linked.
    fn grow(&mut self, graph: &Adjacency, point: &[f64], size: usize, rng: &mut Rng) -> Region {
        let root = rng.u32(..graph.order() as Vertex);
        let (mut members, mut frontier) = (List::new(), List::new());
        self.links[root as usize] = 1;
        frontier.push((root, 1.0));
        while members.len() < size
            && let Some(place) = self.most_appealing(&frontier)
        {
            let (member, _) = frontier.swap_remove(place);
            members.push(member);
            for &other in graph.neighbours(member) {
                if self.links[other as usize] == 0 {
                    frontier.push((other, 1.0 - point[other as usize] + NOISE * rng.f64()));
                }
                self.links[other as usize] += 1;
            }
        }
        for &vertex in members.iter().chain(frontier.iter().map(|(vertex, _)| vertex)) {
            self.links[vertex as usize] = 0;
        }

        members.sort_unstable();
        let number = |vertex| members.binary_search(&vertex).ok().map(|place| place as Vertex);
        Region { graph: graph.induced(&members, number), members }
    }

    fn most_appealing(&self, frontier: &[(Vertex, f64)]) -> Option<usize> {
        let appeal = |place: usize| {
            let (vertex, kept) = frontier[place];
            kept * f64::from(self.links[vertex as usize].min(ENOUGH_LINKS))
        };
        (0..frontier.len()).max_by(|&a, &b| appeal(a).total_cmp(&appeal(b)))
    }
}
