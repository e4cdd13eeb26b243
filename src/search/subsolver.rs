//! Solves one region exactly, on one thread, by the search that suits it. The bound from regions and the region cuts use
//! it. Every search gives the same optimum, so the choice only affects the work.

use super::dolls::{checkable_doll_team, doll_team, suits_dolls};
use super::incumbent::Incumbent;
use super::team::Team;
use super::tree::{SavedRelaxation, tree_team};
use crate::base::graph::Weighted;
use crate::base::tiny::{TINY_ORDER, Tiny};
use crate::bound::packing::Packing;
use crate::bound::regions::RegionSolver;
use crate::evidence::Steps;
use crate::host::memory::List;
use crate::improve::round_and_polish;
use crate::work::control::Meter;

/// Below this density, a region that fits goes first to [`Tiny`], the exact solver for 64 vertices. A sparse graph soon
/// falls into components, which that solver exploits.
const MOST_TINY_DENSITY: f64 = 0.25;
/// From this density the dolls are used and not the tree, since keeping a vertex leaves them few candidates.
const LEAST_DOLL_DENSITY: f64 = 0.1;
/// The tiny solver cannot pause, so it gives up after this much work, and a search takes over.
const TINY_WORK: usize = 5_000_000;

pub(crate) struct Subsolver {
    best: Incumbent<i64>,
    /// `None` once the best solution is proved optimal.
    search: Option<Box<dyn Team<i64>>>,
    /// Empty unless a proof is asked for and the search has ended.
    evidence: Steps,
}

impl RegionSolver for Subsolver {
    /// Solves a tiny region at once, and otherwise sets up a search. With a `proof_shift` the search keeps evidence, for true
    /// weights that are the region's times two to that power.
    fn new(problem: Weighted<i64>, seed: u64, proof_shift: Option<u64>, meter: &mut Meter) -> Self {
        let density = problem.graph.density();
        // The tiny solver writes no evidence, so for a proof it gets only the empty graph.
        let tiny = (problem.order() <= TINY_ORDER
            && density < MOST_TINY_DENSITY
            && (proof_shift.is_none() || problem.order() == 0))
            .then(|| solve_tiny(&problem, meter));
        if let Some(deleted) = tiny.flatten() {
            return Self {
                best: Incumbent::of(&problem, deleted),
                search: None,
                evidence: Steps::default(),
            };
        }
        // No fractional solution is known, so the first incumbent is rounded from a point that favours no vertex.
        let start = round_and_polish(&problem, &List::filled(problem.order(), 0.5), seed, meter);
        let best = Incumbent::of(&problem, start);
        let threads = 1;
        let search = if let Some(shift) = proof_shift {
            checkable_doll_team(&problem, threads, shift)
        } else if suits_dolls(&problem) && density >= LEAST_DOLL_DENSITY {
            doll_team(&problem, threads)
        } else {
            let no_rows = SavedRelaxation::Packing(Packing::new(problem.order()));
            let (shift, known_bound, checker) = (0, 0, None);
            tree_team(problem, no_rows, shift, known_bound, threads, seed, checker)
        };
        Self { best, search: Some(search), evidence: Steps::default() }
    }

    /// Returns the optimum, or `None` if the meter stops first. A later call goes on from there.
    fn advance(&mut self, meter: &mut Meter) -> Option<i64> {
        if let Some(search) = &mut self.search
            && !search.advance_alone(&mut self.best, meter)
        {
            // The search is not over.
            return None;
        }
        if let Some(evidence) =
            self.search.take().and_then(|mut search| search.evidence(&self.best.cutoff))
        {
            self.evidence = evidence;
        }
        Some(self.best.cutoff)
    }

    fn evidence(&self) -> &Steps {
        &self.evidence
    }
}

/// An optimal solution, as a flag for each deleted vertex. `None` if that takes more than [`TINY_WORK`].
fn solve_tiny(problem: &Weighted<i64>, meter: &mut Meter) -> Option<List<bool>> {
    let (graph, mut tiny) = (&problem.graph, Tiny::default());
    let row = |vertex| graph.neighbours(vertex).iter().fold(0, |row, other| row | 1 << other);
    tiny.load(graph.vertices().map(row).zip(problem.weights.iter().copied()), TINY_WORK);
    let all_vertices = u64::MAX.unbounded_shr((TINY_ORDER - problem.order()) as u32);
    let kept = tiny.best(all_vertices);
    meter.charge(5000 + tiny.work());
    let kept = kept?.members;
    Some(graph.vertices().map(|vertex| kept >> vertex & 1 == 0).collect())
}
