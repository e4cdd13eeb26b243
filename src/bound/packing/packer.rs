//! Raises a bound in cycles of separation, sweeps and exact evaluation. It can pause between steps.

use super::certificates::Certificates;
use super::dual_bound::DualBound;
use super::greedy::GreedySquares;
use super::rows::Packing;
use crate::base::bits::vectorised;
use crate::base::graph::{Adjacency, Components, Topology, Vertex};
use crate::bound::inequalities::InequalityFinder;
use crate::bound::{Ascent, Ledger};
use crate::evidence::Steps;
use crate::host::memory::List;
use crate::work::control::Meter;

/// How a cycle spends its work.
struct Pace {
    /// The first cycles use stars and squares alone.
    star_cycles: usize,
    /// The work on small subgraphs, in passes over the packing: in the first cycle that has any, and the
    /// most that it grows to.
    subgraph_passes: [usize; 2],
    seeks_squares: bool,
    sweeps: f64,
    /// In the first cycle, and from the second.
    strides: [f64; 2],
    /// How many cycles a row may stay unused.
    patience: u8,
}

/// For a packing that starts from nothing on a sparse graph, on a dense one, where stars soon level off,
/// and for one that is handed down.
const SPARSE: Pace = Pace {
    star_cycles: 5,
    subgraph_passes: [10, 40],
    seeks_squares: true,
    sweeps: 6.0,
    strides: [2.0, 1.0],
    patience: 2,
};
const DENSE: Pace = Pace { star_cycles: 2, subgraph_passes: [40, 40], ..SPARSE };
const WARM: Pace = Pace {
    star_cycles: 0,
    subgraph_passes: [9, 9],
    seeks_squares: false,
    sweeps: 7.0,
    strides: [1.0, 1.0],
    patience: 5,
};

/// A sparse graph with a higher clustering coefficient has dense neighbourhoods, and counts as dense.
const LEAST_DENSE_CLUSTERING: f64 = 0.1;
/// Each cycle adds this share to the stride, and its square root to the sweeps.
const GROWTH_PER_CYCLE: f64 = 0.05;
/// Small subgraphs start with credit for this many passes. Each new row adds the work that so many new stars took.
const PASSES_ON_TRUST: usize = 2;
const STARS_PER_SUBGRAPH: usize = 50;

pub(crate) struct Packer {
    pub weights: List<i64>,
    pub components: Components,
    pub packing: Packing,
    greedy: GreedySquares,
    finder: InequalityFinder,
    /// The point at the start of the cycle.
    point: List<f64>,
    phase: Phase,
    /// What the stars and squares of this cycle have given.
    stars: Harvest,
    pace: &'static Pace,
    dual_bound: DualBound,
    pub ledger: Ledger,
    pub ascent: Ascent,
}

#[derive(Default)]
struct Harvest {
    rows: usize,
    work: usize,
}

#[derive(Clone, Copy)]
enum Phase {
    GreedySquares { root: Vertex },
    Stars { centre: Vertex },
    Subgraphs { work_left: usize, credit: usize },
    Sweeps { left: usize },
}

impl Packer {
    /// Bounds the graph of `topology`, which has a vertex, under `weights`, for the solutions that
    /// delete none of `kept`. Those vertices hold no P3. The rows of `packing` must be valid there.
    pub fn new(
        topology: Topology,
        weights: List<i64>,
        kept: List<bool>,
        mut packing: Packing,
        seed: u64,
    ) -> Self {
        let components = Components::new(topology.graph);
        if components.count() > 1 {
            packing.confine(&components.labels());
        }
        let (pace, phase) = match packing.rows().next() {
            Some(_) => (&WARM, Phase::Sweeps { left: WARM.sweeps as usize }),
            None if topology.rows.is_some()
                || topology.graph.clustering() > LEAST_DENSE_CLUSTERING =>
            {
                (&DENSE, Phase::GreedySquares { root: 0 })
            }
            None => (&SPARSE, Phase::GreedySquares { root: 0 }),
        };
        packing.price(&weights, pace.strides[0]);
        Self {
            ledger: Ledger::new(components.count()),
            components,
            greedy: GreedySquares::default(),
            finder: InequalityFinder::new(kept, seed),
            point: packing.point().into(),
            phase,
            stars: Harvest::default(),
            pace,
            dual_bound: DualBound::default(),
            ascent: Ascent::default(),
            weights,
            packing,
        }
    }

    pub fn bound(&self) -> i64 {
        self.ledger.total()
    }

    /// The fractional solution, once there is one.
    pub fn point(&self) -> &[f64] {
        if self.ascent.cycles() == 0 { &[] } else { &self.point }
    }

    /// For each vertex, bounds for the solutions that keep it and for those that delete it.
    pub fn conditional_bounds(&self) -> impl Iterator<Item = (Vertex, [i64; 2])> {
        let total = self.bound();
        self.components.iter().zip(self.ledger.bounds()).flat_map(move |(members, own)| {
            self.dual_bound
                .conditional_bounds(members)
                .map(move |(vertex, bounds)| (vertex, bounds.map(|bound| total - own + bound)))
        })
    }

    /// The certificate behind those, on a graph of one component. A cycle must just have ended.
    pub fn last_certificate(&self, graph: &Adjacency) -> Steps {
        let Self { components, packing, weights, finder, .. } = self;
        let mut certificates = [Some(Steps::default())];
        Certificates { graph, components, packing, weights, kept: &finder.kept }
            .write(&mut certificates);
        certificates[0].take().unwrap_or_default()
    }

    /// Whether a cycle came to its end before the meter stopped.
    pub fn advance(&mut self, topology: Topology, meter: &mut Meter) -> bool {
        let cycles = self.ascent.cycles();
        vectorised(
            #[inline(always)]
            || {
                while self.ascent.cycles() == cycles && meter.is_running() {
                    self.phase = self.step(topology, meter);
                }
            },
        );
        self.ascent.cycles() > cycles
    }

    #[inline(always)]
    fn step(&mut self, topology: Topology, meter: &mut Meter) -> Phase {
        let Self { packing, finder, point, .. } = self;
        let rows_before = packing.row_count();
        match self.phase {
            Phase::Sweeps { .. } if !meter.has_time_for(3 * packing.pass_work()) => self.phase,
            Phase::GreedySquares { root } if (root as usize) < point.len() => {
                meter.charge(self.greedy.pack_at(topology.graph, &self.weights, root, packing));
                Phase::GreedySquares { root: root + 1 }
            }
            Phase::GreedySquares { .. } => {
                meter.charge(3 * packing.pass_work());
                self.greedy = GreedySquares::default();
                packing.price(&self.weights, self.pace.strides[0]);
                point.copy_from_slice(packing.point());
                self.evaluate(topology.graph);
                Phase::Stars { centre: 0 }
            }
            Phase::Stars { centre } if (centre as usize) < point.len() => {
                let mut work = finder.star(topology, point, centre, |star| packing.add(star));
                if self.pace.seeks_squares {
                    work +=
                        finder.squares(topology.graph, point, centre, |square| packing.add(square));
                }
                meter.charge(work);
                self.stars.work += work;
                self.stars.rows += packing.row_count() - rows_before;
                Phase::Stars { centre: centre + 1 }
            }
            Phase::Stars { .. } => {
                let [first, most] = self.pace.subgraph_passes;
                let passes = most
                    .min(first * (self.ascent.cycles() + 1).saturating_sub(self.pace.star_cycles));
                Phase::Subgraphs {
                    work_left: passes * packing.pass_work(),
                    credit: PASSES_ON_TRUST * packing.pass_work(),
                }
            }
            Phase::Subgraphs { work_left: 0, .. } | Phase::Subgraphs { credit: 0, .. } => {
                self.stars = Harvest::default();
                Phase::Sweeps { left: (self.pace.sweeps * self.growth().sqrt()) as usize }
            }
            Phase::Subgraphs { work_left, credit } => {
                let work = finder.subgraphs(topology, point, |cut| packing.add(cut));
                meter.charge(work);
                let worth = STARS_PER_SUBGRAPH * self.stars.work / (self.stars.rows + 1);
                let credit = credit + worth * (packing.row_count() - rows_before);
                Phase::Subgraphs {
                    work_left: work_left.saturating_sub(work),
                    credit: credit.saturating_sub(work),
                }
            }
            Phase::Sweeps { left: 0 } => {
                meter.charge(3 * packing.pass_work());
                self.close_cycle(topology);
                Phase::Stars { centre: 0 }
            }
            Phase::Sweeps { left } => {
                meter.charge(packing.pass_work());
                packing.sweep();
                Phase::Sweeps { left: left - 1 }
            }
        }
    }

    fn evaluate(&mut self, graph: &Adjacency) {
        let Self { components, packing, weights, finder, dual_bound, .. } = self;
        *dual_bound = DualBound::new(packing, weights);
        let bounds = components.iter().map(|members| dual_bound.bound(members));
        self.ledger.raise(bounds, |certificates| {
            Certificates { graph, components, packing, weights, kept: &finder.kept }
                .write(certificates)
        });
    }

    fn close_cycle(&mut self, topology: Topology) {
        self.evaluate(topology.graph);
        self.ascent.push(self.dual_bound.value());
        self.packing.purge(self.pace.patience);
        self.packing.price(&self.weights, self.pace.strides[1] * self.growth());
        self.point.copy_from_slice(self.packing.point());
    }

    /// Later cycles aim at precision more than at progress.
    fn growth(&self) -> f64 {
        1.0 + GROWTH_PER_CYCLE * self.ascent.cycles() as f64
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
            let kept = !*rng.choice(&small.minimal_solutions(small.all())).unwrap()
                & rng.u32(..)
                & rng.u32(..)
                & small.all();
            let solutions: Vec<_> = (0..=small.all())
                .filter(|&deleted| deleted & kept == 0 && small.is_cluster(!deleted))
                .map(|deleted| (deleted, problem.weight_of(&flags(deleted, small.order()))))
                .collect();
            let kept = flags(kept, small.order());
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
            let optimum = solutions.iter().map(|solution| solution.1).min().unwrap();
            assert!(packer.bound() <= optimum, "{small:?}");
            tight += usize::from(optimum > 0 && packer.bound() == optimum);
        }
        assert!(tight > 400 && conditional_gains > 100, "{tight} {conditional_gains}");
    }
}
