//! Simulated annealing for two limits. The edges are the *close* pairs, which meet the tight limit. A solution's clusters are the
//! components of its kept vertices, and each must be *narrow*: all its pairs meet the loose limit.
//!
//! A *move* keeps one deleted vertex, and deletes kept vertices so that all clusters stay narrow. Its *price* is their weight.
//! Every move leaves a solution, and the search can pause between any two moves.
//!
//! Each *run* reheats the best solution and cools it again, in *sweeps* that offer a move to every deleted vertex. The run's last
//! state is then merged into the best solution, island by island. The runs grow longer, so the search need not know its budget.

use fastrand::Rng;

use super::{NarrowClusters, PairGraphs};
use crate::base::graph::{Vertex, Weighted};
use crate::host::memory::List;
use crate::improve::cross_over;
use crate::work::control::Meter;

/// A *heat* is a temperature in units of the median weight. A run's first heat is drawn from this range. A hotter run moves further
/// from the best solution, and needs more sweeps to cool.
const FIRST_HEAT: [f64; 2] = [0.2, 0.5];
/// Sets the pace of cooling: a run cools by a constant factor, which would reach this heat after all its sweeps. The last sweep
/// has the heat zero instead.
const FINAL_HEAT: f64 = 0.1;
/// The sweeps of the first run, and the factor from each run to the next. Short runs give early results, and long runs better
/// ones.
const FIRST_SWEEPS: f64 = 8.0;
const SWEEPS_GROWTH: f64 = 1.3;

pub(super) struct NarrowAnnealer {
    /// The best solution of all runs. The caller may put another solution here, even while a run is paused.
    pub best: List<bool>,
    /// The run that was paused, if any.
    run: Option<NarrowRun>,
    median_weight: f64,
    /// The sweeps of the next run, before rounding down.
    sweeps: f64,
    rng: Rng,
}

/// The progress of one run.
struct NarrowRun {
    /// The current solution. It counts the work of its setup and of its moves in its field `work`.
    kept: NarrowClusters,
    temperature: f64,
    /// The factor on the temperature after each sweep.
    cooling: f64,
    /// Includes the current sweep.
    sweeps_left: usize,
    next_vertex: Vertex,
}

impl NarrowAnnealer {
    pub fn new(weights: &[i64], start: &[bool], seed: u64) -> Self {
        let median_weight = *List::from(weights).select_nth_unstable(weights.len() / 2).1 as f64;
        Self {
            best: start.into(),
            run: None,
            median_weight,
            sweeps: FIRST_SWEEPS,
            rng: Rng::with_seed(seed),
        }
    }

    /// Goes on with the paused run, or begins a run. Returns true when that run ends, and false if the meter stops first.
    /// `problem` is the graph of the close pairs, with positive weights.
    pub fn advance(
        &mut self,
        graphs: PairGraphs,
        problem: &Weighted<i64>,
        meter: &mut Meter,
    ) -> bool {
        // The setup of a run cannot pause, so it starts only if it can end before the deadline.
        if self.run.is_none() && !meter.has_time_for(NarrowClusters::setup_work(graphs)) {
            return false;
        }
        let mut run = self.run.take().unwrap_or_else(|| self.begin_run(graphs));
        while run.sweeps_left > 0 {
            meter.charge(2 + std::mem::take(&mut run.kept.work));
            if !meter.is_running() {
                self.run = Some(run);
                return false;
            }
            if !run.kept.keeps(run.next_vertex) {
                run.offer_move(graphs, &problem.weights, &mut self.rng);
            }
            run.next_vertex += 1;
            if run.next_vertex as usize == problem.order() {
                run.end_sweep();
            }
        }
        // `cross_over` sees only the edges, yet respects the loose limit too. An island is a component of what either solution
        // keeps, and is taken whole from one of them. So each cluster of the result is a cluster of that solution, and is narrow.
        cross_over(problem, &mut self.best, &run.kept.deleted());
        meter.charge(4 * problem.size());
        true
    }

    fn begin_run(&mut self, graphs: PairGraphs) -> NarrowRun {
        let heat = FIRST_HEAT[0] + (FIRST_HEAT[1] - FIRST_HEAT[0]) * self.rng.f64();
        let kept = graphs.close.graph.vertices().filter(|&vertex| !self.best[vertex as usize]);
        let run = NarrowRun {
            kept: NarrowClusters::keeping(graphs, kept),
            temperature: heat * self.median_weight,
            cooling: libm::pow(FINAL_HEAT / heat, 1.0 / self.sweeps),
            sweeps_left: self.sweeps as usize,
            next_vertex: 0,
        };
        self.sweeps *= SWEEPS_GROWTH;
        run
    }
}

impl NarrowRun {
    /// Offers a move to `next_vertex`, which is deleted, by the heat-bath rule: the move is made if its price less the vertex's
    /// weight is at most the temperature times logistic noise.
    #[inline]
    fn offer_move(&mut self, graphs: PairGraphs, weights: &[i64], rng: &mut Rng) {
        // The floor on the random number keeps the noise finite.
        let noise = libm::log(1.0 / rng.f64().max(1e-12) - 1.0);
        let max_price = weights[self.next_vertex as usize] as f64 + self.temperature * noise;
        // With the floor of zero, a move that deletes nothing is always made.
        self.kept.try_insert(graphs, self.next_vertex, weights, max_price.max(0.0) as i64, rng);
    }

    fn end_sweep(&mut self) {
        (self.next_vertex, self.sweeps_left) = (0, self.sweeps_left - 1);
        self.temperature *= if self.sweeps_left > 1 { self.cooling } else { 0.0 };
    }
}
