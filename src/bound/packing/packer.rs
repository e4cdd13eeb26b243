//! The cutting-plane loop of the packing bound, which the scheduler and the tree search drive through [`Packer::advance`].
//!
//! An iteration separates *rows* (valid inequalities): stars and squares (induced 4-cycles) at every vertex, and then small
//! subgraphs at random vertices. It runs *sweeps*, which each adjust every row's multiplier, *evaluates* the multipliers' exact
//! bound, and drops idle rows. A cold start first packs squares greedily, and a warm start begins at the sweeps. Any multipliers
//! on valid rows give a valid bound, so the settings and constants here affect only its strength.
//!
//! The sweeps also move the *point*, the fractional solution that new rows must violate. Work is measured in *passes*: one
//! pass is the work of one sweep, [`Packing::pass_work`].

use super::certificates::CertificateWriter;
use super::dual_bound::DualBound;
use super::greedy::GreedySquares;
use super::programme::Packing;
use crate::base::bits::vectorised;
use crate::base::graph::{Adjacency, Components, Topology, Vertex};
use crate::bound::inequalities::InequalityFinder;
use crate::bound::{Ascent, ComponentBounds};
use crate::evidence::Steps;
use crate::host::memory::List;
use crate::work::control::Meter;

struct PackerSettings {
    /// This many first iterations separate no small subgraphs.
    star_iterations: usize,
    /// The work for separating small subgraphs, in passes. The `k`-th iteration that separates them gets
    /// `k × first_subgraph_passes`, up to `most_subgraph_passes`.
    first_subgraph_passes: usize,
    most_subgraph_passes: usize,
    seeks_squares: bool,
    /// The sweeps of an iteration, before [`Packer::growth`].
    sweeps: f64,
    /// The *stride* in the first iteration, and in later ones before [`Packer::growth`]. A greater stride moves the point
    /// faster and the multipliers more slowly, which makes their bound more precise.
    first_stride: f64,
    later_stride: f64,
    /// For how many iterations a row may stay without a multiplier.
    patience: u8,
}

/// For a cold start on a sparse graph.
const SPARSE: PackerSettings = PackerSettings {
    star_iterations: 5,
    first_subgraph_passes: 10,
    most_subgraph_passes: 40,
    seeks_squares: true,
    sweeps: 6.0,
    first_stride: 2.0,
    later_stride: 1.0,
    patience: 2,
};
/// For a cold start on a dense graph, where stars soon level off.
const DENSE: PackerSettings = PackerSettings {
    star_iterations: 2,
    first_subgraph_passes: 40,
    most_subgraph_passes: 40,
    ..SPARSE
};
/// For a packing that starts from inherited rows.
const WARM: PackerSettings = PackerSettings {
    star_iterations: 0,
    first_subgraph_passes: 9,
    most_subgraph_passes: 9,
    seeks_squares: false,
    sweeps: 7.0,
    first_stride: 1.0,
    later_stride: 1.0,
    patience: 5,
};

/// A graph counts as dense if it has bit rows, or a clustering coefficient above this.
const LEAST_DENSE_CLUSTERING: f64 = 0.1;
/// How fast [`Packer::growth`] rises.
const GROWTH_PER_ITERATION: f64 = 0.05;
/// The separation of small subgraphs ends early when its *credit* of work runs out. It starts at this many passes.
const FIRST_CREDIT_PASSES: usize = 2;
/// Each new subgraph row adds to the credit the work that it took to find this many stars or squares. So the separation
/// goes on only while its rows come at least that cheaply.
const STARS_PER_SUBGRAPH: usize = 50;
/// The work of an evaluation and of resetting the weights, which cannot pause.
const EVALUATION_PASSES: usize = 3;

pub(crate) struct Packer {
    pub weights: List<i64>,
    pub components: Components,
    pub packing: Packing,
    greedy: GreedySquares,
    finder: InequalityFinder,
    /// The packing's point after the last sweeps, at which rows are separated.
    point: List<f64>,
    phase: Phase,
    star_yield: SeparationYield,
    settings: &'static PackerSettings,
    /// From the last evaluation, which need not be the best.
    dual_bound: DualBound,
    pub best_bounds: ComponentBounds,
    /// The unrounded bound of each iteration so far.
    pub ascent: Ascent,
}

/// How many new stars and squares this iteration has found, and for how much work.
#[derive(Default)]
struct SeparationYield {
    rows: usize,
    work: usize,
}

/// The next step. The packer can pause between any two steps.
#[derive(Clone, Copy)]
enum Phase {
    GreedySquares { root: Vertex },
    Stars { centre: Vertex },
    Subgraphs { work_left: usize, credit: usize },
    Sweeps { left: usize },
}

impl Packer {
    /// Bounds the graph of `topology`, which has at least one vertex, under `weights`. Only solutions that keep the
    /// vertices marked in `kept` count. Those vertices hold no P3, and `kept` may be empty. It strengthens the rows, but
    /// only a great weight holds a vertex's share at 0. The rows of `packing` must be valid for those solutions.
    pub fn new(
        topology: Topology,
        weights: List<i64>,
        kept: List<bool>,
        mut packing: Packing,
        seed: u64,
    ) -> Self {
        let components = Components::new(topology.graph);
        // Each component keeps its own best bound, so no inherited row may span two.
        if components.count() > 1 {
            packing.confine(&components.labels());
        }
        let has_bit_rows = topology.rows.is_some();
        let (settings, phase) = if packing.row_count() > 0 {
            (&WARM, Phase::Sweeps { left: WARM.sweeps as usize })
        } else if has_bit_rows || topology.graph.clustering() > LEAST_DENSE_CLUSTERING {
            (&DENSE, Phase::GreedySquares { root: 0 })
        } else {
            (&SPARSE, Phase::GreedySquares { root: 0 })
        };
        packing.set_weights(&weights, settings.first_stride);
        Self {
            best_bounds: ComponentBounds::new(components.count()),
            components,
            greedy: GreedySquares::default(),
            finder: InequalityFinder::new(kept, seed),
            point: packing.point().into(),
            phase,
            star_yield: SeparationYield::default(),
            settings,
            dual_bound: DualBound::default(),
            ascent: Ascent::default(),
            weights,
            packing,
        }
    }

    pub fn bound(&self) -> i64 {
        self.best_bounds.total()
    }

    /// How much of each vertex the fractional solution deletes. Empty until the first iteration has ended.
    pub fn point(&self) -> &[f64] {
        if self.ascent.iterations() == 0 { &[] } else { &self.point }
    }

    /// For each vertex, the whole graph's bound `[if the vertex is kept, if it is deleted]`. The vertex's own component
    /// counts with its last evaluation, and the others with their best.
    pub fn conditional_bounds(&self) -> impl Iterator<Item = (Vertex, [i64; 2])> {
        let total = self.bound();
        self.components.iter().zip(self.best_bounds.bounds()).flat_map(move |(members, own)| {
            self.dual_bound
                .conditional_bounds(members)
                .map(move |(vertex, bounds)| (vertex, bounds.map(|bound| total - own + bound)))
        })
    }

    /// The dual certificate behind [`Self::conditional_bounds`], for a graph of one component. An iteration must just have
    /// ended, since the next sweep changes the multipliers.
    pub fn last_certificate(&self, graph: &Adjacency) -> Steps {
        let Self { components, packing, weights, finder, .. } = self;
        let mut certificates = [Some(Steps::default())];
        CertificateWriter { graph, components, packing, weights, kept: &finder.kept }
            .write(&mut certificates);
        certificates[0].take().unwrap_or_default()
    }

    /// Works until an iteration ends or the meter stops. Returns whether one ended, which `end_iteration` records in `ascent`.
    pub fn advance(&mut self, topology: Topology, meter: &mut Meter) -> bool {
        let iterations = self.ascent.iterations();
        vectorised(
            #[inline(always)]
            || {
                while self.ascent.iterations() == iterations && meter.is_running() {
                    self.phase = self.step(topology, meter);
                }
            },
        );
        self.ascent.iterations() > iterations
    }

    /// Does one step, and returns the next.
    #[inline(always)]
    fn step(&mut self, topology: Topology, meter: &mut Meter) -> Phase {
        let Self { packing, finder, point, .. } = self;
        let rows_before = packing.row_count();
        match self.phase {
            // If the deadline is too near for an evaluation, this test ends the solve, and so the loop in `advance`.
            Phase::Sweeps { .. }
                if !meter.has_time_for(EVALUATION_PASSES * packing.pass_work()) =>
            {
                self.phase
            }
            Phase::GreedySquares { root } if (root as usize) < point.len() => {
                meter.charge(self.greedy.pack_at(topology.graph, &self.weights, root, packing));
                Phase::GreedySquares { root: root + 1 }
            }
            Phase::GreedySquares { .. } => {
                meter.charge(EVALUATION_PASSES * packing.pass_work());
                // Free the greedy's memory, and load its rows and its point.
                self.greedy = GreedySquares::default();
                packing.set_weights(&self.weights, self.settings.first_stride);
                point.copy_from_slice(packing.point());
                self.evaluate(topology.graph);
                Phase::Stars { centre: 0 }
            }
            Phase::Stars { centre } if (centre as usize) < point.len() => {
                let mut work = finder.star(topology, point, centre, |star| packing.add(star));
                if self.settings.seeks_squares {
                    work +=
                        finder.squares(topology.graph, point, centre, |square| packing.add(square));
                }
                meter.charge(work);
                self.star_yield.work += work;
                self.star_yield.rows += packing.row_count() - rows_before;
                Phase::Stars { centre: centre + 1 }
            }
            Phase::Stars { .. } => {
                let settings = self.settings;
                let subgraph_iterations =
                    (self.ascent.iterations() + 1).saturating_sub(settings.star_iterations);
                let passes = settings
                    .most_subgraph_passes
                    .min(settings.first_subgraph_passes * subgraph_iterations);
                Phase::Subgraphs {
                    work_left: passes * packing.pass_work(),
                    credit: FIRST_CREDIT_PASSES * packing.pass_work(),
                }
            }
            Phase::Subgraphs { work_left: 0, .. } | Phase::Subgraphs { credit: 0, .. } => {
                self.star_yield = SeparationYield::default();
                Phase::Sweeps { left: (self.settings.sweeps * self.growth().sqrt()) as usize }
            }
            Phase::Subgraphs { work_left, credit } => {
                let work = finder.subgraphs(topology, point, |cut| packing.add(cut));
                meter.charge(work);
                // The 1 avoids a division by zero.
                let credit_per_row =
                    STARS_PER_SUBGRAPH * self.star_yield.work / (self.star_yield.rows + 1);
                let credit = credit + credit_per_row * (packing.row_count() - rows_before);
                Phase::Subgraphs {
                    work_left: work_left.saturating_sub(work),
                    credit: credit.saturating_sub(work),
                }
            }
            Phase::Sweeps { left: 0 } => {
                meter.charge(EVALUATION_PASSES * packing.pass_work());
                self.end_iteration(topology);
                Phase::Stars { centre: 0 }
            }
            Phase::Sweeps { left } => {
                meter.charge(packing.pass_work());
                packing.sweep();
                Phase::Sweeps { left: left - 1 }
            }
        }
    }

    /// Computes the exact bound of the current multipliers, and keeps it for each component that it improves.
    fn evaluate(&mut self, graph: &Adjacency) {
        let Self { components, packing, weights, finder, dual_bound, .. } = self;
        *dual_bound = DualBound::new(packing, weights);
        let bounds = components.iter().map(|members| dual_bound.bound(members));
        self.best_bounds.raise(bounds, |certificates| {
            CertificateWriter { graph, components, packing, weights, kept: &finder.kept }
                .write(certificates)
        });
    }

    fn end_iteration(&mut self, topology: Topology) {
        self.evaluate(topology.graph);
        self.ascent.push(self.dual_bound.value());
        self.packing.purge(self.settings.patience);
        self.packing.set_weights(&self.weights, self.settings.later_stride * self.growth());
        self.point.copy_from_slice(self.packing.point());
    }

    /// The factor on the stride. Its square root is the factor on the sweeps. So later iterations are more precise.
    fn growth(&self) -> f64 {
        1.0 + GROWTH_PER_ITERATION * self.ascent.iterations() as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Small, flags};
    use crate::work::control::Halt;

    #[test]
    fn no_bound_is_above_its_optimum_and_most_meet_it() {
        let mut rng = fastrand::Rng::with_seed(15);
        let (mut tight, mut conditional_gains) = (0, 0);
        for seed in 0..1000 {
            let small = Small::random_positive(&mut rng, 11);
            let problem = small.weighted();
            // About a quarter of the vertices that one solution keeps, so that they hold no P3.
            let kept = !*rng.choice(&small.minimal_solutions(small.all())).unwrap()
                & rng.u32(..)
                & rng.u32(..)
                & small.all();
            let solutions: Vec<_> = (0..=small.all())
                .filter(|&deleted| deleted & kept == 0 && small.is_cluster(!deleted))
                .map(|deleted| (deleted, problem.weight_of(&flags(deleted, small.order()))))
                .collect();
            let kept = flags(kept, small.order());
            // 5000 is more than all other weights together: at most 11 vertices, each below 200.
            let weights = problem
                .weights
                .iter()
                .zip(&kept)
                .map(|(&weight, &is_kept)| if is_kept { 5000 } else { weight });
            let mut packer = Packer::new(
                problem.topology(),
                weights.collect(),
                kept[..].into(),
                Packing::new(small.order()),
                seed,
            );
            for _ in 0..rng.u8(1..40) {
                packer.advance(problem.topology(), &mut Halt::default().meter(u64::MAX));
            }
            for (vertex, bounds) in packer.conditional_bounds() {
                assert!(
                    solutions
                        .iter()
                        .all(|&(deleted, cost)| cost >= bounds[(deleted >> vertex & 1) as usize]),
                    "{small:?}"
                );
                conditional_gains += usize::from(bounds[0] > packer.bound());
            }
            let optimum = solutions.iter().map(|&(_, cost)| cost).min().unwrap();
            assert!(packer.bound() <= optimum, "{small:?}");
            tight += usize::from(optimum > 0 && packer.bound() == optimum);
        }
        assert!(tight > 400 && conditional_gains > 100, "{tight} {conditional_gains}");
    }
}
