//! Lower bounds from packings of local inequalities.

mod certificate;
mod lifting;
mod packing;
mod separator;
mod stars;
mod window;

use crate::bits::vectorised;
use crate::control::Meter;
use crate::graph::{Components, Vertex, Weighted};
use crate::memory::List;
use certificate::Certificate;
use packing::{FIRST_STRIDE, Packing};
use separator::Separator;

/// The first cycles use stars alone. Later ones spend this many passes' worth on small subgraphs.
const STAR_CYCLES: usize = 5;
const SUBGRAPH_PASSES: usize = 40;
const FIRST_SWEEPS: f64 = 5.0;
/// How many cycles a row may stay unused.
const PATIENCE: u32 = 3;
/// The bound has stalled when, after this many cycles, it closes less than this share of the gap.
const LEAST_CYCLES: usize = 40;
const LEAST_GAIN: f64 = 0.03;

/// Raises the bound in cycles of separation, sweeps and certification. It can pause between steps.
pub(crate) struct Bounder<'g> {
    problem: &'g Weighted<i64>,
    components: Components,
    packing: Packing,
    separator: Separator,
    /// The point at the start of the cycle.
    point: List<f64>,
    phase: Phase,
    /// The best bound so far of each component.
    bounds: List<i64>,
    /// The greatest unrounded bound up to each cycle.
    history: List<f64>,
}

#[derive(Clone, Copy)]
enum Phase {
    Stars { centre: Vertex },
    Subgraphs { work_left: usize },
    Sweeps { left: usize },
}

impl<'g> Bounder<'g> {
    /// `problem` has a vertex.
    pub fn new(problem: &'g Weighted<i64>, seed: u64) -> Self {
        let components = Components::new(&problem.graph);
        Self {
            problem,
            bounds: components.iter().map(|_| 0).collect(),
            components,
            packing: Packing::new(&problem.weights),
            separator: Separator::new(seed),
            point: List::filled(problem.order(), 0.0),
            phase: Phase::Stars { centre: 0 },
            history: List::new(),
        }
    }

    pub fn bound(&self) -> i64 {
        self.bounds.iter().sum()
    }

    /// The fractional solution, once there is one.
    pub fn point(&self) -> &[f64] {
        if self.history.is_empty() { &[] } else { &self.point }
    }

    /// Whether the second half of the cycles so far has closed next to none of the gap to `cost`.
    pub fn has_stalled(&self, cost: i64) -> bool {
        let cycles = self.history.len();
        cycles > LEAST_CYCLES && {
            let (earlier, latest) = (self.history[cycles / 2], self.history[cycles - 1]);
            latest - earlier <= LEAST_GAIN * (cost as f64 - latest)
        }
    }

    pub fn advance(&mut self, meter: &mut Meter) {
        vectorised(
            #[inline(always)]
            || {
                while meter.is_running() {
                    let work = self.step();
                    meter.charge(work);
                }
            },
        );
    }

    #[inline(always)]
    fn step(&mut self) -> usize {
        let Self { problem, packing, separator, point, .. } = self;
        let work;
        self.phase = match self.phase {
            Phase::Stars { centre } if (centre as usize) < problem.order() => {
                work = separator.star(problem, point, centre, |star| packing.add(star));
                Phase::Stars { centre: centre + 1 }
            }
            Phase::Stars { .. } => {
                work = 0;
                let passes = if self.history.len() < STAR_CYCLES { 0 } else { SUBGRAPH_PASSES };
                Phase::Subgraphs { work_left: passes * packing.pass_work() }
            }
            Phase::Subgraphs { work_left: 0 } => {
                work = 0;
                Phase::Sweeps {
                    left: (FIRST_SWEEPS * ripeness(self.history.len()).sqrt()) as usize,
                }
            }
            Phase::Subgraphs { work_left } => {
                work = separator.subgraphs(problem, point, |cut| packing.add(cut));
                Phase::Subgraphs { work_left: work_left.saturating_sub(work) }
            }
            Phase::Sweeps { left: 0 } => {
                work = 3 * packing.pass_work();
                self.close_cycle();
                Phase::Stars { centre: 0 }
            }
            Phase::Sweeps { left } => {
                work = packing.pass_work();
                packing.sweep();
                Phase::Sweeps { left: left - 1 }
            }
        };
        work
    }

    fn close_cycle(&mut self) {
        let certificate = Certificate::new(&self.packing, &self.problem.weights);
        for (bound, members) in self.bounds.iter_mut().zip(self.components.iter()) {
            *bound = certificate.bound(members.iter().map(|&member| member as usize)).max(*bound);
        }
        self.history.push(certificate.value().max(self.history.last().copied().unwrap_or(0.0)));
        self.packing.purge(PATIENCE);
        self.packing.price(&self.problem.weights, FIRST_STRIDE * ripeness(self.history.len()));
        self.point.copy_from_slice(self.packing.point());
    }
}

/// Later cycles aim at precision more than at progress.
fn ripeness(cycles: usize) -> f64 {
    1.0 + 0.05 * cycles as f64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Halt;
    use crate::cost::Cost;
    use crate::testing::Small;

    #[test]
    fn the_bound_is_never_above_the_optimum_and_often_meets_it() {
        let mut rng = fastrand::Rng::with_seed(15);
        let (mut tried, mut tight) = (0, 0);
        while tried < 1000 {
            let small = Small::random_positive(&mut rng, 12);
            if small.optimum() == Cost::ZERO {
                continue;
            }
            let problem = small.weighted();
            let mut bounder = Bounder::new(&problem, tried);
            bounder.advance(&mut Halt::default().meter(300_000));
            let bound = Cost::from(bounder.bound() as u64);
            assert!(bound <= small.optimum(), "{small:?}");
            tried += 1;
            tight += usize::from(bound == small.optimum());
        }
        assert!(tight > 800, "{tight}");
    }
}
