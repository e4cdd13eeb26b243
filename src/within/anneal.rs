//! Simulated annealing, in runs that grow longer. It can pause between moves.

use fastrand::Rng;

use super::{Narrow, PairGraphs};
use crate::base::graph::{Vertex, Weighted};
use crate::host::memory::List;
use crate::improve::cross_over;
use crate::work::control::Meter;

/// Temperatures at the start of a run and at its end, in units of the median weight. The start is drawn
/// between its two values.
const HEAT: [f64; 2] = [0.2, 0.5];
const COLD: f64 = 0.1;
const FIRST_SWEEPS: f64 = 8.0;
const GROWTH: f64 = 1.3;

pub(super) struct Annealer {
    /// The best of all runs, and of what was put here from outside.
    pub best: List<bool>,
    run: Option<Run>,
    median_weight: f64,
    sweeps: f64,
    rng: Rng,
}

/// One cooling. A sweep offers each deleted vertex one move, and the last only descends.
struct Run {
    kept: Narrow,
    temperature: f64,
    cooling: f64,
    sweeps_left: usize,
    next: Vertex,
}

impl Annealer {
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

    /// `problem` is the close graph, with positive weights. Tells whether a run came to its end.
    pub fn advance(
        &mut self,
        graphs: PairGraphs,
        problem: &Weighted<i64>,
        meter: &mut Meter,
    ) -> bool {
        if self.run.is_none() && !meter.has_time_for(Narrow::setup_work(graphs)) {
            return false;
        }
        let mut run = self.run.take().unwrap_or_else(|| self.begin(graphs));
        while run.sweeps_left > 0 {
            meter.charge(2 + std::mem::take(&mut run.kept.work));
            if !meter.is_running() {
                self.run = Some(run);
                return false;
            }
            if !run.kept.keeps(run.next) {
                // A sample of the logistic distribution, so that a level move is made half of the time.
                let luck = libm::log(1.0 / self.rng.f64().max(1e-12) - 1.0);
                let allowance = problem.weights[run.next as usize] as f64 + run.temperature * luck;
                run.kept.try_insert(
                    graphs,
                    run.next,
                    &problem.weights,
                    allowance.max(0.0) as i64,
                    &mut self.rng,
                );
            }
            run.next += 1;
            if run.next as usize == problem.order() {
                (run.next, run.sweeps_left) = (0, run.sweeps_left - 1);
                run.temperature *= if run.sweeps_left > 1 { run.cooling } else { 0.0 };
            }
        }
        cross_over(problem, &mut self.best, &run.kept.deleted());
        meter.charge(4 * problem.size());
        true
    }

    fn begin(&mut self, graphs: PairGraphs) -> Run {
        let heat = HEAT[0] + (HEAT[1] - HEAT[0]) * self.rng.f64();
        let kept = graphs.close.graph.vertices().filter(|&vertex| !self.best[vertex as usize]);
        let run = Run {
            kept: Narrow::keeping(graphs, kept),
            temperature: heat * self.median_weight,
            cooling: libm::pow(COLD / heat, 1.0 / self.sweeps),
            sweeps_left: self.sweeps as usize,
            next: 0,
        };
        self.sweeps *= GROWTH;
        run
    }
}
